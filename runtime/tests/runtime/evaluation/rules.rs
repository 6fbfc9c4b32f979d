//! WHERE, UNIQUE and global rules, and what their findings hold.

use express_runtime::{FindingKind, ValidateOptions};

use super::{check_findings, messages, model, try_dictionary, try_model};

const PARTS: &str = "
ENTITY part; code : STRING; mass : OPTIONAL REAL; UNIQUE ur1 : code; WHERE heavy : {0.0 < mass <= 1.E2}; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); WHERE NOT (SELF\\part.code LIKE 'x*'); END_ENTITY;
RULE few FOR (part); LOCAL most : INTEGER; END_LOCAL; most := 2; WHERE wr1 : SIZEOF(part) <= most; END_RULE;";
const RECORDS: &str = "#1=PART('x',$);\n#2=BOLT('x',-1.);\n#3=PART('y',1.);";

#[test]
fn a_finding_names_rule_instance_line_key_and_values() {
    let findings = model(PARTS, RECORDS).validate();
    let shown: Vec<_> = findings.iter().map(ToString::to_string).collect();
    let expected = [
        "error: line 3: #2 bolt breaks part.heavy [x]\n  rule: {0.0 < mass <= 100.0}\n  mass is -1.0",
        "error: line 3: #2 bolt breaks bolt.1 [x]\n  rule: NOT (SELF\\part.code LIKE 'x*')\n  SELF\\part.code is 'x'",
        "error: line 3: #2 bolt breaks part.ur1: it has the same code as #1 part [x]\n  rule: UNIQUE code\n  code is 'x'",
        "error: the model breaks few.wr1\n  rule: SIZEOF(part) <= most\n  part is [#1 part, #2 bolt, #3 part]\n  most is 2",
    ];
    assert_eq!(shown, expected);
    let heads: Vec<_> = findings
        .iter()
        .map(|it| (it.kind(), it.rule().unwrap(), it.instance_id()))
        .collect();
    assert_eq!(heads[0], (FindingKind::Where, "part.heavy", Some(2)));
    assert_eq!(
        heads[2..],
        [
            (FindingKind::Unique, "part.ur1", Some(2)),
            (FindingKind::Global, "few.wr1", None)
        ]
    );
}

#[test]
fn one_instance_has_its_share_of_the_findings() {
    let model = model(PARTS, RECORDS);
    assert_eq!(model.instance(2).unwrap().validate(), model.validate()[..3]);
    assert_eq!(model.instance(1).unwrap().validate(), []);
    assert_eq!(
        model.validate_with(&ValidateOptions::new().rules(false)),
        []
    );
}

#[test]
fn findings_follow_edits() {
    let mut model = model(PARTS, RECORDS);
    assert_eq!(model.validate().len(), 4);
    model.set(2, "code", "z").unwrap();
    model.remove(3).unwrap();
    assert_eq!(messages(&model.validate()), ["#2 bolt breaks part.heavy"]);
}

#[test]
fn threads_do_not_change_the_findings() {
    let records: String = (1..10_000)
        .map(|id| format!("#{id}=PART('{}',{}.);", id % 9_990, id % 1_000))
        .collect();
    let model = model(&PARTS.replace("1.E2", "1.E3"), &records);
    let findings = model.validate_with(&ValidateOptions::new().threads(1));
    assert_eq!(findings.len(), 9 + 9 + 1);
    assert_eq!(
        findings,
        model.validate_with(&ValidateOptions::new().threads(4))
    );
}

#[test]
fn unique_rules_compare_instances_jointly_and_pass_over_missing_values() {
    check_findings(
        "ENTITY p; END_ENTITY; ENTITY e; a : p; b : OPTIONAL NUMBER; UNIQUE ur : a, b; END_ENTITY;",
        "#1=P();#2=P();#3=E(#1,1);#4=E(#2,1);#5=E(#1,$);#6=E(#1,$);#7=E(#1,1.);",
        &["#7 e breaks e.ur: it has the same a, b as #3 e"],
    );
}

#[test]
fn the_rules_of_a_type_hold_wherever_its_values_stand() {
    check_findings(
        "TYPE positive = REAL; WHERE wr1 : SELF > 0; END_TYPE;
         TYPE small = positive; WHERE wr1 : SELF < 9; END_TYPE;
         TYPE pair = LIST OF positive; WHERE wr1 : SIZEOF(SELF) = 2; END_TYPE;
         TYPE inner = SELECT (small, pair, e); WHERE wr1 : NOT ('S.E' IN TYPEOF(SELF)); END_TYPE;
         TYPE outer = SELECT (inner); END_TYPE;
         ENTITY e; a : OPTIONAL small; b : OPTIONAL LIST OF LIST OF positive; c : OPTIONAL outer; END_ENTITY;",
        "#1=E(-1.,$,$);#2=E(9.,((1.),(0.,-1.)),$);#3=E($,$,SMALL(0.));#4=E($,$,PAIR((0.)));#5=E($,$,#1);#6=E('x',$,$);",
        &[
            "#1 e: a breaks positive.wr1",
            "#2 e: a breaks small.wr1",
            "#2 e: b breaks positive.wr1",
            "#3 e: c breaks positive.wr1",
            "#4 e: c breaks positive.wr1",
            "#4 e: c breaks pair.wr1",
            "#5 e: c breaks inner.wr1",
            "#6 e: a expects small, found 'x'",
        ],
    );
}

#[test]
fn a_query_runs_over_an_aggregate_in_a_select() {
    let schema = include_str!("../../../../tests/inputs/express/query-over-select.exp");
    let records = "#1=BOLT(0.);#2=CARTON(BOLT_SET((#1)));#3=CARTON(#1);";
    let findings = try_model(&try_dictionary(schema).unwrap(), records)
        .unwrap()
        .validate();
    assert_eq!(messages(&findings), ["#2 carton breaks carton.wr1"]);
}

#[test]
fn an_imported_entity_has_a_name_in_each_schema() {
    let schemas = "SCHEMA s; USE FROM t (e AS f); ENTITY g; x : f;
        WHERE wr1 : ('S.F' IN TYPEOF(x)) AND (TYPEOF(x) = ['T.E', 'S.F']); wr2 : 'S.E' IN TYPEOF(x); END_ENTITY; END_SCHEMA;
        SCHEMA t; ENTITY e; END_ENTITY; END_SCHEMA;";
    let findings = try_model(&try_dictionary(schemas).unwrap(), "#1=F();#2=G(#1);")
        .unwrap()
        .validate();
    assert_eq!(messages(&findings), ["#2 g breaks g.wr2"]);
}
