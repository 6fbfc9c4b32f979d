use ifc_schema::prelude::*;
use ifc_schema::{AnyModel, ErrorKind, Instance, Result};

use crate::records::properties;

fn load(records: &str) -> AnyModel {
    crate::records::load("IFC4X3_ADD2", records)
}

fn id(answer: Result<Option<Instance>>) -> Option<u64> {
    answer.unwrap().map(|instance| instance.instance_id())
}

const WALL: &str = "#1=IFCWALL(@,$,$,$,$,$);";

#[test]
fn every_kind_of_property_reads_and_the_occurrence_wins() {
    let model = load(&format!("{WALL}
        #2=IFCWALLTYPE(@,$,(#3),$,$,$,.SOLIDWALL.); #4=IFCRELDEFINESBYTYPE(@,(#1),#2);
        #3=IFCPROPERTYSET(%,'P',$,(#10,#11));
        #10=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('type'),$); #11=IFCPROPERTYSINGLEVALUE('B',$,IFCBOOLEAN(.T.),$);
        #5=IFCPROPERTYSET(%,'P',$,(#12,#13,#14,#15,#16,#17,#18));
        #12=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('own'),$);
        #13=IFCPROPERTYENUMERATEDVALUE('E',$,(IFCLABEL('NEW')),$);
        #14=IFCPROPERTYLISTVALUE('L',$,(IFCINTEGER(1),IFCINTEGER(2)),$);
        #15=IFCPROPERTYBOUNDEDVALUE('R',$,IFCREAL(9.),IFCREAL(1.),$,IFCREAL(5.));
        #16=IFCPROPERTYTABLEVALUE('T',$,(IFCREAL(1.)),(IFCLABEL('x')),$,$,$,$);
        #17=IFCPROPERTYREFERENCEVALUE('M',$,$,#30); #30=IFCMATERIAL('m',$,$);
        #18=IFCCOMPLEXPROPERTY('C',$,'u',(#11));
        #6=IFCELEMENTQUANTITY(%,'Q',$,$,(#19,#20));
        #19=IFCQUANTITYAREA('S',$,$,2.5,$); #20=IFCPHYSICALCOMPLEXQUANTITY('X',$,(#19),'layer',$,$);
        #7=IFCRELDEFINESBYPROPERTIES(@,(#1),IFCPROPERTYSETDEFINITIONSET((#5,#6)));"));
    assert_eq!(
        properties(&model, 1),
        [
            "P.A=own",
            "P.B=true",
            "P.E=NEW",
            "P.L=1, 2",
            "P.R=1..9 (5)",
            "P.T=1: x",
            "P.M=#30",
            "P.C={B: true}",
            "Q.S=2.5",
            "Q.X={S: 2.5}"
        ]
    );
    assert_eq!(properties(&model, 2), ["P.A=type", "P.B=true"]);
    let wall = model.instance(1).unwrap();
    let inherited = |name| {
        wall.property("P", name)
            .unwrap()
            .map(|found| found.is_inherited())
    };
    assert_eq!(
        ["A", "B", "Z"].map(inherited),
        [Some(false), Some(true), None]
    );
}

#[test]
fn a_fault_is_reported_and_hides_no_other_set() {
    let model = load(&format!(
        "{WALL}
        #2=IFCPROPERTYSET(%,'Bad',$,(#99)); #3=IFCPROPERTYSET(%,'Good',$,(#4,#5));
        #4=IFCPROPERTYSINGLEVALUE('A',$,IFCREAL(1.),$); #5=IFCCOMPLEXPROPERTY('Loop',$,'u',(#5,#5));
        #6=IFCRELDEFINESBYPROPERTIES(@,(#1),#2); #7=IFCRELDEFINESBYPROPERTIES(@,(#1),#3);"
    ));
    let wall = model.instance(1).unwrap();
    let value = |name| wall.property("Good", name).unwrap().unwrap().value();
    assert!(
        wall.property("Bad", "A")
            .unwrap_err()
            .message()
            .contains("#99")
    );
    assert_eq!(value("A").unwrap().as_f64(), Some(1.0));
    assert_eq!(value("Loop").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_container_is_found_through_wholes_and_openings() {
    let model = load(&format!("{WALL}
        #2=IFCBUILDINGSTOREY(@,$,$,$,$,$,$); #3=IFCSPACE(@,$,$,$,$,$,$,$); #4=IFCRELAGGREGATES(@,#2,(#3));
        #5=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,(#1),#3);
        #6=IFCOPENINGELEMENT(@,$,$,$,$,$); #7=IFCRELVOIDSELEMENT(@,#1,#6);
        #8=IFCDOOR(@,$,$,$,$,$,$,$,$,$); #9=IFCRELFILLSELEMENT(@,#6,#8);
        #10=IFCPLATE(@,$,$,$,$,$); #11=IFCRELAGGREGATES(@,#8,(#10));
        #12=IFCDISTRIBUTIONPORT(@,$,$,$,$,$,$); #13=IFCRELNESTS(@,#10,(#12));"));
    let at = |id| model.instance(id).unwrap();
    for element in [1, 6, 8, 10, 12] {
        assert_eq!(
            (id(at(element).container()), id(at(element).storey())),
            (Some(3), Some(2))
        );
    }
    assert_eq!((id(at(3).container()), id(at(2).storey())), (Some(2), None));
    assert_eq!(at(3).contents().unwrap(), [at(1)]);
    assert_eq!(at(10).parts().unwrap(), [at(12)]);
    assert_eq!(id(at(12).whole()), Some(10));
}

#[test]
fn cycles_end() {
    let model = load(&format!("{WALL} #2=IFCWALL(@,$,$,$,$,$);
        #3=IFCRELAGGREGATES(@,#1,(#2,#1)); #4=IFCRELAGGREGATES(@,#2,(#1));
        #5=IFCSPACE(@,$,$,$,$,$,$,$); #6=IFCSPACE(@,$,$,$,$,$,$,$);
        #7=IFCRELAGGREGATES(@,#5,(#6)); #8=IFCRELAGGREGATES(@,#6,(#5));
        #9=IFCPROJECT(@,$,$,$,$,#20); #10=IFCSITE(@,$,$,$,$,$,$,$,$,$,$); #11=IFCRELAGGREGATES(@,#9,(#10));
        #12=IFCCLASSIFICATIONREFERENCE($,'A',$,#12,$,$); #13=IFCRELASSOCIATESCLASSIFICATION(@,(#1),#12);
        #20=IFCUNITASSIGNMENT((#21)); #21=IFCCONVERSIONBASEDUNIT(#23,.LENGTHUNIT.,'loop',#22);
        #22=IFCMEASUREWITHUNIT(IFCREAL(2.),#21); #23=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);"));
    let at = |id| model.instance(id).unwrap();
    assert_eq!((id(at(1).container()), id(at(5).storey())), (None, None));
    let tree = model.spatial_tree().unwrap();
    let tree = Vec::from_iter(
        tree.iter()
            .map(|node| (node.instance.instance_id(), node.depth)),
    );
    assert_eq!(tree, [(9, 0), (10, 1), (5, 0), (6, 1)]);
    assert_eq!(at(1).classifications().unwrap()[0].system, None);
    assert!(model.units().unwrap_err().message().contains("cycle"));
}

#[test]
fn every_kind_of_material_comes_apart() {
    let parts = "#2=IFCMATERIAL('a',$,$); #3=IFCMATERIAL('b',$,$); #4=IFCMATERIALLIST((#2,#3));
        #5=IFCMATERIALLAYER(#2,0.1,$,$,$,$,$); #6=IFCMATERIALLAYER($,0.05,$,$,$,$,$);
        #7=IFCMATERIALLAYERSET((#5,#6),$,$); #8=IFCMATERIALLAYERSETUSAGE(#7,.AXIS2.,.POSITIVE.,0.,$);
        #9=IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.); #10=IFCMATERIALPROFILE($,$,#3,#9,$,$);
        #11=IFCMATERIALPROFILESET($,$,(#10),$); #12=IFCMATERIALPROFILESETUSAGE(#11,$,$);
        #13=IFCMATERIALCONSTITUENT($,$,#2,0.3,$); #14=IFCMATERIALCONSTITUENTSET($,$,(#13));
        #15=IFCMATERIALCONSTITUENTSET($,$,$);";
    for (assigned, expected) in [
        (2, vec![(Some("a"), None)]),
        (4, vec![(Some("a"), None), (Some("b"), None)]),
        (8, vec![(Some("a"), Some(0.1)), (None, Some(0.05))]),
        (12, vec![(Some("b"), None)]),
        (14, vec![(Some("a"), Some(0.3))]),
        (15, vec![]),
    ] {
        let model = load(&format!(
            "{WALL}{parts}#20=IFCRELASSOCIATESMATERIAL(@,(#1),#{assigned});"
        ));
        let materials = model.instance(1).unwrap().materials().unwrap();
        let found = Vec::from_iter(
            materials
                .iter()
                .map(|one| (one.name, one.thickness.or(one.fraction))),
        );
        assert_eq!(found, expected);
    }
}

#[test]
fn a_class_of_the_occurrence_hides_the_types_in_that_system() {
    let model = load(&format!("{WALL}
        #2=IFCWALLTYPE(@,$,$,$,$,$,.SOLIDWALL.); #3=IFCRELDEFINESBYTYPE(@,(#1),#2);
        #4=IFCCLASSIFICATION($,$,$,'One',$,$,$); #5=IFCCLASSIFICATION($,$,$,'Two',$,$,$);
        #6=IFCCLASSIFICATIONREFERENCE($,'1',$,#4,$,$); #7=IFCCLASSIFICATIONREFERENCE($,'1.1',$,#6,$,$);
        #8=IFCCLASSIFICATIONREFERENCE($,'2',$,#5,$,$);
        #9=IFCRELASSOCIATESCLASSIFICATION(@,(#1),#7); #10=IFCRELASSOCIATESCLASSIFICATION(@,(#2),#6);
        #11=IFCRELASSOCIATESCLASSIFICATION(@,(#2),#8);"));
    let classes = model.instance(1).unwrap().classifications().unwrap();
    let found = Vec::from_iter(
        classes
            .iter()
            .map(|class| (class.system_name.unwrap(), class.code.unwrap())),
    );
    assert_eq!(found, [("One", "1.1"), ("Two", "2")]);
}

#[test]
fn units_convert_to_si() {
    let model = load("#1=IFCPROJECT(@,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#3,#4,#5,#6,#9,#12,#13));
        #3=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.); #4=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
        #5=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
        #6=IFCCONVERSIONBASEDUNIT(#20,.LENGTHUNIT.,'foot',#7); #7=IFCMEASUREWITHUNIT(IFCREAL(304.8),#8);
        #8=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #20=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
        #9=IFCDERIVEDUNIT((#10,#11),.MASSDENSITYUNIT.,$,$);
        #10=IFCDERIVEDUNITELEMENT(#4,1); #11=IFCDERIVEDUNITELEMENT(#8,-3);
        #12=IFCCONVERSIONBASEDUNITWITHOFFSET(#20,.USERDEFINED.,'Fahrenheit',#14,-459.67);
        #14=IFCMEASUREWITHUNIT(IFCREAL(0.555555555555556),#15); #15=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
        #13=IFCMONETARYUNIT('EUR');");
    let units = model.units().unwrap();
    let found = units
        .iter()
        .map(|unit| format!("{} {:.6?}", unit.name, unit.to_si(32.0)));
    assert_eq!(
        Vec::from_iter(found),
        [
            "square millimetre Some(0.000032)",
            "gram Some(0.032000)",
            "degree celsius Some(305.150000)",
            "foot Some(9.753600)",
            "gram millimetre^-3 Some(32000000.000000)",
            "Fahrenheit Some(273.150000)",
            "EUR None",
        ]
    );
    assert_eq!(model.unit("LengthUnit").unwrap().unwrap().name, "foot");
    assert_eq!(model.unit("TIMEUNIT").unwrap(), None);
}

#[test]
fn an_instance_is_found_by_its_global_id() {
    let model = load("#1=IFCWALL('a',$,$,$,$,$,$,$,$); #2=IFCWALL('A',$,$,$,$,$,$,$,$);");
    assert_eq!(model.by_global_id("A"), model.instance(2).ok());
    assert_eq!(model.global_ids()["a"].instance_id(), 1);
    assert_eq!(model.by_global_id("b"), None);
}
