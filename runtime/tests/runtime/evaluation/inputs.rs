//! The rows for `rules/` in `tests/inputs/expected.tsv` that concern evaluation, and their kin.

use express_runtime::{Model, ReadOptions, Severity, Source};

use super::{check_findings, model};

/// The messages of the errors, and of the warnings.
fn validate(name: &str) -> (Vec<String>, Vec<String>) {
    let path = format!(
        "{}/../tests/inputs/rules/{name}",
        env!("CARGO_MANIFEST_DIR")
    );
    let sources = express_parser::Sources::from_paths([format!("{path}.exp")]).unwrap();
    let dictionary = express_codegen::lower(&express_parser::check(&sources).unwrap());
    let source = Source::open(format!("{path}.stp"), &ReadOptions::new()).unwrap();
    let findings = Model::from_source(source, &dictionary).unwrap().validate();
    let of = |severity| {
        let chosen = findings.iter().filter(|it| it.severity() == severity);
        chosen.map(|it| it.message().to_owned()).collect()
    };
    (of(Severity::Error), of(Severity::Warning))
}

#[test]
fn rows_without_a_finding() {
    for name in [
        "styled-faces",
        "two-unjoined-schemas",
        "bounds-after-assignment",
        "rule-not-imported",
    ] {
        assert_eq!(validate(name), (vec![], vec![]), "{name}");
    }
}

#[test]
fn rows_with_one_error() {
    for (name, message) in [
        ("select-set-difference", "#3 box breaks box.one_of_each"),
        ("usedin-of-aggregate", "#12 link breaks link.on_sheet"),
        ("sizeof-select-member", "#12 link breaks link.many"),
        (
            "short-form-scope",
            "#2 point: point is declared in resources, and catalogue_mim does not import it",
        ),
    ] {
        assert_eq!(validate(name), (vec![message.to_owned()], vec![]));
    }
    let (errors, warnings) = validate("unknown-entity-cascade");
    assert_eq!(errors, ["#2 OLD_AREA: schema works has no entity OLD_AREA"]);
    assert!(warnings.len() == 2 && warnings.iter().all(|it| it.contains("unknown entity")));
}

