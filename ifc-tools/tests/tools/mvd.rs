use ifc_tools::{Level, Report, Requirement, Requirements, Status};

use crate::house;

pub const VIEW: &str = include_str!("view.mvdxml");

fn verify(text: &str, exchange: Option<&str>) -> Report {
    Requirements::from_bytes(text)
        .unwrap()
        .verify(&house(&[]), exchange)
        .unwrap()
}

/// The view with other rules.
pub fn view(rules: &str) -> String {
    let (start, end) = (
        VIEW.find("<TemplateRules>").unwrap(),
        VIEW.find("\n  </Concept>").unwrap(),
    );
    [&VIEW[..start], rules, &VIEW[end..]].concat()
}

pub fn rule(text: &str) -> String {
    format!(
        "<TemplateRule Parameters=\"{}\"/>",
        text.replace('&', "&amp;").replace('<', "&lt;")
    )
}

fn group(operator: &str, members: &[&str]) -> String {
    let member = |it: &&str| {
        if it.starts_with("<Templ") {
            it.to_string()
        } else {
            rule(it)
        }
    };
    format!(
        "<TemplateRules operator='{operator}'>{}</TemplateRules>",
        String::from_iter(members.iter().map(member))
    )
}

fn run(rules: &str) -> Requirement {
    verify(&view(rules), Some("Design")).requirements.remove(0)
}

#[track_caller]
fn check(rules: &str, failed: &[u64]) {
    let found = run(rules);
    assert_eq!(
        Vec::from_iter(found.failures.iter().map(|it| it.id)),
        failed,
        "{rules}"
    );
    assert_eq!(found.passed, 2 - failed.len(), "{rules}: {:?}", found.notes);
}

#[test]
fn each_metric_and_operator_works_in_both_syntaxes() {
    for (text, failed) in [
        ("Name[Value]='North wall'", &[21][..]),
        ("Name=North wall;Place=IfcBuildingStorey;", &[21]),
        ("Name!='North wall'", &[20]),
        ("Name>='N' & Name<'O'", &[21]),
        ("Name=reg'N.*l'", &[21]),
        ("Name=reg'orth'", &[20, 21]),
        ("Name[Size]>6", &[21]),
        ("Openings[Size]=0", &[20]),
        ("Openings[Exists]=TRUE", &[21]),
        ("Kind='parapet'", &[20]),
        ("Kind[Exists]=false", &[21]),
        ("Name[Unique]=TRUE", &[]),
        ("Property='IsExternal' AND Property[Unique]=TRUE", &[20, 21]),
        ("Place[Type]='IfcSpatialElement'", &[]),
        ("Place[Type]>'IfcBuildingStorey'", &[20, 21]),
        ("SELF[Type]>='IfcElement'", &[]),
        ("Value[Type]='IfcBoolean' AND Value=TRUE", &[]),
        ("Property='Width' AND Value>=2.4e2", &[21]),
        ("Property='Width' AND Value=TRUE", &[20, 21]),
        ("Set=T_Set AND T_Value='2HR'", &[21]),
        ("Name='x' AND Name='y' OR Kind=PARAPET", &[20]),
        ("NOT (Name='North wall' XOR Kind=PARAPET)", &[20, 21]),
        ("Name='North wall' NOR Name='x'", &[20]),
        ("", &[]),
    ] {
        check(&rule(text), failed);
    }
}

#[test]
fn groups_nest() {
    let [north, both] = ["Name='North wall'", "Property='IsExternal'"];
    for (operator, failed) in [
        ("and", &[21][..]),
        ("or", &[]),
        ("xor", &[20]),
        ("nand", &[20]),
        ("nor", &[20, 21]),
        ("nxor", &[21]),
    ] {
        check(&group(operator, &[north, both]), failed);
    }
    check(&group("and", &[both, &group("not", &[north])]), &[20]);
    check(&group("and", &[both, "Property='Width'"]), &[21]);
}

