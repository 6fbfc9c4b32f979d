//! A report as JSON.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{Failure, Report, Requirement};

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("requirements", &self.requirements)])
    }
}

impl Serialize for Requirement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("identifier", &self.identifier)?;
        map.serialize_entry("description", &self.description)?;
        map.serialize_entry("level", &self.level.to_string())?;
        map.serialize_entry("status", &self.status.to_string())?;
        for (key, count) in [
            ("applicable", self.applicable),
            ("passed", self.passed),
            ("failed", self.failures.len()),
            ("unevaluated", self.unevaluated),
        ] {
            map.serialize_entry(key, &count)?;
        }
        map.serialize_entry("notes", &self.notes)?;
        map.serialize_entry("failures", &self.failures)?;
        map.end()
    }
}

impl Serialize for Failure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.id)?;
        for (key, text) in [("global_id", &self.global_id), ("name", &self.name)] {
            map.serialize_entry(key, text)?;
        }
        for (key, text) in [
            ("class", &self.class),
            ("expected", &self.expected),
            ("found", &self.found),
            ("message", &self.to_string()),
        ] {
            map.serialize_entry(key, text)?;
        }
        map.end()
    }
}
