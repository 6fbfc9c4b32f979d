//! The flags, exit statuses and JSON keys of `express` 0.1. This file is never edited.
//!
//! A later release may add keys and reword messages, so nothing here forbids either.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

const LIBRARY: &str = include_str!("schemas/library.exp");
const MODEL: &str = include_str!("models/library.stp");

/// A temporary folder of inputs, in which `express` runs.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let newer = LIBRARY
            .replace("worn, damaged", "worn, damaged, lost")
            .replace(
                "TYPE condition",
                "TYPE fresh = REAL; END_TYPE; TYPE condition",
            );
        for (name, text) in [
            ("library.exp", LIBRARY),
            ("newer.exp", &newer),
            (
                "folder/shop.exp",
                "schema shop; use from units; entity item; end_entity; end_schema;",
            ),
            (
                "folder/units.exp",
                "SCHEMA units; TYPE size = REAL; END_TYPE; END_SCHEMA;",
            ),
            (
                "unresolved.exp",
                "SCHEMA s; ENTITY e; a : absent; END_ENTITY; END_SCHEMA;",
            ),
            ("broken.exp", "SCHEMA s; ENTITY"),
            ("only.txt", "shelf # and what it needs\n"),
            (
                "docs/schemas/core/Holdings/Entities/shelf.md",
                "# shelf\n\nA plank of oak.\n",
            ),
            ("library.stp", MODEL),
            ("warning.stp", &MODEL.replace("900.", "900")),
            ("fault.stp", &MODEL.replace("'Harbour Press'", "$")),
            ("rule.stp", &MODEL.replace("9780000000019", "978000000001X")),
            ("other.stp", &MODEL.replace("'LIBRARY'", "'OTHER'")),
            ("cut.stp", &MODEL[..MODEL.find("Given by").unwrap()]),
            ("ifc2x3.ifc", include_str!("models/ifc2x3.ifc")),
            ("ifc4.ifc", include_str!("models/ifc4.ifc")),
            ("house.ifc", include_str!("models/house.ifc")),
        ] {
            let path = folder.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    /// Runs a command that must exit with this status, and gives its standard output.
    #[track_caller]
    fn run(&self, status: i32, arguments: &str) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_express"))
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .output()
            .unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {output:?}"
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, status: i32, arguments: &str) -> Value {
        serde_json::from_str(&self.run(status, arguments)).unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    /// The text of a file, or of all the files in a folder.
    fn read(&self, name: impl AsRef<std::path::Path>) -> String {
        let path = self.0.path().join(name);
        match fs::read_dir(&path) {
            Ok(entries) => entries
                .map(|entry| self.read(entry.unwrap().path()))
                .collect(),
            Err(_) => String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned(),
        }
    }
}

#[track_caller]
fn assert_keys(object: &Value, keys: &str) {
    for key in keys.split_whitespace() {
        assert!(object.get(key).is_some(), "no `{key}` in {object}");
    }
}

/// The member of an array that has this value under this key.
#[track_caller]
fn find<'v>(array: &'v Value, key: &str, value: &str) -> &'v Value {
    let found = array.as_array().unwrap().iter().find(|it| it[key] == value);
    found.unwrap_or_else(|| panic!("no {key} `{value}` in {array}"))
}

#[test]
fn help_version_and_wrong_usage() {
    let folder = Folder::new();
    for flag in ["--help", "-h", "help", "--version", "-V"] {
        assert!(folder.run(0, flag).contains("express"));
    }
    for command in "generate check inspect fmt diff show validate rewrite completions".split(' ') {
        assert!(
            folder
                .run(0, &format!("{command} --help"))
                .contains(command)
        );
        folder.run(2, &format!("{command} --no-such-flag"));
    }
    folder.run(2, "no-such-command");
}

#[test]
fn completions() {
    let folder = Folder::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(
            folder
                .run(0, &format!("completions {shell}"))
                .contains("validate")
        );
    }
}

#[test]
fn generate() {
    let folder = Folder::new();
    folder.run(0, "generate library.exp -o whole");
    assert!(folder.has("whole/library/mod.rs") && folder.read("whole").contains("struct Loan"));
    folder.run(
        0,
        "generate folder/shop.exp folder/units.exp --output joined --module store",
    );
    assert!(folder.has("joined/store/mod.rs"));
    for (out, only) in [
        ("listed", "shelf,organization"),
        ("filed", "@only.txt --only organization"),
    ] {
        folder.run(0, &format!("generate library.exp -o {out} --only {only}"));
        let code = folder.read(out);
        assert!(code.contains("struct Shelf") && code.contains("struct Organization"));
        assert!(!code.contains("struct Note"));
    }
    folder.run(0, "generate library.exp -o described --docs docs");
    assert!(folder.read("described").contains("A plank of oak."));
    folder.run(
        0,
        "generate library.exp -o made --crate books --runtime https://example.invalid/a.git",
    );
    assert!(folder.has("made/src/lib.rs") && folder.read("made/Cargo.toml").contains("books"));
    folder.run(1, "generate unresolved.exp -o none");
    folder.run(2, "generate absent.exp -o none");
    assert!(!folder.has("none"));
}

