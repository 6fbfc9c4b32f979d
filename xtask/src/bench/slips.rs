//! Loading a model that has a slip in every tenth record.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::inputs::{self, HOUSE};
use super::{Bench, Row, programs};
use crate::measure::{self, medians};

/// What is replaced, and by what. Each record takes the next in turn that fits it.
const SLIPS: [(&str, &str); 7] = [
    (");", ",);"),
    (",$", ","),
    ("('", "('it's "),
    ("',", "'',"),
    (",$", ",$$"),
    ("((", "((-nan(ind).,"),
    (");", ";"),
];

pub fn load(bench: &Bench) -> Result<Vec<Row>> {
    let clean = inputs::scaled(bench, &HOUSE, bench.megabytes)?;
    let slipped = clean.path.with_extension("slips.ifc");
    write_with_slips(&clean.path, &slipped)?;
    let program = programs::ours("bench-ours")?;
    let load = |path: &Path| {
        let mut command = Command::new(&program);
        measure::harness(
            command
                .args([clean.release, "load"])
                .arg(path)
                .arg(&clean.planted),
        )
    };
    let [without, with] = medians(bench.runs, [&|| load(&clean.path), &|| load(&slipped)])?;
    ensure!(
        with.result == without.result,
        "slips changed the number of records"
    );
    let loads: f64 = with.seconds / without.seconds;
    let work = format!("Load the {} with a slip in every tenth record", clean.label);
    Ok(vec![
        Row::new(work, &with)
            .ratio(format!("{loads:.2}× a clean load"))
            .target("at most 3×", loads <= 3.0),
    ])
}

/// The model has one record on each line.
fn write_with_slips(clean: &Path, slipped: &Path) -> Result<()> {
    let (mut out, mut records) = (BufWriter::new(File::create(slipped)?), 0_usize);
    for line in BufReader::new(File::open(clean)?).lines() {
        let mut line: String = line?;
        records += usize::from(line.starts_with('#'));
        if line.starts_with('#') && records.is_multiple_of(10) {
            let mut turns = SLIPS
                .iter()
                .cycle()
                .skip(records / 10 % SLIPS.len())
                .take(SLIPS.len());
            if let Some((right, wrong)) = turns.find(|(right, _)| line.contains(right)) {
                line = line.replacen(right, wrong, 1);
            }
        }
        writeln!(out, "{line}")?;
    }
    Ok(out.flush()?)
}
