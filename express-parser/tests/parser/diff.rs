//! What `Diff` finds, and what it says breaks.

use express_parser::diff::Diff;

use crate::unit;

const SHARED: &str = "
    ENTITY animal; END_ENTITY; ENTITY dog SUBTYPE OF (animal); END_ENTITY;
    TYPE label = STRING; END_TYPE; TYPE thing = SELECT (animal, label); END_TYPE;";

/// Each change, followed by `F` if it breaks files and `C` if it breaks code.
fn changes(old: &str, new: &str) -> Vec<String> {
    let diff = Diff::new(
        &unit(&format!("{SHARED}{old}")),
        &unit(&format!("{SHARED}{new}")),
    );
    let changes = diff.changed.iter().flat_map(|entry| &entry.changes);
    changes
        .map(|it| {
            format!(
                "{it} {}{}",
                if it.breaks.files { "F" } else { "-" },
                if it.breaks.code { "C" } else { "-" }
            )
        })
        .collect()
}

fn entity_changes(old: &str, new: &str) -> Vec<String> {
    changes(
        &format!("ENTITY e; {old} END_ENTITY;"),
        &format!("ENTITY e; {new} END_ENTITY;"),
    )
}

#[test]
fn attributes() {
    let cases: [(_, _, &[_]); 9] = [
        (
            "a : REAL;",
            "a : REAL; b : OPTIONAL label;",
            &["attribute `b` added: `OPTIONAL label` FC"],
        ),
        ("a, b : REAL;", "b : REAL;", &["attribute `a` removed FC"]),
        (
            "a : REAL;",
            "b : REAL;",
            &["attribute `a` renamed to `b` -C"],
        ),
        (
            "a : REAL;",
            "b : label;",
            &[
                "attribute `a` removed FC",
                "attribute `b` added: `label` FC",
            ],
        ),
        (
            "a, b : REAL;",
            "b, a : REAL;",
            &[
                "attribute `a` moved from position 1 to 2 FC",
                "attribute `b` moved from position 2 to 1 FC",
            ],
        ),
        (
            "a : REAL;",
            "a : OPTIONAL REAL;",
            &["attribute `a` made optional -C"],
        ),
        (
            "a : OPTIONAL REAL;",
            "a : REAL;",
            &["attribute `a` made mandatory FC"],
        ),
        (
            "DERIVE a : REAL := 1;",
            "DERIVE a : REAL := 2;",
            &["derived attribute `a` changed from `1` to `2` --"],
        ),
        ("a : REAL; -- old\n", "A:real;", &[]),
    ];
    for (old, new, expected) in cases {
        assert_eq!(entity_changes(old, new), expected);
    }
}

#[test]
fn a_rename_may_come_with_a_like_type() {
    let renamed = |old: &str, new: &str| changes(old, new).iter().any(|it| it.contains("renamed"));
    let entity = |attribute| format!("ENTITY e; {attribute}; END_ENTITY;");
    assert!(renamed(&entity("note : STRING"), &entity("notes : label")));
    let sides =
        "TYPE side = ENUMERATION OF (inner, outer); END_TYPE; ENTITY e; a : side; END_ENTITY;";
    let kinds = |items| {
        format!("TYPE kind = ENUMERATION OF ({items}); END_TYPE; ENTITY e; b : kind; END_ENTITY;")
    };
    assert!(!renamed(sides, &kinds("big, small")));
    assert!(renamed(sides, &kinds("inner, outer, lot")));
}

#[test]
fn an_attribute_may_move_to_subtypes() {
    let schema = |above, below| {
        format!("ENTITY e; {above} END_ENTITY; ENTITY f SUBTYPE OF (e); {below} END_ENTITY;")
    };
    assert_eq!(
        changes(&schema("a : REAL;", ""), &schema("", "a : REAL;")),
        ["attribute `a` moved to subtypes: `f` FC"]
    );
}

#[test]
fn a_new_type_breaks_files_unless_old_values_fit() {
    for (old, new, breaks) in [
        ("dog", "animal", "-C"),
        ("animal", "dog", "FC"),
        ("dog", "thing", "-C"),
        ("label", "thing", "FC"),
        ("STRING", "label", "-C"),
        ("STRING(8)", "STRING(9)", "--"),
        ("STRING", "STRING(9)", "F-"),
        ("LIST [1:2] OF dog", "LIST [0:?] OF dog", "--"),
        ("LIST OF dog", "SET OF dog", "F-"),
        ("ARRAY [1:2] OF REAL", "ARRAY [1:3] OF REAL", "FC"),
        ("INTEGER", "REAL", "FC"),
    ] {
        let expected = format!("attribute `a` retyped from `{old}` to `{new}` {breaks}");
        assert_eq!(
            entity_changes(&format!("a : {old};"), &format!("a : {new};")),
            [expected]
        );
    }
}

#[test]
fn rules_pair_by_text_and_then_by_label() {
    assert_eq!(
        entity_changes(
            "WHERE a : 1 > 0; b : 2 > 0; c : 3 > 0;",
            "WHERE z : 1>0; b : 2 > 1; 4 > 0;"
        ),
        [
            "rule `a` renamed to `z` --",
            "rule `b` changed from `2 > 0` to `2 > 1` F-",
            "rule `c` removed: `3 > 0` --",
            "rule added: `4 > 0` F-"
        ],
    );
}

#[test]
fn items_members_and_bodies() {
    let ty = |text| format!("TYPE t = {text}; END_TYPE;");
    assert_eq!(
        changes(&ty("ENUMERATION OF (a, b)"), &ty("ENUMERATION OF (B, c)")),
        ["item `a` removed FC", "item `c` added -C"]
    );
    assert_eq!(
        changes(&ty("SELECT (dog, label)"), &ty("SELECT (animal)")),
        [
            "member `dog` removed -C",
            "member `label` removed FC",
            "member `animal` added -C"
        ]
    );
    let function = |value| format!("FUNCTION f : STRING; RETURN ({value}); END_FUNCTION;");
    assert_eq!(
        changes(&function("'a'"), &function("'A'")),
        ["body changed F-"]
    );
}

#[test]
fn an_inherited_change_is_listed_once() {
    let family =
        |ty| format!("ENTITY a; x : {ty}; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;");
    assert_eq!(
        changes(&family("REAL"), &family("OPTIONAL REAL")),
        ["attribute `x` made optional -C"]
    );
}

#[test]
fn the_name_of_the_schema_in_a_rule_is_no_change() {
    let schema = |name| {
        unit(&format!(
            "SCHEMA {name}; ENTITY e; WHERE '{name}.E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;"
        ))
    };
    assert_eq!(
        Diff::new(&schema("V1"), &schema("V2")).summary(),
        "no differences"
    );
}

#[test]
fn the_report() {
    let old = unit(
        "ENTITY part; END_ENTITY; ENTITY wall SUBTYPE OF (part); END_ENTITY; TYPE size = REAL; END_TYPE;",
    );
    let new = unit(
        "
        ENTITY element; END_ENTITY; ENTITY wall ABSTRACT SUBTYPE OF (element); END_ENTITY;
        RULE few FOR (wall); WHERE SIZEOF(wall) < 9; END_RULE;",
    );
    insta::assert_snapshot!(Diff::new(&old, &new));
}
