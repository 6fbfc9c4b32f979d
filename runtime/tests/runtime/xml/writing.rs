use express_runtime::{ErrorKind, IssueKind, Model, ReadOptions, Value};

use super::{CONFIGURED, load, messages, open, written};
use crate::workshop::{self, SAMPLE, WORKSHOP, dictionary, records};

fn configured(records: &str) -> Model {
    open(
        workshop::file(records).replace("FILE_NAME('',''", "FILE_NAME('','2001-02-03T04:05:06'"),
        &CONFIGURED,
        ReadOptions::new(),
    )
    .unwrap()
}

#[track_caller]
fn assert_reads_back(model: &Model) {
    let again = open(written(model).0, model.dictionary(), ReadOptions::new()).unwrap();
    assert_eq!(records(&again), records(model));
}

#[test]
fn the_table_decides_where_values_go() {
    let model =
        configured("#1=WALL('a<&\"',$,$,.SHEAR.);#2=CONTAINMENT((#1),#7);#7=STOREY('b',$,2.5);");
    let (text, warnings) = written(&model);
    let expected = r#"  </header>
  <wall id="i1" key="a&lt;&amp;&quot;" kind="shear">
    <contained_in ref="i2" xsi:nil="true"/>
  </wall>
  <containment id="i2">
    <container ref="i7" xsi:nil="true"/>
  </containment>
  <storey id="i7" key="b" elevation="2.5"/>
</ifcXML>
"#;
    assert!(
        text.ends_with(expected) && warnings.is_empty(),
        "{text}{warnings:?}"
    );
}

#[test]
fn every_kind_of_value_reads_back() {
    assert_reads_back(&workshop::load(SAMPLE));
    assert_reads_back(&configured(SAMPLE));
}

#[test]
fn data_wins_over_validity_with_a_warning() {
    let walls = "#1=WALL('',$,$,$);#7=STOREY('',$,$);";
    for (text, warning) in [
        (
            format!("{walls}#2=CONTAINMENT((#1),#7);#3=CONTAINMENT((#1),#7);"),
            "wall.contained_in has several instances",
        ),
        (
            format!("{walls}#2=CONTAINMENT((),#7);"),
            "containment.walls has a value for which the XSD has no place",
        ),
        (
            r"#1=MATERIAL('a\X\0Ab\X\0D\X\09',$,$);".into(),
            "material.name has a line break",
        ),
        (
            r"#1=MATERIAL('a\X\00b',$,$);".into(),
            "a character that XML forbids",
        ),
        (
            "#1=TEXTURE(.T.,.F.,$,1,(\"23\"));".into(),
            "texture.pixels has a value that the XSD's XML attribute cannot hold",
        ),
        (
            "#1=POINT_LIST(((1.),(2.,3.,4.),()));".into(),
            "point_list.points has inner lists that cannot be flattened",
        ),
        (
            "#1=CURVE(#2,(),$);#2=POINT_LIST(());#3=POINT(());".into(),
            "point.coordinates has more or fewer members",
        ),
        (
            "#1=POINT_LIST($);#2=PLACEMENT(#9,#1,$);".into(),
            "written with its fault",
        ),
    ] {
        let model = configured(&text);
        let warnings = written(&model).1;
        assert!(messages(&warnings).contains(warning), "{warnings:?}");
        assert!(
            warnings
                .iter()
                .all(|it| it.kind() == IssueKind::OutsideXsd && it.line() == Some(8))
        );
        assert_reads_back(&model);
    }
}

#[test]
fn faults_that_would_not_read_back_are_refused_with_their_ids() {
    let model = configured("#1=VERTEX();#2=DOOR(1);#3=POINT(('a'));#4=CURRENCY('a','b');");
    let mut out = Vec::new();
    let error = model.write_xml(&mut out).unwrap_err();
    assert_eq!((error.kind(), out.len()), (ErrorKind::Unwritable, 0));
    assert!(
        error.message().contains("the faults of #2, #3, #4;"),
        "{error}"
    );
}

#[test]
fn what_only_other_schemas_have_reads_back() {
    let schema = dictionary(
        "SCHEMA workshop;
         TYPE tree = SELECT (branches, size); END_TYPE;
         TYPE branches = LIST OF tree; END_TYPE;
         TYPE size = NUMBER; END_TYPE;
         ENTITY a; name : STRING; END_ENTITY;
         ENTITY b; name : STRING; other : OPTIONAL a; END_ENTITY;
         ENTITY c SUBTYPE OF (a, b); END_ENTITY;
         ENTITY d SUBTYPE OF (a); cube : LIST OF LIST OF LIST OF INTEGER; END_ENTITY;
         ENTITY e SUBTYPE OF (a); gaps : ARRAY [1:2] OF OPTIONAL a; top : tree; END_ENTITY;
         END_SCHEMA;",
    );
    let text = "#1=C('x','y',#2);#2=(A('z')D((((1,2),(3)),(),((4))))E(($,#1),BRANCHES((SIZE(1),BRANCHES((SIZE(1.)))))));";
    let model = open(
        workshop::file(text),
        &schema,
        ReadOptions::new().strict(true),
    )
    .unwrap();
    assert_reads_back(&model);
}

#[test]
fn the_header_reads_back() {
    for dictionary in [&*WORKSHOP, &*CONFIGURED] {
        let mut model = Model::new(dictionary);
        let header = model.header_mut();
        header.author = vec!["A & B\n".into(), String::new(), "C".into()];
        (header.description, header.organization) =
            (vec!["one".into(), "two".into()], vec!["<Org>".into()]);
        let (text, warnings) = written(&model);
        assert_eq!((load(text).header(), warnings), (model.header(), vec![]));
    }
}

#[test]
fn the_name_picks_the_encoding() {
    let (folder, mut model) = (tempfile::tempdir().unwrap(), configured(SAMPLE));
    model
        .set(4, "name", Value::String("Größe's".into()))
        .unwrap();
    let mut names = vec![("a.IfcXml", true), ("a.xml", true), ("a.stp", false)];
    if cfg!(feature = "zip") {
        names.extend([
            ("a.ifcxml.gz", true),
            ("a.ifcxml.zip", true),
            ("b.ifczip", true),
            ("c.stp.zip", false),
        ]);
    }
    let expected = records(&model);
    // Each file is saved from the one before it.
    for (name, is_xml) in names {
        let path = folder.path().join(name);
        let warnings = model
            .save_with_warnings(&path, &Default::default())
            .unwrap();
        assert_eq!(warnings.is_empty(), !is_xml, "{name}");
        model = load(std::fs::read(path).unwrap());
        assert_eq!(records(&model), expected, "{name}");
    }
}
