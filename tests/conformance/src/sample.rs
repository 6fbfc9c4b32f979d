//! Makes distinct values of generated types, and turns what views give into plain values.

use ifc_schema::runtime::{Entity, List};
use ifc_schema::{Bits, Id, Instance, Logical, ToValue, Value};

/// How many blank instances of each entity a model holds for references to lead to.
pub const TARGETS: u64 = 64;

/// The source of distinct values.
pub struct Counter {
    next: u64,
    /// The entities in the order of their blank instances.
    pub entities: Vec<String>,
}

impl Counter {
    pub fn new(entities: Vec<String>) -> Self {
        Self { next: 0, entities }
    }

    pub fn tick(&mut self) -> u64 {
        self.next += 1;
        self.next
    }

    pub fn pick(&mut self, among: usize) -> usize {
        self.tick() as usize % among
    }

    fn target(&mut self, entity: &str) -> u64 {
        let position = self
            .entities
            .iter()
            .position(|name| name == entity)
            .unwrap_or(0) as u64;
        1 + position * TARGETS + self.tick() % TARGETS
    }
}

/// A type of a field.
pub trait Sample {
    fn sample(counter: &mut Counter) -> Self;
}

macro_rules! samples {
    ($([$($generics:tt)*] $type:ty => |$counter:ident| $value:expr;)*) => {$(
        impl<$($generics)*> Sample for $type {
            fn sample($counter: &mut Counter) -> Self {
                $value
            }
        }
    )*};
}

samples! {
    [] i64 => |counter| counter.tick() as i64;
    [] f64 => |counter| counter.tick() as f64 + 0.1;
    [] bool => |counter| counter.pick(2) == 0;
    [] Logical => |counter| [Logical::False, Logical::Unknown, Logical::True][counter.pick(3)];
    [] String => |counter| format!("text {}", counter.tick());
    [] Bits => |counter| counter.tick().to_be_bytes().to_vec().into();
    [T: Entity] Id<T> => |counter| Id::new(counter.target(T::NAME));
    [T: Sample] Option<T> => |counter| Some(T::sample(counter));
    [T: Sample] Vec<T> => |counter| vec![T::sample(counter), T::sample(counter)];
    [T: Sample, const N: usize] [T; N] => |counter| std::array::from_fn(|_| T::sample(counter));
}

/// What an accessor gives.
pub trait Seen {
    /// The value, with the name of a select's variant around it unless that is an entity.
    fn seen(&self) -> Value;
}

macro_rules! seen {
    ($([$($generics:tt)*] $type:ty => |$this:ident| $value:expr;)*) => {$(
        impl<$($generics)*> Seen for $type {
            fn seen(&self) -> Value {
                let $this = self;
                $value
            }
        }
    )*};
}

seen! {
    [] i64 => |value| value.to_value();
    [] f64 => |value| value.to_value();
    [] bool => |value| value.to_value();
    [] Logical => |value| value.to_value();
    [] Bits => |value| value.to_value();
    [] &str => |value| value.to_value();
    [] Instance<'_> => |instance| Value::Reference(instance.instance_id());
    [T: Seen] Option<T> => |value| value.as_ref().map_or(Value::Null, T::seen);
    [T: Seen] ifc_schema::Result<T> => |value| value.as_ref().map_or_else(|error| Value::Unreadable(error.to_string()), T::seen);
}

impl<'m, T: Seen> Seen for List<'m, T>
where
    Self: Iterator<Item = T>,
{
    fn seen(&self) -> Value {
        Value::List(self.clone().map(|member| member.seen()).collect())
    }
}

/// Whether `seen` is `written`, but for type names that only `written` has.
pub fn agrees(seen: &Value, written: &Value) -> bool {
    match (seen, written) {
        (Value::Typed(a, seen), Value::Typed(b, written)) => a == b && agrees(seen, written),
        (_, Value::Typed(_, written)) => agrees(seen, written),
        (Value::List(seen), Value::List(written)) => {
            seen.len() == written.len() && seen.iter().zip(written).all(|(a, b)| agrees(a, b))
        }
        _ => seen == written,
    }
}
