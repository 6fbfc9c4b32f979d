//! `cargo xtask semver`: cargo-semver-checks against each release.

use anyhow::{Result, ensure};

use crate::process;

/// The commit of release 0.1.
pub const RELEASE_0_1: &str = "1f5c1f8";

/// A release whose interface must keep working.
struct Baseline {
    commit: &'static str,
    /// The library crates that it has.
    packages: &'static [&'static str],
    /// Its items that are now re-exported from another crate, where the tool cannot follow them and calls
    /// them missing. A program in `tests/frozen` names each with all its methods, variants and traits.
    moved: &'static [&'static str],
}

const BASELINES: [Baseline; 2] = [
    Baseline {
        commit: RELEASE_0_1,
        packages: &[
            "express-parser",
            "express-codegen",
            "express-runtime",
            "ifc-schema",
        ],
        moved: &[
            "enum express_runtime::reflect::TypeKind",
            "mod express_runtime::reflect",
            "struct express_runtime::Dictionary",
            "struct express_runtime::reflect::AttributeDef",
            "struct express_runtime::reflect::EntityDef",
            "struct express_runtime::reflect::TypeDef",
        ],
    },
    // Release 0.1.1.
    Baseline {
        commit: "4c3143ca",
        packages: &[
            "express-host",
            "express-dictionary",
            "express-parser",
            "express-codegen",
            "express-runtime",
            "ifc-schema",
            "ifc-tools",
        ],
        moved: &[],
    },
];

/// Fails on any break but the moves.
pub fn run() -> Result<()> {
    BASELINES.iter().try_for_each(Baseline::check)
}

impl Baseline {
    fn check(&self) -> Result<()> {
        let commit: &str = self.commit;
        for package in self.packages {
            let output = process::output(
                process::cargo()
                    .args(["semver-checks", "--baseline-rev", commit])
                    .args(["--release-type", "minor", "--all-features"])
                    .args(["--color", "never", "--package", package]),
            )?;
            let report = String::from_utf8_lossy(&output.stdout);
            let flagged: Vec<&str> = flagged(&report);
            let are_moves: bool = !flagged.is_empty() && flagged.iter().all(|it| self.is_move(it));
            ensure!(
                output.status.success() || are_moves,
                "{package} against {commit}:\n{report}\n{}",
                process::excerpt(&output.stderr)
            );
            println!(
                "{package} against {commit}: no break, {} items moved",
                flagged.len()
            );
        }
        Ok(())
    }

    fn is_move(&self, line: &str) -> bool {
        line.split_once(", previously in")
            .is_some_and(|(item, _)| self.moved.contains(&item))
    }
}

/// The lines that a report lists under `Failed in:`.
fn flagged(report: &str) -> Vec<&str> {
    let lists = report.split("Failed in:").skip(1);
    lists
        .flat_map(|list| list.lines().skip(1).map_while(|it| it.strip_prefix("  ")))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_listed_items_pass_as_moves() {
        let report = "Failed in:\n  struct express_runtime::Dictionary, previously in file a\n  \
                      struct express_runtime::Model, previously in file b\n\n--- failure\n\
                      Failed in:\n  Model::len, previously in file c\n";
        let flagged: Vec<&str> = super::flagged(report);
        let [first, second] = super::BASELINES
            .map(|baseline| Vec::from_iter(flagged.iter().map(|it| baseline.is_move(it))));
        assert_eq!(first, [true, false, false]);
        assert_eq!(second, [false; 3]);
    }
}
