//! Evaluation and validation, on schemas and models given as text.

mod algorithms;
mod builtins;
mod derived;
mod inputs;
mod limits;
mod mutations;
mod operators;
mod options;
mod rules;
mod shortcuts;
mod structure;

use express_runtime::{Dictionary, Finding, FindingKind, Model, ReadOptions, Source};

/// Declarations that the expression tests share.
const DECLARATIONS: &str = "
TYPE colour = ENUMERATION OF (red, green, blue); END_TYPE;
TYPE distance = REAL; END_TYPE;
TYPE radius = distance; END_TYPE;
TYPE amount = SELECT (distance, point); END_TYPE;
ENTITY point; x : REAL; y : OPTIONAL REAL; DERIVE twice : REAL := 2 * x;
  INVERSE paths : SET OF path FOR points; visits : BAG OF path FOR points; END_ENTITY;
ENTITY spot SUBTYPE OF (point); tint : colour; END_ENTITY;
ENTITY path; points : LIST OF point; END_ENTITY;
ENTITY ring; next : ring; END_ENTITY;
FUNCTION id(x : GENERIC) : GENERIC; RETURN (x); END_FUNCTION;
FUNCTION set_of(x : SET OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION bag_of(x : BAG OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
FUNCTION list_of(x : LIST OF GENERIC) : LIST OF GENERIC; RETURN (x); END_FUNCTION;
ENTITY probe;
  a, b, c : point; s : spot; none : OPTIONAL point; size : amount; r1, r2 : ring;
  row : ARRAY [-1:1] OF OPTIONAL INTEGER; few : LIST [1:5] OF INTEGER; empty : SET OF INTEGER;
  n : INTEGER; shifted : ARRAY [n:n + 1] OF INTEGER; capped : LIST [0:n] OF INTEGER;
WHERE";

const RECORDS: &str = "
#1=PROBE(#2,#3,#4,#5,$,RADIUS(2.),#7,#8,(7,$,9),(1,2,2),(),4,(40,50),(1));
#2=POINT(1.,2.); #3=POINT(1.,2.); #4=POINT(1.,$); #5=SPOT(1.,2.,.GREEN.);
#6=PATH((#2,#3,#2)); #7=RING(#8); #8=RING(#7);";

fn try_dictionary(text: &str) -> Result<Dictionary, express_codegen::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.exp");
    std::fs::write(&path, text).unwrap();
    express_codegen::dictionary(&[path])
}

fn try_model(dictionary: &Dictionary, records: &str) -> express_runtime::Result<Model> {
    let name = dictionary.name();
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{name}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;"
    );
    Model::from_source(Source::from_bytes(text, &ReadOptions::new())?, dictionary)
}

/// A model of schema `s`, whose records begin on line 2.
fn model(declarations: &str, records: &str) -> Model {
    let dictionary = try_dictionary(&format!("SCHEMA s; {declarations} END_SCHEMA;")).unwrap();
    try_model(&dictionary, records).unwrap()
}

fn messages(findings: &[Finding]) -> Vec<&str> {
    findings.iter().map(Finding::message).collect()
}

/// Checks the messages of all findings.
#[track_caller]
fn check_findings(declarations: &str, records: &str, expected: &[&str]) {
    assert_eq!(messages(&model(declarations, records).validate()), expected);
}

/// Checks lines of `expression => value`, or `expression => !part of the reason`, with the probe as SELF.
#[track_caller]
fn check_values(declarations: &str, cases: &str) {
    let cases: Vec<_> = cases
        .trim()
        .lines()
        .map(|line| line.split_once("=>").unwrap())
        .collect();
    let rules: String = cases
        .iter()
        .map(|(expr, _)| format!("NOT EXISTS([id({expr})]);\n"))
        .collect();
    let findings = model(
        &format!("{DECLARATIONS} {rules} END_ENTITY; {declarations}"),
        RECORDS,
    )
    .validate();
    assert_eq!(findings.len(), cases.len(), "{findings:#?}");
    let mut wrong = String::new();
    for ((expr, expected), finding) in cases.iter().zip(&findings) {
        let found = finding
            .values()
            .next()
            .map_or(finding.message(), |(_, value)| value);
        let is_right = match expected.trim().strip_prefix('!') {
            Some(reason) => finding.kind() == FindingKind::Unevaluated && found.contains(reason),
            None => found == expected.trim(),
        };
        if !is_right {
            wrong += &format!("{expr} gave {found}, not{expected}\n");
        }
    }
    assert!(wrong.is_empty(), "\n{wrong}");
}
