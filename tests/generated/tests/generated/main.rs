//! Generated code, as a user's crate sees it.

mod compile_fail;
mod complex;
mod faults;
mod functions;
mod generator_inputs;
mod golden;
mod inputs;
mod json;
mod library;
mod navigation;
mod options;
mod random;
mod subsets;
mod versions;
mod whole_crates;

use express_runtime::Dictionary;

/// The example model.
const LIBRARY_MODEL: &str = include_str!("../../../../schemas/examples/library.stp");

/// A file of one schema with these records.
fn file(schema: &Dictionary, records: &str) -> String {
    let name = schema.name().to_uppercase();
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{name}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A model as the text of its file.
fn text(model: &express_runtime::Model) -> String {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
