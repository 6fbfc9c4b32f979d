//! Models from a few records.

use ifc_schema::prelude::*;
use ifc_schema::runtime::Model;
use ifc_schema::{AnyModel, ReadOptions, Source};

/// A file of these records. `@` stands for the four attributes of an unnamed `IfcRoot`, and `%`
/// for the first two.
pub fn file(schema: &str, records: &str) -> String {
    let records = records
        .replace('@', "%,$,$")
        .replace('%', "'0000000000000000000000',$");
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('{schema}'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    )
}

/// A model of the records that [`file`] takes.
pub fn load(schema: &str, records: &str) -> AnyModel {
    AnyModel::from_source(Source::from_bytes(file(schema, records), &ReadOptions::new()).unwrap())
        .unwrap()
}

/// Every property of an object, as `Set.Name=value`.
pub fn properties(model: &Model, id: u64) -> Vec<String> {
    let mut lines = Vec::new();
    for set in model.instance(id).unwrap().property_sets().unwrap() {
        for property in set.properties().unwrap() {
            lines.push(format!(
                "{}.{}={}",
                set.name(),
                property.name(),
                property.value().unwrap()
            ));
        }
    }
    lines
}

pub fn saved(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
