//! Each code's example in the manual, and the wording of the common mistakes.

use express_parser::Sources;

use crate::{codes, diagnose, sources};

const MANUAL: &str = include_str!("../../../docs/diagnostics.md");

/// Each code in the manual, with its example.
fn documented() -> Vec<(&'static str, Sources)> {
    let section = |section: &'static str| {
        let example = section
            .split("```express\n")
            .nth(1)
            .and_then(|rest| rest.split("\n```").next());
        let sources = match (&section[..5], example) {
            ("E0106", _) => sources(&format!(
                "TYPE deep =\n{}REAL;\nEND_TYPE;",
                "LIST OF\n".repeat(129)
            )),
            ("E0308", _) => {
                let chain: String = (0..1025)
                    .map(|n| format!("TYPE t{n} = t{}; END_TYPE;\n", n + 1))
                    .collect();
                sources(&format!("{chain}TYPE t1025 = REAL; END_TYPE;"))
            }
            ("E0108", Some(example)) => Sources::from_text("example.exp", example),
            (_, example) => sources(example.unwrap()),
        };
        (&section[..5], sources)
    };
    MANUAL.split("\n### ").skip(1).map(section).collect()
}

#[test]
fn the_manual_lists_every_code() {
    let table = include_str!("../../src/diagnostic/code.rs");
    let defined: Vec<_> = table.split('"').skip(1).step_by(2).collect();
    assert_eq!(
        Vec::from_iter(documented().iter().map(|(code, _)| *code)),
        defined
    );
}

#[test]
fn each_example_draws_its_code_alone() {
    for (code, sources) in documented() {
        let found = diagnose(&sources);
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| it.code())),
            [code],
            "{found}"
        );
        insta::assert_snapshot!(code, found, "");
    }
}

#[test]
fn syntax_errors_are_in_the_users_words() {
    let mistakes = [
        "ENTITY a\n  x : REAL;\nEND_ENTITY;",
        "ENTITY a; x REAL; END_ENTITY;",
        "ENTITY a; x : ; END_ENTITY;",
        "ENTITY a; x : LIST [1:?] REAL; END_ENTITY;",
        "ENTITY a; x : LIST [1..3] OF REAL; END_ENTITY;",
        "ENTITY a; x : REAL := 1; END_ENTITY;",
        "ENTITY a; x : REAL; END_ENTITY\nENTITY b; END_ENTITY;",
        "ENTITY a; x : REAL;\nENTITY b; END_ENTITY;",
        "ENTITY a; x : REAL; END_ENTTY;",
        "ENTITY a; x : REAL; END_TYPE;",
        "ENTIY a; END_ENTITY;",
        "ENTITY select; END_ENTITY;",
        "ENTITY a; SUBTYPE OF (b); END_ENTITY;",
        "ENTITY a SUBTYPE OF b; END_ENTITY;",
        "ENTITY a; x : REAL; WHERE x > 0; DERIVE y : REAL := x; END_ENTITY;",
        "ENTITY a; x : REAL; DERIVE y : REAL = x; END_ENTITY;",
        "ENTITY a; x : REAL; WHERE r : x > 0 AND x < 9; END_ENTITY;",
        "ENTITY a; x : REAL; WHERE r : (x > 0; END_ENTITY;",
        "ENTITY a; x : REAL; WHERE r : x == 0; END_ENTITY;",
        "ENTITY a; x : REAL; WHERE r : x + ; END_ENTITY;",
        "ENTITY a; x : REAL; WHERE END_ENTITY;",
        "ENTITY a; x : ENUMERATION OF (p, q); END_ENTITY;",
        "TYPE t = ENUMERATION OF (a, b,); END_TYPE;",
        "TYPE t = ENUMERATION OF (a b); END_TYPE;",
        "TYPE t = ENUMERATION OF (known, unknown); END_TYPE;",
        "TYPE t = ENUMERATION (a, b); END_TYPE;",
        "TYPE t = SELECT\n); END_TYPE;",
        "TYPE t : REAL; END_TYPE;",
        "FUNCTION f(a : REAL, b : REAL) : REAL; RETURN (a); END_FUNCTION;",
        "FUNCTION f : REAL; RETURN 1; END_FUNCTION;",
        "FUNCTION f : REAL; IF TRUE RETURN (1); END_IF; END_FUNCTION;",
        "FUNCTION f : REAL; IF TRUE THEN RETURN (1); END_FUNCTION;",
        "FUNCTION f(a : REAL) : REAL; a = 1; RETURN (a); END_FUNCTION;",
        "RULE r FOR (a); END_RULE;",
        "// a comment\nENTITY a; END_ENTITY;",
        "(* open (* nested *)",
    ];
    let report = |text: &&str| diagnose(&sources(text)).to_string();
    insta::assert_snapshot!(mistakes.iter().map(report).collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn one_run_finds_errors_in_every_declaration() {
    let text = "
        ENTITY a; x : REAL END_ENTITY;
        FUNCTION f : REAL; RETURN (1 +);
        TYPE t = ; END_TYPE;
        ENTITY b; y : nowhere; z : STRING; WHERE z <> 'open;
        END_ENTITY;
        ENTITY c; y : nowhere; WHERE 'closed' <> 'too'; END_ENTITY;
        ENTITY d; y : missing; END_ENTITY;";
    assert_eq!(
        codes(text),
        ["E0104", "E0104", "E0104", "E0102", "E0202", "E0202"]
    );
}

#[test]
fn a_broken_declaration_causes_no_further_errors() {
    let text = "
        ENTITY a; x : REAL END_ENTITY;
        TYPE t = ENUMERATION OF (p q); END_TYPE;
        ENTITY b SUBTYPE OF (a); y : t; SELF\\a.x : INTEGER;
        UNIQUE x; WHERE x > SELF.x; y <> q; y <> t.p; END_ENTITY;";
    assert_eq!(codes(text), ["E0104", "E0104"]);
}

#[test]
fn a_file_that_is_cut_off_or_empty_is_refused() {
    for (text, message) in [
        ("", "this file has no schema"),
        ("(* only a remark *)", "this file has no schema"),
        ("SCHEMA s;", "schema `s` has no `END_SCHEMA;`"),
        (
            "SCHEMA s; ENTITY a; x :",
            "expected a type, but the file ends",
        ),
        (
            "SCHEMA s; END_SCHEMA; stray",
            "expected `SCHEMA`, found `stray`",
        ),
        (
            "ISO-10303-21;\nHEADER;\nDATA;\n#1=A(1);",
            "expected `SCHEMA`, found `ISO`",
        ),
    ] {
        let found = diagnose(&Sources::from_text("a.exp", text));
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| it.message())),
            [message],
            "{text}"
        );
    }
    assert_eq!(
        diagnose(&Sources::new()).to_string(),
        "error[E0108]: no schema was given"
    );
}

#[test]
fn a_duplicate_in_another_file_shows_both() {
    let mut sources = Sources::from_text("one.exp", "SCHEMA s; END_SCHEMA;");
    sources.add_text("two.exp", "\nSCHEMA S; END_SCHEMA;");
    let report = format!("{:?}", diagnose(&sources));
    assert!(
        report.contains("--> two.exp:2:8") && report.contains("one.exp:1:8"),
        "{report}"
    );
}
