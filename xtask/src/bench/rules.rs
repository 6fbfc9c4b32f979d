//! Validating STEP parts, whose rules walk graphs and pair populations.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use xtask::parts::{self, Part};

use super::{Bench, Row, kept};
use crate::measure::{self, Sample, medians};
use crate::{express, process};

fn validate(part: &Part, option: Option<&str>) -> Result<Sample> {
    let mut command = express::command()?;
    command.args(["validate", "--json"]).arg(&part.path);
    measure::process_exiting(
        command.arg("--schema").arg(&part.schema).args(option),
        &[0, 1],
    )
}

/// The part on which the rules cost the most, and all parts together.
pub fn parts(bench: &Bench) -> Result<Vec<Row>> {
    let parts: Vec<Part> = parts::all(&bench.data)?;
    let (mut worst, mut total, mut plain_total) = (None::<(f64, &Part, Sample)>, 0.0, 0.0);
    for part in &parts {
        let [with, without] = medians(
            bench.runs,
            [&|| validate(part, None), &|| {
                validate(part, Some("--no-rules"))
            }],
        )?;
        let plain: Sample = validate(part, Some("--plain"))?;
        ensure!(
            plain.result == with.result,
            "plain evaluation gives other findings on {}",
            part.name
        );
        (total, plain_total) = (total + with.seconds, plain_total + plain.seconds);
        let ratio: f64 = with.seconds / without.seconds;
        if worst.as_ref().is_none_or(|it| it.0 < ratio) {
            worst = Some((ratio, part, with));
        }
    }
    let (ratio, part, sample) = worst.context("there are no parts")?;
    Ok(vec![
        Row::new(
            format!("Validate {} STEP parts in turn", parts.len()),
            format!("{total:.2} s"),
        )
        .peer(
            "plain evaluation, run once, with the same findings",
            format!("{plain_total:.0} s"),
        ),
        Row::new(
            format!("Validate the part whose rules cost the most, {}", part.name),
            &sample,
        )
        .ratio(format!("{ratio:.2}× `--no-rules`"))
        .target("at most 5×", ratio <= 5.0),
    ])
}

pub fn styled_faces(bench: &Bench) -> Result<Vec<Row>> {
    let solid = |faces: u32| -> Result<Part> {
        let (path, tool) = (
            kept(&format!("data/faces-{faces}.stp")),
            bench.data.path("tools/styled-faces")?,
        );
        fs::write(
            &path,
            process::stdout(Command::new("python3").arg(tool).arg(faces.to_string()))?,
        )?;
        Ok(Part {
            name: format!("a solid of {faces} styled faces"),
            path,
            schema: bench.data.path("inputs/rules/styled-faces.exp")?,
            protocol: "",
        })
    };
    let (small, large) = (solid(400)?, solid(4000)?);
    let [first, second] = medians(
        bench.runs,
        [&|| validate(&small, None), &|| validate(&large, None)],
    )?;
    ensure!(
        second.result.trim() == r#"{"findings": []}"#,
        "{} has findings",
        large.name
    );
    let ratio: f64 = second.seconds / first.seconds;
    Ok(vec![
        Row::new(format!("Validate {}", large.name), &second)
            .ratio(format!("{ratio:.1}× the time of 400"))
            .target("at most 20×", ratio <= 20.0),
    ])
}
