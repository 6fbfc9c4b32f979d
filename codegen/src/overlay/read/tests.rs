use std::fs;
use std::path::{Path, PathBuf};

use super::tables::rows;
use crate::overlay::{Overlay, text_under};
use crate::prose::{Block, Writer};

pub(super) fn sample(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/overlays")
        .join(path)
}

fn text(blocks: &[Block]) -> String {
    Writer {
        link: &|_| None,
        figures: None,
    }
    .blocks(blocks, 1)
}

#[test]
fn a_page_is_split_into_its_parts() {
    let overlay = Overlay::read(&sample("markdown")).unwrap();
    let copy = overlay.entry("COPY").unwrap();
    assert_eq!(
        text(&copy.definition),
        "A volume on a <em>shelf</em>, such as a café's guest book."
    );
    assert_eq!(copy.description.len(), 5);
    assert_eq!(
        text(text_under(&copy.members, "Loans")),
        "Its history of lending."
    );
    assert_eq!(copy.rules[0].name, "one_barcode");
    assert_eq!(copy.concepts[0].name, "Lending a Copy");
    assert_eq!(
        overlay.layers[0].areas[0].declarations,
        ["copy", "scroll", "condition"]
    );
    let concept = &overlay.concepts[1];
    assert_eq!(
        (
            concept.parent,
            concept.graph.steps.len(),
            concept.graph.bindings.len()
        ),
        (Some(0), 7, 1)
    );
}

#[test]
fn either_half_of_the_markdown_is_read_alone() {
    let whole = Overlay::read(&sample("markdown")).unwrap();
    assert_eq!(
        Overlay::read(&sample("markdown/schemas")).unwrap().layers,
        whole.layers
    );
    assert_eq!(
        Overlay::read(&sample("markdown/templates"))
            .unwrap()
            .concepts,
        whole.concepts
    );
}

#[test]
fn a_quoted_definition_stands_in_for_a_missing_one() {
    let page = "# a\n<!-- end of short definition -->\n> HISTORY Old.\n\n> NOTE Definition according to ISO 1:1992\n> A thing.";
    let entry = super::pages::entry("a", page);
    assert_eq!(
        text(&entry.definition),
        "A thing. (Definition according to ISO 1:1992)"
    );
    assert_eq!(text(&entry.description), "> **HISTORY** Old.");
}

#[test]
fn tables_are_joined() {
    let overlay = Overlay::read(&sample("tables")).unwrap();
    let shelf = overlay.entry("shelf").unwrap();
    assert_eq!(text(&shelf.definition), "A board where width \\< 2 m.");
    assert_eq!(
        text(text_under(&shelf.members, "mark")),
        "Painted on its end."
    );
    let copy = text(&overlay.entry("copy").unwrap().definition);
    assert!(
        copy.starts_with("A volume") && copy.ends_with("(Definition from the house rules)"),
        "{copy}"
    );
    let items = &overlay.entry("condition").unwrap().members;
    assert_eq!(
        (items.len(), &*text(text_under(items, "worn"))),
        (1, "Loose pages.")
    );
}

#[test]
fn a_table_reads_alike_however_it_is_saved() {
    for table in [
        "1;a;\"b;c\"",
        "id,name,text\n1,a,b;c\n",
        "\"1\"\t\"a\"\tb;c\t\n\t\t\n",
        "sep=,\n 1 , a ,b;c",
    ] {
        let rows = rows(table).unwrap();
        assert_eq!(
            (rows.len(), rows[0].id, &*rows[0].name, &*rows[0].text),
            (1, 1, "a", "b;c"),
            "{table}"
        );
    }
}

#[test]
fn a_faulty_row_is_named_by_its_line() {
    for (table, line, cause) in [
        ("1;a;b\n2;c;\"cut", 2, "never closed"),
        ("1;a;\"b\nc\"\n2;d", 3, "has 2 fields"),
        ("1;a;b;c", 1, "has 4 fields"),
        ("1;a;b\nx;a;b", 2, "`x` is not a whole number"),
    ] {
        let error = rows(table).err().expect(table);
        assert!(
            error.0 == line && error.1.contains(cause),
            "{table}: {error:?}"
        );
    }
}

#[test]
fn other_encodings_give_the_same_text() {
    let original = fs::read_to_string(sample("tables/DocEntity.csv"))
        .unwrap()
        .replace('\r', "");
    let utf16 = format!("\u{feff}{original}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin = original
        .replace('\n', "\r")
        .chars()
        .map(|c| c as u8)
        .collect();
    for (bytes, guesses) in [(utf16, 0), (latin, 1)] as [(Vec<u8>, usize); 2] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("docentity.CSV"), bytes).unwrap();
        let overlay = Overlay::read(folder.path()).unwrap();
        assert_eq!(overlay.problems.len(), guesses);
        assert!(text(&overlay.entry("copy").unwrap().definition).contains("café's"));
    }
}

#[test]
fn a_folder_without_documentation_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let error = Overlay::read(folder.path()).unwrap_err().to_string();
    assert!(error.contains("no Markdown page"), "{error}");
    let error = Overlay::read(&folder.path().join("absent"))
        .unwrap_err()
        .to_string();
    assert!(error.contains("absent"), "{error}");
}
