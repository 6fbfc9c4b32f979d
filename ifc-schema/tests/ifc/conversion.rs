//! Conversion between the releases. The reference models are in conformance.

use ifc_schema::convert::{ChangeKind, Report, to_release};
use ifc_schema::ifc4x3::{IfcWall, Model};
use ifc_schema::runtime::{self, ErrorKind, FindingKind, IssueKind};
use ifc_schema::{ReadOptions, Source};

use crate::records::{file, saved};

fn source(schema: &str, records: &str) -> Source {
    Source::from_bytes(file(schema, records), &ReadOptions::new()).unwrap()
}

/// Converts without a structure error.
fn convert(schema: &str, records: &str, release: &str) -> (runtime::Model, Report) {
    let source = source(schema, records);
    let dictionary = ifc_schema::dictionary_for(source.header()).unwrap();
    let model = runtime::Model::from_source(source, &dictionary).unwrap();
    assert_eq!(model.issues(), []);
    let (model, report) = to_release(model, release).unwrap();
    let mut findings = model.validate().into_iter();
    assert_eq!(
        findings.find(|it| it.kind() == FindingKind::Structure),
        None
    );
    (model, report)
}

fn texts(model: &runtime::Model) -> Vec<String> {
    let shown = model.instances().map(|it| it.to_string());
    shown
        .map(|it| it.replace("'0000000000000000000000'", "G"))
        .collect()
}

#[test]
fn open_any_reads_each_release_into_one_set_of_types() {
    let folder = tempfile::tempdir().unwrap();
    for (schema, rest) in [("IFC2X3", ""), ("IFC4", ",$"), ("IFC4X3_ADD2", ",$")] {
        let path = folder.path().join(schema);
        std::fs::write(
            &path,
            file(schema, &format!("#7=IFCWALL(%,'North',$,$,$,$,${rest});")),
        )
        .unwrap();
        let model = Model::open_any(&path).unwrap();
        let walls = model
            .all::<IfcWall>()
            .map(|it| (it.instance_id().number(), it.name()));
        assert_eq!(Vec::from_iter(walls), [(7, Some("North"))]);
        assert_eq!(model.header().schemas, ["IFC4X3_ADD2"]);
    }
}

#[test]
fn a_model_of_the_release_stays_as_it_is_and_another_schema_is_refused() {
    let records = "#1 = IFCMATERIAL( 'Oak', $, $ );";
    let (model, report) = Model::from_any_source(source("IFC4X3_ADD2", records)).unwrap();
    assert_eq!(
        (saved(&model), report.changes),
        (file("IFC4X3_ADD2", records), vec![])
    );
    let error = Model::from_any_source(source("AUTOMOTIVE_DESIGN", "")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongSchema);
    let error = Model::from_source(source("IFC4", "")).unwrap_err();
    assert!(error.message().contains("open_any"), "{error}");
}

#[test]
fn issues_list_what_was_lost_and_filled() {
    let style = "#7=IFCDOORSTYLE(@,$,$,$,$,.REVOLVING.,.WOOD.,.F.,.F.);";
    let (model, report) = convert("IFC4", style, "ifc4x3");
    assert_eq!(
        texts(&model),
        ["#7=IFCDOORTYPE(G,$,$,$,$,$,$,$,$,.NOTDEFINED.,.REVOLVING.,.F.,$);"]
    );
    let kinds = Vec::from_iter(
        model
            .issues()
            .iter()
            .map(|it| (it.kind(), it.instance_id())),
    );
    assert_eq!(
        kinds,
        [
            (IssueKind::Filled, Some(7)),
            (IssueKind::Lost, Some(7)),
            (IssueKind::Lost, Some(7))
        ]
    );
    assert!(report.has_loss() && report.changes.iter().all(|it| it.ids == [7]));
    assert_eq!(Model::convert_from(&model).unwrap().1.changes, []);
}

#[test]
fn a_faulty_record_stays_a_listed_fault() {
    let records =
        "#1=IFCDIRECTION('up');#2=IFCGADGET(#1);#3=IFCMATERIAL(#99);#4=IFCMATERIAL('Oak');";
    let (model, report) = Model::from_any_source(source("IFC2X3", records)).unwrap();
    assert_eq!(
        texts(&model),
        [
            "#1=IFCDIRECTION('up');",
            "#2=IFCGADGET(#1);",
            "#3=IFCMATERIAL(#99,$,$);",
            "#4=IFCMATERIAL('Oak',$,$);"
        ]
    );
    let faults = Vec::from_iter(model.issues().iter().filter_map(|it| it.instance_id()));
    assert_eq!((faults, report.has_loss()), (vec![1, 2, 3], false));
}

