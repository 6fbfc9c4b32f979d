//! A folder of the runtime uses only those below it. `docs/architecture.md` has the map.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// From the bottom up. Those in one layer do not use each other.
const LAYERS: [&[&str]; 10] = [
    &["error", "id", "options"],
    &["issue", "value"],
    &["store"],
    &["population"],
    &["eval"],
    &["model"],
    &["part21", "xml", "validate", "convert", "tools"],
    &["file"],
    &["typed"],
    &["lib"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

/// The module that each name at the crate's root comes from.
fn exports(root: &str) -> BTreeMap<&str, &str> {
    let mut modules = BTreeMap::new();
    for statement in root.split("pub use self::").skip(1) {
        let mut words = words(statement.split(';').next().unwrap());
        let module = words.next().unwrap();
        modules.extend(words.map(|name| (name, module)));
    }
    modules
}

/// The modules that a file names, where `depth` times `super` leads to the crate's root.
fn used<'t>(text: &'t str, depth: usize, exports: &BTreeMap<&'t str, &'t str>) -> Vec<&'t str> {
    let code = text
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let starts = ["crate::".to_owned(), "super::".repeat(depth)];
    let mut found = Vec::new();
    for line in code.take_while(|line| *line != "#[cfg(test)]") {
        for (at, start) in starts
            .iter()
            .flat_map(|start| line.match_indices(start.as_str()))
        {
            // A macro's `$crate` is expanded in generated code, above all layers.
            if line[..at].ends_with('$') {
                continue;
            }
            let rest = &text[line.as_ptr().addr() - text.as_ptr().addr() + at + start.len()..];
            let names: Vec<&str> = match rest.strip_prefix('{') {
                Some(group) => words(group.split(';').next().unwrap()).collect(),
                None => words(rest).take(1).collect(),
            };
            let module = |name: &'t str| layer(name).map(|_| name).or(exports.get(name).copied());
            found.extend(names.into_iter().filter_map(module));
        }
    }
    found
}

fn offences(
    module: &str,
    path: &Path,
    depth: usize,
    exports: &BTreeMap<&str, &str>,
) -> Vec<String> {
    if path.is_dir() {
        let entries = fs::read_dir(path)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        return entries
            .flat_map(|path| offences(module, &path, depth + 1, exports))
            .collect();
    }
    let own = layer(module).unwrap_or_else(|| panic!("{module} is in no layer"));
    let text = fs::read_to_string(path).unwrap();
    let used = used(
        &text,
        depth - usize::from(path.ends_with("mod.rs")),
        exports,
    );
    let above = used
        .into_iter()
        .filter(|&other| other != module && layer(other) >= Some(own));
    above
        .map(|other| format!("{} uses {other}", path.display()))
        .collect()
}

#[test]
fn no_folder_uses_one_above_or_beside_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(source.join("lib.rs")).unwrap();
    let mut all = Vec::new();
    for entry in fs::read_dir(&source).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        all.extend(offences(module, &path, 1, &exports(&root)));
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn every_way_of_naming_a_module_is_seen() {
    let exports = exports("pub use self::model::{Instance, Model};");
    let text = "use crate::{\n    Model,\n};\nfn f() { crate::part21::g(); super::super::eval::h() }\n// crate::typed";
    assert_eq!(used(text, 2, &exports), ["model", "part21", "eval"]);
}
