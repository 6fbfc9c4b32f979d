//! `cargo xtask conformance`: the checks that need the reference data.
//!
//! To add a check, write a module with a `fn(&Data) -> Result<String>` that gives its figures,
//! and list it in [`CHECKS`] or [`BUILD_CHECKS`].

mod corpus;
mod diff;
mod exp_text;
mod format;
mod generated_crates;
mod ifc_schema;
mod inspect;
mod new_release;
mod prose;
mod validation;

use std::panic::resume_unwind;
use std::path::PathBuf;
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::express;

/// A check gives the figures that it measured, or says what is wrong.
type Check = fn(&Data) -> Result<String>;

/// The checks that compile nothing, by name. They run beside the others, whose compiler leaves a
/// core idle most of the time.
const CHECKS: &[(&str, Check)] = &[
    ("inspect", inspect::check),
    ("long-forms", corpus::long_forms),
    ("syntax", corpus::syntax),
    ("resources", corpus::resources),
    ("bpie", corpus::bpie),
    ("format", format::check),
    ("diff", diff::check),
    ("prose", prose::check),
    ("validate-ifc", validation::against_ifcopenshell),
    ("validate-schema", validation::embedded_against_schema),
    ("validate-ap214", validation::ap214),
];

/// The checks that compile a crate, one at a time.
const BUILD_CHECKS: &[(&str, Check)] = &[
    ("ifc-dictionary", |data| ifc_schema::run(data, "dictionary")),
    ("ifc-structs", |data| ifc_schema::run(data, "structs")),
    ("ifc-files", |data| ifc_schema::run(data, "files")),
    ("ifc-elements", |data| ifc_schema::run(data, "elements")),
    ("ifc-authored", |data| ifc_schema::run(data, "authored")),
    ("new-release", new_release::check),
    ("ap203", generated_crates::ap203),
    ("ap214", generated_crates::ap214),
    ("resource-crate", generated_crates::resources),
];

/// Checks that take too long for CI.
const SLOW_CHECKS: &[(&str, Check)] = &[("every-schema", generated_crates::every_schema)];

/// Arguments of `cargo xtask conformance`.
#[derive(clap::Args)]
pub struct Args {
    /// The folder of reference data.
    #[arg(long, value_name = "DIR")]
    from: PathBuf,
    /// Run only this check; may be repeated.
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = CHECKS.iter().chain(BUILD_CHECKS).chain(SLOW_CHECKS).map(|check| check.0).collect::<Vec<_>>())]
    only: Vec<String>,
    /// Run the slow checks too.
    #[arg(long, conflicts_with = "only")]
    all: bool,
}

/// The reference data.
pub struct Data {
    root: PathBuf,
}

impl Data {
    /// Opens the folder of reference data, and fails if it is something else.
    pub fn open(root: &std::path::Path) -> Result<Self> {
        let data = Self {
            root: std::path::absolute(root)?,
        };
        for folder in ["schemas", "models", "expected"] {
            data.path(folder)
                .with_context(|| format!("{} does not hold the reference data", root.display()))?;
        }
        Ok(data)
    }

    /// The absolute path of a file or folder of the data, which must exist.
    pub fn path(&self, relative: &str) -> Result<PathBuf> {
        let path = self.root.join(relative);
        ensure!(path.exists(), "{} is missing", path.display());
        Ok(path)
    }
}

/// Runs the chosen checks, all of them even when one fails.
pub fn run(args: &Args) -> Result<()> {
    let data = Data::open(&args.from)?;
    express::binary()?;
    let run_chosen = |checks: &[(&str, Check)]| -> Vec<bool> {
        let is_chosen = |name: &str| args.only.is_empty() || args.only.iter().any(|it| it == name);
        let chosen = checks.iter().filter(|(name, _)| is_chosen(name));
        chosen
            .map(|&(name, check)| passes(name, check, &data))
            .collect()
    };
    let mut verdicts = thread::scope(|scope| {
        let builds = scope.spawn(|| run_chosen(BUILD_CHECKS));
        let verdicts = run_chosen(CHECKS);
        let builds = builds.join().unwrap_or_else(|panic| resume_unwind(panic));
        [verdicts, builds].concat()
    });
    if args.all || !args.only.is_empty() {
        verdicts.extend(run_chosen(SLOW_CHECKS));
    }
    let failed = verdicts.iter().filter(|passed| !**passed).count();
    println!("{} passed, {failed} failed", verdicts.len() - failed);
    ensure!(failed == 0, "conformance failed");
    Ok(())
}

/// Runs one check and prints its result.
fn passes(name: &str, check: Check, data: &Data) -> bool {
    let start = Instant::now();
    let result = check(data);
    let seconds = start.elapsed().as_secs_f64();
    match &result {
        Ok(figures) => println!("ok     {name} ({seconds:.1} s): {figures}"),
        Err(error) => println!("FAILED {name} ({seconds:.1} s): {error:#}"),
    }
    result.is_ok()
}
