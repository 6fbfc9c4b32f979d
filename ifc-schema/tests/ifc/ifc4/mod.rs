//! Reading, editing and saving through the types of IFC4.

mod authoring;
mod editing;
mod inputs;
mod reading;
mod slips;

use ifc_schema::ifc4::Model;
use ifc_schema::runtime;
use ifc_schema::{Error, IssueKind, ReadOptions, Source, WriteOptions};

/// An IFC4 file whose records begin on line 8.
fn file(records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn load(records: &str) -> Model {
    Model::from_bytes(file(records)).unwrap()
}

fn load_with(bytes: impl Into<Vec<u8>>, options: ReadOptions) -> Result<Model, Error> {
    Model::from_source(Source::from_bytes(bytes, &options)?)
}

fn bytes(model: &runtime::Model) -> Vec<u8> {
    let mut out = Vec::new();
    model.write_to(&mut out).unwrap();
    out
}

fn text(model: &runtime::Model) -> String {
    String::from_utf8(bytes(model)).unwrap()
}

fn normalized(model: &runtime::Model) -> String {
    let mut out = Vec::new();
    model
        .write_with(&mut out, &WriteOptions::new().normalize(true))
        .unwrap();
    String::from_utf8(out).unwrap()
}

/// Every record in canonical form.
fn records(model: &runtime::Model) -> Vec<String> {
    model
        .instances()
        .map(|instance| instance.to_string())
        .collect()
}

fn kinds(model: &runtime::Model) -> Vec<IssueKind> {
    model.issues().iter().map(|issue| issue.kind()).collect()
}

fn name(model: &runtime::Model, id: u64) -> &str {
    model
        .instance(id)
        .unwrap()
        .attribute("Name")
        .unwrap()
        .as_str()
        .unwrap()
}

/// A small model with most kinds of value.
const SAMPLE: &str = r#"#1=IFCCARTESIANPOINT((0.,-1.5,2.E-3));
#2=IFCAXIS2PLACEMENT3D(#1,$,$);
/* a comment with ';' and #9=X(); in it */
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCPROPERTYSINGLEVALUE('It''s; #5=A(); /* \\ \X2\00E4\X0\\S\'',$,IFCBOOLEAN(.T.),#3);
#5=IFCPIXELTEXTURE(.T.,.F.,$,$,$,1,1,1,("0FF","23"));
#6=IFCINDEXEDPOLYCURVE(#7,(IFCLINEINDEX((1,2))),.F.);
#7=IFCCARTESIANPOINTLIST2D(((0.,0.),(1234567.125,1.)));"#;
