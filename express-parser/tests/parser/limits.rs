//! Deep and long input ends in a result, on the small stack of a test thread.

use express_parser::{check, format};

use crate::{codes, sources};

/// A schema for each construct that nests.
fn nested(depth: usize) -> Vec<String> {
    let wrap = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
    };
    let statement = |text: String| format!("PROCEDURE p(x : GENERIC); {text} END_PROCEDURE;");
    let expression = |open, close| statement(format!("x := {};", wrap(open, "x", close)));
    vec![
        expression("(", ")"),
        expression("1 = 1 + 1 * 1 ** -ABS(", ")[1]"),
        expression("[", "]"),
        expression("x[", "]"),
        expression("{1 < ", " < 2}"),
        expression("QUERY(q <* x | ", ")"),
        statement(wrap("IF x THEN ", ";", "END_IF;")),
        statement(wrap("CASE x OF 1 : ", ";", "END_CASE;")),
        statement(wrap("BEGIN ", ";", "END;")),
        statement(wrap("REPEAT; ", ";", "END_REPEAT;")),
        statement(wrap("ALIAS x FOR x; ", ";", "END_ALIAS;")),
        wrap("PROCEDURE p; ", "", "END_PROCEDURE;"),
        format!("TYPE t = {}; END_TYPE;", wrap("LIST OF ", "REAL", "")),
        format!(
            "ENTITY a SUPERTYPE OF ({}); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
            wrap("ONEOF (", "b", ")")
        ),
    ]
}

#[test]
fn nesting_up_to_the_limit_works() {
    for text in nested(126) {
        check(&sources(&text)).unwrap();
        format(&sources(&text)).unwrap();
    }
}

#[test]
fn deeper_nesting_is_one_error() {
    for text in nested(5000) {
        assert_eq!(codes(&text), ["E0106"], "{}", &text[..60]);
    }
}

/// With backtracking that doubles at each level, this would never end.
#[test]
fn an_error_deep_inside_is_found() {
    for text in nested(100) {
        let at = text[..text.len() * 2 / 3].rfind([' ', '(', '[']).unwrap() + 1;
        assert_eq!(
            codes(&format!("{} FROM {}", &text[..at], &text[at..]))[0],
            "E0104"
        );
    }
}

#[test]
fn runs_of_operators_and_qualifiers_have_no_limit() {
    for link in [" + x * x", "[1]"] {
        let sources = sources(&format!(
            "PROCEDURE p(x : GENERIC); x := x{}; END_PROCEDURE;",
            link.repeat(10_000)
        ));
        check(&sources).unwrap();
        format(&sources).unwrap();
    }
}

#[test]
fn a_long_chain_of_supertypes_is_refused() {
    let chain: String = (0..1100)
        .map(|n| format!("ENTITY e{} SUBTYPE OF (e{n}); END_ENTITY;", n + 1))
        .collect();
    assert_eq!(codes(&format!("ENTITY e0; END_ENTITY; {chain}")), ["E0308"]);
}

#[test]
fn declarations_parsed_on_several_threads_keep_their_order() {
    let text: String = (0..1000)
        .map(|n| format!("ENTITY e{n}; END_ENTITY;"))
        .collect();
    assert!(
        crate::unit(&text)
            .entities()
            .all(|(id, entity)| entity.name == format!("e{}", id.index()))
    );
}
