//! Whether FILE_SCHEMA names a schema.

use super::header::Header;

/// What follows an underscore in the name of another edition of the same schema, before any digits.
const EDITIONS: [&str; 9] = [
    "ADD", "TC", "RC", "CC", "DEV", "FINAL", "LF", "LONGFORM", "ED",
];

/// Each row holds the names that exporters give one schema, without underscores or an edition.
const ALIASES: [&[&str]; 4] = [
    &[
        "AUTOMOTIVEDESIGN",
        "AUTOMOTIVEDESIGNMIM",
        "AP214",
        "AP214AUTOMOTIVEDESIGN",
        "AP214CD",
        "AP214DIS",
        "AP214E2",
        "AP214E3",
        "AP214IS",
    ],
    &[
        "CONFIGCONTROLDESIGN",
        "CONFIGURATIONCONTROLDESIGN",
        "CONFIGURATIONCONTROLLEDDESIGN",
        "AP203",
        "AP203E1",
    ],
    &[
        "AP203CONFIGURATIONCONTROLLED3DDESIGNOFMECHANICALPARTSANDASSEMBLIESMIM",
        "CONFIGURATIONCONTROL3DDESIGNMIM",
        "CONFIGURATIONCONTROL3DDESIGNED2MIM",
        "AP203E2",
        "AP203E2MIM",
    ],
    &[
        "AP242MANAGEDMODELBASED3DENGINEERINGMIM",
        "AP242MANAGEDMODELBASED3DENGINEERING",
        "MANAGEDMODELBASED3DENGINEERINGMIM",
        "AP242",
        "AP242DIS",
        "AP242IS",
    ],
];

/// The major and the minor number of a release of IFC.
type Release = (u8, u8);

/// Releases of IFC that ISO did not publish, each with those that it lies next to.
const NEIGHBOURS: [(Release, &[Release]); 5] = [
    ((2, 0), &[(2, 3)]),
    ((2, 2), &[(2, 3)]),
    ((2, 4), &[(4, 0)]),
    ((4, 1), &[(4, 0), (4, 3)]),
    ((4, 2), &[(4, 0), (4, 3)]),
];

/// How near a name in a file is to that of a schema, the nearest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kinship {
    Same,
    /// Another edition, or another name for it.
    Edition,
    Neighbour,
}

impl Header {
    /// Whether FILE_SCHEMA names the schema called `name`, or another edition of it: the same
    /// name but for punctuation and suffixes such as `_ADD2`, `_TC1`, `_RC4` or `_CC2`, or a name
    /// that exporters use for it, such as `AP214IS`.
    pub fn names_schema(&self, name: &str) -> bool {
        self.schema_names()
            .any(|named| kinship(named, name).is_some_and(|it| it <= Kinship::Edition))
    }

    /// Of some schemas by name, the one that FILE_SCHEMA names: exactly, or else as another edition,
    /// or else as a neighbouring release of IFC.
    pub fn choose_schema<'n, T>(
        &self,
        schemas: impl IntoIterator<Item = (&'n str, T)>,
    ) -> Option<T> {
        self.closest_schemas(schemas).into_iter().next()
    }

    pub(crate) fn closest_schemas<'n, T>(
        &self,
        schemas: impl IntoIterator<Item = (&'n str, T)>,
    ) -> Vec<T> {
        closest(&Vec::from_iter(self.schema_names()), schemas)
    }

    /// The names in FILE_SCHEMA, without their object identifiers.
    pub(crate) fn schema_names(&self) -> impl Iterator<Item = &str> {
        self.schemas.iter().flat_map(|entry| names(entry))
    }
}

/// The names in one string, as in `A { 1 0 10303 } , B`, with any stray punctuation.
pub(crate) fn names(entry: &str) -> impl Iterator<Item = &str> {
    let parts = entry.split(['}', ',', ';']);
    parts
        .filter_map(|part| part.split('{').next())
        .map(str::trim)
        .filter(|name| name.contains(char::is_alphabetic))
}

/// The schemas that are nearest to any of `named`, in their order; none if none is related.
pub(crate) fn closest<'n, T>(
    named: &[&str],
    schemas: impl IntoIterator<Item = (&'n str, T)>,
) -> Vec<T> {
    let rank = |name: &str| named.iter().filter_map(|it| kinship(it, name)).min();
    let ranked = schemas
        .into_iter()
        .filter_map(|(name, schema)| Some((rank(name)?, schema)));
    let ranked: Vec<(Kinship, T)> = ranked.collect();
    let best = ranked.iter().map(|(rank, _)| *rank).min();
    let nearest = ranked.into_iter().filter(|(rank, _)| Some(*rank) == best);
    nearest.map(|(_, schema)| schema).collect()
}

