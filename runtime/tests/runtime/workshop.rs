//! Models of `workshop.exp`, and what the tests read from a model.

use std::sync::LazyLock;

use express_codegen::Sources;
use express_runtime::{Dictionary, Error, IssueKind, Model, ReadOptions, Source, WriteOptions};

pub static WORKSHOP: LazyLock<Dictionary> =
    LazyLock::new(|| dictionary(include_str!("workshop.exp")));

pub fn dictionary(schema: &str) -> Dictionary {
    express_codegen::lower(&express_parser::check(&Sources::from_text("s.exp", schema)).unwrap())
}

/// A file whose records begin on line 8.
pub fn file(records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('WORKSHOP'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn load(records: &str) -> Model {
    from_bytes(file(records)).unwrap()
}

pub fn load_with(bytes: impl Into<Vec<u8>>, options: ReadOptions) -> Result<Model, Error> {
    Model::from_source(Source::from_bytes(bytes, &options)?, &WORKSHOP)
}

pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Model, Error> {
    load_with(bytes, ReadOptions::new())
}

/// Adds a material, and gives its id.
pub fn add_material(model: &mut Model, name: &str) -> u64 {
    model.create("material", &[("name", &name)]).unwrap()
}

pub fn bytes(model: &Model) -> Vec<u8> {
    let mut out = Vec::new();
    model.write_to(&mut out).unwrap();
    out
}

pub fn text(model: &Model) -> String {
    String::from_utf8(bytes(model)).unwrap()
}

pub fn normalized(model: &Model) -> String {
    let mut out = Vec::new();
    model
        .write_with(&mut out, &WriteOptions::new().normalize(true))
        .unwrap();
    String::from_utf8(out).unwrap()
}

/// Every record in canonical form.
pub fn records(model: &Model) -> Vec<String> {
    model
        .instances()
        .map(|instance| instance.to_string())
        .collect()
}

pub fn kinds(model: &Model) -> Vec<IssueKind> {
    model.issues().iter().map(|issue| issue.kind()).collect()
}

pub fn name(model: &Model, id: u64) -> &str {
    model
        .instance(id)
        .unwrap()
        .attribute("Name")
        .unwrap()
        .as_str()
        .unwrap()
}

/// A small model with most kinds of value.
pub const SAMPLE: &str = r#"#1=POINT((0.,-1.5,2.E-3));
#2=PLACEMENT(#1,$,$);
/* a comment with ';' and #9=X(); in it */
#3=SI_UNIT(*,.DISTANCE.,.MILLI.,.METRE.);
#4=PROPERTY('It''s; #5=A(); /* \\ \X2\00E4\X0\\S\'',$,FLAG(.T.),#3);
#5=TEXTURE(.T.,.F.,$,1,("0FF","23"));
#6=CURVE(#7,(SEGMENT((1,2))),.F.);
#7=POINT_LIST(((0.,0.),(1234567.125,1.)));"#;
