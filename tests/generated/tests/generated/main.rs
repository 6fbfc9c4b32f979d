//! Generated code, as a user's crate sees it.

mod compile_fail;
mod golden;
mod inputs;
mod library;
mod options;
mod random;

/// The example model.
const LIBRARY_MODEL: &str = include_str!("../../../../schemas/examples/library.stp");

/// A model as the text of its file.
fn text(model: &express_runtime::Model) -> String {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
