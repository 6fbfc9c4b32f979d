//! Whether FILE_SCHEMA names a schema.

use super::header::Header;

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

    /// Of some schemas by name, the one that FILE_SCHEMA names: exactly, or else as another edition.
    pub fn choose_schema<'n, T>(
        &self,
        schemas: impl IntoIterator<Item = (&'n str, T)>,
    ) -> Option<T> {
        let named = schemas
            .into_iter()
            .filter(|(name, _)| self.names_schema(name));
        let best = named.min_by_key(|(name, _)| !self.names_exactly(name));
        best.map(|(_, schema)| schema)
    }

    pub(crate) fn names_exactly(&self, name: &str) -> bool {
        self.schema_names().any(|it| it.eq_ignore_ascii_case(name))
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
