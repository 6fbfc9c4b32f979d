//! Whether FILE_SCHEMA names a schema.

use crate::Header;

/// What follows an underscore in the name of another edition of the same schema, before any digits.
const EDITIONS: [&str; 9] = [
    "ADD", "TC", "RC", "CC", "DEV", "FINAL", "LF", "LONGFORM", "ED",
];

impl Header {
    /// Whether FILE_SCHEMA names the schema called `name`, or another edition of it: the same
    /// name but for suffixes such as `_ADD2`, `_TC1`, `_RC4` or `_CC2`.
    pub fn names_schema(&self, name: &str) -> bool {
        self.schema_names()
            .any(|named| stem(named).eq_ignore_ascii_case(stem(name)))
    }

    /// The names in FILE_SCHEMA, without their object identifiers.
    pub(crate) fn schema_names(&self) -> impl Iterator<Item = &str> {
        self.schemas
            .iter()
            .filter_map(|entry| entry.split('{').next())
            .map(str::trim)
            .filter(|name| !name.is_empty())
    }
}

fn stem(mut name: &str) -> &str {
    while let Some((rest, suffix)) = name.rsplit_once('_') {
        let letters = suffix.trim_end_matches(|c: char| c.is_ascii_digit());
        if !EDITIONS
            .iter()
            .any(|edition| edition.eq_ignore_ascii_case(letters))
        {
            break;
        }
        name = rest;
    }
    name
}
