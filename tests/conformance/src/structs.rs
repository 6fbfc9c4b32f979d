//! Every concrete entity's struct, with all optional fields set and all values distinct, survives
//! `add`: as a struct, through each accessor, and by attribute name. It survives XML too.

use std::fmt::Write;
use std::ops::Deref;

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::{self, Dictionary, TypedModel};
use ifc_schema::{Instance, ToValue, Value};

use crate::sample::{Counter, Seen, TARGETS, agrees};

/// The code for one entity.
pub struct Trial<M> {
    /// Adds a sample, and reads it back.
    pub add: fn(&mut M, &mut Counter) -> Result<()>,
    /// Reads an instance as its struct, and writes that in its place.
    pub replace: fn(&mut M, u64) -> ifc_schema::Result<()>,
}

macro_rules! trial {
    ($entity:ident, $($name:literal $field:ident),*) => {
        Trial {
            add: |model, _counter| {
                let value = $entity { $($field: Sample::sample(_counter)),* };
                let id = model.add(value.clone());
                let view = model.get(id)?;
                super::compare(&view, view.to_struct().is_ok_and(|read| read == value), &[$(($name, &value.$field, &view.$field())),*])
            },
            replace: |model, id| {
                let value = model.get(Id::<$entity>::new(id))?.to_struct()?;
                model.replace(id, value).map(drop)
            },
        }
    };
}

macro_rules! newtype {
    ($type:ident) => {
        impl Sample for $type {
            fn sample(counter: &mut Counter) -> Self {
                Self(Sample::sample(counter))
            }
        }
    };
}

macro_rules! enumeration {
    ($type:ident) => {
        impl Sample for $type {
            fn sample(counter: &mut Counter) -> Self {
                Self::ALL[counter.pick(Self::ALL.len())]
            }
        }

        impl Seen for $type {
            fn seen(&self) -> Value {
                Value::Enumeration(self.as_str().to_owned())
            }
        }
    };
}

macro_rules! select {
    ($type:ident, $view:ty, $($variant:ident),*) => {
        impl Sample for $type {
            fn sample(counter: &mut Counter) -> Self {
                let variants: &[fn(&mut Counter) -> Self] = &[$(|counter| Self::$variant(Sample::sample(counter))),*];
                variants[counter.pick(variants.len())](counter)
            }
        }

        impl Seen for $view {
            fn seen(&self) -> Value {
                match self {
                    $(Self::$variant(value) => super::variant(stringify!($variant), value.seen()),)*
                }
            }
        }
    };
}

macro_rules! views {
    ($($view:ident),*) => {$(
        impl Seen for view::$view<'_> {
            fn seen(&self) -> Value {
                Instance::seen(self)
            }
        }
    )*};
}

macro_rules! releases {
    ($($module:ident),*) => {$(
        pub mod $module {
            use ifc_schema::$module::*;
            use ifc_schema::{Instance, Value};

            use super::Trial;
            use crate::sample::{Counter, Sample, Seen};

            include!(concat!(env!("OUT_DIR"), "/", stringify!($module), ".rs"));
        }
    )*};
}

releases!(ifc2x3, ifc4, ifc4x3);

fn variant(name: &str, value: Value) -> Value {
    match value {
        Value::Reference(_) => value,
        _ => Value::typed(name, value),
    }
}

fn compare(
    instance: &Instance<'_>,
    is_equal: bool,
    fields: &[(&str, &dyn ToValue, &dyn Seen)],
) -> Result<()> {
    ensure!(instance.issues().is_empty(), "{:?}", instance.issues());
    ensure!(is_equal, "{instance} reads back as another struct");
    for (name, field, accessor) in fields {
        let (written, seen, named) = (
            field.to_value(),
            accessor.seen(),
            instance.attribute(name)?.to_value(),
        );
        ensure!(
            agrees(&seen, &written),
            "{name}: wrote {written}, the accessor gives {seen}"
        );
        ensure!(
            named == seen,
            "{name}: the accessor gives {seen}, the name {named}"
        );
    }
    Ok(())
}

/// Some blank records of each entity: faulty, but good for references to lead to.
fn targets(dictionary: &Dictionary) -> Result<(String, Counter)> {
    let entities: Vec<_> = dictionary
        .entities()
        .map(|entity| entity.name().to_owned())
        .collect();
    let mut text = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('{}'));ENDSEC;DATA;",
        dictionary.name()
    );
    for (id, name) in (1..).zip(
        entities
            .iter()
            .flat_map(|name| (0..TARGETS).map(move |_| name)),
    ) {
        let attributes = dictionary
            .entity(name)
            .into_iter()
            .flat_map(|it| it.attributes());
        let blanks: Vec<&str> = attributes
            .map(|it| if it.is_derived() { "*" } else { "$" })
            .collect();
        writeln!(text, "#{id}={}({});", name.to_uppercase(), blanks.join(","))?;
    }
    Ok((text + "ENDSEC;END-ISO-10303-21;", Counter::new(entities)))
}

fn run<M: Deref<Target = TypedModel<M>>>(
    dictionary: &Dictionary,
    load: fn(String) -> runtime::Result<M>,
    trials: &[(&str, Trial<M>)],
) -> Result<String> {
    let (text, mut counter) = targets(dictionary)?;
    let mut model = load(text)?;
    // Each round takes other variants of the selects.
    for (name, trial) in (0..5).flat_map(|_| trials) {
        (trial.add)(&mut model, &mut counter)
            .with_context(|| format!("{} {name}", dictionary.name()))?;
    }
    crate::xml::round_trip(&model).context("through XML")?;
    Ok(format!("{} {}", dictionary.name(), trials.len()))
}

pub fn check() -> Result<String> {
    use ifc_schema::{ifc2x3::Model as Ifc2x3, ifc4::Model as Ifc4, ifc4x3::Model as Ifc4x3};
    let figures = [
        run(Ifc2x3::schema(), Ifc2x3::from_bytes, ifc2x3::ENTITIES)?,
        run(Ifc4::schema(), Ifc4::from_bytes, ifc4::ENTITIES)?,
        run(Ifc4x3::schema(), Ifc4x3::from_bytes, ifc4x3::ENTITIES)?,
    ];
    Ok(format!("concrete entities: {}", figures.join(", ")))
}
