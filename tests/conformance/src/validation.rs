//! `express validate` agrees with IfcOpenShell, with itself, and with the AP214 schema.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use xtask::{express, process};

use crate::Data;

/// Rules that we find broken and IfcOpenShell does not: the model, the rule, the instance and why.
const KNOWN_DIFFERENCES: &[(&str, &str, u64, &str)] = &[(
    "rules/pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc",
    "IfcBoxAlignment.WR1",
    4,
    "the rule lists 'center', and ISO 10303-11, 12.2.1.4 and 12.2.3, compare strings character by \
     character, so 'CENTER' is not IN the list",
)];

/// The rules that the AP214 models break, each worked out from the schema's text (model-labelled).
const AP214_FINDINGS: &[(&str, &[&str])] = &[
    (
        "models/step/as1-oc-214.stp",
        &[PROTOCOL_NAME, ID_OWNER, FOUNDED_ITEM],
    ),
    (
        "models/step/sg1-c5-214.stp",
        &[PROTOCOL_NAME, UNUSED_MEASURE, ID_OWNER, FOUNDED_ITEM],
    ),
];
/// It asks for the schema name 'AUTOMOTIVE_DESIGN_LF', and the files give 'automotive_design'.
const PROTOCOL_NAME: &str = "application_protocol_definition_required.wr1";
/// Each part needs an organization as its 'id owner', and the files assign none.
const ID_OWNER: &str = "product_requires_id_owner.wr1";
/// It allows three subtypes of founded_item, and the styles in the files are other ones.
const FOUNDED_ITEM: &str = "subtype_mandatory_founded_item.wr1";
/// Nothing refers to #14, a plane_angle_measure_with_unit.
const UNUSED_MEASURE: &str = "dependent_instantiable_measure_with_unit.wr1";

/// A line of `expected/models.jsonl`.
#[derive(Deserialize)]
struct Expected {
    file: String,
    schema: String,
    rules: BTreeSet<(String, u64)>,
    structure: Vec<(String, u64)>,
}

#[derive(Deserialize)]
pub struct Report {
    pub findings: Vec<Finding>,
}

#[derive(Deserialize)]
pub struct Finding {
    pub severity: String,
    pub kind: String,
    pub rule: Option<String>,
    id: Option<u64>,
    message: String,
}

/// Our broken rules are IfcOpenShell's, and our structure findings cover its own.
pub fn against_ifcopenshell(data: &Data) -> Result<String> {
    let models = expected(data)?;
    let (mut problems, mut rules, mut faulty, mut known) = (Vec::new(), 0, 0, 0);
    for model in &models {
        let (_, findings) = validate(data, &model.file, None)?;
        let mut problem = |text: String| problems.push(format!("{}: {text}", model.file));
        let mut ours: BTreeSet<_> = findings.iter().filter_map(broken_rule).collect();
        for (_, rule, id, why) in KNOWN_DIFFERENCES.iter().filter(|it| it.0 == model.file) {
            known += 1;
            if !ours.remove(&((*rule).to_owned(), *id)) {
                problem(format!("{rule} on #{id} is not found, although {why}"));
            }
        }
        for (rule, id) in ours.symmetric_difference(&model.rules) {
            let who = if ours.contains(&(rule.clone(), *id)) {
                "we find"
            } else {
                "IfcOpenShell finds"
            };
            problem(format!("only {who} {rule} on #{id}"));
        }
        for (attribute, id) in &model.structure {
            if !findings
                .iter()
                .any(|it| it.kind == "structure" && it.id == Some(*id))
            {
                problem(format!("no structure finding for #{id} {attribute}"));
            }
        }
        for finding in findings.iter().filter(|it| it.kind == "unevaluated") {
            problem(finding.message.clone());
        }
        rules += model.rules.len();
        faulty += model.structure.len();
    }
    ensure!(
        known == KNOWN_DIFFERENCES.len(),
        "a known difference names no model"
    );
    ensure!(problems.is_empty(), "\n{}", problems.join("\n"));
    Ok(format!(
        "{} models, {rules} broken rules equal, {faulty} structure findings covered, \
         {known} known difference, none unevaluated",
        models.len()
    ))
}

/// The embedded dictionary and `--schema` give the same report.
pub fn embedded_against_schema(data: &Data) -> Result<String> {
    let models = expected(data)?;
    let mut count = 0;
    for model in &models {
        let schema = match model.schema.as_str() {
            "IFC2X3" => "schemas/ifc/IFC2X3_TC1.exp",
            "IFC4" => "schemas/ifc/IFC4_ADD2_TC1.exp",
            "IFC4X3_ADD2" => "schemas/ifc/IFC4X3_ADD2.exp",
            other => bail!("{} has the unknown schema {other}", model.file),
        };
        let (embedded, findings) = validate(data, &model.file, None)?;
        let (read, _) = validate(data, &model.file, Some(schema))?;
        ensure!(embedded == read, "the reports on {} differ", model.file);
        count += findings.len();
    }
    Ok(format!("{} models, {count} findings equal", models.len()))
}

/// The AP214 models have the errors that the schema's text shows, and nothing is unevaluated.
pub fn ap214(data: &Data) -> Result<String> {
    let mut count = 0;
    for (file, expected) in AP214_FINDINGS {
        let (_, findings) = validate(data, file, Some("schemas/step/AP214E3_2010.exp"))?;
        let errors = findings.iter().filter(|it| it.severity == "error");
        let found: Vec<_> = errors
            .map(|it| (it.kind.as_str(), it.rule.as_deref()))
            .collect();
        let due: Vec<_> = expected
            .iter()
            .map(|&rule| ("global", Some(rule)))
            .collect();
        ensure!(found == due, "{file} gives {found:?}");
        count += found.len();
    }
    Ok(format!(
        "{} models, {count} broken global rules, none unevaluated",
        AP214_FINDINGS.len()
    ))
}

fn expected(data: &Data) -> Result<Vec<Expected>> {
    let text = fs::read_to_string(data.path("expected/models.jsonl")?)?;
    let models: Vec<_> = text
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<_, _>>()?;
    ensure!(!models.is_empty(), "expected/models.jsonl is empty");
    Ok(models)
}

/// A finding as `models.jsonl` has it: a global rule has no label, and instance 0.
fn broken_rule(finding: &Finding) -> Option<(String, u64)> {
    let rule = finding.rule.as_deref()?;
    match finding.kind.as_str() {
        "where" => Some((rule.to_owned(), finding.id?)),
        "global" => Some((rule.split('.').next()?.to_owned(), 0)),
        _ => None,
    }
}

/// The JSON report as text and as findings, after checking the exit status against it.
fn validate(data: &Data, model: &str, schema: Option<&str>) -> Result<(Vec<u8>, Vec<Finding>)> {
    let mut command = express::command()?;
    command.args(["validate", "--json"]).arg(data.path(model)?);
    if let Some(schema) = schema {
        command.arg("--schema").arg(data.path(schema)?);
    }
    let output = process::output(&mut command)?;
    let Report { findings } = serde_json::from_slice(&output.stdout)
        .with_context(|| format!("{model}: {}", process::excerpt(&output.stderr)))?;
    let has_errors = findings.iter().any(|it| it.severity == "error");
    ensure!(
        output.status.code() == Some(has_errors.into()),
        "{model}: {}",
        output.status
    );
    Ok((output.stdout, findings))
}
