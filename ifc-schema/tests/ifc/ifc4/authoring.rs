//! New models and new instances.

use ifc_schema::ifc4::*;
use ifc_schema::{ErrorKind, IssueKind, ReadOptions};

use super::{SAMPLE, kinds, load, load_with, records, text};

#[test]
fn a_new_model_saves_clean() {
    let mut model = Model::new();
    let start = model.add(IfcCartesianPoint::new(vec![0.0.into(), 0.0.into()]));
    let end = model.add(IfcCartesianPoint::new(vec![5.0.into(), 0.0.into()]));
    model.add(IfcPolyline::new(vec![start, end]));
    model
        .edit(end, |point| point.coordinates[1] = 2.0.into())
        .unwrap();
    model.header_mut().name = "line.ifc".into();

    let saved = load_with(text(&model), ReadOptions::new().strict(true)).unwrap();
    assert_eq!(
        records(&saved),
        [
            "#1=IFCCARTESIANPOINT((0.,0.));",
            "#2=IFCCARTESIANPOINT((5.,2.));",
            "#3=IFCPOLYLINE((#1,#2));"
        ]
    );
    assert_eq!(
        (saved.header(), &saved.header().schemas[..]),
        (model.header(), &["IFC4".to_owned()][..])
    );
    assert!(
        load_with(text(&Model::new()), ReadOptions::new().strict(true))
            .unwrap()
            .is_empty()
    );
}

#[test]
fn selects_convert_from_leaves_nested_selects_and_subtypes() {
    let mut model = Model::new();
    let unit = model.add(IfcSIUnit::new(
        IfcUnitEnum::Lengthunit,
        "metre".parse().unwrap(),
    ));
    assert_eq!(IfcUnit::from(unit), IfcUnit::IfcNamedUnit(unit.upcast()));
    let length = IfcPositiveLengthMeasure::from(2.5);
    assert_eq!(
        IfcValue::from(IfcMeasureValue::from(length)),
        IfcValue::from(length)
    );
    assert_eq!(*IfcLengthMeasure::from(length), 2.5);
    let measure = model.add(IfcMeasureWithUnit::new(length.into(), unit.into()));
    assert_eq!(
        model.instance(measure).unwrap().to_string(),
        "#2=IFCMEASUREWITHUNIT(IFCPOSITIVELENGTHMEASURE(2.5),#1);"
    );
    assert_eq!(
        records(&model)[0],
        "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    );
}

#[test]
fn reserved_ids_author_a_cycle() {
    let mut model = load(SAMPLE);
    let first = model.reserve::<IfcObjectPlacement>();
    let placement = |to: Id<IfcObjectPlacement>| IfcLocalPlacement {
        placement_rel_to: Some(to),
        relative_placement: Id::<IfcAxis2Placement3D>::new(2).into(),
    };
    let second = model.add(placement(first));
    assert_eq!(
        (
            model
                .get(second)
                .unwrap()
                .referenced_by_placements()
                .count(),
            kinds(&model)
        ),
        (0, vec![IssueKind::DanglingReference])
    );
    assert_eq!(
        model.write_to(Vec::new()).unwrap_err().kind(),
        ErrorKind::Unwritable
    );

    model.insert(first, placement(second.upcast())).unwrap();
    assert!(model.insert(first, placement(first)).is_err());
    assert_eq!(kinds(&model), []);
    assert_eq!(
        model
            .get(first)
            .unwrap()
            .referenced_by_placements()
            .next()
            .unwrap()
            .instance_id(),
        second
    );
    assert_eq!(
        model
            .get(second)
            .unwrap()
            .placement_rel_to()
            .unwrap()
            .instance_id(),
        first
    );
    assert_eq!(
        model.remove(first).unwrap_err().referrers(),
        [second.number()]
    );
    model.remove_all([first, second.upcast()]).unwrap();
    assert_eq!(text(&model), super::file(SAMPLE));
}

#[test]
fn a_copy_keeps_its_type() {
    let mut target = load("#1=IFCMATERIAL('here',$,$);");
    let property = target
        .copy_from(&load(SAMPLE), Id::<IfcProperty>::new(4))
        .unwrap();
    assert_eq!(
        (property.number(), target.len(), kinds(&target)),
        (3, 3, vec![])
    );
    assert!(target.get(property).unwrap().is::<IfcPropertySingleValue>());
}
