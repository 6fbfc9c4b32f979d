//! Changes to instances that exist.

use ifc_schema::ifc4::*;

use super::{SAMPLE, file, load, records, text};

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
fn set_takes_generated_values() {
    let mut model = load(WALLS);
    model.set(1, "name", IfcLabel::from("x")).unwrap();
    model
        .set(1, "PredefinedType", IfcWallTypeEnum::Parapet)
        .unwrap();
    assert_eq!(
        records(&model)[0],
        "#1=IFCWALL('a',$,'x',$,$,$,$,$,.PARAPET.);"
    );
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
