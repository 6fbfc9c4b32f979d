//! Imports that are looked up in folders, and the units that then hold only what is imported.

use std::path::Path;

use express_parser::schema::{Declaration, Underlying, Unit};
use express_parser::{Diagnostics, Sources, check, check_together, check_units};

use crate::{entity, names, underlying};

/// `top.exp`, and each other file's first folder to include, in order.
fn read(files: &[(&str, &str)]) -> Sources {
    let root = tempfile::tempdir().unwrap();
    let mut folders = Vec::new();
    for (name, text) in files {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        folders.extend(name.split_once('/').map(|it| it.0));
    }
    folders.dedup();
    let mut sources = Sources::from_paths([root.path().join("top.exp")]).unwrap();
    for folder in folders {
        sources.include(root.path().join(folder)).unwrap();
    }
    sources
}

fn importing(clauses: &str, library: &str) -> Result<Unit, Diagnostics> {
    let top = format!("SCHEMA top; {clauses} END_SCHEMA;");
    let library = format!("SCHEMA lib; {library} END_SCHEMA;");
    check(&read(&[("top.exp", &top), ("in/lib.exp", &library)]))
}

/// The names of all declarations, in order.
fn declared(unit: &Unit) -> String {
    let own = unit.schemas().flat_map(|(_, it)| &it.names);
    let mut all: Vec<_> = own.map(|it| unit.name_of(it.target)).collect();
    all.sort_unstable();
    all.dedup();
    all.join(" ")
}

#[test]
fn an_unrelated_file_is_never_resolved() {
    let folder =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/inputs/rules/unrelated-import");
    let mut sources = Sources::from_paths([folder.join("top.exp")]).unwrap();
    sources.include(folder.join("library")).unwrap();
    let units = check_units(&sources).unwrap();
    assert_eq!((units.len(), declared(&units[0])), (1, "a".to_owned()));
    assert!(units[0].warnings().is_empty() && units[0].sources().files().len() == 2);
}

#[test]
fn another_schema_of_the_same_file_is_not_even_parsed() {
    let library = "ENTITY a; END_ENTITY; END_SCHEMA; SCHEMA broken; USE FROM absent; ENTITY ;";
    assert_eq!(declared(&importing("USE FROM lib;", library).unwrap()), "a");
}

#[test]
fn an_import_brings_what_it_needs_and_no_more() {
    let library = "
        CONSTANT most : INTEGER := 3; unused : INTEGER := 0; END_CONSTANT;
        TYPE label = STRING; END_TYPE;
        TYPE kind = ENUMERATION OF (big); END_TYPE;
        ENTITY base SUPERTYPE OF (ONEOF (item, sibling)); END_ENTITY;
        ENTITY item SUBTYPE OF (base); tags : SET [0:most] OF label;
          INVERSE uses : SET OF usage FOR used; WHERE ok(SELF); END_ENTITY;
        ENTITY sibling SUBTYPE OF (base); END_ENTITY;
        ENTITY special SUBTYPE OF (item); END_ENTITY;
        ENTITY usage; used : item; END_ENTITY;
        ENTITY stranger; about : item; END_ENTITY;
        FUNCTION ok(it : item) : BOOLEAN; RETURN (EXISTS(big)); END_FUNCTION;
        FUNCTION spare : BOOLEAN; RETURN (TRUE); END_FUNCTION;
        RULE applies FOR (item, usage); WHERE TRUE; END_RULE;
        RULE does_not FOR (item, stranger); WHERE spare; END_RULE;
        SUBTYPE_CONSTRAINT of_item FOR item; ONEOF (special); END_SUBTYPE_CONSTRAINT;
        SUBTYPE_CONSTRAINT of_base FOR base; TOTAL_OVER (item, sibling); END_SUBTYPE_CONSTRAINT;";
    let unit = importing("USE FROM lib (item);", library).unwrap();
    assert_eq!(
        declared(&unit),
        "applies base item kind label most of_base ok usage"
    );
    let subtypes = entity(&unit, "base").supertype_of.as_ref().unwrap();
    assert_eq!(unit.supertype_text(subtypes), "ONEOF (item)");
    let (_, total) = unit.constraints().next().unwrap();
    assert_eq!(names(&unit, &total.total_over), ["item"]);
    assert_eq!(unit.sources().locate(entity(&unit, "item").span).line, 6);

    // Without a folder the unit is whole, and tells the same.
    let text =
        format!("SCHEMA top; USE FROM lib (item); END_SCHEMA; SCHEMA lib; {library} END_SCHEMA;");
    let whole = crate::unit(&text);
    let imported = &whole.interfaced()[whole.root().index()];
    let has = |name| imported.contains(&whole.find(name).unwrap());
    assert!(has("usage") && has("applies") && !has("special") && !has("does_not"));
}

