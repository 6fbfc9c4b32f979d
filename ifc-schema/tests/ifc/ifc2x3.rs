//! What only IFC2X3 has.

use ifc_schema::Result;
use ifc_schema::prelude::*;

use crate::records::{load, properties};

#[test]
fn an_override_wins_and_is_changed_for_one_element() -> Result<()> {
    let mut model = load("IFC2X3", &"#1=IFCWALL(@,$,$,$,$); #2=IFCWALL(@,$,$,$,$);
        #3=IFCPROPERTYSET(%,'P',$,(#4,#5)); #4=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('set'),$);
        #5=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('set'),$); #6=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('over'),$);
        #7=IFCRELOVERRIDESPROPERTIES(@,(#1,#2),#3,(#6)); #9=IFCOWNERHISTORY($,$,$,$,$,$,$,$);"
        .replace('@', "%,$,$").replace('%', "'0000000000000000000000',#9"));
    model.set_property(1, "P", "A", "a")?;
    model.set_property(1, "P", "B", "b")?;
    assert_eq!(properties(&model, 1), ["P.A=a", "P.B=b"]);
    assert_eq!(properties(&model, 2), ["P.A=over", "P.B=set"]);
    Ok(())
}

#[test]
fn a_material_has_properties_and_a_notation() -> Result<()> {
    let mut model = load(
        "IFC2X3",
        "#1=IFCMATERIAL('Oak'); #2=IFCGENERALMATERIALPROPERTIES(#1,$,$,700.);
        #3=IFCCLASSIFICATIONNOTATIONFACET('W1'); #4=IFCCLASSIFICATIONNOTATION((#3));
        #5=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#4),#1);",
    );
    model.set_property(1, "Wood", "Species", "Quercus")?;
    assert_eq!(
        properties(&model, 1),
        [
            "IfcGeneralMaterialProperties.MassDensity=700",
            "Wood.Species=Quercus"
        ]
    );
    assert_eq!(model.instance(1)?.classifications()?[0].code, Some("W1"));
    Ok(())
}
