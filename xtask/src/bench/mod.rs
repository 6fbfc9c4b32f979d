//! `cargo xtask bench`: us beside the peers, as a Markdown table.
//!
//! Programs, peers and scaled inputs are kept under `target/bench` between runs.

mod builds;
mod conversion;
mod first_build;
mod inputs;
mod models;
mod programs;
mod rules;
mod schemas;
mod slips;
mod table;
mod tools;
mod xml;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::conformance::Data;
use crate::workspace;
use table::Row;

type Benchmark = fn(&Bench) -> Result<Vec<Row>>;

/// Every benchmark, by name, in the order of the table.
const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("check", schemas::check),
    ("generate", schemas::generate),
    ("build-script", builds::build_script),
    ("build", builds::clean_build),
    ("first-build", first_build::beside_the_release),
    ("subset", builds::subset),
    ("load", |bench| models::load(bench, &inputs::HOUSE)),
    ("slips", slips::load),
    ("walk", |bench| models::walk(bench, &inputs::HOUSE)),
    ("save", |bench| models::save(bench, &inputs::HOUSE)),
    ("properties", models::properties),
    ("validate", models::validate),
    ("validate-scaling", models::validate_scaling),
    ("parts", rules::parts),
    ("styled-faces", rules::styled_faces),
    ("show", models::show),
    ("revit", |bench| models::all(bench, &inputs::REVIT)),
    ("tekla", |bench| models::all(bench, &inputs::TEKLA)),
    ("model-scaling", models::scaling),
    ("xml", xml::load),
    ("convert", conversion::command),
    ("open-any", conversion::open_any),
    ("open-any-scaling", conversion::scaling),
    ("tools", tools::models),
    ("verify", tools::verify),
    ("schema-scaling", schemas::scaling),
    ("size", builds::program_size),
];

/// Arguments of `cargo xtask bench`.
#[derive(clap::Args)]
pub struct Args {
    /// The folder of reference data.
    #[arg(long, value_name = "DIR")]
    from: PathBuf,
    /// Run only this benchmark; may be repeated.
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = BENCHMARKS.iter().map(|benchmark| benchmark.0).collect::<Vec<_>>())]
    only: Vec<String>,
    /// Run once, on models a tenth of the size. The verdicts are then only a hint.
    #[arg(long)]
    quick: bool,
    /// How often each program runs; those that take many seconds run at most three times.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    runs: Option<u8>,
}

/// What every benchmark is given.
struct Bench {
    data: Data,
    runs: usize,
    /// The size of the scaled models.
    megabytes: u32,
}

impl Bench {
    fn slow_runs(&self) -> usize {
        self.runs.min(3)
    }
}

/// A path under `target/bench`.
fn kept(path: &str) -> PathBuf {
    workspace::target().join("bench").join(path)
}

/// Runs the chosen benchmarks. A missed target is reported; only a broken run is an error.
pub fn run(args: &Args) -> Result<()> {
    let (runs, megabytes) = if args.quick { (1, 10) } else { (5, 100) };
    let runs = args.runs.map_or(runs, usize::from);
    let bench = Bench {
        data: Data::open(&args.from)?,
        runs,
        megabytes,
    };
    std::fs::create_dir_all(kept("data"))?;

    let cores = std::thread::available_parallelism()?;
    println!(
        "Medians of up to {runs} runs on {cores} cores.\n\n{}",
        table::HEAD
    );
    let (mut met, mut missed, mut broken) = (0, 0, 0);
    for (name, benchmark) in BENCHMARKS {
        if !args.only.is_empty() && !args.only.iter().any(|only| only == name) {
            continue;
        }
        let rows = benchmark(&bench).unwrap_or_else(|error| {
            broken += 1;
            eprintln!("error: {name}: {error:#}");
            Vec::new()
        });
        for row in rows {
            println!("{row}");
            met += usize::from(row.is_met() == Some(true));
            missed += usize::from(row.is_met() == Some(false));
        }
    }
    println!("\n{met} targets met, {missed} missed");
    ensure!(broken == 0, "{broken} benchmarks could not run");
    Ok(())
}
