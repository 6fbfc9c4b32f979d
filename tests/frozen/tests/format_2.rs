//! Code of format 2 reads, edits and serializes a model.

use frozen_tests::format_2::view::{NoteValueView, WorkSubtype};
use frozen_tests::format_2::*;

fn saved() -> Model {
    Model::from_bytes(include_str!("../format-1/library.stp")).unwrap()
}

#[test]
fn views_read_attributes_selects_and_subtypes() {
    let model = saved();
    assert!(model.validate().is_empty());
    let ebook = model.all::<Ebook>().next().unwrap();
    assert_eq!(ebook.title().unwrap(), "Bridges and Why They Stand");
    assert_eq!(ebook.section().map(Genre::as_str), Some("science"));
    assert!(matches!(ebook.upcast::<Work>().subtype(), WorkSubtype::Book(book) if book == *ebook));
    assert_eq!(model.get(Id::<Author>::new(5)).unwrap().works().count(), 2);
    let content = model.get(Id::<Note>::new(41)).unwrap().content().unwrap();
    assert_eq!(content, NoteValueView::PositiveLength(265.5));
}

#[test]
fn structs_are_cloned_compared_shown_and_serialized() {
    let mut model = saved();
    let note = Note::new(
        Id::<Shelf>::new(20).into(),
        "Wood".into(),
        Label::from("Oak").into(),
    );
    let id = model.add(note.clone());
    assert_eq!(model.get(id).unwrap().to_struct().unwrap(), note);
    model.edit(id, |note| note.topic = "Timber".into()).unwrap();
    assert_ne!(model.get(id).unwrap().to_struct().unwrap(), note);

    let shown = format!(
        "Note {{ about: {:?}, topic: {:?}, content: {:?} }}",
        note.about, note.topic, note.content
    );
    assert_eq!(format!("{note:?}"), shown);
    let json = r#"{"about":{"Shelf":20},"topic":"Wood","content":{"Label":"Oak"}}"#;
    assert_eq!(serde_json::to_string(&note).unwrap(), json);
    assert_eq!(serde_json::from_str::<Note>(json).unwrap(), note);
}
