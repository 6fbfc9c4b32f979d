use ifc_schema::ifc4x3::IfcGloballyUniqueId;
use ifc_schema::prelude::*;
use ifc_schema::{AnyModel, ErrorKind, GlobalId, Result};

use crate::records::{load, properties};

/// The walls #1 and #2 share a set and a type. #1 has a shape, a set of its own, and an opening with a door.
fn walls() -> AnyModel {
    load("IFC4X3_ADD2", "#1=IFCWALL(@,$,$,#20,$,$); #2=IFCWALL(@,$,$,$,$,$);
        #3=IFCOPENINGELEMENT(@,$,$,$,$,$); #4=IFCRELVOIDSELEMENT(@,#1,#3);
        #5=IFCDOOR(@,$,$,$,$,$,$,$,$,$); #6=IFCRELFILLSELEMENT(@,#3,#5);
        #7=IFCWALLTYPE(@,$,$,$,$,$,.SOLIDWALL.); #8=IFCRELDEFINESBYTYPE(@,(#1),#7);
        #10=IFCPROPERTYSET(%,'Shared',$,(#11,#12)); #13=IFCRELDEFINESBYPROPERTIES(@,(#1,#2),#10);
        #11=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a'),$); #12=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('b'),$);
        #14=IFCPROPERTYSET(%,'Own',$,(#15)); #15=IFCPROPERTYSINGLEVALUE('C',$,IFCLABEL('c'),$);
        #16=IFCRELDEFINESBYPROPERTIES(@,(#1),#14);
        #20=IFCPRODUCTDEFINITIONSHAPE($,$,(#21)); #21=IFCSHAPEREPRESENTATION(#23,'Body','Point',(#22));
        #22=IFCCARTESIANPOINT((1.,2.,3.)); #23=IFCREPRESENTATIONCONTEXT($,$);
        #24=IFCPRESENTATIONLAYERASSIGNMENT('Layer',$,(#21),$);")
}

fn ids(model: &AnyModel) -> Vec<u64> {
    model.instances().map(|it| it.instance_id()).collect()
}

#[test]
fn an_object_takes_along_what_only_it_used() -> Result<()> {
    let mut model = walls();
    model.remove_object(1)?;
    assert_eq!(ids(&model), [2, 5, 7, 10, 13, 11, 12, 23]);
    assert_eq!(properties(&model, 2), ["Shared.A=a", "Shared.B=b"]);
    assert!(model.issues().is_empty());
    assert_eq!(
        model.remove_object(11).unwrap_err().kind(),
        ErrorKind::WrongEntity
    );
    Ok(())
}

#[test]
fn a_property_goes_from_one_object_alone() -> Result<()> {
    let mut model = walls();
    model.remove_property(1, "Shared", "A")?;
    model.remove_property(1, "Own", "C")?;
    assert_eq!(properties(&model, 1), ["Shared.B=b"]);
    assert_eq!(properties(&model, 2), ["Shared.A=a", "Shared.B=b"]);
    assert!([14, 15, 16].iter().all(|id| !ids(&model).contains(id)));
    assert!(model.remove_property(1, "Own", "C").is_err());
    Ok(())
}

#[test]
fn a_mistyped_name_gets_advice() {
    let mut model = walls();
    for (error, name) in [
        (model.instances_of("IfcWal").map(drop), "IfcWall"),
        (
            model.instance(1).unwrap().attribute("Nmae").map(drop),
            "Name",
        ),
        (model.set(1, "Discription", "x"), "Description"),
        (model.create_object("IfcDor", "x", &[]).map(drop), "IfcDoor"),
        (model.remove_property(1, "Shraed", "A"), "Shared.A"),
    ] {
        assert!(
            error
                .unwrap_err()
                .message()
                .ends_with(&format!("did you mean `{name}`?")),
            "{name}"
        );
    }
}

#[test]
fn a_global_id_fills_its_attribute() {
    let id: GlobalId = "2O2Fr$t4X7Zf8NOew3FLOH".parse().unwrap();
    assert_eq!(
        IfcGloballyUniqueId::from(id),
        "2O2Fr$t4X7Zf8NOew3FLOH".into()
    );
}
