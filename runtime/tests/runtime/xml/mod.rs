//! ISO 10303-28, on the workshop's schema in the default configuration and in one like IFC4's.

mod properties;
mod reading;
mod refusals;
mod writing;

use std::sync::LazyLock;

use express_runtime::{Dictionary, Error, Issue, Model, ReadOptions, Source};

use crate::workshop::WORKSHOP;

/// The workshop, where a wall holds its containment.
static CONFIGURED: LazyLock<Dictionary> = LazyLock::new(|| {
    let mut data = WORKSHOP.data().clone();
    data.xml = "root ifcXML\nnamespace urn:iso10303-28:schema/workshop\n\
                containment.walls absent\nwall.contained_in value once\n"
        .into();
    Dictionary::from_data(data)
});

/// A file whose instances begin on line 3.
fn file(instances: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<ifcXML xmlns=\"urn:iso10303-28:schema/workshop\">\n{instances}\n</ifcXML>\n"
    )
}

/// The same in the default configuration.
fn default_file(instances: &str) -> String {
    format!(
        "<ex:iso_10303_28>\n<uos xmlns=\"urn:iso10303-28:schema/workshop\">\n{instances}\n</uos></ex:iso_10303_28>"
    )
}

fn open(
    bytes: impl Into<Vec<u8>>,
    dictionary: &Dictionary,
    options: ReadOptions,
) -> Result<Model, Error> {
    Model::from_source(Source::from_bytes(bytes, &options)?, dictionary)
}

fn load(bytes: impl Into<Vec<u8>>) -> Model {
    open(bytes, &CONFIGURED, ReadOptions::new()).unwrap()
}

fn written(model: &Model) -> (String, Vec<Issue>) {
    let mut out = Vec::new();
    let warnings = model.write_xml(&mut out).unwrap();
    (String::from_utf8(out).unwrap(), warnings)
}

fn messages(issues: &[Issue]) -> String {
    issues.iter().map(|issue| format!("{issue}\n")).collect()
}
