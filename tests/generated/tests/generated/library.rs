//! The example schema, read and written through its types.

use generated_tests::library::view::{CreatorView, NoteValueView, WorkSubtype};
use generated_tests::library::*;

use crate::{LIBRARY_MODEL, text};

fn example() -> Model {
    Model::from_bytes(LIBRARY_MODEL).unwrap()
}

#[test]
fn the_example_is_valid_and_is_written_as_it_was_read() {
    let model = example();
    assert!(model.issues().is_empty(), "{:?}", model.issues());
    assert!(model.validate().is_empty(), "{:?}", model.validate());
    assert_eq!(text(&model), LIBRARY_MODEL);
}

#[test]
fn all_includes_subtypes_and_results_outlive_their_views() {
    let model = example();
    let titles: Vec<&str> = model
        .all::<Book>()
        .map(|book| book.title().unwrap())
        .collect();
    assert_eq!(
        titles,
        [
            "The Keeper's Tide",
            "Otter Counts to Ten",
            "Bridges and Why They Stand"
        ]
    );
    let issues = model.all::<Work>().filter_map(|work| match work.subtype() {
        WorkSubtype::Periodical(periodical) => periodical.issue().ok(),
        _ => None,
    });
    assert_eq!(issues.collect::<Vec<_>>(), [3]);
}

#[test]
fn a_view_has_the_attributes_of_both_supertypes() {
    let model = example();
    let ebook = model.all::<Ebook>().next().unwrap();
    assert_eq!(ebook.pages().unwrap(), 208);
    assert_eq!(ebook.in_print().unwrap(), Logical::True);
    assert_eq!(ebook.address().unwrap(), "ebooks/bridges.epub");
    assert_eq!(
        ebook.upcast::<DigitalResource>().checksum().unwrap().len(),
        32
    );
}

#[test]
fn a_complex_instance_is_each_of_its_parts() {
    let model = example();
    let author = model.get(Id::<Author>::new(5)).unwrap();
    assert_eq!(author.name().unwrap(), "Ines Valdivia");
    assert_eq!(author.works().count(), 2);
    assert_eq!(
        author.cast::<Member>().unwrap().card_number().unwrap(),
        1002
    );
    assert!(model.get(Id::<Member>::new(3)).is_err());
}

#[test]
fn derived_and_redeclared_attributes() {
    let model = example();
    let loans = model
        .all::<Loan>()
        .map(|loan| (loan.days().unwrap(), loan.fine().unwrap()));
    assert_eq!(loans.collect::<Vec<_>>(), [(28, 1.0), (14, 0.0), (1, 0.0)]);
    let signed = model.all::<SignedCopy>().next().unwrap();
    assert_eq!(signed.signed_book().unwrap().pages().unwrap(), 24);
    assert_eq!(
        model
            .all::<Periodical>()
            .next()
            .unwrap()
            .published()
            .unwrap(),
        2024
    );
}

#[test]
fn arrays_and_nested_selects() {
    let model = example();
    let shelf = model.all::<Shelf>().next().unwrap().to_struct().unwrap();
    assert_eq!(
        shelf.dimensions,
        [900.0.into(), 300.0.into(), 2000.0.into()]
    );
    assert_eq!(shelf.captions, [Some("Fiction A to K".into()), None]);

    let notes = model
        .all::<Note>()
        .map(|note| match note.content().unwrap() {
            NoteValueView::KeywordList(keywords) => keywords.collect::<Vec<_>>().join("+"),
            NoteValueView::PositiveLength(length) => length.to_string(),
            NoteValueView::Organization(giver) => giver.name().unwrap().to_owned(),
            other => panic!("{other:?}"),
        });
    assert_eq!(
        notes.collect::<Vec<_>>(),
        ["lighthouse+family", "265.5", "Harbour Press"]
    );
}

#[test]
fn a_new_model_survives_a_file() {
    let mut model = Model::new();
    let author = model.add(Author::new("Åsa".into()));
    let code = "9780000000019".into();
    let mut book = Book::new(
        "Tide".into(),
        vec![author.into()],
        code,
        12,
        Logical::Unknown,
    );
    book.section = Some(Genre::FairyTale);
    let id = model.add(book.clone());

    let model = Model::from_bytes(text(&model)).unwrap();
    assert!(model.validate().is_empty(), "{:?}", model.validate());
    assert_eq!(model.get(id).unwrap().to_struct().unwrap(), book);
    let creator = model
        .get(id.upcast::<Work>())
        .unwrap()
        .creators()
        .unwrap()
        .next();
    assert!(matches!(creator, Some(CreatorView::Author(found)) if found.instance_id() == author));
}

#[test]
fn an_edit_changes_one_value_and_the_rules_see_it() {
    let mut model = example();
    model
        .edit(Id::<Loan>::new(30), |loan| loan.returned = None)
        .unwrap();
    assert_eq!(text(&model), LIBRARY_MODEL.replace("28,132", "28,$"));
    let findings = model.validate();
    let rules: Vec<_> = findings.iter().map(|finding| finding.rule()).collect();
    assert_eq!(rules, [Some("no_double_lending.one_open_loan")]);
}
