//! Querying, extracting, comparing and verifying, as whole processes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::inputs::{self, HOUSE, Scaled};
use super::{Bench, Row, kept, programs};
use crate::express;
use crate::measure::{self, Sample, medians};

const SELECTOR: &str = "IfcElement";
const COLUMNS: [&str; 5] = [
    "GlobalId",
    "Name",
    "type.Name",
    "storey.Name",
    "/Pset_.*Common/.IsExternal",
];

const QUERY: &str = "\
import csv, sys, ifcopenshell, ifcopenshell.util.selector as selector
model, out = ifcopenshell.open(sys.argv[1]), csv.writer(sys.stdout)
out.writerow(sys.argv[3:])
for it in selector.filter_elements(model, sys.argv[2]): out.writerow(selector.get_element_value(it, key) for key in sys.argv[3:])";

/// The XSD of IDS imports others by their addresses. Here the XSD library may read only its own copies.
const IFCTESTER: &str = "\
import functools, sys, xmlschema
xmlschema.XMLSchema = functools.partial(xmlschema.XMLSchema, allow='local')
import ifcopenshell, ifctester.ids
requirements = ifctester.ids.open(sys.argv[2])
requirements.validate(ifcopenshell.open(sys.argv[1]))
print(sum(bool(it.status) for it in requirements.specifications), 'passed')";

/// A command on a model. It may find faults.
fn run(command: &str, model: &Path, rest: &[&str]) -> Result<Sample> {
    measure::process_exiting(
        express::command()?.arg(command).arg(model).args(rest),
        &[0, 1],
    )
}

fn text(path: &Path) -> Result<&str> {
    path.to_str().context("a path is not UTF-8")
}

fn in_loads(work: String, ours: &Sample, load: &Sample, most: f64) -> Row {
    let loads: f64 = ours.seconds / load.seconds;
    let row: Row = Row::new(work, ours).peer("`express show`", load);
    row.ratio(format!("{loads:.1} loads"))
        .target(format!("at most {most}"), loads <= most)
}

pub fn models(bench: &Bench) -> Result<Vec<Row>> {
    let [small, large]: [Scaled; 2] = [
        inputs::scaled(bench, &HOUSE, bench.megabytes / 10)?,
        inputs::scaled(bench, &HOUSE, bench.megabytes)?,
    ];
    let (python, part): (PathBuf, PathBuf) = (programs::ifcopenshell()?, kept("data/extract.ifc"));
    let arguments: Vec<&str> = [SELECTOR, "--csv"]
        .into_iter()
        .chain(COLUMNS.iter().flat_map(|it| ["--column", it]))
        .collect();
    let query = |model: &Scaled| run("query", &model.path, &arguments);
    let extract = |model: &Scaled| {
        run(
            "extract",
            &model.path,
            &["IfcBuildingStorey, Name=Erdgeschoss", "-o", text(&part)?],
        )
    };
    let compare = |model: &Scaled| run("compare", &model.path, &[text(&model.path)?]);
    let theirs = || {
        measure::process(
            Command::new(&python)
                .args(["-c", QUERY, text(&large.path)?, SELECTOR])
                .args(COLUMNS),
        )
    };
    let [theirs, queried]: [Sample; 2] = medians(bench.slow_runs(), [&theirs, &|| query(&large)])?;
    ensure!(
        theirs.result.lines().count() == queried.result.lines().count(),
        "the two tables differ in length"
    );
    let [load, extracted, compared]: [Sample; 3] = medians(
        bench.runs,
        [
            &|| run("show", &large.path, &[]),
            &|| extract(&large),
            &|| compare(&large),
        ],
    )?;
    let tenths: [Sample; 3] = medians(
        bench.runs,
        [&|| query(&small), &|| extract(&small), &|| compare(&small)],
    )?;
    let mut rows: Vec<Row> = vec![
        Row::race(
            format!("`express query` five columns of the {}", large.label),
            &queried,
            &[("IfcOpenShell's selector", &theirs)],
            12.0,
        ),
        in_loads(
            "`express extract` its ground floors".to_owned(),
            &extracted,
            &load,
            2.0,
        ),
        in_loads(
            "`express compare` it with itself".to_owned(),
            &compared,
            &load,
            5.0,
        ),
    ];
    for ((name, whole), tenth) in [
        ("query", &queried),
        ("extract", &extracted),
        ("compare", &compared),
    ]
    .into_iter()
    .zip(&tenths)
    {
        rows.push(Row::proportional(
            format!("`express {name}`, beside the {}", small.label),
            whole,
            tenth,
            large.megabytes / small.megabytes,
        ));
    }
    Ok(rows)
}

pub fn verify(bench: &Bench) -> Result<Vec<Row>> {
    let (large, python): (Scaled, PathBuf) = (
        inputs::scaled(bench, &HOUSE, bench.megabytes)?,
        programs::ifcopenshell()?,
    );
    let (ids, many): (PathBuf, PathBuf) =
        (bench.data.path("ids/house.ids")?, kept("data/many.ids"));
    fs::write(&many, repeated(&fs::read_to_string(&ids)?, 800)?)?;
    let verify = |model: &Path, requirements: &Path| run("verify", model, &[text(requirements)?]);
    let theirs = || {
        measure::process(
            Command::new(&python)
                .args(["-c", IFCTESTER])
                .args([&large.path, &ids]),
        )
    };
    let [theirs, ours]: [Sample; 2] =
        medians(bench.slow_runs(), [&theirs, &|| verify(&large.path, &ids)])?;
    ensure!(
        ours.result.contains(theirs.result.trim()),
        "ifctester says {}",
        theirs.result
    );
    let [load, all]: [Sample; 2] = medians(
        bench.runs,
        [&|| run("show", &large.path, &[]), &|| {
            verify(&large.path, &many)
        }],
    )?;
    let (house, view): (PathBuf, PathBuf) = (
        bench.data.path(HOUSE.path)?,
        bench.data.path("mvdxml/views/ReferenceView_V1-2.mvdxml")?,
    );
    let [small, viewed]: [Sample; 2] = medians(
        bench.runs,
        [&|| run("show", &house, &[]), &|| verify(&house, &view)],
    )?;
    Ok(vec![
        Row::race(
            format!(
                "`express verify` the {} against 11 specifications",
                large.label
            ),
            &ours,
            &[("ifctester", &theirs)],
            20.0,
        ),
        in_loads("The same against 800".to_owned(), &all, &load, 10.0),
        in_loads(
            "`express verify` the house against Reference View 1.2".to_owned(),
            &viewed,
            &small,
            20.0,
        ),
    ])
}

/// An IDS whose specifications are repeated up to a number.
fn repeated(ids: &str, count: usize) -> Result<String> {
    let (start, rest) = ids
        .split_once("<specifications>")
        .context("the IDS has no specifications")?;
    let each = rest
        .split_inclusive("</specification>")
        .filter(|it| it.ends_with("</specification>"));
    Ok(format!(
        "{start}<specifications>{}</specifications></ids>",
        String::from_iter(each.cycle().take(count))
    ))
}