#[test]
fn rows_with_a_warning() {
    for (name, words) in [
        ("value-for-derived", "derives"),
        ("file-schema-dot", "PARTS_MIM_LF.,"),
    ] {
        let (errors, warnings) = validate(name);
        assert!(
            errors.is_empty() && warnings.len() == 1 && warnings[0].contains(words),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_fault_beside_an_unknown_entity_stays_an_error() {
    let findings = model(
        "ENTITY a; INVERSE users : SET [2:?] OF b FOR parts; END_ENTITY; ENTITY b; parts : LIST OF a; END_ENTITY;",
        "#1=A();#2=OLD(#1);#3=B((#2,#3));",
    )
    .validate();
    assert_eq!(
        Vec::from_iter(findings.iter().map(|it| it.severity())),
        [Severity::Error; 3]
    );
}

const TRAITS: &str = "TYPE lean = REAL; END_TYPE; TYPE turn = REAL; END_TYPE;
    TYPE trait = SELECT (lean, turn); END_TYPE;
    FUNCTION as_real(x : REAL) : REAL; RETURN (x); END_FUNCTION;
    FUNCTION as_trait(x : trait) : trait; RETURN (x); END_FUNCTION;";

#[test]
fn the_types_in_a_select_keep_its_values_apart_for_every_operator() {
    let rules = [
        "NOT (a IN t)",
        "b IN t",
        "NOT VALUE_IN(t, a)",
        "SIZEOF(l + t) = 2",
        "SIZEOF(l * t) = 0",
        "SIZEOF(l - t) = 1",
        "NOT (l <= t)",
        "l <> t",
        "l :<>: t",
        "VALUE_UNIQUE([a, b])",
        "a :<>: b",
        "NOT (as_trait(plain) IN t)",
        // As numbers they are equal, and so is one that no select holds.
        "a = b",
        "0.0 IN t",
        "as_real(a) IN t",
        "plain IN t",
    ];
    let rules: String = rules
        .iter()
        .map(|rule| format!("({rule}) = TRUE;"))
        .collect();
    check_findings(
        &format!(
            "{TRAITS} ENTITY e; a, b : trait; l, t : SET OF trait; plain : lean; WHERE {rules} END_ENTITY;"
        ),
        "#1=E(LEAN(0.),TURN(0.),(LEAN(0.)),(TURN(0.)),0.);",
        &[],
    );
    check_findings(
        &format!("{TRAITS} ENTITY e; a : trait; UNIQUE a; END_ENTITY;"),
        "#1=E(LEAN(0.));#2=E(TURN(0.));#3=E(LEAN(0.));",
        &["#3 e breaks e.1: it has the same a as #1 e"],
    );
}

#[test]
fn an_operand_that_no_select_explains_is_unevaluated() {
    check_findings(
        "ENTITY e; WHERE SIZEOF(USEDIN([SELF], '')) > 0; SIZEOF(ROLESOF(1)) > 0; END_ENTITY;",
        "#1=E();",
        &[
            "#1 e cannot be checked against e.1: expected an instance, found [#1 e]",
            "#1 e cannot be checked against e.2: expected an instance, found 1",
        ],
    );
}

#[test]
fn bounds_are_those_of_the_variable_unless_a_parameter_declares_none() {
    check_findings(
        "FUNCTION open(a : LIST OF INTEGER) : INTEGER; RETURN (HIBOUND(a)); END_FUNCTION;
        FUNCTION bounded(a : LIST [2:4] OF INTEGER) : INTEGER; RETURN (open(a)); END_FUNCTION;
        FUNCTION kept(a : LIST OF INTEGER) : BOOLEAN;
            LOCAL b : LIST OF INTEGER := a; END_LOCAL; RETURN (EXISTS(HIBOUND(b))); END_FUNCTION;
        ENTITY e; x : LIST [1:9] OF INTEGER; WHERE NVL(open(x), 0) = 9; NVL(bounded(x), 0) = 4; NOT kept(x); END_ENTITY;",
        "#1=E((1,2));",
        &[],
    );
}

#[test]
fn a_derived_value_keeps_the_rules_of_its_type() {
    check_findings(
        "TYPE size = INTEGER; WHERE small : SELF < 4; END_TYPE; TYPE count = size; END_TYPE;
        TYPE any = SELECT (count); END_TYPE;
        ENTITY e; n : INTEGER; DERIVE a : count := n; b : LIST OF size := [1, n - 1]; c : any := count(n - 2); END_ENTITY;",
        "#1=E(3);#2=E(4);#3=E(4);#4=E(6);",
        &[
            "#2 e: a breaks size.small",
            "#3 e: a breaks size.small",
            "#4 e: a breaks size.small",
            "#4 e: b breaks size.small",
            "#4 e: c breaks size.small",
        ],
    );
}

#[test]
fn a_rule_that_is_one_call_shows_the_return_that_broke_it() {
    let findings = model(
        "FUNCTION inner(n : INTEGER) : BOOLEAN;
            REPEAT i := 2 TO n - 1; IF n MOD i = 0 THEN RETURN (FALSE); END_IF; END_REPEAT; RETURN (TRUE); END_FUNCTION;
        FUNCTION outer(x : e) : BOOLEAN; IF x.n < 0 THEN RETURN (TRUE); ELSE RETURN (inner(x.n)); END_IF; END_FUNCTION;
        ENTITY e; n : INTEGER; WHERE prime : outer(SELF); END_ENTITY;",
        "#1=E(15);",
    )
    .validate();
    assert_eq!(
        Vec::from_iter(findings[0].values()),
        [
            ("SELF", "#1 e"),
            (
                "the RETURN that outer reached",
                "IF x.n < 0 THEN .. ELSE RETURN (inner(x.n))"
            ),
            ("x.n", "15"),
            (
                "the RETURN that inner reached",
                "IF n MOD i = 0 THEN RETURN (FALSE)"
            ),
            ("n", "15"),
            ("i", "3"),
        ]
    );
}

#[test]
fn a_rule_that_hangs_on_an_unknown_entity_is_a_warning() {
    let findings = model(
        "ENTITY a; WHERE used : SIZEOF(USEDIN(SELF, '')) > 0; END_ENTITY;
        ENTITY b; part : a; n : INTEGER; WHERE typed : 'S.A' IN TYPEOF(part); positive : n > 0; END_ENTITY;",
        "#1=A();#2=OLD(#1);#3=B(#2,0);#4=A();",
    )
    .validate();
    let errors = findings
        .iter()
        .filter(|it| it.severity() == Severity::Error);
    assert_eq!(
        (
            findings.len(),
            Vec::from_iter(errors.map(|it| it.message()))
        ),
        (
            6,
            vec![
                "#2 OLD: schema s has no entity OLD",
                "#3 b breaks b.positive",
                "#4 a breaks a.used"
            ]
        )
    );
}

#[test]
fn an_aggregate_that_a_select_holds_is_one_member() {
    check_findings(
        "TYPE row = LIST OF REAL; END_TYPE; TYPE column = LIST OF REAL; END_TYPE; TYPE line = SELECT (row, column); END_TYPE;
        FUNCTION both(a, b : line) : INTEGER; LOCAL r, s : SET OF line := []; END_LOCAL;
            r := r + [a]; r := r + [b]; s := s + a + b; RETURN (10 * SIZEOF(r) + SIZEOF(s)); END_FUNCTION;
        ENTITY e; a, b : line; WHERE both(a, b) = 22; both(a, a) = 11; END_ENTITY;",
        "#1=E(ROW((1.,2.,3.)),COLUMN((1.,2.,3.)));",
        &[],
    );
}

#[test]
fn the_schema_that_the_file_names_decides_what_is_in_scope() {
    let schema = include_str!("../../../../tests/inputs/rules/rule-not-imported.exp");
    let file = include_str!("../../../../tests/inputs/rules/rule-not-imported.stp");
    let unit = express_parser::check(&express_parser::Sources::from_text("s.exp", schema));
    let stored = express_codegen::lower(&unit.unwrap()).data().to_bytes();
    let dictionary = express_runtime::Dictionary::decode(&stored);
    let rules = |named: &str, more: &str| {
        let file = file
            .replace("'S'", named)
            .replace("#1=", &format!("{more}#1="));
        let source = Source::from_bytes(file, &ReadOptions::new().any_schema(true)).unwrap();
        let findings = Model::from_source(source, &dictionary).unwrap().validate();
        let rules = findings.iter().filter_map(|it| it.rule());
        rules.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(rules("'O'", ""), "needs_version.w");
    assert_eq!(rules("'S','O'", ""), "needs_version.w");
    assert_eq!(rules("'O'", "#2=VERSION(#1);"), "");
    assert_eq!(rules("'S'", "#2=VERSION(#1);"), "version");
    assert_eq!(rules("'ANOTHER'", "#2=VERSION(#1);"), "version");
}