#[test]
fn check() {
    let folder = Folder::new();
    folder.run(0, "check library.exp folder");
    folder.run(0, "check unresolved.exp --syntax-only");
    folder.run(1, "check unresolved.exp");
    folder.run(1, "check broken.exp --syntax-only");
    folder.run(2, "check absent.exp");
}

#[test]
fn inspect() {
    let folder = Folder::new();
    assert!(
        folder
            .run(0, "inspect library.exp folder")
            .contains("ebook")
    );
    assert!(
        folder
            .run(0, "inspect library.exp --name EBOOK")
            .contains("title")
    );
    folder.run(1, "inspect unresolved.exp");
    folder.run(2, "inspect absent.exp");
    let one = folder.json(0, "inspect library.exp --name ebook --json");
    assert_eq!(one["schemas"][0]["entities"][0]["name"], "ebook");

    let all = folder.json(0, "inspect library.exp --json");
    let schema = find(&all["schemas"], "name", "library");
    assert_keys(
        schema,
        "imports entities types functions procedures rules constants subtype_constraints",
    );
    let named = |list: &str, name: &str| find(&schema[list], "name", name);
    let loan = named("entities", "loan");
    assert_keys(
        loan,
        "abstract supertypes subtypes attributes derived inverses unique where",
    );
    assert_keys(
        &loan["attributes"][0],
        "name type declared_by optional derived",
    );
    assert_keys(&loan["derived"][0], "name type declared_by expression");
    assert_keys(&loan["where"][0], "label expression");
    assert_keys(
        &named("entities", "author")["inverses"][0],
        "name type declared_by for",
    );
    assert_keys(&named("entities", "copy")["unique"][0], "label attributes");
    for (name, kind, keys) in [
        ("isbn", "defined", "type where"),
        ("condition", "enumeration", "type where items"),
        ("creator", "select", "type where members"),
    ] {
        assert_eq!(named("types", name)["kind"], kind);
        assert_keys(named("types", name), keys);
    }
    assert_keys(named("functions", "fine_for"), "parameters returns");
    assert_keys(named("procedures", "count_if_open"), "parameters");
    assert_keys(named("rules", "no_double_lending"), "for where");
    assert_keys(&schema["constants"][0], "name type expression");
    assert_keys(
        named("subtype_constraints", "kinds_of_work"),
        "for abstract total_over expression",
    );
}

#[test]
fn fmt() {
    let folder = Folder::new();
    let formatted = folder.run(0, "fmt folder/shop.exp");
    assert!(formatted.contains("END_ENTITY;"));
    assert!(folder.run(1, "fmt folder --check").contains("shop.exp"));
    folder.run(0, "fmt folder/shop.exp folder/units.exp --write");
    assert_eq!(folder.read("folder/shop.exp"), formatted);
    folder.run(0, "fmt folder --check");
    folder.run(1, "fmt broken.exp");
    folder.run(2, "fmt absent.exp");
    folder.run(2, "fmt library.exp --write --check");
}

#[test]
fn diff() {
    let folder = Folder::new();
    assert!(
        folder
            .run(0, "diff library.exp newer.exp")
            .contains("fresh")
    );
    folder.run(1, "diff library.exp broken.exp");
    folder.run(2, "diff library.exp absent.exp");

    let forward = folder.json(0, "diff library.exp newer.exp --json");
    let backward = folder.json(0, "diff newer.exp library.exp --json");
    assert_keys(
        &forward,
        "old new added added_details removed removed_details changed",
    );
    assert_eq!(
        [&forward["added"], &backward["removed"]],
        [&json!(["fresh"]); 2]
    );
    let changed = find(&forward["changed"], "name", "condition");
    for entry in [
        &forward["added_details"][0],
        &backward["removed_details"][0],
        changed,
    ] {
        assert_keys(entry, "name kind breaks_files breaks_code");
    }
    assert_keys(
        &changed["changes"][0],
        "change part name old new message breaks_files breaks_code",
    );
}

#[test]
fn each_command_that_reads_a_model_takes_the_same_options() {
    let folder = Folder::new();
    for (command, on_fault) in [("show", 0), ("validate", 1), ("rewrite -o out.stp", 0)] {
        for (status, arguments) in [
            (0, "library.stp"),
            (0, "library.stp --strict"),
            (0, "warning.stp"),
            (1, "warning.stp --strict"),
            (on_fault, "fault.stp"),
            (1, "cut.stp"),
            (on_fault, "cut.stp --recover"),
            (1, "other.stp"),
            (0, "other.stp --any-schema"),
            (0, "library.stp --schema folder"),
            (2, "absent.stp"),
        ] {
            folder.run(
                status,
                &format!("{command} {arguments} --schema library.exp"),
            );
        }
        for model in ["ifc2x3.ifc", "ifc4.ifc", "house.ifc"] {
            folder.run(0, &format!("{command} {model}"));
        }
    }
}

