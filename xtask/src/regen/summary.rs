//! Tells what a regeneration changes, since the diff of generated code is too long to read.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use express_parser::Sources;
use express_parser::diff::Diff;

use super::Files;

/// The differences between two editions of a schema.
pub fn of_schemas(old: &Path, new: &Path) -> Result<String> {
    let check = |path| anyhow::Ok(express_parser::check(&Sources::from_paths(&[path])?)?);
    Ok(format!(
        "  {}",
        Diff::new(&check(old)?, &check(new)?).summary()
    ))
}

/// The types that a module gains and loses: all that can be told without the old schema.
pub fn of_names(module: &str, old: &Files, new: &Files) -> String {
    let (old, new) = (type_names(module, old), type_names(module, new));
    if old.is_empty() {
        return "  a new module".to_owned();
    }
    let mut summary = String::new();
    for (verb, names) in [("added", &new - &old), ("removed", &old - &new)] {
        if !names.is_empty() {
            summary += &format!(
                "  {} {verb}: {}\n",
                names.len(),
                Vec::from_iter(names).join(", ")
            );
        }
    }
    summary
}

/// The structs and enums of a module that do not borrow, which leaves out the views.
fn type_names<'f>(module: &str, files: &'f Files) -> BTreeSet<&'f str> {
    files
        .iter()
        .filter(|(path, _)| path.starts_with(module))
        .filter_map(|(_, contents)| std::str::from_utf8(contents).ok())
        .flat_map(str::lines)
        .filter_map(|line| {
            line.strip_prefix("pub struct ")
                .or(line.strip_prefix("pub enum "))
        })
        .filter_map(|rest| rest.split([' ', '(', ';']).next())
        .filter(|name| !name.contains('<'))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_the_types_that_come_and_go() {
        let files = |text: &str| Files::from([("m/a.rs".into(), text.into())]);
        let old = files("pub struct Kept(f64);\npub enum Gone {\n");
        let new = files("pub struct Kept(i64);\npub struct New {\npub struct NewView<'m>(X);\n");
        assert_eq!(
            of_names("m", &old, &new),
            "  1 added: New\n  1 removed: Gone\n"
        );
        assert_eq!(of_names("m", &new, &new), "");
    }
}