#[test]
fn the_header_no_longer_claims_a_view() {
    let text =
        file("IFC2X3", "").replacen("('')", "('ViewDefinition [CoordinationView]','By hand')", 1);
    let (model, _) =
        Model::from_any_source(Source::from_bytes(text, &ReadOptions::new()).unwrap()).unwrap();
    assert_eq!(
        model.header().description,
        ["ViewDefinition [notYetAssigned]", "By hand"]
    );
}

#[test]
fn what_is_added_is_the_same_on_every_run() {
    let records =
        "#1=IFCWALL(@,$,$,$,$,$); #2=IFCPROPERTYSET(%,'A',$,(#5)); #3=IFCPROPERTYSET(%,'B',$,(#5));
        #4=IFCRELDEFINESBYPROPERTIES(@,(#1),IFCPROPERTYSETDEFINITIONSET((#2,#3)));
        #5=IFCPROPERTYSINGLEVALUE('P',$,$,$);";
    let [first, second] = [(); 2].map(|()| convert("IFC4", records, "ifc2x3").0);
    assert_eq!(saved(&first), saved(&second));
    let counts = first.counts();
    assert_eq!(
        (
            counts["IfcRelDefinesByProperties"],
            counts["IfcOwnerHistory"]
        ),
        (2, 1)
    );
}

#[test]
fn upward() {
    let cases: [(&str, &[&str]); 4] = [
        ("#1=IFCCALENDARDATE(9,2,2011); #2=IFCCLASSIFICATION('S','E',#1,'N');", &["#2=IFCCLASSIFICATION('S','E','2011-02-09','N',$,$,$);"]),
        ("#1=IFCCURVESTYLE('C',$,$,$); #2=IFCPRESENTATIONSTYLEASSIGNMENT((#1)); #3=IFCSTYLEDITEM($,(#2),$);", &["#1=IFCCURVESTYLE('C',$,$,$,$);","#3=IFCSTYLEDITEM($,(#1),$);"]),
        ("#1=IFCMATERIAL('Oak'); #2=IFCGENERALMATERIALPROPERTIES(#1,$,$,700.);", &["#1=IFCMATERIAL('Oak',$,$);","#2=IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,(#3),#1);","#3=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(700.),$);"]),
        ("#1=IFCCARTESIANPOINT((0.,0.,0.)); #2=IFCAXIS2PLACEMENT3D(#1,$,$); #3=IFCDIRECTION((0.,1.,0.));
          #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,#2,#3);", &["#1=IFCCARTESIANPOINT((0.,0.,0.));","#2=IFCAXIS2PLACEMENT3D(#1,$,$);","#3=IFCDIRECTION((0.,1.,0.));","#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,#2,#5);","#5=IFCDIRECTION((0.,1.));"]),
    ];
    for (records, expected) in cases {
        let (model, report) = convert("IFC2X3", records, "ifc4x3");
        assert_eq!(texts(&model), expected);
        assert!(!report.has_loss(), "{report}");
    }
}

#[test]
fn a_tessellation_becomes_faces() {
    let records = "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));
        #2=IFCTRIANGULATEDFACESET(#1,$,.T.,((1,3,2),(1,2,4),(2,3,4),(3,1,4)),$);";
    let (model, report) = convert("IFC4", records, "ifc2x3");
    assert_eq!(model.instance(2).unwrap().type_name(), "IfcFacetedBrep");
    let counts = model.counts();
    assert_eq!(
        (
            counts["IfcFace"],
            counts["IfcCartesianPoint"],
            report.has_loss()
        ),
        (4, 4, false)
    );
}

#[test]
fn an_indexed_curve_becomes_lines_and_arcs() {
    let records = "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(2.,0.),(4.,2.),(2.,4.)));
        #2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),.F.);";
    let (model, _) = convert("IFC4", records, "ifc2x3");
    assert_eq!(model.instance(2).unwrap().type_name(), "IfcCompositeCurve");
    let circle = model.instances_of("IfcCircle").unwrap().next().unwrap();
    assert_eq!(circle.attribute("Radius").unwrap().as_f64(), Some(2.0));
    assert_eq!(model.counts()["IfcPolyline"], 1);
}

#[test]
fn a_new_element_keeps_its_entity_in_its_object_type() {
    let (model, report) = convert("IFC4X3_ADD2", "#1=IFCKERB(%,'K',$,$,$,$,$,$);", "ifc4");
    assert_eq!(
        texts(&model),
        ["#1=IFCBUILDINGELEMENTPROXY(G,$,'K',$,'IfcKerb',$,$,$,$);"]
    );
    assert!(report.changes.iter().all(|it| it.kind != ChangeKind::Lost));
}
