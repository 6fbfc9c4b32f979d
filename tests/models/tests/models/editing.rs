//! Changes to instances that exist.

use ifc_schema::ifc4::*;
use ifc_schema::{ErrorKind, IssueKind, Value};

use crate::{SAMPLE, file, kinds, load, name, records, text};

const WALLS: &str = "#1= IFCWALL('a',$,'One',$,$,$,$,$,.SHEAR.);
#2= IFCWALLSTANDARDCASE('b',$,'Two',$,$,$,$,'tag',$); /* kept */
#3= IFCBUILDINGSTOREY('c',$,'Ground',$,$,$,$,$,$,0.000);
#4= IFCRELCONTAINEDINSPATIALSTRUCTURE('d',$,$,$,(#1),#3);";

#[test]
fn an_edit_through_a_supertype_changes_one_record_and_keeps_the_rest_of_it() {
    let mut model = load(WALLS);
    model.edit(Id::<IfcRoot>::new(1), |_| ()).unwrap();
    model
        .edit(Id::<IfcRoot>::new(2), |root| {
            root.name = Some("Zwö\n'lf\\".into())
        })
        .unwrap();
    let edited = r"#2=IFCWALLSTANDARDCASE('b',$,'Zw\X2\00F6000A\X0\''lf\\',$,$,$,$,'tag',$);";
    assert_eq!(
        text(&model),
        file(&WALLS.replace(
            "#2= IFCWALLSTANDARDCASE('b',$,'Two',$,$,$,$,'tag',$);",
            edited
        ))
    );
}

#[test]
fn an_edit_respects_what_the_real_type_derives() {
    let mut model = load(&format!(
        "{SAMPLE}#8=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);"
    ));
    let unit = Id::<IfcNamedUnit>::new(3);
    model
        .edit(unit, |unit| unit.unit_type = IfcUnitEnum::Areaunit)
        .unwrap();
    let error = model.edit(unit, |unit| {
        *unit = {
            let mut new = unit.clone();
            (new.dimensions, new.unit_type) = (Id::new(8), IfcUnitEnum::Massunit);
            new
        }
    });
    assert!(error.unwrap_err().message().contains("derived"));
    assert_eq!(
        records(&model)[2],
        "#3=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.METRE.);"
    );
}

#[test]
fn set_checks_the_value() {
    let mut model = load(WALLS);
    let refused = [
        ("Name", Value::Integer(1)),
        ("Name", Value::typed("IfcReal", 1.0)),
        ("GlobalId", Value::Null),
        ("ObjectPlacement", Value::Reference(3)),
        ("ObjectPlacement", Value::Reference(99)),
        ("PredefinedType", Value::Enumeration("METRE".into())),
        ("Name", Value::Unreadable("');#9=X('".into())),
        ("IsDefinedBy", Value::List(vec![])),
        ("Colour", Value::Null),
    ];
    for (attribute, value) in refused {
        assert!(
            model.set(1, attribute, &value).is_err(),
            "{attribute} = {value}"
        );
    }
    assert!(model.set(3, "Elevation", f64::NAN).is_err());
    assert_eq!(text(&model), file(WALLS));
    model.set(1, "name", IfcLabel::from("x")).unwrap();
    model
        .set(1, "PredefinedType", IfcWallTypeEnum::Parapet)
        .unwrap();
    model.set(3, "Elevation", 3).unwrap();
    assert_eq!(
        records(&model)[0],
        "#1=IFCWALL('a',$,'x',$,$,$,$,$,.PARAPET.);"
    );
    assert!(records(&model)[2].ends_with(",3.);"));
}

#[test]
fn set_and_replace_mend_faults() {
    let mut model = load(
        "#1=IFCMATERIAL($,1,$);#2=IFCMATERIAL('short');#3=IFCMATERIAL('long',$,$,$);#4=IFCMATERIALLIST((#3));",
    );
    assert!(model.edit(Id::<IfcMaterial>::new(3), |_| ()).is_err());
    model.set(1, "Name", "a").unwrap();
    assert_eq!(model.issues()[0].attribute(), Some("Description"));
    model.set(1, "Description", Value::Null).unwrap();
    model.set(2, "Category", "c").unwrap();
    model.replace(3, IfcMaterial::new("b".into())).unwrap();
    assert_eq!((kinds(&model), name(&model, 2)), (vec![], "short"));

    model
        .replace(3, IfcMonetaryUnit::new("EUR".into()))
        .unwrap();
    assert_eq!(
        (kinds(&model), model.all::<IfcMaterial>().count()),
        (vec![IssueKind::WrongType], 2)
    );
    assert!(
        model
            .get(Id::<IfcMaterialList>::new(4))
            .unwrap()
            .materials()
            .is_err()
    );
}

#[test]
fn remove_refuses_and_names_the_referrers() {
    let mut model = load(WALLS);
    let error = model.remove(1).unwrap_err();
    assert_eq!(
        (error.kind(), error.referrers()),
        (ErrorKind::Referenced, &[4][..])
    );
    assert!(
        error
            .message()
            .contains("#4 IfcRelContainedInSpatialStructure")
    );
    assert_eq!(model.all::<IfcWall>().count(), 2);
    model.remove(4).unwrap();
    model.remove(1).unwrap();
    assert_eq!(
        (
            model.all::<IfcWall>().count(),
            model.remove(1).unwrap_err().kind()
        ),
        (1, ErrorKind::NotFound)
    );
    assert_eq!(
        text(&model),
        file(&WALLS.lines().collect::<Vec<_>>()[1..3].join("\n"))
    );
    assert_eq!(model.add(IfcWall::new("e".into())).number(), 5);
}

#[test]
fn inverses_stay_right_through_random_edits() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut model = load(WALLS);
    let mut walls: Vec<Id<IfcProduct>> = vec![Id::new(1), Id::new(2)];
    let mut relations: Vec<Id<IfcRelContainedInSpatialStructure>> = vec![Id::new(4)];
    for step in 0..300 {
        let some: Vec<_> = (0..random.usize(0..4))
            .map(|_| walls[random.usize(..walls.len())])
            .collect();
        match random.usize(..6) {
            0 => walls.push(model.add(IfcWall::new("w".into())).upcast()),
            1 => relations.push(model.add(IfcRelContainedInSpatialStructure::new(
                "r".into(),
                some,
                Id::new(3),
            ))),
            2 if relations.len() > 1 => model
                .remove(relations.remove(random.usize(..relations.len())))
                .unwrap(),
            _ => model
                .edit(relations[random.usize(..relations.len())], |relation| {
                    relation.related_elements = some
                })
                .unwrap(),
        }
        if step % 50 == 49 {
            model = Model::from_bytes(text(&model)).unwrap();
        }
        for wall in model.all::<IfcWall>() {
            let holds = |id: &Id<IfcRelContainedInSpatialStructure>| {
                model
                    .get(*id)
                    .unwrap()
                    .related_elements()
                    .unwrap()
                    .any(|element| element == wall.upcast::<IfcProduct>())
            };
            let found: Vec<_> = wall
                .contained_in_structure()
                .map(|relation| relation.instance_id())
                .collect();
            assert_eq!(
                found,
                relations.iter().copied().filter(holds).collect::<Vec<_>>()
            );
        }
    }
}
