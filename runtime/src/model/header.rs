//! What a file says about itself (ISO 10303-21, clause 8).

use super::schema_name::is_ifc;
use crate::ToValue;
use crate::value::Value;

/// What the three mandatory header records say. What a file leaves out is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// FILE_DESCRIPTION: what the file holds.
    pub description: Vec<String>,
    /// FILE_DESCRIPTION: the edition and conformance class of Part 21, such as `2;1`.
    pub implementation_level: String,
    /// FILE_NAME: the name that the file was given.
    pub name: String,
    /// FILE_NAME: when it was made, as in ISO 8601.
    pub time_stamp: String,
    /// FILE_NAME: who made it.
    pub author: Vec<String>,
    /// FILE_NAME: whom the author belongs to.
    pub organization: Vec<String>,
    /// FILE_NAME: the software that wrote it.
    pub preprocessor_version: String,
    /// FILE_NAME: the software that the data came from.
    pub originating_system: String,
    /// FILE_NAME: who approved sending it.
    pub authorization: String,
    /// FILE_SCHEMA: the schemas that its instances belong to.
    pub schemas: Vec<String>,
}

/// Readers of IFC expect a model view in the description. This one claims none.
const NO_VIEW: &str = "ViewDefinition [notYetAssigned]";

/// The mandatory records, with the names of their attributes.
pub(crate) const HEADER_RECORDS: [(&str, &[&str]); 3] = [
    ("FILE_DESCRIPTION", &["description", "implementation_level"]),
    (
        "FILE_NAME",
        &[
            "name",
            "time_stamp",
            "author",
            "organization",
            "preprocessor_version",
            "originating_system",
            "authorization",
        ],
    ),
    ("FILE_SCHEMA", &["schema_identifiers"]),
];

impl Header {
    pub(crate) fn new(schema: &str) -> Self {
        let blank = || vec![String::new()];
        Self {
            description: vec![if is_ifc(schema) { NO_VIEW } else { "" }.into()],
            implementation_level: "2;1".into(),
            time_stamp: now(),
            author: blank(),
            organization: blank(),
            preprocessor_version: concat!("express-runtime ", env!("CARGO_PKG_VERSION")).into(),
            schemas: vec![schema.to_ascii_uppercase()],
            ..Self::default()
        }
    }

    /// The values of each of [`HEADER_RECORDS`].
    pub(crate) fn values(&self) -> [Vec<Value>; 3] {
        // The header's lists hold at least one string.
        let list = |texts: &[String]| {
            if texts.is_empty() {
                [""].to_value()
            } else {
                texts.to_value()
            }
        };
        [
            vec![
                list(&self.description),
                self.implementation_level.to_value(),
            ],
            vec![
                self.name.to_value(),
                self.time_stamp.to_value(),
                list(&self.author),
                list(&self.organization),
                self.preprocessor_version.to_value(),
                self.originating_system.to_value(),
                self.authorization.to_value(),
            ],
            vec![list(&self.schemas)],
        ]
    }
}

/// The time in UTC, as `2001-02-03T04:05:06`.
fn now() -> String {
    // Asking for the time panics where there is no clock.
    let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
    let elapsed = has_clock
        .then(|| std::time::UNIX_EPOCH.elapsed().ok())
        .flatten();
    time_stamp(elapsed.map_or(0, |elapsed| elapsed.as_secs()))
}

pub(crate) fn days_in(year: u64, month: u64) -> u64 {
    let is_leap: bool =
        year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

fn time_stamp(seconds: u64) -> String {
    let (mut year, mut month, mut day) = (1970, 1, seconds / 86_400);
    loop {
        let length: u64 = days_in(year, month);
        if day < length {
            let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
            return format!(
                "{year}-{month:02}-{:02}T{hour:02}:{minute:02}:{second:02}",
                day + 1
            );
        }
        day -= length;
        (year, month) = if month == 12 {
            (year + 1, 1)
        } else {
            (year, month + 1)
        };
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn time_stamps_follow_the_calendar() {
        assert_eq!(super::time_stamp(0), "1970-01-01T00:00:00");
        assert_eq!(super::time_stamp(951_868_799), "2000-02-29T23:59:59");
        assert_eq!(super::time_stamp(4_107_542_400), "2100-03-01T00:00:00");
    }
}
