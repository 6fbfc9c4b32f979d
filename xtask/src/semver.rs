//! `cargo xtask semver`: cargo-semver-checks against the release.

use anyhow::{Result, ensure};

use crate::process;

pub const RELEASE: &str = "1f5c1f8";

/// The library crates that the release has.
const PACKAGES: [&str; 4] = [
    "express-parser",
    "express-codegen",
    "express-runtime",
    "ifc-schema",
];

/// Items that are re-exported from another crate, where the tool cannot follow them and calls them
/// missing. A program in `tests/frozen` names each with all its methods, variants and traits.
const MOVED: [&str; 6] = [
    "enum express_runtime::reflect::TypeKind",
    "mod express_runtime::reflect",
    "struct express_runtime::Dictionary",
    "struct express_runtime::reflect::AttributeDef",
    "struct express_runtime::reflect::EntityDef",
    "struct express_runtime::reflect::TypeDef",
];

/// Fails on any break but the moves.
pub fn run() -> Result<()> {
    for package in PACKAGES {
        let output = process::output(
            process::cargo()
                .args(["semver-checks", "--baseline-rev", RELEASE])
                .args(["--release-type", "minor", "--all-features"])
                .args(["--color", "never", "--package", package]),
        )?;
        let report = String::from_utf8_lossy(&output.stdout);
        let flagged: Vec<&str> = flagged(&report);
        let are_moves: bool = !flagged.is_empty() && flagged.iter().all(|it| is_move(it));
        ensure!(
            output.status.success() || are_moves,
            "{package}:\n{report}\n{}",
            process::excerpt(&output.stderr)
        );
        println!("{package}: no break, {} items moved", flagged.len());
    }
    Ok(())
}

/// The lines that a report lists under `Failed in:`.
fn flagged(report: &str) -> Vec<&str> {
    let lists = report.split("Failed in:").skip(1);
    lists
        .flat_map(|list| list.lines().skip(1).map_while(|it| it.strip_prefix("  ")))
        .collect()
}

fn is_move(line: &str) -> bool {
    line.split_once(", previously in")
        .is_some_and(|(item, _)| MOVED.contains(&item))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_listed_items_pass_as_moves() {
        let report = "Failed in:\n  struct express_runtime::Dictionary, previously in file a\n  \
                      struct express_runtime::Model, previously in file b\n\n--- failure\n\
                      Failed in:\n  Model::len, previously in file c\n";
        let moves = super::flagged(report).into_iter().map(super::is_move);
        assert_eq!(Vec::from_iter(moves), [true, false, false]);
    }
}
