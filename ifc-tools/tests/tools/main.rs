//! The tools on one small house.

mod compare;
mod concepts;
mod documents;
mod extract;
mod ids;
mod mvd;
mod query;

use ifc_schema::runtime::Model;
use ifc_schema::{ReadOptions, Source};

const HOUSE: &str = include_str!("house.ifc");

fn load(text: &str) -> Model {
    let source = Source::from_bytes(text.to_owned(), &ReadOptions::new()).unwrap();
    let dictionary = ifc_schema::dictionary_for_source(&source).unwrap();
    Model::from_source(source, &dictionary).unwrap()
}

/// The house, with each piece of its text replaced.
#[track_caller]
fn house(edits: &[(&str, &str)]) -> Model {
    load(&edits.iter().fold(HOUSE.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    }))
}
