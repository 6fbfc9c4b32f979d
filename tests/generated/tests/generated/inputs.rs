//! The `express/` rows of `tests/inputs/expected.tsv`, through generated types.

use express_runtime::{Dictionary, IssueKind};

use crate::{file, text};

/// Loads records into the `Model` in scope. They must be clean, and be written back unchanged.
macro_rules! clean {
    ($records:expr) => {{
        let file = file(Model::schema(), $records);
        let model = Model::from_bytes(file.as_str()).unwrap();
        assert!(model.issues().is_empty(), "{:?}", model.issues());
        assert_eq!(text(&model), file);
        model
    }};
}

fn attributes<'d>(schema: &'d Dictionary, entity: &str) -> Vec<&'d str> {
    schema
        .entity(entity)
        .unwrap()
        .attributes()
        .map(|attribute| attribute.name())
        .collect()
}

#[test]
fn empty_tail_remark() {
    use generated_tests::empty_tail_remark::*;
    assert_eq!(
        Shelf::new(1.0, 2.0, 3.0),
        Shelf {
            width: 1.0,
            depth: 2.0,
            height: 3.0
        }
    );
    assert_eq!(
        attributes(Model::schema(), "shelf"),
        ["width", "depth", "height"]
    );
}

#[test]
fn mixed_case_keywords_and_names() {
    use generated_tests::mixed_case::*;
    let schema = Model::schema();
    assert_eq!(
        (schema.defined_types().count(), schema.entities().count()),
        (1, 2)
    );
    let mut model = Model::new();
    let store: Id<Locker> = model.add(Locker {
        id: TagText::from("a"),
    });
    model.add(Room { store });
    assert!(model.validate().is_empty());
    model.add(Locker::new("a".into()));
    assert_eq!(model.validate()[0].rule(), Some("Locker.ur1"));
}

#[test]
fn diamond_inheritance() {
    use generated_tests::diamond::*;
    assert_eq!(
        attributes(Model::schema(), "amphibian"),
        ["plate", "wheels", "draught", "seats"]
    );
    let model = clean!("#1=AMPHIBIAN('x',4,0.5,2);");
    let amphibian = model.get(Id::<Amphibian>::new(1)).unwrap();
    assert_eq!(
        amphibian.to_struct().unwrap(),
        Amphibian::new("x".into(), 4, 0.5, 2)
    );
    assert_eq!(amphibian.upcast::<Boat>().draught().unwrap(), 0.5);
    assert_eq!(model.all::<Vehicle>().count(), 1);
}

#[test]
fn redeclared_attribute_stays_explicit() {
    use generated_tests::narrowed_attribute::*;
    assert_eq!(attributes(Model::schema(), "kennel"), ["occupant", "area"]);
    let model = clean!("#1=DOG(3);#2=KENNEL(#1,2.);");
    let kennel = model.all::<Kennel>().next().unwrap().to_struct().unwrap();
    assert_eq!(
        kennel,
        Kennel {
            occupant: Id::<Dog>::new(1),
            area: 2.0
        }
    );

    let model = Model::from_bytes(file(Model::schema(), "#1=ANIMAL(3);#2=KENNEL(#1,2.);")).unwrap();
    assert!(model.all::<Kennel>().next().unwrap().occupant().is_err());
    let issues = Vec::from_iter(
        model
            .issues()
            .iter()
            .map(|it| (it.kind(), it.instance_id())),
    );
    assert_eq!(issues, [(IssueKind::WrongType, Some(2))]);
}

#[test]
fn query_over_select() {
    use generated_tests::query_select::*;
    let model = clean!("#1=BOLT(0.);#2=CARTON(BOLT_SET((#1)));#3=CARTON(#1);");
    let findings = model.validate();
    let broken = Vec::from_iter(findings.iter().map(|it| (it.rule(), it.instance_id())));
    assert_eq!(broken, [(Some("carton.wr1"), Some(2))]);
}

#[test]
fn rust_keywords_as_names() {
    use generated_tests::target_keywords::*;
    assert_eq!(
        attributes(Model::schema(), "box"),
        ["ref", "match", "crate", "move"]
    );
    let model = clean!("#1=BOX('a',.SUPER.,$,.T.);");
    let expected = Box_ {
        r#ref: "a".into(),
        r#match: Option_::Super,
        crate_: None,
        r#move: true,
    };
    assert_eq!(
        model.all::<Box_>().next().unwrap().to_struct().unwrap(),
        expected
    );
}

#[test]
fn select_of_entity_set_type() {
    use generated_tests::set_in_select::*;
    let model = clean!("#1=LAMP(5.);#2=LAMP(9.);#3=SWITCH(LAMP_GROUP((#1,#2)));#4=SWITCH(#1);");
    assert_eq!(model.len(), 4);
    let lamps = model
        .all::<Switch>()
        .map(|switch| match switch.to_struct().unwrap().controls {
            LampChoice::Lamp(lamp) => vec![lamp],
            LampChoice::LampGroup(group) => group.to_vec(),
        });
    assert_eq!(
        lamps.collect::<Vec<_>>(),
        [vec![Id::new(1), Id::new(2)], vec![Id::new(1)]]
    );
}

/// A build script's `main` prints its error with `Debug`.
#[test]
fn inverse_for_missing_attribute() {
    let schema = "../inputs/express/inverse-for-missing-attribute.exp";
    let report = format!(
        "{:?}",
        express_codegen::Config::new()
            .generate(&[schema])
            .unwrap_err()
    );
    for part in [
        "`book`",
        "`loan`",
        ".exp:7:",
        "lent_in : SET [0:1] OF loan FOR book;\n",
    ] {
        assert!(report.contains(part), "no {part:?} in:\n{report}");
    }
}
