//! Code of dictionary format 1 reads, evaluates, edits and saves a model that its release saved.

use frozen_tests::format_1::view::{NoteValueView, WorkSubtype};
use frozen_tests::format_1::*;

const SAVED: &str = include_str!("../format-1/library.stp");

fn saved() -> Model {
    Model::from_bytes(SAVED).unwrap()
}

fn text(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_saved_model_opens_whole() {
    let model = saved();
    assert_eq!((model.len(), model.issues().len()), (19, 0));
    assert_eq!(text(&model), SAVED);
}

#[test]
fn views_read_every_kind_of_attribute() {
    let model = saved();
    let ebook = model.all::<Ebook>().next().unwrap();
    assert_eq!(ebook.title().unwrap(), "Bridges and Why They Stand");
    assert_eq!(ebook.section(), Some(Genre::Science));
    let resource = ebook.upcast::<DigitalResource>();
    assert_eq!(resource.checksum().unwrap().len(), 32);
    assert!(matches!(ebook.upcast::<Work>().subtype(), WorkSubtype::Book(book) if book == *ebook));

    let author = model.get(Id::<Author>::new(5)).unwrap();
    assert_eq!(author.works().count(), 2);
    assert_eq!(author.cast::<Member>().unwrap().open_loans().unwrap(), 1);
    let fines: Vec<_> = model.all::<Loan>().map(|it| it.fine().unwrap()).collect();
    assert_eq!(fines, [1.0, 0.0, 0.0]);
    let content = model.get(Id::<Note>::new(41)).unwrap().content().unwrap();
    assert_eq!(content, NoteValueView::PositiveLength(265.5));
}

#[test]
fn the_embedded_rules_run() {
    let mut model = saved();
    assert!(model.validate().is_empty(), "{:?}", model.validate());
    model.set(30, "returned", None::<i64>).unwrap();
    model.set(10, "code", "978000000001X").unwrap();
    model.set(22, "barcode", "C-0001").unwrap();
    let findings = model.validate();
    let mut rules: Vec<_> = findings.iter().filter_map(|it| it.rule()).collect();
    rules.sort_unstable();
    assert_eq!(
        rules,
        [
            "copy.one_barcode",
            "isbn.digits_only",
            "no_double_lending.one_open_loan"
        ]
    );
}

#[test]
fn structs_are_added_edited_and_serialized() {
    let mut model = saved();
    let content = NoteValue::from(Label::from("Oak"));
    let note = Note::new(Id::<Shelf>::new(20).into(), "Wood".into(), content);
    let id = model.add(note.clone());
    assert_eq!(model.get(id).unwrap().to_struct().unwrap(), note);
    model.edit(id, |note| note.topic = "Timber".into()).unwrap();
    assert!(text(&model).contains("#43=NOTE(#20,'Timber',LABEL('Oak'));"));

    let json = r#"{"about":{"Shelf":20},"topic":"Wood","content":{"Label":"Oak"}}"#;
    assert_eq!(serde_json::to_string(&note).unwrap(), json);
    assert_eq!(serde_json::from_str::<Note>(json).unwrap(), note);
}
