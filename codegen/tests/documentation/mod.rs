//! The doc comments of generated code.

use express_codegen::{Config, Output, Sources};

const LIBRARY: &str = include_str!("../../../schemas/examples/library.exp");

fn generate(config: Config) -> Result<Output, express_codegen::Error> {
    config.generate_from(&Sources::from_text("library.exp", LIBRARY))
}

#[track_caller]
fn assert_says(output: &Output, expected: &[&str]) {
    let files = output
        .files()
        .map(|(_, bytes)| String::from_utf8_lossy(bytes));
    let code: String = files.collect();
    let unwrapped = code.replace("\n    /// ", " ");
    for text in expected {
        assert!(
            code.contains(text) || unwrapped.contains(text),
            "no doc comment has {text}"
        );
    }
}

#[test]
fn pages_tell_what_the_schema_says() {
    let config = Config::new()
        .page_pattern("https://example.org/pages/{}.htm")
        .extra_docs("BOOK", "- Since 1450");
    assert_says(
        &generate(config).unwrap(),
        &[
            "/// A work with an ISBN.\n",
            "- **Supertypes:** [`Party`] › [`Person`]\n",
            "- **Attributes:** [`name`](PartyView::name), [`born`](PersonView::born)\n",
            "- **Subtypes:** [`Book`], [`Periodical`]\n",
            "(https://example.org/pages/book.htm)\n/// - Since 1450\n",
            "`creators`: `LIST [1:?] OF UNIQUE` [`Creator`], from [`Work`].",
            "- From [`Work`]: [`copies`](view::WorkView::copies)",
            "[`due`](view::LoanView::due): [`DayNumber`] `:= lent + days`",
            "- **`has_pages`**: `pages > 0`",
            "**`no_double_lending`**, a global rule. A copy is with one member at a time.",
            "- **Attributes:** [`loan.borrower`](field@Loan::borrower)",
            "- **Selects:** [`Creator`], [`NoteValue`]",
            "which redeclares `copy_of` of [`Copy_`]",
        ],
    );
}

#[test]
fn a_subset_links_only_to_what_it_has() {
    let output = generate(Config::new().only(["shelf"])).unwrap();
    assert_says(
        &output,
        &["- `contents`: `SET [0:?] OF` `copy` `FOR` `location`"],
    );
}

#[test]
fn remarks_stay_text() {
    let schema =
        "SCHEMA s;\n(* See [1] or <b>.\n\n    panic!() *)\nENTITY e; END_ENTITY; END_SCHEMA;";
    let output = Config::new()
        .generate_from(&Sources::from_text("s.exp", schema))
        .unwrap();
    assert_says(
        &output,
        &["/// See \\[1\\] or \\<b\\>.\n///\n/// panic!()\n"],
    );
}

#[test]
fn options_that_fit_nothing_are_errors() {
    for (config, message) in [
        (Config::new().extra_docs("scroll", "Old."), "`scroll`"),
        (
            Config::new().page_pattern("https://example.org/"),
            "not a page pattern",
        ),
        (Config::new().docs("no such folder"), "no such folder"),
    ] {
        let error = generate(config).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[cfg(not(feature = "overlays"))]
#[test]
fn prose_needs_its_feature() {
    let error = generate(Config::new().docs("tests/overlays/markdown"))
        .unwrap_err()
        .to_string();
    assert!(error.contains("`overlays` feature"), "{error}");
}

#[cfg(feature = "overlays")]
#[test]
fn prose_goes_on_its_own_item() {
    let config = Config::new()
        .docs("tests/overlays/markdown")
        .docs_notice("Ours.");
    let output = generate(config.page_pattern("https://example.org/pages/{}.htm")).unwrap();
    assert_says(
        &output,
        &[
            "/// A volume on a [`Shelf`], such as",
            "Its [`barcode`](field@Copy_::barcode) is scanned",
            "(https://example.org/figures/label.png)",
            "/// The code inside the cover. `barcode`: `STRING`, from [`Copy_`].\n",
            "/// **Deprecated.** Where it stands.\n",
            "has lasted. `state`: [`Condition`], from",
            "/// Loose pages, but all there.\n",
            "**`one_barcode`**: No two copies share a barcode.",
            "<small>Ours.</small>",
            "[Holdings](mod@layers::core::holdings)",
            "[Lending a Copy](mod@concepts::lending::lending_a_copy)",
            "::Label)<br>Must be `Ada`. |",
            "#[cfg(doc)]\npub mod concepts",
        ],
    );
    let report = format!("{:#}", output.coverage().unwrap());
    let lines: Vec<&str> = report.lines().collect();
    assert!(
        lines[0].starts_with("prose for 1 of 16 entities, 1 of 15 types, 4 of "),
        "{report}"
    );
    assert_eq!(
        lines[1..],
        [
            "`copy.weight` matches nothing in the schema",
            "`scroll` matches nothing in the schema",
            "the concept `Lending a Copy`: borrower is member, which cannot be shelf",
            "the concept `Lending a Copy`: loan has no attribute colour",
        ]
    );
}
