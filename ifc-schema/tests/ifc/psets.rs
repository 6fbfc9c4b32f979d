use ifc_schema::ifc4x3::psets::*;
use ifc_schema::ifc4x3::{IfcCoveringTypeEnum, IfcWall, Model};
use ifc_schema::prelude::*;
use ifc_schema::pset::Pset;
use ifc_schema::query::Bounds;
use ifc_schema::{ErrorKind, Id, Result, Value};

use crate::records::load;

#[test]
fn a_wrong_value_is_reported_and_the_others_read() -> Result<()> {
    let model = load(
        "IFC4X3_ADD2",
        "#1=IFCWALL(@,$,$,$,$,$); #2=IFCRELDEFINESBYPROPERTIES(@,(#1),#3);
        #3=IFCPROPERTYSET(%,'Pset_WallCommon',$,(#4,#5,#6,#7,#8,#9));
        #4=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCLABEL('yes'),$);
        #5=IFCPROPERTYSINGLEVALUE('ThermalTransmittance',$,IFCLENGTHMEASURE(1.),$);
        #6=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('RUINED')),$);
        #7=IFCPROPERTYLISTVALUE('AcousticRating',$,(IFCLABEL('a')),$);
        #8=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCTEXT('F90'),$);
        #9=IFCPROPERTYSINGLEVALUE('LoadBearing',$,$,$);",
    );
    let common = model.instance(1)?.pset::<PsetWallCommon>()?;
    assert_eq!(
        common.is_external().unwrap_err().message(),
        "#4 property IsExternal holds IfcLabel('yes'), but must hold an IfcBoolean"
    );
    assert_eq!(
        common.thermal_transmittance().unwrap_err().instance_id(),
        Some(5)
    );
    assert!(common.status().unwrap_err().message().contains("RUINED"));
    assert!(
        common
            .acoustic_rating()
            .unwrap_err()
            .message()
            .contains("single value")
    );
    assert_eq!(common.fire_rating()?.as_deref(), Some("F90"));
    assert_eq!(common.load_bearing()?, None);
    Ok(())
}

#[test]
fn the_predefined_type_is_checked_at_run_time() -> Result<()> {
    let mut model = Model::new();
    let covering = model.create_object(
        "IfcCovering",
        "x",
        &[("PredefinedType", &IfcCoveringTypeEnum::Ceiling)],
    )?;
    let flooring = PsetCoveringFlooring::new().with_has_non_skid_surface(true);
    assert!(
        model
            .set_pset(covering, &flooring)
            .unwrap_err()
            .message()
            .contains("of predefined type CEILING")
    );
    assert_eq!(
        model
            .instance(covering)?
            .pset::<PsetWallCommon>()
            .unwrap_err()
            .kind(),
        ErrorKind::WrongEntity
    );

    model.set(covering, "PredefinedType", Value::Null)?;
    let ty = model.create_object(
        "IfcCoveringType",
        "y",
        &[("PredefinedType", &IfcCoveringTypeEnum::Flooring)],
    )?;
    model.assign_type([covering], ty)?;
    model.set_pset(covering, &flooring)?;
    assert_eq!(
        model.instance(covering)?.pset::<PsetCoveringFlooring>()?,
        flooring
    );
    Ok(())
}

#[test]
fn a_set_that_is_written_back_leaves_inherited_values_inherited() -> Result<()> {
    let mut model = Model::open(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/house.ifc"))?;
    let wall = model.all::<IfcWall>().next().unwrap();
    let (id, common) = (wall.instance_id(), wall.pset::<PsetWallCommon>()?);
    assert!(wall.pset::<PsetCondition>()?.is_empty());
    model.set_pset(id, &common.with_load_bearing(true))?;
    let inherited = |name| {
        model
            .get(id)
            .unwrap()
            .property("Pset_WallCommon", name)
            .unwrap()
            .unwrap()
            .is_inherited()
    };
    assert_eq!(["FireRating", "LoadBearing"].map(inherited), [true, false]);
    Ok(())
}

#[test]
fn ranges_tables_and_references_survive() -> Result<()> {
    let mut model = Model::new();
    let terminal = model.create_object("IfcAirTerminal", "x", &[])?;
    let set = PsetAirTerminalTypeCommon::new()
        .with_air_flow_rate_range(Bounds::new(Some(1.0), Some(2.0)))
        .with_air_flowrate_versus_flow_control_element(&[(1.0, 0.5), (2.0, 1.0)]);
    model.set_pset(terminal, &set)?;
    let read = model
        .instance(terminal)?
        .pset::<PsetAirTerminalTypeCommon>()?;
    assert_eq!(
        read.air_flow_rate_range()?,
        Some(Bounds::new(Some(1.0), Some(2.0)))
    );
    assert_eq!(
        read.air_flowrate_versus_flow_control_element()?,
        [(1.0, 0.5), (2.0, 1.0)]
    );

    let request = model.create_object("IfcActionRequest", "x", &[])?;
    let person = Id::new(model.create("IfcPerson", &[("FamilyName", &"Doe")])?);
    model.set_pset(
        request,
        &PsetActionRequest::new().with_request_source_name(person),
    )?;
    let source = |model: &Model| {
        model
            .instance(request)?
            .pset::<PsetActionRequest>()?
            .request_source_name()
    };
    assert_eq!(source(&model)?, Some(person));

    let oak = Value::Reference(model.create("IfcMaterial", &[("Name", &"Oak")])?);
    model.set_property(request, PsetActionRequest::NAME, "RequestSourceName", oak)?;
    assert!(
        source(&model)
            .unwrap_err()
            .message()
            .contains("must refer to an IfcPerson")
    );
    Ok(())
}
