//! xBIM's cases for mvdXML: two matrices of what each wall has, and what its own tests assert.

use std::fs;

use anyhow::{Context, Result, ensure};
use ifc_schema::runtime::Model;
use ifc_schema::{Instance, ValueRef};
use ifc_tools::{Report, Requirement, Requirements, Status};

use super::{failed_ids, table};
use crate::Data;
use crate::tools::{none_of, open};

/// The columns of the matrices that are walls.
const WALLS: std::ops::Range<usize> = 2..9;

pub fn check(data: &Data) -> Result<String> {
    let text: String = fs::read_to_string(data.path("mvdxml/cases/walls/unit-tests-2.mvdxml")?)?;
    // The matrices say what a wall has, whether that is demanded or excluded.
    let demanding: String = text.replace("\"excluded\"", "\"mandatory\"");
    // The second matrix wants a value that is not blank, but its rule only names the property, as those of
    // the first do, where a blank counts. So it holds for the rule that says what it means.
    let named: &str = "Property[Value]='FireRating'";
    let demanding: String = demanding.replace(
        &format!(" {named}"),
        &format!(" {named} AND Value[Exists]=TRUE"),
    );
    let demanding: Requirements = Requirements::from_bytes(demanding)?;
    let (mut cells, mut differences): (usize, Vec<String>) = (0, Vec::new());
    for name in ["walls", "walls-fire-rating"] {
        let model: Model = open(&data.path(&format!("mvdxml/cases/walls/{name}.ifc"))?)?;
        let matrix: Vec<Vec<String>> = table(data, &format!("mvdxml/expected/{name}.tsv"))?;
        cells += compare(
            &matrix,
            &model,
            &demanding.verify(&model, None)?,
            &mut differences,
        )?;
    }
    none_of(&differences)?;
    ensure!(cells > 100, "only {cells} cells have a concept");
    assertions(data, &text)?;
    Ok(format!(
        "{cells} cells of the wall matrices hold, and xBIM's assertions"
    ))
}

/// A requirement is called `Concept : Group : Wall`, after three lines of the matrix.
fn compare(
    matrix: &[Vec<String>],
    model: &Model,
    report: &Report,
    differences: &mut Vec<String>,
) -> Result<usize> {
    let heads: &[String] = &matrix
        .iter()
        .find(|it| it[0] == "Concept")
        .context("a matrix has no head")?[WALLS];
    let id = |head: &String| {
        let is_it = |it: &Instance<'_>| {
            head.ends_with(&format!("#{}", it.instance_id()))
                || it
                    .attribute("Name")
                    .is_ok_and(|it| it.as_str() == Some(head))
        };
        model
            .instances_of("IfcWall")
            .ok()?
            .find(is_it)
            .map(|it| it.instance_id())
    };
    let walls: Vec<u64> = heads
        .iter()
        .map(id)
        .collect::<Option<_>>()
        .context("a wall is missing")?;
    let mut cells: usize = 0;
    for requirement in &report.requirements {
        let mut lines = matrix.iter();
        let path = requirement
            .name
            .rsplit(" : ")
            .map(|name| lines.find(|it| it[0] == name));
        let Some([owner, .., line]) = path
            .collect::<Option<Vec<&Vec<String>>>>()
            .and_then(|it| <[_; 3]>::try_from(it).ok())
        else {
            continue;
        };
        let Some((applies, has)) = owner
            .get(WALLS)
            .zip(line.get(WALLS).or(line.get(WALLS.start..)))
        else {
            continue;
        };
        let applicable: Vec<usize> = (0..walls.len())
            .filter(|&it| applies[it] == "yes")
            .collect();
        let lacks = |&&wall: &&usize| !has.get(wall).is_some_and(|it| it.starts_with("yes"));
        let (mut theirs, mut ours): (Vec<u64>, Vec<u64>) = (
            applicable
                .iter()
                .filter(lacks)
                .map(|&it| walls[it])
                .collect(),
            failed_ids(requirement),
        );
        theirs.sort_unstable();
        ours.sort_unstable();
        if (requirement.applicable, &ours) != (applicable.len(), &theirs) {
            differences.push(format!(
                "{}: {ours:?} of {} fail, and not {theirs:?} of {}",
                requirement.name,
                requirement.applicable,
                applicable.len()
            ));
        }
        cells += walls.len();
    }
    Ok(cells)
}

fn assertions(data: &Data, text: &str) -> Result<()> {
    let window: Model = open(&data.path("mvdxml/cases/window/window.ifc")?)?;
    let first: Requirement = Requirements::open(data.path("mvdxml/cases/window/window.mvdxml")?)?
        .verify(&window, None)?
        .requirements
        .remove(0);
    ensure!(
        (first.status, first.applicable) == (Status::Pass, 1),
        "the window: {first:?}"
    );

    let walls: Model = open(&data.path("mvdxml/cases/walls/walls.ifc")?)?;
    let excluding: Report =
        Requirements::from_bytes(text.replace("\"mandatory\"", "\"excluded\""))?
            .verify(&walls, Some("Applicability"))?;
    let root: Option<&Requirement> = excluding.requirements.iter().find(|it| {
        it.identifier
            .as_ref()
            .is_some_and(|it| it.ends_with("29085"))
    });
    ensure!(
        root.map(failed_ids) == Some(vec![589]),
        "the external loadbearing wall: {root:?}"
    );

    let quantities = walls
        .instance(10693)?
        .attribute("Quantities")?
        .as_list()
        .context("#10693 has no quantities")?;
    let row = |it: ValueRef<'_>| {
        Some(format!(
            "Set='Qto_WallBaseQuantities' AND Property='{}' AND Value>0",
            it.as_instance()?.attribute("Name").ok()?.as_str()?
        ))
    };
    let rows: Vec<String> = quantities.filter_map(row).collect();
    ensure!(rows.len() == 3, "#10693 has {} quantities", rows.len());
    has_just(
        text,
        &walls,
        10693,
        "10000000-0000-0000-0001-000000000008",
        &rows,
    )?;
    has_just(
        text,
        &walls,
        606,
        "88b4aaa9-0925-447c-b009-fe357b7c754e",
        &["Property='LoadBearing' AND Value=TRUE".to_owned()],
    )
}

/// Fails unless a template gives an instance a row for each of some rules, and no other.
fn has_just(text: &str, model: &Model, id: u64, template: &str, rows: &[String]) -> Result<()> {
    let each: String = rows
        .iter()
        .map(|it| format!("<TemplateRule Parameters=\"{it}\"/>"))
        .collect();
    let view: String = format!(
        "<Views><ModelView><Roots><ConceptRoot applicableRootEntity='{}'><Concepts><Concept><Template ref='{template}'/><TemplateRules>
         {each}<TemplateRule negation='true' Parameters=\"NOT ({})\"/></TemplateRules></Concept></Concepts></ConceptRoot></Roots></ModelView></Views></mvdXML>",
        model.instance(id)?.type_name(),
        rows.join(" OR ")
    );
    let templates: &str = text
        .split_once("<Views>")
        .context("the file has no views")?
        .0;
    let found: Requirement = Requirements::from_bytes(templates.to_owned() + &view)?
        .verify(model, None)?
        .requirements
        .remove(0);
    ensure!(
        found.passed > 0 && found.unevaluated == 0 && !failed_ids(&found).contains(&id),
        "the template {template} on #{id}: {found:?}"
    );
    Ok(())
}
