//! A building made with the authoring calls and typed sets has no finding, in each release.
//!
//! The files stay in the folder that `AUTHORED_DIR` names, if it is set, for other tools to check.

use std::path::Path;

use anyhow::{Result, ensure};
use ifc_schema::author::{LengthUnit, NewProject};
use ifc_schema::prelude::*;
use ifc_schema::query::PropertyValue;
use ifc_schema::runtime::Model;
use ifc_schema::{AnyModel, Id, ReadOptions, Source, Value, ifc2x3, ifc4, ifc4x3};

/// Authors one release's building, with the sets that `$more` adds to the wall.
macro_rules! author {
    ($release:ident, |$model:ident, $wall:ident| $more:block) => {{
        use $release::psets::PsetWallCommon;
        let mut $model = $release::Model::new();
        let $wall = Id::<$release::IfcWall>::new(building(&mut $model)?);
        let common = PsetWallCommon::new().with_fire_rating("REI 90").with_thermal_transmittance(0.24);
        $model.set_pset($wall, &common)?;
        $more
        let read = $model.get($wall)?.pset::<PsetWallCommon>()?;
        ensure!(read == common.with_is_external(true), "the wall has {read:?}");
        judge(&$model)?
    }};
}

pub fn check() -> Result<String> {
    let figures = [
        author!(ifc2x3, |model, wall| {
            use ifc2x3::psets::*;
            let red = PsetDraughtingColour::new()
                .with_red(255)
                .with_green(0)
                .with_blue(0);
            model.set_pset(wall, &PsetDraughting::new().with_colour(&red))?;
            let read = model.get(wall)?.pset::<PsetDraughting>()?.colour()?;
            ensure!(read == Some(red), "the colour is {read:?}");
        }),
        author!(ifc4, |model, wall| {
            use ifc4::psets::*;
            model.set_pset(
                wall,
                &QtoWallBaseQuantities::new()
                    .with_length(6000.0)
                    .with_net_weight(7e3),
            )?;
        }),
        author!(ifc4x3, |model, wall| {
            use ifc4x3::psets::*;
            model.set_pset(wall, &QtoWallBaseQuantities::new().with_net_volume(4.0))?;
            model.set_pset(
                wall,
                &PsetRisk::new().with_risk_type(&[PEnumRiskType::FireExplosion]),
            )?;
        }),
    ];
    Ok(format!("no findings in {}", figures.join(", ")))
}

/// Uses each call, by name, and gives the id of a wall.
fn building(model: &mut Model) -> Result<u64> {
    let mut new = NewProject::new("Authored");
    new.length_unit = LengthUnit::Millimetre;
    let project = model.start_project(&new)?;
    let item = |name: &str| Value::Enumeration(name.to_owned());

    let upper = model.create_object(
        "IfcBuildingStorey",
        "First floor",
        &[("CompositionType", &item("ELEMENT"))],
    )?;
    model.aggregate([upper], project.building)?;
    let south = model.create_object("IfcWall", "South", &[])?;
    let north = model.create_object("IfcWall", "North", &[])?;
    let layer = model.create_object("IfcBuildingElementPart", "Render", &[])?;
    model.place_in([south, north, layer], project.storey)?;
    model.place_in([north], upper)?;
    model.aggregate([layer], south)?;

    let wall_type = model.create_object(
        "IfcWallType",
        "Brick 240",
        &[("PredefinedType", &item("STANDARD"))],
    )?;
    let brick = model.create("IfcMaterial", &[("Name", &"Brick")])?;
    model.assign_type([south], wall_type)?;
    model.assign_type([north], wall_type)?;
    model.assign_material([wall_type, layer], brick)?;

    model.set_property(wall_type, "Pset_WallCommon", "IsExternal", true)?;
    model.set_property(brick, "Supply", "Kiln", "North works")?;
    model.set_property(project.project, "Brief", "Phases", vec![1, 2])?;
    let length = PropertyValue::Quantity(Value::typed("IfcLengthMeasure", 6000.0));
    model.set_property(north, "BaseQuantities", "Length", length)?;
    Ok(south)
}

/// Validates the model as it reads back from its file.
fn judge(model: &Model) -> Result<String> {
    let (schema, mut file) = (model.dictionary().name(), Vec::new());
    model.write_to(&mut file)?;
    if let Some(folder) = std::env::var_os("AUTHORED_DIR") {
        model.save(Path::new(&folder).join(format!("{schema}.ifc")))?;
    }
    let read = AnyModel::from_source(Source::from_bytes(file, &ReadOptions::new())?)?;
    let (issues, findings) = (read.issues(), read.validate());
    ensure!(
        issues.is_empty() && findings.is_empty(),
        "{schema}: {issues:?} {findings:?}"
    );
    Ok(format!("{schema} ({} instances)", read.len()))
}
