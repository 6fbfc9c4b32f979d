use super::*;

fn written(blocks: &[Block]) -> String {
    let link = |name: &str| {
        matches!(name, "BookCopy" | "BookCopy.Shelf" | "Book").then(|| format!("[`{name}`]"))
    };
    Writer {
        link: &link,
        figures: Some("https://example.org/figures/"),
    }
    .blocks(blocks, 2)
}

#[test]
fn markdown_stays_text() {
    for (source, expected) in [
        (
            "A _Book_, a Book, a BookCopy.",
            "A [`Book`], a Book, a [`BookCopy`].",
        ),
        (
            "_Other_ of BookCopy.Shelf",
            "<em>Other</em> of [`BookCopy.Shelf`]",
        ),
        ("_BookCopy_._Shelf_", "[`BookCopy.Shelf`]"),
        ("_Book_(s)", "[`Book`]\\(s)"),
        ("_Book_[1]", "[`Book`]&#91;1\\]"),
        ("_Book_: x", "[`Book`]\\: x"),
        ("items[1] and [0:?]", "items\\[1\\] and \\[0:?\\]"),
        ("    panic!()", "```text\npanic!()\n```"),
        ("````rust\n```\n````", "````text\n```\n````"),
        (
            "a<script>alert(1)</script> <b onclick=x>b",
            "a <strong>b</strong>",
        ),
        ("a <name> here", "a \\<name\\> here"),
        (
            "[a](javascript:b) [c](../d.htm) [e](http://f.org/(g))",
            "a c [e](http://f.org/%28g%29)",
        ),
        ("see http://f.org/a.", "see <http://f.org/a>."),
        ("{ .extDef}\n> NOTE A {set}.", "> **NOTE** A {set}."),
        ("> V4 CHANGE New.", "> **V4 CHANGE** New."),
        ("#### Deep\n##### Deeper", "## Deep\n\n### Deeper"),
        ("* a\n    * b\n* c", "- a\n  - b\n- c"),
        ("1\\. a", "1\\. a"),
        (
            "a | b\n-|-\n| | `c\\|d`",
            "| a | b |\n|---|---|\n|  | <code>c\\|d</code> |",
        ),
        (
            "![a](../../x/b.png)",
            "[Open the figure “a”](https://example.org/figures/b.png)",
        ),
        ("NIL ($) or ($), $$a_1^2$$", "NIL ($) or ($), `a_1^2`"),
        ("a\u{202e}b", "ab"),
    ] {
        assert_eq!(written(&markdown::read(source)), expected, "{source}");
    }
}

#[test]
fn careless_html_is_read() {
    for (source, expected) in [
        (
            "<P><I>open<p>next&nbsp;&mdash;</font>",
            "<em>open</em>\n\nnext —",
        ),
        ("<li>a<li>b</ul></ul>c", "- a\n- b\n\nc"),
        ("<table><tr><td><ul><li>a</td><td>b</table>", "- a\n\nb"),
        ("<blockquote><blockquote>a<br>b", "> a<br>b"),
        (
            "m<sup>2</sup> <a href='../book.htm'>BookCopy</a>",
            "m<sup>2</sup> [`BookCopy`]",
        ),
    ] {
        assert_eq!(written(&html::read(source)), expected, "{source}");
    }
}

#[test]
fn deep_nesting_is_flattened() {
    assert_eq!(written(&markdown::read(&(">".repeat(50_000) + "a"))), "> a");
    assert!(
        written(&html::read(&"<ul><li>a".repeat(5_000)))
            .lines()
            .all(|line| line.len() < 30)
    );
}

#[test]
fn remarks_are_plain_text() {
    let remark = "****\n * A *book* [1]\n * <b>\n\n      let x = `1`;\n-----".to_owned();
    assert_eq!(
        written(&from_remarks(&[remark])),
        "A \\*book\\* \\[1\\] \\<b\\>\n\nlet x = \\`1\\`;"
    );
}

#[test]
fn only_an_item_that_is_itself_deprecated_counts() {
    for (text, expected) in [
        ("Deprecated.", true),
        ("> V4.3.0.0 DEPRECATION Use Volume instead.", true),
        ("> V4 CHANGE The entity _Book_ is deprecated.", true),
        ("> V4 CHANGE Attribute made optional and deprecated.", true),
        (
            "> DEPRECATION The relationship Book shall not be used.",
            true,
        ),
        ("> NOTE The entity _Scroll_ has been deprecated.", false),
        ("> NOTE The deprecated entity _Scroll_ applies too.", false),
        (
            "> V4 DEPRECATION The format 'Vellum' is now deprecated.",
            false,
        ),
        ("> V4 CHANGE This value is no longer deprecated.", false),
        (
            "> V4 CHANGE This entity has been deprecated for instantiation.",
            false,
        ),
    ] {
        assert_eq!(
            deprecates(&markdown::read(text), "Book"),
            expected,
            "{text}"
        );
    }
}

fn page(markdown: &str) -> String {
    let mut html = String::new();
    let parser = pulldown_cmark::Parser::new_ext(markdown, pulldown_cmark::Options::all());
    pulldown_cmark::html::push_html(&mut html, parser);
    html.replace('\n', " ")
}

#[test]
fn a_line_is_broken_only_where_the_page_stays_the_same() {
    let marks = "- + * 1. 2) # > >x --- === ___ ``` ~~~ <div> [^a]: a\\ é `a_b` : \\|";
    for mark in marks.split(' ').chain([" "]) {
        for margin in ["", "- ", "> ", "> 1. ", "- a\n  - ", "- a\n\n  "] {
            for length in 75..95 {
                let (head, tail) = ("a".repeat(length), " word".repeat(30));
                for text in [
                    format!("{head} {mark}{tail}"),
                    format!("`{head} {mark}{tail}`"),
                ] {
                    let source = format!("{margin}{text}");
                    let lines = wrapped(&source);
                    assert!(lines.iter().all(|line| line.len() < 116), "{lines:#?}");
                    assert_eq!(page(&lines.join("\n")), page(&source), "{lines:#?}");
                }
            }
        }
    }
}

#[test]
fn code_tables_and_headings_are_not_broken() {
    for pattern in [
        "````text\n```\n{}\n````",
        "- a\n\n  ~~~\n  {}\n  ~~~",
        "a\n\n    {}",
        "<pre>\n{}\n</pre>",
        "| a |\n|---|\n| {} |",
        "> # {}",
    ] {
        let long = "word ".repeat(30) + "end";
        let block = pattern.replace("{}", &long);
        assert_eq!(wrapped(&block).join("\n"), block);
        assert_eq!(
            wrapped(&format!("{block}\n\n{long}")).len(),
            block.lines().count() + 3
        );
    }
}
