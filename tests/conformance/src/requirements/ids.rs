//! buildingSMART's test cases, and IDS files from practice.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::Model;
use ifc_tools::{Report, Requirement, Requirements, Status};
use serde_json::{Value as Json, json};

use super::{HOUSE, failed_ids};
use crate::Data;
use crate::tools::{files, none_of, open};

/// Invalid only for one of the two releases that it names, so it fails, with the fault as a note.
const INVALID_IN_ONE_RELEASE: &str = "invalid-a_group_predefined_type_must_match_exactly_1_2";

pub fn cases(data: &Data) -> Result<String> {
    let (paths, mut differences): (Vec<PathBuf>, Vec<String>) =
        (files(data, "ids/testcases", "ids")?, Vec::new());
    for path in &paths {
        let report: Report =
            Requirements::open(path)?.verify(&open(&path.with_extension("ifc"))?, None)?;
        let name: &str = &path.file_stem().unwrap_or_default().to_string_lossy();
        let worst: Option<&Requirement> = report
            .requirements
            .iter()
            .find(|it| it.status != Status::Pass);
        let verdict: Status = match worst {
            Some(it)
                if name == INVALID_IN_ONE_RELEASE
                    && it.notes.iter().any(|it| it.contains("a fault of the IDS")) =>
            {
                Status::Invalid
            }
            _ => worst.map_or(Status::Pass, |it| it.status),
        };
        differences.extend(
            (!name.starts_with(&format!("{verdict}-"))).then(|| format!("{name}: {report}")),
        );
    }
    none_of(&differences)?;
    Ok(format!("all {} give their verdict", paths.len()))
}

pub fn files_from_practice(data: &Data) -> Result<String> {
    let house: Model = open(&data.path(HOUSE)?)?;
    let report: Report = Requirements::open(data.path("ids/house.ids")?)?.verify(&house, None)?;
    let theirs: Json =
        serde_json::from_str(&fs::read_to_string(data.path("ids/house.ifctester.json")?)?)?;
    let theirs: &[Json] = theirs["specifications"]
        .as_array()
        .context("there are no specifications")?;
    ensure!(
        theirs.len() == report.requirements.len(),
        "the number of specifications differs"
    );
    for (ours, theirs) in report.requirements.iter().zip(theirs) {
        let counts: Json = json!([
            ours.status.to_string(),
            ours.applicable,
            ours.passed,
            failed_ids(ours)
        ]);
        ensure!(
            counts == json!(["status", "applicable", "passed", "failed_ids"].map(|it| &theirs[it])),
            "{}: {counts}",
            ours.name
        );
    }

    let windows: Model = open(&data.path("ids/examples/IDS_wooden-windows_IFC.ifc")?)?;
    let (mut all, mut invalid): (usize, usize) = (0, 0);
    for row in &super::table(data, "ids/xsd-validity.tsv")?[1..] {
        let file: Requirements = Requirements::open(data.path(&format!("ids/{}", row[0]))?)?;
        ensure!(
            file.warnings().is_empty() == (row[1] == "yes"),
            "{}: {:?}",
            row[0],
            file.warnings()
        );
        for model in [&house, &windows] {
            let found: Vec<Requirement> = file.verify(model, None)?.requirements;
            ensure!(
                found.len().to_string() == row[2] && found.iter().all(|it| it.unevaluated == 0),
                "{} does not run whole",
                row[0]
            );
            all += found.len();
            invalid += found
                .iter()
                .filter(|it| it.status == Status::Invalid)
                .count();
        }
    }
    Ok(format!(
        "the house has ifctester's counts; {} specifications from practice run, of which {} are invalid",
        all / 2,
        invalid / 2
    ))
}
