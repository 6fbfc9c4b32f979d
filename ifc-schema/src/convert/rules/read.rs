//! Reads the source for a rule. A value that is faulty, or that the entity lacks, reads as none:
//! the rule then passes the instance over, and the engine reports what that costs.

use express_runtime::{Instance, ToValue, Value};

use crate::query::attribute::Attributes;

pub(super) trait Read<'m>: Copy {
    fn value(self, attribute: &str) -> Value;
    /// Whether the attribute is there, and has no value.
    fn lacks(self, attribute: &str) -> bool;
    fn one(self, attribute: &str) -> Option<Instance<'m>>;
    fn many(self, attribute: &str) -> Vec<Instance<'m>>;
    /// A string or an item.
    fn word(self, attribute: &str) -> Option<&'m str>;
    fn number(self, attribute: &str) -> Option<f64>;
    fn numbers(self, attribute: &str) -> Vec<f64>;
    /// A reference to the instance itself.
    fn link(self) -> Value;
}

impl<'m> Read<'m> for Instance<'m> {
    fn value(self, attribute: &str) -> Value {
        self.attribute(attribute)
            .map_or(Value::Null, |it| it.to_value())
    }

    fn lacks(self, attribute: &str) -> bool {
        self.attribute(attribute).is_ok_and(|it| it.is_null())
    }

    fn one(self, attribute: &str) -> Option<Self> {
        self.attribute(attribute).ok()?.as_instance()
    }

    fn many(self, attribute: &str) -> Vec<Self> {
        self.references(attribute).unwrap_or_default()
    }

    fn word(self, attribute: &str) -> Option<&'m str> {
        self.attribute(attribute).ok()?.as_str()
    }

    fn number(self, attribute: &str) -> Option<f64> {
        self.attribute(attribute).ok()?.as_f64()
    }

    fn numbers(self, attribute: &str) -> Vec<f64> {
        let list = self.attribute(attribute).ok().and_then(|it| it.as_list());
        list.into_iter()
            .flatten()
            .filter_map(|it| it.as_f64())
            .collect()
    }

    fn link(self) -> Value {
        Value::Reference(self.instance_id())
    }
}

/// The members of a list, whatever type it has.
pub(super) fn members(value: &Value) -> &[Value] {
    match value {
        Value::List(members) => members,
        Value::Typed(_, inner) => members(inner),
        _ => &[],
    }
}

/// A number, whatever type it has.
pub(super) fn real(value: &Value) -> Option<f64> {
    match *value {
        Value::Real(real) => Some(real),
        Value::Integer(integer) => Some(integer as f64),
        Value::Typed(_, ref inner) => real(inner),
        _ => None,
    }
}

/// The positions, from 0, in a list of indices from 1; `None` if one is not below `count`.
pub(super) fn positions(indices: &Value, count: usize) -> Option<Vec<usize>> {
    let position = |index: &Value| match *index {
        Value::Integer(index) => usize::try_from(index)
            .ok()?
            .checked_sub(1)
            .filter(|&it| it < count),
        _ => None,
    };
    members(indices).iter().map(position).collect()
}
