//! From Rust names to the names of files.

use std::collections::HashSet;

use heck::ToSnakeCase;

/// Leaves room for the folders above, where a whole path may have only 260 characters.
const LONGEST: usize = 80;

/// A file name without extension for each name: valid on every system, and distinct even where
/// case does not count. Of names that would be alike, the later get `_2`, `_3` and so on.
pub fn stems<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |name: &str| {
        let mut plain = name
            .trim_start_matches("r#")
            .to_snake_case()
            .replace(|c: char| !c.is_ascii(), "_");
        plain.truncate(LONGEST);
        if is_reserved(&plain) {
            plain.push('_');
        }
        let (mut stem, mut number) = (plain.clone(), 1);
        while !taken.insert(stem.clone()) {
            number += 1;
            stem = format!("{plain}_{number}");
        }
        stem
    };
    names.into_iter().map(stem).collect()
}

/// Windows takes these for devices, whatever the extension; and `mod.rs` is a module's root.
fn is_reserved(stem: &str) -> bool {
    let without_digit = stem.strip_suffix(|c: char| c.is_ascii_digit());
    matches!(stem, "" | "aux" | "con" | "mod" | "nul" | "prn")
        || matches!(without_digit, Some("com" | "lpt"))
}
