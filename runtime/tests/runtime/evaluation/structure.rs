//! Bounds, widths, uniqueness, inverses, combinations of entities, and the header.

use express_runtime::{FindingKind, Severity};

use super::{check_findings, model};

#[test]
fn bounds_and_widths() {
    check_findings(
        "ENTITY l; v : LIST [1:2] OF LIST [2:?] OF INTEGER; END_ENTITY;
         ENTITY a; n : INTEGER; v : ARRAY [0:n] OF INTEGER; END_ENTITY;
         ENTITY w; s : STRING(2); f : STRING(2) FIXED; b : BINARY(3); END_ENTITY;
         ENTITY z; n : INTEGER; v : LIST [0:1 DIV n] OF INTEGER; END_ENTITY;",
        r#"#1=L(((1,2)));#2=L(());#3=L(((1)));#4=A(1,(1,2));#5=A(2,(1,2));#6=W('\X\E4b','ab',"17");#7=W('abc','a',"0F");#8=Z(0,());"#,
        &[
            "#2 l: v has 0 members, but must have 1 to 2",
            "#3 l: v has 1 member, but must have at least 2",
            "#5 a: v has 2 members, but must have exactly 3",
            "#7 w: s has 3 characters, but must have at most 2",
            "#7 w: f has 1 character, but must have exactly 2",
            "#7 w: b has 4 bits, but must have at most 3",
            "#8 z: v cannot be checked: 1 DIV 0 is a division by zero",
        ],
    );
}

#[test]
fn members_that_must_differ() {
    check_findings(
        "TYPE x = REAL; END_TYPE; TYPE y = REAL; END_TYPE; TYPE xy = SELECT (x, y); END_TYPE; ENTITY p; END_ENTITY;
         ENTITY e; a : SET OF p; b : LIST OF UNIQUE LIST OF INTEGER; c : SET OF xy; d : BAG OF p; END_ENTITY;",
        "#1=P();#2=P();#3=E((#1,#2),((1,2),(2,1)),(X(1.),Y(1.)),(#1,#1));#4=E((#1,#2,#1),((1),(1)),(X(1.),X(1.)),());",
        &[
            "#4 e: a holds #1 p twice, but its members must differ",
            "#4 e: b holds [1] twice, but its members must differ",
            "#4 e: c holds 1.0 twice, but its members must differ",
        ],
    );
}

#[test]
fn inverse_cardinalities() {
    check_findings(
        "ENTITY p; INVERSE one : e FOR a; few : SET [0:1] OF f FOR a; END_ENTITY;
         ENTITY e; a : LIST OF p; END_ENTITY; ENTITY f SUBTYPE OF (e); END_ENTITY;",
        "#1=P();#2=P();#3=P();#4=E((#1,#1));#5=F((#3));#6=F((#3));",
        &[
            "#2 p: one has 0 references from e.a, but must have exactly 1",
            "#3 p: one has 2 references from e.a, but must have exactly 1",
            "#3 p: few has 2 references from f.a, but must have at most 1",
        ],
    );
}

#[test]
fn combinations_of_entities() {
    check_findings(
        "ENTITY r ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR (c AND d)); END_ENTITY;
         ENTITY a SUBTYPE OF (r); END_ENTITY; ENTITY b SUBTYPE OF (r); END_ENTITY;
         ENTITY c SUBTYPE OF (r); END_ENTITY; ENTITY d SUBTYPE OF (r); END_ENTITY;
         ENTITY t; END_ENTITY; ENTITY u SUBTYPE OF (t); END_ENTITY; ENTITY z; END_ENTITY;
         SUBTYPE_CONSTRAINT whole FOR t; TOTAL_OVER (u); END_SUBTYPE_CONSTRAINT;",
        "#1=A();#2=(A()C()D()R());#3=U();#4=R();#5=(A()B()R());#6=C();#7=T();#8=(A()R()Z());",
        &[
            "#4 r: r is abstract, so an instance must be of one of its subtypes",
            "#5 a+b: the supertype constraint of r does not allow a, b together",
            "#6 c: the supertype constraint of r does not allow c alone",
            "#7 t: TOTAL_OVER asks each t to be one of u",
            "#8 a+z: no supertype or subtype joins a and z",
        ],
    );
}

#[test]
fn rules_run_on_faulty_records_too() {
    check_findings(
        "ENTITY e; a : INTEGER; b : e; WHERE wr1 : a > 0; wr2 : b.a > 0; END_ENTITY;",
        "#1=E(0,#9);#2=E('x');#3=F();",
        &[
            "#1 e: b refers to #9, which does not exist",
            "#1 e breaks e.wr1",
            "#2 e: expected 2 attributes, found 1",
            "#2 e: a expects INTEGER, found 'x'",
            "#2 e cannot be checked against e.wr1: > does not apply to 'x' and 0",
            "#3 F: schema s has no entity F",
        ],
    );
}

#[test]
fn the_header_and_the_text_give_warnings() {
    let mut model = model("ENTITY e; a : REAL; END_ENTITY;", "#1=E(1);");
    model.header_mut().name = "x".repeat(257);
    let findings = model.validate();
    let kinds: Vec<_> = findings
        .iter()
        .map(|finding| (finding.severity(), finding.kind()))
        .collect();
    assert_eq!(kinds, [(Severity::Warning, FindingKind::Syntax); 2]);
    assert_eq!(
        findings[1].message(),
        "FILE_NAME.name has 257 characters, but must have at most 256"
    );
}
