//! The formatter.

use express_parser::diff::Diff;

use crate::{LANGUAGE, sources, unit};

fn formatted(text: &str) -> String {
    express_parser::format(&sources(text)).unwrap().remove(0)
}

#[test]
fn the_whole_language() {
    let once = formatted(LANGUAGE);
    insta::assert_snapshot!(once);
    assert_eq!(formatted(&once), once);
    assert!(Diff::new(&unit(LANGUAGE), &unit(&once)).is_empty());
}

#[test]
fn spacing_and_the_case_of_keywords_do_not_matter() {
    assert_eq!(
        formatted("entity A;x:list[1:?]of real;where sizeof(x)>-1.e3;end_entity;"),
        formatted(
            "ENTITY\tA ;\n\n\nx\n: List [ 1 : ? ] OF REAL ; WHERE SizeOf ( x ) > - 1.E3 ; END_ENTITY ;"
        ),
    );
}

#[test]
fn a_remark_survives_between_any_two_tokens() {
    let plain = "SCHEMA s ; ENTITY e ; x : LIST [ 1 : ? ] OF REAL ; WHERE r : f ( ) + g ( - x [ 1 ] , 2 ) > 0 ; END_ENTITY ; END_SCHEMA ;";
    let tokens: Vec<_> = plain.split(' ').collect();
    for remark in [
        "(* é *)",
        "-- é\n",
        "\n(* é\n  b *)",
        "\n-- é\n",
        "(* é *) -- b\n(* c *) (* d *)",
    ] {
        for at in 0..=tokens.len() {
            let text = format!(
                "{} {remark} {}",
                tokens[..at].join(" "),
                tokens[at..].join(" ")
            );
            let once = formatted(&text);
            let solid = |text: &str| text.split_whitespace().collect::<String>();
            assert_eq!(solid(&once), solid(&text));
            assert_eq!(formatted(&once), once, "{text}");
        }
    }
}

#[test]
fn a_syntax_error_is_refused_and_a_missing_import_is_not() {
    assert!(express_parser::format(&sources("ENTITY e END_ENTITY;")).is_err());
    assert_eq!(
        formatted("use from a;use from b(c as d);"),
        "SCHEMA example;\n\nUSE FROM a;\nUSE FROM b (c AS d);\n\nEND_SCHEMA;\n"
    );
}
