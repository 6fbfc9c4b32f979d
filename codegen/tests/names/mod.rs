//! The rule for names, and options that do not fit.

use express_codegen::{Config, Error, Sources};

fn generate(config: Config, declarations: &[&str]) -> Result<String, Error> {
    let sources = Sources::from_text(
        "s.exp",
        &format!("SCHEMA s; {} END_SCHEMA;", declarations.concat()),
    );
    let output = config.generate_from(&sources)?;
    Ok(output
        .files()
        .map(|(_, content)| String::from_utf8_lossy(content))
        .collect())
}

#[test]
fn clashes_are_settled_alike_in_any_order() {
    let mut declarations = [
        "ENTITY a1; name : STRING; END_ENTITY;",
        "ENTITY a_1; name : REAL; END_ENTITY;",
        "ENTITY box SUBTYPE OF (a1, a_1); is : INTEGER; ref : BOOLEAN; END_ENTITY;",
        "ENTITY IfcSIUnit; END_ENTITY;",
    ];
    for _ in 0..2 {
        let code = generate(Config::new(), &declarations).unwrap();
        let expected = [
            r#"A1, "a1""#,
            r#"A1_, "a_1""#,
            "pub struct BoxView_<'m>(A1View<'m>)",
            "pub fn new(a1_name: String, a_1_name: f64, is_: i64, r#ref: bool)",
            "pub struct IfcSIUnit",
        ];
        for text in expected {
            assert!(code.contains(text), "{text}");
        }
        declarations.reverse();
    }
}

#[test]
fn options_that_do_not_fit_are_errors() {
    let cases = [
        (
            Config::new().derive("b*k*s", "Hash"),
            "nothing in schema s matches `b*k*s`",
        ),
        (Config::new().derive("book", "Hash Eq"), "a list of traits"),
        (
            Config::new().derive("book.title", "Hash"),
            "a selector of types",
        ),
        (
            Config::new().attribute("@entity", "must_use"),
            "a Rust attribute",
        ),
        (Config::new().rename("book", "fn"), "a Rust identifier"),
        (Config::new().rename("*.titel", "name"), "matches `*.titel`"),
        (Config::new().runtime_path("a b"), "a Rust path"),
    ];
    for (config, message) in cases {
        let error = generate(config, &["ENTITY book; title : STRING; END_ENTITY;"]).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
