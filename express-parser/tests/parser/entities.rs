//! Inheritance, redeclaration and Part 21 order.

use express_parser::schema::AttributeKind;

use crate::{LANGUAGE, codes, entity, names, record, unit};

#[test]
fn equal_names_from_two_supertypes_are_two_attributes() {
    let unit = unit(
        "
        ENTITY a; name : STRING; END_ENTITY;
        ENTITY b; name : INTEGER; END_ENTITY;
        ENTITY c SUBTYPE OF (b, a); SELF\\a.name RENAMED title : STRING(9); END_ENTITY;",
    );
    assert_eq!(record(&unit, "c"), ["name: INTEGER", "title: STRING(9)"]);
    assert_eq!(names(&unit, &entity(&unit, "c").lineage), ["b", "a", "c"]);
}

#[test]
fn a_diamond_takes_the_redeclarations_of_both_sides() {
    let unit = unit("
        ENTITY top; x, y, z : OPTIONAL NUMBER; END_ENTITY;
        ENTITY left SUBTYPE OF (top); SELF\\top.x : REAL; SELF\\top.z : REAL; END_ENTITY;
        ENTITY right SUBTYPE OF (top); SELF\\top.z : INTEGER; DERIVE SELF\\top.y : REAL := 1; END_ENTITY;
        ENTITY one SUBTYPE OF (left, right); END_ENTITY;
        ENTITY other SUBTYPE OF (right, left); END_ENTITY;");
    assert_eq!(record(&unit, "one"), ["x: REAL", "y*: REAL", "z: INTEGER"]);
    assert_eq!(record(&unit, "other"), record(&unit, "one"));
}

#[test]
fn a_renamed_attribute_keeps_its_new_name_and_answers_to_both() {
    let unit = unit(
        "
        ENTITY a; x : NUMBER; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\\a.x RENAMED y : REAL; END_ENTITY;
        ENTITY c SUBTYPE OF (b); SELF\\b.y : INTEGER; END_ENTITY;",
    );
    assert_eq!(record(&unit, "c"), ["y: INTEGER"]);
    let c = unit.find_entity("c").unwrap();
    let own = unit[c].attributes[0];
    assert_eq!(
        [unit.find_attribute(c, "X"), unit.find_attribute(c, "y")],
        [Some(own); 2]
    );
    assert_eq!(unit[own].original, entity(&unit, "a").attributes[0]);
}

#[test]
fn derived_and_inverse_attributes_are_inherited_as_last_redeclared() {
    let unit = unit(
        "
        ENTITY link; target : node; END_ENTITY;
        ENTITY short_link SUBTYPE OF (link); END_ENTITY;
        ENTITY node; DERIVE size : NUMBER := 1; INVERSE links : SET OF link FOR target; END_ENTITY;
        ENTITY leaf SUBTYPE OF (node); DERIVE SELF\\node.size : INTEGER := 0;
        INVERSE SELF\\node.links : SET [1:1] OF short_link FOR target; END_ENTITY;",
    );
    let leaf = entity(&unit, "leaf");
    assert_eq!(
        [&leaf.derived[..], &leaf.inverses].concat(),
        leaf.attributes
    );
    let AttributeKind::Inverse {
        entity: from,
        attribute,
    } = unit[leaf.inverses[0]].kind
    else {
        panic!("not an inverse")
    };
    assert_eq!(
        (unit.name_of(from), unit.name_of(unit[attribute].entity)),
        ("short_link", "link")
    );
}

#[test]
fn and_binds_tighter_than_andor() {
    let subtypes: String = "abcd"
        .chars()
        .map(|it| format!("ENTITY {it} SUBTYPE OF (s); END_ENTITY;"))
        .collect();
    for (written, read) in [
        ("a ANDOR b AND c ANDOR d", "a ANDOR (b AND c) ANDOR d"),
        (
            "(a ANDOR b) AND ONEOF (c, (d))",
            "(a ANDOR b) AND ONEOF (c, d)",
        ),
        ("(a) ANDOR (b)", "a ANDOR b"),
    ] {
        let unit = unit(&format!(
            "ENTITY s SUPERTYPE OF ({written}); END_ENTITY; {subtypes}"
        ));
        assert_eq!(
            unit.supertype_text(entity(&unit, "s").supertype_of.as_ref().unwrap()),
            read
        );
    }
}

#[test]
fn a_subtype_constraint_can_make_an_entity_abstract() {
    let unit = unit(
        "
        ENTITY s; END_ENTITY; ENTITY a SUBTYPE OF (s); END_ENTITY;
        SUBTYPE_CONSTRAINT c FOR s; ABSTRACT SUPERTYPE; TOTAL_OVER (a); END_SUBTYPE_CONSTRAINT;",
    );
    assert!(entity(&unit, "s").is_abstract && !entity(&unit, "a").is_abstract);
    assert_eq!(
        names(&unit, &unit.constraints().next().unwrap().1.total_over),
        ["a"]
    );
}

#[test]
fn nested_declarations_are_local() {
    let unit = unit(LANGUAGE);
    let (_, marker) = unit.entities().find(|(_, it)| it.name == "marker").unwrap();
    assert_eq!(marker.local_to, unit.find("walk"));
    assert_eq!(unit.find("marker"), None);
}

#[test]
fn a_redeclaration_only_narrows() {
    let check = |old: &str, new: &str| {
        codes(&format!("
            TYPE label = STRING; END_TYPE; TYPE code = label; END_TYPE;
            TYPE either = SELECT (a, label); END_TYPE; ENTITY other; END_ENTITY;
            ENTITY a; x : {old}; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\\a.x : {new}; END_ENTITY;"))
    };
    for (old, new) in [
        ("label", "code"),
        ("either", "b"),
        ("either", "code"),
        ("BAG OF a", "SET [1:2] OF b"),
        ("GENERIC_ENTITY", "a"),
    ] {
        assert_eq!(check(old, new), [""; 0], "{old} to {new}");
    }
    for (old, new) in [
        ("INTEGER", "REAL"),
        ("a", "label"),
        ("LIST OF REAL", "REAL"),
        ("REAL", "OPTIONAL REAL"),
    ] {
        assert_eq!(check(old, new), ["E0303"], "{old} to {new}");
    }
    assert_eq!(check("a", "other"), ["W0105"]);
}
