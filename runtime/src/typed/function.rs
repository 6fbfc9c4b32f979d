//! What the generated functions for a schema's FUNCTIONs and CONSTANTs call.

use express_dictionary::AlgorithmIndex;

use crate::eval::{Callee, evaluate};
use crate::model::read::{AsInstance, Read, Wrap};
use crate::store::tape::{Cell, Tape};
use crate::{
    Bits, Error, ErrorKind, Instance, List, Logical, Model, Result, ToValue, Value, ValueRef,
};

/// A value of a type that views give, which can be passed to a function.
pub trait Argument<'m> {
    /// Appends it to the arguments.
    fn write(&self, arguments: &mut Arguments<'m>);
}

/// The arguments of one call, written as a record's values are.
pub struct Arguments<'m> {
    model: &'m Model,
    words: Tape,
    /// Why the call is refused, if it is.
    objection: Option<&'static str>,
}

impl<'m> Arguments<'m> {
    /// Appends a value that holds no reference.
    pub fn value(&mut self, value: &Value) {
        if matches!(value, Value::Real(real) if !real.is_finite()) {
            self.objection = Some("is not a finite number");
        }
        let bare = match value {
            Value::Typed(_, inner) => inner,
            _ => value,
        };
        self.words.verbatim(self.model.dictionary(), bare);
    }

    /// Appends the name under which a select holds the next value.
    pub fn type_name(&mut self, name: &str) {
        match self.model.dictionary().symbols().find(name) {
            Some(symbol) => self.words.typed(symbol),
            None => self.objection = Some("has a type that the schema lacks"),
        }
    }

    fn instance(&mut self, instance: Instance<'m>) {
        if !std::ptr::eq(instance.model, self.model) {
            self.objection = Some("belongs to another model");
        }
        match instance.slot.as_constructed() {
            Some(index) => self.words.constructed(index),
            None => self.words.reference(instance.instance_id()),
        }
    }

    fn list(&mut self, members: &mut dyn FnMut(&mut Self) -> usize) {
        let mark = self.words.open();
        let count = members(self);
        self.words.close(mark, count);
    }
}

macro_rules! plain_arguments {
    ($($type:ty),*) => {$(
        impl Argument<'_> for $type {
            fn write(&self, arguments: &mut Arguments<'_>) {
                arguments.value(&self.to_value());
            }
        }
    )*};
}

plain_arguments!(f64, i64, bool, Logical, &str, Bits);

impl<'m, V: Wrap<'m> + AsInstance<'m>> Argument<'m> for V {
    fn write(&self, arguments: &mut Arguments<'m>) {
        arguments.instance(self.as_instance());
    }
}

impl<'m, T: Argument<'m>> Argument<'m> for Option<T> {
    fn write(&self, arguments: &mut Arguments<'m>) {
        match self {
            Some(value) => value.write(arguments),
            None => arguments.words.null(),
        }
    }
}

impl<'m, T: Argument<'m>> Argument<'m> for &[T] {
    fn write(&self, arguments: &mut Arguments<'m>) {
        arguments.list(&mut |arguments| self.iter().map(|it| it.write(arguments)).count());
    }
}

impl<'m, T: Argument<'m> + Read<'m>> Argument<'m> for List<'m, T> {
    fn write(&self, arguments: &mut Arguments<'m>) {
        arguments.list(&mut |arguments| self.clone().map(|it| it.write(arguments)).count());
    }
}

impl<'m> Argument<'m> for ValueRef<'m> {
    fn write(&self, arguments: &mut Arguments<'m>) {
        match self {
            Self::Instance(instance) => arguments.instance(*instance),
            Self::List(list) => list.write(arguments),
            Self::Typed(name, inner) => {
                arguments.type_name(name);
                Self::write(inner, arguments);
            }
            _ => arguments.value(&self.to_value()),
        }
    }
}

/// Calls the function with this number in the dictionary. `None` is the indeterminate value.
pub fn call<'m, T: Read<'m>>(
    model: &'m Model,
    function: u32,
    arguments: &[&dyn Argument<'m>],
) -> Result<Option<T>> {
    let (callee, words) = result(model, function, arguments)?;
    read(model, callee, model.population.computed.keep_value(words))
}

/// The same for a result that borrows nothing, so that the model need not keep it.
pub fn call_for_value<'m, T: for<'c> Read<'c>>(
    model: &'m Model,
    function: u32,
    arguments: &[&dyn Argument<'m>],
) -> Result<Option<T>> {
    let (callee, words) = result(model, function, arguments)?;
    read(model, callee, words.cell())
}

/// The value of the constant with this number in the dictionary.
pub fn constant<'m, T: Read<'m>>(model: &'m Model, index: u32) -> Result<T> {
    let callee = Callee::Constant(index);
    let words = evaluate(&model.population, callee, &Tape::default())?;
    let value = read(model, callee, model.population.computed.keep_value(words))?;
    value.ok_or_else(|| callee.error(model.dictionary(), "it is indeterminate"))
}

fn result<'m>(
    model: &'m Model,
    function: u32,
    given: &[&dyn Argument<'m>],
) -> Result<(Callee, Tape)> {
    let callee = Callee::Function(AlgorithmIndex(function));
    let mut arguments = Arguments {
        model,
        words: Tape::default(),
        objection: None,
    };
    arguments.list(&mut |arguments| given.iter().map(|it| it.write(arguments)).count());
    if let Some(objection) = arguments.objection {
        let name = callee.name(model.dictionary());
        return Err(Error::new(
            ErrorKind::Fault,
            format!("an argument of {name} {objection}"),
        ));
    }
    Ok((
        callee,
        evaluate(&model.population, callee, &arguments.words)?,
    ))
}

fn read<'c, T: Read<'c>>(model: &'c Model, callee: Callee, cell: Cell<'c>) -> Result<Option<T>> {
    Read::read(model, cell)
        .ok_or_else(|| callee.error(model.dictionary(), "its Rust type cannot hold its value"))
}