/// Names from a file, safe to print. The longest in ISO 10303 have about 100 characters.
pub(crate) fn printable(names: &str) -> String {
    names.escape_debug().take(256).collect()
}

/// Whether this is the name of a release of IFC.
pub(crate) fn is_ifc(name: &str) -> bool {
    ifc_release(name).is_some()
}

/// The release of IFC in a namespace or an address, such as `../IFC4/Add2`, `../IFC4/3/ADD2` or `i-ifc2x3`.
#[cfg(feature = "xml")]
pub(crate) fn in_address(address: &str) -> Option<String> {
    let parts: Vec<&str> = address.split(['/', '\\', ':', ' ']).collect();
    let release = |(at, part): (usize, &&str)| {
        let start: usize = part.to_ascii_uppercase().rfind("IFC")?;
        match (
            ifc_release(&part[start..])?,
            parts.get(at + 1).map(|it| it.as_bytes()),
        ) {
            ((major, 0), Some(&[minor @ b'1'..=b'9'])) => Some((major, minor - b'0')),
            (release, _) => Some(release),
        }
    };
    Some(match parts.iter().enumerate().find_map(release)? {
        (major @ 3.., 0) => format!("IFC{major}"),
        (major, 0) => format!("IFC{major}X"),
        (major, minor) => format!("IFC{major}X{minor}"),
    })
}

fn kinship(named: &str, schema: &str) -> Option<Kinship> {
    if named.eq_ignore_ascii_case(schema) {
        return Some(Kinship::Same);
    }
    if let (Some(named), Some(schema)) = (ifc_release(named), ifc_release(schema)) {
        let is_next =
            |(draft, near): &(Release, &[Release])| *draft == named && near.contains(&schema);
        return match named == schema {
            true => Some(Kinship::Edition),
            false => NEIGHBOURS.iter().any(is_next).then_some(Kinship::Neighbour),
        };
    }
    let (named, schema) = (stem(named), stem(schema));
    let holds_both =
        |row: &&[&str]| row.contains(&named.as_str()) && row.contains(&schema.as_str());
    (named == schema || ALIASES.iter().any(holds_both)).then_some(Kinship::Edition)
}

/// The letters and digits of a name in upper case, without its edition and whatever is in brackets.
fn stem(name: &str) -> String {
    let name = name.trim_start_matches(|c: char| !c.is_ascii_alphanumeric());
    let name = name
        .split(['(', '['])
        .next()
        .unwrap_or(name)
        .to_ascii_uppercase();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric());
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let is_edition =
        |word: &str| EDITIONS.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()));
    while words.len() > 1 && words.pop_if(|word| is_edition(word)).is_some() {}
    words.concat()
}

/// The release in a name such as `IFC4`, `IFC2X_FINAL`, `IFC4x3RC4` or `IFC 4.3`.
fn ifc_release(name: &str) -> Option<Release> {
    let name = name.trim_start_matches(|c: char| !c.is_ascii_alphanumeric());
    let name = name.to_ascii_uppercase();
    let numbers = name
        .strip_prefix("IFC")?
        .trim_start_matches([' ', '_', '-']);
    let (major, minor, rest) = match *numbers.as_bytes() {
        [
            major,
            b'X' | b'.' | b'_',
            minor @ b'0'..=b'9',
            ref rest @ ..,
        ]
        | [major, b'_', b'X', minor @ b'0'..=b'9', ref rest @ ..]
        | [major @ b'4', minor @ b'1'..=b'9', ref rest @ ..] => (major, minor, rest),
        [major, ref rest @ ..] => (major, b'0', rest),
        [] => return None,
    };
    // IFC 2.0 is another schema than IFC2x, the first of the 2x line.
    let is_before_2x = major == b'2' && minor == b'0' && !rest.starts_with(b"X");
    let is_release = major.is_ascii_digit() && !rest.first().is_some_and(u8::is_ascii_digit);
    (is_release && !is_before_2x).then(|| (major - b'0', minor - b'0'))
}
