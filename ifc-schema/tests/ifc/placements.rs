use ifc_schema::prelude::*;
use ifc_schema::{AnyModel, ErrorKind, Result};

use crate::records::load;

/// The wall #1 is at (1, 2, 3) in a placement at (10, 0, 0) that is turned a quarter to the left.
fn model(more: &str) -> AnyModel {
    load("IFC4X3_ADD2", &format!("#1=IFCWALL(@,$,#2,$,$,$); #9=IFCWALL(@,$,$,$,$,$);
        #2=IFCLOCALPLACEMENT(#5,#3); #3=IFCAXIS2PLACEMENT3D(#4,$,$); #4=IFCCARTESIANPOINT((1.,2.,3.));
        #5=IFCLOCALPLACEMENT($,#6); #6=IFCAXIS2PLACEMENT2D(#7,#8); #7=IFCCARTESIANPOINT((10.,0.));
        #8=IFCDIRECTION((0.,5.)); {more}"))
}

#[test]
fn placements_are_multiplied_up_to_the_project() -> Result<()> {
    let model = model("");
    let rows = [
        [0., -1., 0., 8.],
        [1., 0., 0., 1.],
        [0., 0., 1., 3.],
        [0., 0., 0., 1.],
    ];
    assert_eq!(model.instance(1)?.world_placement()?, Some(rows));
    assert_eq!(model.instance(9)?.world_placement()?, None);
    assert_eq!(model.instance(1)?.map_position()?, None);
    Ok(())
}

#[test]
fn the_map_conversion_scales_turns_and_moves() -> Result<()> {
    let model = model("#20=IFCMAPCONVERSION(#21,#22,1000.,2000.,30.,0.,1.,2.);
        #21=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#23,$); #22=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);
        #23=IFCAXIS2PLACEMENT3D(#24,$,$); #24=IFCCARTESIANPOINT((0.,0.,0.));");
    let position = model.instance(1)?.map_position()?.unwrap();
    assert_eq!(position.map(f64::round), [998., 2016., 36.]);
    Ok(())
}

#[test]
fn a_grid_places_at_the_crossing_of_its_axes() -> Result<()> {
    let model = model("#20=IFCGRIDPLACEMENT($,#21,$); #21=IFCVIRTUALGRIDINTERSECTION((#22,#23),(1.,0.,4.));
        #22=IFCGRIDAXIS($,#24,.T.); #23=IFCGRIDAXIS($,#25,.T.); #24=IFCPOLYLINE((#26,#7)); #25=IFCPOLYLINE((#7,#27));
        #26=IFCCARTESIANPOINT((0.,0.)); #27=IFCCARTESIANPOINT((10.,9.));");
    let matrix = model.instance(20)?.world_placement()?.unwrap();
    assert_eq!(matrix.map(|row| row[3]), [10., 1., 4., 1.]);
    Ok(())
}

#[test]
fn a_curve_and_a_cycle_are_errors() -> Result<()> {
    let model = model(
        "#20=IFCLINEARPLACEMENT($,#21,$); #21=IFCAXIS2PLACEMENTLINEAR(#4,$,$);
        #30=IFCLOCALPLACEMENT(#31,#3); #31=IFCLOCALPLACEMENT(#30,#3);",
    );
    let curve = model.instance(20)?.world_placement().unwrap_err();
    assert_eq!(curve.kind(), ErrorKind::Unevaluated);
    assert!(
        curve
            .to_string()
            .contains("#20 IfcLinearPlacement lies along a curve")
    );
    assert!(
        model
            .instance(30)?
            .world_placement()
            .unwrap_err()
            .to_string()
            .contains("relative to itself")
    );
    Ok(())
}
