//! Lets enumerations and the views of selects be arguments of functions.

#[doc(hidden)]
#[macro_export]
macro_rules! __argument {
    ($enumeration:ty $(,)?) => {
        impl $crate::__generated::Argument<'_> for $enumeration {
            fn write(&self, arguments: &mut $crate::__generated::Arguments<'_>) {
                arguments.value(&$crate::ToValue::to_value(self));
            }
        }
    };
}

/// A variant with `=` holds a value of the type that has that name in EXPRESS.
#[doc(hidden)]
#[macro_export]
macro_rules! __select_argument {
    ($view:ident $(::<$lifetime:lifetime $(,)?>)? { variants: [$($variant:ident $(= $name:literal)?),* $(,)?] $(,)? } $(,)?) => {
        $crate::__select_argument!($view $(<$lifetime>)?, 'm, [$($variant $(= $name)?),*]);
    };
    ($view:ty, $lifetime:lifetime, [$($variant:ident $(= $name:literal)?),*]) => {
        impl<$lifetime> $crate::__generated::Argument<$lifetime> for $view {
            fn write(&self, _arguments: &mut $crate::__generated::Arguments<$lifetime>) {
                match *self {
                    $(Self::$variant(ref value) => {
                        $(_arguments.type_name($name);)?
                        $crate::__generated::Argument::write(value, _arguments);
                    })*
                }
            }
        }
    };
}