#[test]
fn selects_keep_what_is_imported_and_extensions_complete_their_bases() {
    let library = "
        TYPE size = REAL; END_TYPE;
        TYPE inner = SELECT (a, b); END_TYPE;
        TYPE hollow = SELECT (b); END_TYPE;
        TYPE outer = EXTENSIBLE SELECT (inner, hollow, size); END_TYPE;
        TYPE with_c = SELECT BASED_ON outer WITH (c); END_TYPE;
        TYPE with_d = SELECT BASED_ON outer WITH (d); END_TYPE;
        TYPE tested = SELECT (a); END_TYPE;
        TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
        TYPE unused = ENUMERATION BASED_ON colour WITH (green); END_TYPE;
        ENTITY holder; it : outer; tint : colour; WHERE 'LIB.TESTED' IN TYPEOF(it); END_ENTITY;
        ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY; ENTITY d; END_ENTITY;";
    let top = "USE FROM lib (holder, a, c, colour); TYPE own = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;";
    let unit = importing(top, library).unwrap();
    assert_eq!(
        declared(&unit),
        "a c colour holder inner outer own tested with_c"
    );
    let Underlying::Select(outer) = underlying(&unit, "outer") else {
        panic!()
    };
    assert_eq!(names(&unit, &outer.leaves), ["a", "c"]);
    let colour = unit.underlying_text(underlying(&unit, "colour"));
    assert_eq!(colour, "EXTENSIBLE ENUMERATION OF (red, blue)");
}

#[test]
fn only_what_is_needed_can_fail_or_warn() {
    let library = "
        REFERENCE FROM top (nothing);
        ENTITY sound; END_ENTITY;
        ENTITY doubtful; WHERE 1 + 'a' > 0; END_ENTITY;
        ENTITY faulty; x : unknown_type; END_ENTITY;
        ENTITY hidden; x : nothing; END_ENTITY;";
    let codes = |name: &str| {
        let found = importing(&format!("USE FROM lib ({name});"), library);
        let found = found.map_or_else(|errors| errors, |unit| unit.warnings().clone());
        Vec::from_iter(found.iter().map(|it| it.code()))
    };
    assert_eq!(codes("sound"), [""; 0]);
    assert_eq!(codes("doubtful"), ["W0201"]);
    assert_eq!(codes("faulty"), ["E0202"]);
    assert_eq!(codes("hidden"), ["E0205", "E0202"]);
    assert_eq!(codes("absent"), ["E0205"]);
    // What a whole schema should pass on must be there.
    assert!(importing("USE FROM lib;", "USE FROM top (nothing);").is_err());
    assert!(importing("USE FROM lib;", "ENTITY cut; x : ; END_ENTITY;").is_err());
}

#[test]
fn the_first_folder_wins_and_then_the_last_name() {
    let edition = |entity: &str| format!("SCHEMA Lib; ENTITY {entity}; END_ENTITY; END_SCHEMA;");
    let unit = check(&read(&[
        ("top.exp", "SCHEMA top; USE FROM LIB; END_SCHEMA;"),
        ("near/41.exp", &edition("first")),
        ("near/deep/41E10.exp", &edition("tenth")),
        ("near/41e9tc1.exp", &edition("ninth")),
        ("far/99.exp", &edition("far")),
    ]))
    .unwrap();
    assert_eq!(declared(&unit), "tenth");
    let [note] = unit.notes() else { panic!() };
    let (taken, others) = note.split_once("and not").unwrap();
    assert!(
        taken.contains("41E10.exp") && others.matches(".exp").count() == 3,
        "{note}"
    );
}

#[test]
fn a_missing_import_says_who_wants_it_and_where_it_is_not() {
    let report = importing("USE FROM lib;", "USE FROM measures;").unwrap_err();
    let [error] = Vec::from_iter(report.iter())[..] else {
        panic!("{report}")
    };
    let message = error.message();
    assert!(message.starts_with("schema `measures`, which `lib` imports, is not in "));
    assert!(message.ends_with("in"), "{message}");
    let report = importing("USE FROM lip;", "").unwrap_err().to_string();
    assert!(report.contains("did you mean `lib`?"), "{report}");
}

#[test]
fn each_given_schema_that_nothing_imports_is_a_root() {
    let sources = read(&[
        (
            "top.exp",
            "SCHEMA one; USE FROM two; END_SCHEMA; SCHEMA two; USE FROM lib (a); END_SCHEMA;
             SCHEMA three; USE FROM lib (b); END_SCHEMA;",
        ),
        (
            "in/lib.exp",
            "SCHEMA lib; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY; END_SCHEMA;",
        ),
    ]);
    let shown = |unit: &Unit| format!("{}: {}", unit.name(), declared(unit));
    let units = check_units(&sources).unwrap();
    assert_eq!(
        Vec::from_iter(units.iter().map(shown)),
        ["one: a", "three: b"]
    );
    assert_eq!(shown(&check(&sources).unwrap()), "one: a b");
    assert_eq!(
        shown(&check_together(&sources, &["LIB"]).unwrap()),
        "lib: a b c"
    );
    assert!(check_together(&sources, &["four"]).is_err());
}

#[test]
fn a_string_may_name_a_type_by_any_schema_as_in_a_long_form() {
    let top = "USE FROM lib (item); ENTITY e; it : item; WHERE 'TOP.' + 'BASE' IN TYPEOF(it); END_ENTITY;";
    let library = "ENTITY base; END_ENTITY; ENTITY item SUBTYPE OF (base); END_ENTITY;";
    let unit = importing(top, library).unwrap();
    let named = Declaration::from(unit.qualified_names()["TOP.BASE"]);
    assert!(Some(named) == unit.find("base") && unit.warnings().is_empty());
}