#[test]
fn show() {
    let folder = Folder::new();
    assert!(folder.run(0, "show house.ifc").contains("IfcWall"));
    assert!(
        folder
            .run(0, "show library.stp 1 #2 --schema library.exp")
            .contains("Little Harbour")
    );

    let summary = folder.json(0, "show fault.stp --schema library.exp --json");
    assert_eq!(summary["schema"], "library");
    assert_eq!(summary["instances"], 19);
    assert_eq!(summary["counts"]["book"], 2);
    assert_keys(
        &summary["header"],
        "description implementation_level name time_stamp author organization \
         preprocessor_version originating_system authorization schemas",
    );
    assert_keys(
        find(&summary["issues"], "severity", "error"),
        "id line count message",
    );

    let shown = folder.json(
        0,
        "show fault.stp 1 5 11 12 32 41 --schema library.exp --json",
    );
    assert_keys(&shown["#1"], "type line attributes record faults");
    assert_eq!(shown["#5"]["type"], "author+member");
    assert_eq!(shown["#11"]["line"], 16);
    assert_eq!(shown["#11"]["attributes"]["creators"], json!(["#3", "#5"]));
    assert_eq!(
        shown["#41"]["attributes"]["content"]["type"],
        "positive_length"
    );
    assert_eq!(shown["#41"]["attributes"]["content"]["value"], 265.5);
    for (id, value) in [
        ("#11", json!("UNKNOWN")),
        ("#11", json!("picture_book")),
        ("#11", json!(2015)),
        ("#12", json!(true)),
        ("#12", json!("10011111001110100110000111000100")),
        ("#32", json!("*")),
        ("#32", Value::Null),
    ] {
        let attributes = shown[id]["attributes"].as_object().unwrap();
        assert!(
            attributes.values().any(|it| *it == value),
            "no {value} in {id}"
        );
    }
}

#[test]
fn validate() {
    let folder = Folder::new();
    assert_eq!(
        folder.json(0, "validate house.ifc --json")["findings"],
        json!([])
    );
    folder.run(0, "validate rule.stp --schema library.exp --no-rules");
    assert!(
        folder
            .run(1, "validate rule.stp --schema library.exp --all")
            .contains("isbn.digits_only")
    );

    let report = folder.json(1, "validate rule.stp --schema library.exp --json");
    let finding = find(&report["findings"], "rule", "isbn.digits_only");
    assert_keys(
        finding,
        "severity kind id line message key expression values",
    );
    assert_keys(&finding["values"][0], "expression value");
    assert_eq!(finding["kind"], "where");
    assert_eq!([&finding["id"], &finding["line"]], [10, 15]);

    let schema =
        "SCHEMA library; ENTITY e; a : INTEGER; UNIQUE u : a; WHERE w : 1 / a > 0; END_ENTITY;
        RULE r FOR (e); WHERE w : SIZEOF(e) = 1; END_RULE; END_SCHEMA;";
    let header = &MODEL[..MODEL.find("DATA;").unwrap()];
    let model = format!("{header}DATA;#1=E(0);#2=E(0);ENDSEC;END-ISO-10303-21;");
    fs::write(folder.0.path().join("rules.exp"), schema).unwrap();
    fs::write(folder.0.path().join("rules.stp"), model).unwrap();
    for (status, arguments, kind, severity) in [
        (0, "warning.stp --schema library.exp", "syntax", "warning"),
        (1, "cut.stp --schema library.exp", "syntax", "error"),
        (1, "fault.stp --schema library.exp", "structure", "error"),
        (1, "rules.stp --schema rules.exp", "unique", "error"),
        (1, "rules.stp --schema rules.exp", "global", "error"),
        (1, "rules.stp --schema rules.exp", "unevaluated", "error"),
    ] {
        let report = folder.json(status, &format!("validate {arguments} --json"));
        assert_eq!(
            find(&report["findings"], "kind", kind)["severity"],
            severity
        );
    }
}

#[test]
fn rewrite() {
    let folder = Folder::new();
    folder.run(0, "rewrite house.ifc -o house.ifczip");
    assert!(folder.read("house.ifczip").starts_with("PK"));
    folder.run(0, "rewrite house.ifczip --output copy.ifc");
    assert_eq!(folder.read("copy.ifc"), folder.read("house.ifc"));
    let command = "rewrite warning.stp --schema library.exp -o -";
    assert_eq!(folder.run(0, command), folder.read("warning.stp"));
    assert!(
        folder
            .run(0, &format!("{command} --normalize"))
            .contains("(900.,300.,2000.)")
    );
    folder.run(2, "rewrite house.ifc -o absent/out.ifc");
}