#[test]
fn rules_that_exclude_each_other_are_alternatives() {
    let found = run(&group(
        "and",
        &["Place=IfcSite;", "Place=IfcBuildingStorey;"],
    ));
    assert_eq!(found.status, Status::Pass);
    assert!(found.notes[0].contains("read as `or`"));
}

#[test]
fn what_cannot_be_evaluated_never_passes() {
    for (rules, cause) in [
        (rule("Nmae='x'"), "did you mean `Name`?"),
        (group("nor", &["Name"]), "expected a comparison"),
        (
            group("and", &["Name[Exists]=TRUE", "Name[Colour]=1"]),
            "expected [Value]",
        ),
        (group("maybe", &["Name='x'"]), "no operator `maybe`"),
        ("<TemplateRulez/>".to_owned(), "is no rule"),
        (rule(&"(".repeat(5000)), "nests deeper"),
    ] {
        let report = verify(&view(&rules), Some("Design"));
        let found = &report.requirements[0];
        assert_eq!(
            (found.status, found.passed, found.unevaluated),
            (Status::Unevaluated, 0, 2),
            "{rules}"
        );
        assert!(
            found.notes[0].contains(cause) && !report.is_met(),
            "{:?}",
            found.notes
        );
    }
    check(&group("or", &["Name", "Name[Exists]=TRUE"]), &[]);
}

#[test]
fn exchanges_have_levels_and_take_over_their_base_view() {
    let summary = |exchange| {
        Vec::from_iter(
            verify(VIEW, exchange)
                .requirements
                .iter()
                .map(|it| (it.level, it.failures[0].id)),
        )
    };
    let (design, tender) = ((Level::Mandatory, 21), (Level::Recommended, 20));
    assert_eq!(summary(Some("Design")), [design]);
    assert_eq!(summary(Some("ten")), [tender]);
    assert_eq!(summary(Some("Handover")), [design, tender]);
    assert!(verify(VIEW, Some("Tender")).is_met() && !verify(VIEW, None).is_met());
    let file = Requirements::from_bytes(VIEW).unwrap();
    assert_eq!(file.warnings(), [""; 0]);
    assert!(
        file.verify(&house(&[]), Some("Desing"))
            .unwrap_err()
            .to_string()
            .contains("did you mean `Design`?")
    );
}

#[test]
fn applicability_constraints_and_overrides_narrow_a_concept() {
    let template = "<Template ref='00000000-0000-0000-0000-00000000000a'/>";
    let parapets = VIEW.replace(
        "<Concepts>",
        &format!(
            "<Applicability>{template}{}</Applicability><Concepts>",
            rule("Kind=PARAPET")
        ),
    );
    assert_eq!(
        verify(&parapets, Some("Design")).requirements[0].applicable,
        1
    );

    let constraint = "RuleID=\"Set\"><Constraints><Constraint Expression='[Value]=Other'/></Constraints></AttributeRule>";
    let constrained =
        view(&rule("Property='IsExternal'")).replacen("RuleID=\"Set\"/>", constraint, 1);
    assert_eq!(
        verify(&constrained, Some("Design")).requirements[0].passed,
        0
    );

    let doors = format!(
        "<ConceptRoot applicableRootEntity='IfcDoor'><Concepts><Concept override='true'>{template}</Concept></Concepts></ConceptRoot></Roots>"
    );
    let general = VIEW.replace("\"IfcWall\"", "\"IfcBuildingElement\"");
    let applicable = |text: &str| verify(text, Some("Design")).requirements[0].applicable;
    assert_eq!(
        [
            applicable(&general),
            applicable(&general.replace("</Roots>", &doors))
        ],
        [3, 2]
    );
}

#[test]
fn a_failure_shows_the_nearest_values() {
    let found = run(&rule("Property='Width' AND Value>300"));
    assert_eq!(
        found.failures[0].to_string(),
        "expected Property='Width' AND Value>300; found Value 240"
    );
    assert_eq!(found.failures[1].found, "Property \"IsExternal\"");
}
