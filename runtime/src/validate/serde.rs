//! Findings for reports, in the shape of the `express` command's JSON.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Finding, FindingKind};
use crate::issue::Severity;
use crate::model::serde::serialize_map;

/// A map of `severity`, `kind`, `rule`, `id`, `line`, `message`, `key`, `fingerprint`, `expression`
/// and `values`.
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
            "fingerprint": self.fingerprint,
            "expression": self.expression,
            "values": Vec::from_iter(self.values().map(pair)),
        })
    }
}

/// Reads what `Serialize` writes, for a [baseline](crate::ValidateOptions::baseline).
impl<'de> Deserialize<'de> for Finding {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(FindingVisitor)
    }
}

struct FindingVisitor;

impl<'de> Visitor<'de> for FindingVisitor {
    type Value = Finding;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a finding")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Finding, A::Error> {
        use FindingKind::{Global, Structure, Syntax, Unevaluated, Unique, Where};

        let (mut finding, mut kind) = (Finding::new(Syntax, None, String::new()), None);
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "severity" if map.next_value::<String>()? == "warning" => {
                    finding.severity = Severity::Warning
                }
                "severity" => {}
                "kind" => kind = Some(map.next_value::<String>()?),
                "rule" => finding.rule = map.next_value()?,
                "id" => finding.instance = map.next_value()?,
                "line" => finding.line = map.next_value()?,
                "message" => finding.message = map.next_value()?,
                "key" => finding.key = map.next_value()?,
                "fingerprint" => finding.fingerprint = map.next_value()?,
                "expression" => finding.expression = map.next_value()?,
                "values" => {
                    for mut pair in map.next_value::<Vec<BTreeMap<String, String>>>()? {
                        finding
                            .values
                            .extend(pair.remove("expression").zip(pair.remove("value")));
                    }
                }
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        let name = kind.ok_or_else(|| A::Error::missing_field("kind"))?;
        let kinds = [Syntax, Structure, Where, Unique, Global, Unevaluated];
        let kind = kinds.into_iter().find(|it| it.as_str() == name);
        finding.kind = kind.ok_or_else(|| A::Error::custom(format!("unknown kind {name:?}")))?;
        Ok(finding)
    }
}
