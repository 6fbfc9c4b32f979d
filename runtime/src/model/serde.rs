//! Models, instances, headers and issues, in the shape of the `express` command's JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Model;
use super::header::Header;
use super::instance::Instance;
use crate::issue::Issue;
use crate::value::{Logical, Value};

/// Serializes a map from its keys and values.
macro_rules! serialize_map {
    ($serializer:expr, { $($key:literal: $value:expr),* $(,)? }) => {{
        let mut map = $serializer.serialize_map(Some([$($key),*].len()))?;
        $(map.serialize_entry($key, &$value)?;)*
        map.end()
    }};
}
pub(crate) use serialize_map;

/// A map of `schema`, `header`, and `instances`: a map from `#1` and so on to each [`Instance`].
/// [`Model::deserialize_with`] reads it back.
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_map!(serializer, {
            "schema": self.dictionary().name(),
            "header": self.header(),
            "instances": Instances(self),
        })
    }
}

struct Instances<'m>(&'m Model);

impl Serialize for Instances<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for instance in self.0.instances() {
            map.serialize_entry(&format!("#{}", instance.instance_id()), &instance)?;
        }
        map.end()
    }
}

/// A map of `type`, `line` and `attributes` by name; for a faulty record also `record` and `faults`.
impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let faults: Vec<String> = self.issues().into_iter().map(|it| it.message).collect();
        let mut map = serializer.serialize_map(Some(if faults.is_empty() { 3 } else { 5 }))?;
        map.serialize_entry("type", &*self.type_name())?;
        map.serialize_entry("line", &self.line())?;
        map.serialize_entry("attributes", &Attributes(self.named_values()))?;
        if !faults.is_empty() {
            map.serialize_entry("record", &self.to_string())?;
            map.serialize_entry("faults", &faults)?;
        }
        map.end()
    }
}

struct Attributes(Vec<(String, Value)>);

impl Serialize for Attributes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, Plain(value))))
    }
}

/// A value without the name of its variant.
struct Plain<'v>(&'v Value);

impl Serialize for Plain<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Null => serializer.serialize_none(),
            Value::Integer(number) => number.serialize(serializer),
            Value::Real(number) => number.serialize(serializer),
            Value::Logical(Logical::Unknown) => Logical::Unknown.serialize(serializer),
            Value::Logical(logical) => (*logical == Logical::True).serialize(serializer),
            Value::String(text) | Value::Enumeration(text) => text.serialize(serializer),
            Value::Binary(bits) => bits.serialize(serializer),
            Value::Typed(name, value) => {
                serialize_map!(serializer, {"type": name, "value": Plain(value)})
            }
            Value::List(values) => serializer.collect_seq(values.iter().map(Plain)),
            other => serializer.collect_str(other),
        }
    }
}

/// A map with the names of its fields.
impl Serialize for Header {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_map!(serializer, {
            "description": self.description,
            "implementation_level": self.implementation_level,
            "name": self.name,
            "time_stamp": self.time_stamp,
            "author": self.author,
            "organization": self.organization,
            "preprocessor_version": self.preprocessor_version,
            "originating_system": self.originating_system,
            "authorization": self.authorization,
            "schemas": self.schemas,
        })
    }
}

/// A map of `severity`, `id`, `line`, `count` and `message`.
impl Serialize for Issue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_map!(serializer, {
            "severity": self.severity().to_string(),
            "id": self.instance,
            "line": self.line,
            "count": self.count,
            "message": self.message,
        })
    }
}
