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
            "A1 {\n    name: \"a1\"",
            "A1_ {\n    name: \"a_1\"",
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

#[test]
fn each_declaration_has_a_file_whose_name_is_safe() {
    let long = "x".repeat(300);
    let names = [
        "IfcWall",
        "ifc_wall",
        "con",
        "AUX",
        "com1",
        "mod_",
        "match",
        &long,
        &format!("{long}y"),
    ];
    let entities = names.map(|name| format!("ENTITY {name}; END_ENTITY;"));
    let schema = format!("SCHEMA s; {} END_SCHEMA;", entities.concat());
    let output = Config::new()
        .generate_from(&Sources::from_text("s.exp", &schema))
        .unwrap();
    let files: Vec<_> = output
        .files()
        .filter_map(|(path, _)| path.strip_prefix("s/entities").ok()?.to_str())
        .map(|name| name.replace(&long[..80], "long"))
        .collect();
    assert_eq!(
        files.join(" "),
        "aux_.rs com1_.rs con_.rs ifc_wall.rs ifc_wall_2.rs match.rs mod_.rs long.rs long_2.rs"
    );
}

#[test]
fn a_new_entity_changes_no_file_of_an_unrelated_one() {
    let files = |more: &str| {
        let schema = format!("SCHEMA s; {more} ENTITY z; name : STRING; END_ENTITY; END_SCHEMA;");
        let output = Config::new()
            .generate_from(&Sources::from_text("s.exp", &schema))
            .unwrap();
        let files = output.files().filter(|(path, _)| path.ends_with("z.rs"));
        files
            .map(|(_, content)| content.to_vec())
            .collect::<Vec<_>>()
    };
    assert_eq!(files("").len(), 2);
    assert_eq!(files(""), files("ENTITY a; size : REAL; END_ENTITY;"));
}

#[test]
fn an_attribute_named_instance_keeps_its_name() {
    let declarations = [
        "ENTITY a; instance : REAL; END_ENTITY;",
        "ENTITY b SUBTYPE OF (a); END_ENTITY;",
    ];
    let code = generate(Config::new(), &declarations).unwrap();
    assert!(code.contains("pub fn instance(&self) -> Result<f64>"));
    assert!(code.contains("fn _instance(&self) -> Instance<'m>"));
}
