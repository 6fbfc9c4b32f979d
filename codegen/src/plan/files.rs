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

/// The folder of a module: its name, unless no system or not every one allows that. Then it gets a `_` in
/// front, with which no module's name begins. `include_schema!` knows the folders of the devices' names.
pub(crate) fn module_folder(module: &str) -> String {
    /// What common file systems allow for one name.
    const LONGEST_FOLDER: usize = 255;

    if module.len() > LONGEST_FOLDER {
        format!("_{}", &module[..LONGEST])
    } else if is_device(&module.to_ascii_lowercase()) {
        format!("_{module}")
    } else {
        module.to_owned()
    }
}

/// `mod.rs` is a module's root.
fn is_reserved(stem: &str) -> bool {
    matches!(stem, "" | "mod") || is_device(stem)
}

/// Windows takes these for devices, whatever the extension.
fn is_device(stem: &str) -> bool {
    let without_digit = stem.strip_suffix(|c: char| c.is_ascii_digit());
    matches!(stem, "aux" | "con" | "nul" | "prn") || matches!(without_digit, Some("com" | "lpt"))
}
