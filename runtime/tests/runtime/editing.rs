//! Creating, changing, removing and copying instances by name.

use express_runtime::{ErrorKind, Model, Value};

use crate::workshop::{SAMPLE, WORKSHOP, dictionary, file, kinds, load, records, text};

const WALLS: &str = "#1= WALL('a','One',$,.SHEAR.);
#2= THIN_WALL('b','Two',$,$); /* kept */
#3= STOREY('c','Ground',0.000);
#4= CONTAINMENT((#1),#3);";

#[test]
fn create_by_name() {
    let mut model = Model::new(&WORKSHOP);
    let id = model.create("Direction", &[("RATIOS", &[1, 0])]).unwrap();
    assert_eq!(
        model.instance(id).unwrap().to_string(),
        "#1=DIRECTION((1.,0.));"
    );
    assert!(
        model
            .create("Material", &[])
            .unwrap_err()
            .message()
            .contains("name is mandatory")
    );
    assert!(
        model
            .create("Material", &[("Name", &Value::Integer(1))])
            .is_err()
    );
    assert!(model.create("item", &[]).is_err() && model.create("nothing", &[]).is_err());
    assert_eq!(model.len(), 1);
}

#[test]
fn set_checks_the_value() {
    let mut model = load(WALLS);
    let refused = [
        ("name", Value::Integer(1)),
        ("name", Value::typed("ratio", 1.0)),
        ("key", Value::Null),
        ("position", Value::Reference(3)),
        ("position", Value::Reference(99)),
        ("kind", Value::Enumeration("METRE".into())),
        ("name", Value::Unreadable("');#9=X('".into())),
        ("contained_in", Value::List(vec![])),
        ("colour", Value::Null),
    ];
    for (attribute, value) in refused {
        assert!(
            model.set(1, attribute, &value).is_err(),
            "{attribute} = {value}"
        );
    }
    assert!(model.set(3, "elevation", f64::NAN).is_err());
    assert_eq!(text(&model), file(WALLS));
    model.set(1, "Name", Value::typed("label", "x")).unwrap();
    model
        .set(1, "kind", Value::Enumeration("PARAPET".into()))
        .unwrap();
    model.set(3, "elevation", 3).unwrap();
    assert_eq!(records(&model)[0], "#1=WALL('a','x',$,.PARAPET.);");
    assert!(records(&model)[2].ends_with(",3.);"));
}

#[test]
fn remove_refuses_and_names_the_referrers() {
    let walls = |model: &Model| model.instances_of("wall").unwrap().count();
    let mut model = load(WALLS);
    let error = model.remove(1).unwrap_err();
    assert_eq!(
        (error.kind(), error.referrers()),
        (ErrorKind::Referenced, &[4][..])
    );
    assert!(error.message().contains("#4 containment"));
    assert_eq!(walls(&model), 2);
    model.remove(4).unwrap();
    model.remove(1).unwrap();
    assert_eq!(
        (walls(&model), model.remove(1).unwrap_err().kind()),
        (1, ErrorKind::NotFound)
    );
    assert_eq!(
        text(&model),
        file(&WALLS.lines().collect::<Vec<_>>()[1..3].join("\n"))
    );
    assert_eq!(model.create("wall", &[("key", &"e")]).unwrap(), 5);
}

#[test]
fn copying_takes_all_that_an_instance_needs() {
    let source = load(SAMPLE);
    let mut target = load("#1=MATERIAL('here',$,$);");
    let property = target.copy_all_from(&source, [4]).unwrap()[0];
    assert_eq!((property, target.len(), kinds(&target)), (3, 3, vec![]));
    assert_eq!(
        records(&target)[2],
        records(&source)[3]
            .replace("#4", "#3")
            .replace(",#3)", ",#2)")
    );
    assert_eq!(target.copy_all_from(&source, [2, 1]).unwrap(), [5, 4]);

    let dangling = load("#1=MATERIAL_LIST((#2));");
    assert_eq!(
        target.copy_all_from(&dangling, [1]).unwrap_err().kind(),
        ErrorKind::Fault
    );
    assert_eq!(
        Model::new(&dictionary(
            "SCHEMA gallery; ENTITY print; END_ENTITY; END_SCHEMA;"
        ))
        .copy_all_from(&source, [1])
        .unwrap_err()
        .kind(),
        ErrorKind::WrongSchema
    );
    assert_eq!(target.len(), 5);
}

#[test]
fn instances_of_subtypes_come_in_file_order_however_many() {
    for count in [3, 4095, 4096, 4097] {
        let pair = |n| {
            format!(
                "#{}=THIN_WALL('a','b',$,$);#{}=WALL('c','d',$,$);",
                2 * n,
                2 * n + 1
            )
        };
        let model = load(&String::from_iter((1..=count).rev().map(pair)));
        let ids = |entity| {
            Vec::from_iter(
                model
                    .instances_of(entity)
                    .unwrap()
                    .map(|it| it.instance_id()),
            )
        };
        assert_eq!(
            ids("wall"),
            Vec::from_iter((1..=count).rev().flat_map(|n| [2 * n, 2 * n + 1]))
        );
        assert_eq!(
            (ids("thin_wall").len() as u64, ids("storey").len()),
            (count, 0)
        );
    }
}
