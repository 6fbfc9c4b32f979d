//! Findings for reports, in the shape of the `express` command's JSON.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Finding;
use crate::model::serde::serialize_map;

/// A map of `severity`, `kind`, `rule`, `id`, `line`, `message`, `key`, `expression` and `values`.
impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let pair = |(part, value)| BTreeMap::from([("expression", part), ("value", value)]);
        serialize_map!(serializer, {
            "severity": self.severity.to_string(),
            "kind": self.kind.as_str(),
            "rule": self.rule,
            "id": self.instance,
            "line": self.line,
            "message": self.message,
            "key": self.key,
            "expression": self.expression,
            "values": Vec::from_iter(self.values().map(pair)),
        })
    }
}
