//! What generated types do with faulty records, and with values that no file can hold.

use std::fs;

use express_runtime::{ErrorKind, Id, IssueKind, Value};
use generated_tests::workshop::{Currency, Direction, Material, MaterialList, Model};

use crate::{file, text};

fn load(records: &str) -> Model {
    Model::from_reader(file(Model::schema(), records).as_bytes()).unwrap()
}

fn kinds(model: &Model) -> Vec<IssueKind> {
    model.issues().iter().map(|issue| issue.kind()).collect()
}

#[test]
fn an_accessor_invents_no_value() {
    for name in [
        "$",
        "12",
        "*",
        "-1.#IND",
        "1.E999",
        ".NO_SUCH.",
        "RATIO(1.)",
        "NOSUCH('x')",
        "#9",
    ] {
        let model = load(&format!("#1=MATERIAL({name},'kept',$);"));
        let material = model.get(Id::<Material>::new(1)).unwrap();
        assert_eq!(
            (material.name().unwrap_err().line(), material.description()),
            (Some(8), Some("kept")),
            "{name}"
        );
        assert!(material.to_struct().is_err(), "{name}");
    }
    let model = load("#1=MATERIAL('a',7,$);");
    assert_eq!(
        model.get(Id::<Material>::new(1)).unwrap().description(),
        None
    );
}

#[test]
fn set_and_replace_mend_faults() {
    let mut model = load(
        "#1=MATERIAL($,1,$);#2=MATERIAL('short');#3=MATERIAL('long',$,$,$);#4=MATERIAL_LIST((#3));",
    );
    assert!(model.edit(Id::<Material>::new(3), |_| ()).is_err());
    model.set(1, "Name", "a").unwrap();
    assert_eq!(model.issues()[0].attribute(), Some("description"));
    model.set(1, "Description", Value::Null).unwrap();
    model.set(2, "Category", "c").unwrap();
    model.replace(3, Material::new("b".into())).unwrap();
    let short = model.get(Id::<Material>::new(2)).unwrap();
    assert_eq!((kinds(&model), short.name().unwrap()), (vec![], "short"));

    model.replace(3, Currency::new("EUR".into())).unwrap();
    assert_eq!(
        (kinds(&model), model.all::<Material>().count()),
        (vec![IssueKind::WrongType], 2)
    );
    assert!(
        model
            .get(Id::<MaterialList>::new(4))
            .unwrap()
            .materials()
            .is_err()
    );
}

#[test]
fn a_dangling_reference_never_comes_to_mean_a_new_instance() {
    let mut model = load("#1=MATERIAL_LIST((#2));");
    assert_eq!(model.add(MaterialList::new(vec![Id::new(3)])).number(), 4);
    assert_eq!(kinds(&model), [IssueKind::DanglingReference; 2]);
}

#[test]
fn what_part_21_cannot_hold_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("maison d'été.ifc");
    let mut model = load("#1=MATERIAL('a',$,$);");
    let before = text(&model);
    model.save(&path).unwrap();
    for number in [f64::NAN, f64::INFINITY] {
        let id = model.add(Direction::new(vec![number.into()]));
        let error = model.save(&path).unwrap_err();
        assert_eq!(
            (error.kind(), error.instance_id(), error.path()),
            (ErrorKind::Unwritable, Some(id.number()), Some(&*path))
        );
        model.remove(id).unwrap();
    }
    assert_eq!(
        (
            fs::read_to_string(&path).unwrap(),
            fs::read_dir(&folder).unwrap().count()
        ),
        (before, 1)
    );
}
