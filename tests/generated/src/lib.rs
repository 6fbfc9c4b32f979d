//! Generated modules for the tests to use. That they compile without a warning is a test itself.

#![deny(warnings)]

use express_runtime as renamed_runtime;

macro_rules! schemas {
    ($($module:ident $name:tt,)*) => {$(
        #[doc = concat!("The module generated as `", $name, "`.")]
        pub mod $module {
            express_runtime::include_schema!($name);
        }
    )*};
}

schemas! {
    library "library",
    customized "customized",
    subset "subset",
    shop "shop",
    workshop "workshop",
    diamond "diamond",
    empty_tail_remark "empty_tail_remark",
    mixed_case "mixed_case",
    narrowed_attribute "narrowed_attribute",
    query_select "query_select",
    set_in_select "set_in_select",
    target_keywords "target_keywords",
    long "long",
    long_names "long_names",
    aux "aux",
    nurbs "nurbs",
    styles "styles",
    tools "tools",
    shapes "shapes",
    kit "kit",
    calculator "calculator",
}

/// The example schema a second time, further from the root.
pub mod deep {
    /// One more level.
    pub mod down {
        schemas! { library "library", }
    }
}

/// Declares the modules of the random schemas, with no lint allowed from outside.
macro_rules! random {
    ($($module:ident),*) => {
        $(
            /// A random schema.
            pub mod $module {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($module), "/mod.rs"));
            }
        )*

        /// The dictionaries of the random schemas.
        pub fn random_schemas() -> Vec<&'static express_runtime::Dictionary> {
            vec![$($module::Model::schema()),*]
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/random.rs"));

/// The example schema's committed output.
#[path = "../golden/library/mod.rs"]
pub mod golden;
