//! The commands, flags, exit statuses and JSON keys that `express` 0.1.1 added. This file is never edited.
//!
//! A later release may add keys and reword messages, so nothing here forbids either.

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};

const HOUSE: &str = include_str!("models/house.ifc");
const FAULTY: &str = include_str!("models/faulty.ifc");
const BASELINE: &str = include_str!("saved/baseline.json");
const IDS: &str = include_str!("requirements/house.ids");

/// The GlobalIds of three walls of the house.
const SOUTH: &str = "0YdXnxRqf2X8r$l889kscC";
const EAST: &str = "1d0wsep$f3xBUyaxdvuNEL";
const WEST: &str = "0JnnE5EPf8KwX6nQfICeix";

/// A temporary folder of inputs, in which `express` runs.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in [
            ("mim.exp", include_str!("schemas/mim.exp")),
            ("modules/shop.exp", include_str!("schemas/modules/shop.exp")),
            (
                "resources/measures.exp",
                include_str!("schemas/resources/measures.exp"),
            ),
            ("house.ifc", HOUSE),
            ("faulty.ifc", FAULTY),
            ("ifc2x3.ifc", include_str!("models/ifc2x3.ifc")),
            ("ifc4.ifc", include_str!("models/ifc4.ifc")),
            ("house.ifcxml", include_str!("saved/house.ifcxml")),
            ("ifc2x3.ifcxml", include_str!("saved/ifc2x3.ifcxml")),
            ("ifc4.ifcxml", include_str!("saved/ifc4.ifcxml")),
            ("baseline.json", BASELINE),
            ("house.ids", IDS),
            ("walls.mvdxml", include_str!("requirements/walls.mvdxml")),
        ] {
            folder.write(name, text);
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Runs a command that must exit with this status.
    #[track_caller]
    fn output(&self, status: i32, arguments: &str) -> Output {
        let output = Command::new(env!("CARGO_BIN_EXE_express"))
            .args(arguments.split_whitespace())
            .env_remove("EXPRESS_PATH")
            .current_dir(&self.0)
            .output()
            .unwrap();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {output:?}"
        );
        output
    }

    /// Likewise, and gives its standard output.
    #[track_caller]
    fn run(&self, status: i32, arguments: &str) -> String {
        String::from_utf8(self.output(status, arguments).stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, status: i32, arguments: &str) -> Value {
        serde_json::from_str(&self.run(status, arguments)).unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.path().join(name)).unwrap()).into_owned()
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

/// What each member of an array has under this key.
#[track_caller]
fn each(array: &Value, key: &str) -> Value {
    array
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it[key].clone())
        .collect()
}

/// A model of the schema `mim`.
fn mim_model(records: &str) -> String {
    let header = &HOUSE[..HOUSE.find("DATA;").unwrap()];
    format!(
        "{}DATA;{records}ENDSEC;END-ISO-10303-21;",
        header.replace("IFC4X3_ADD2", "MIM")
    )
}

#[test]
fn help_and_wrong_usage() {
    let folder = Folder::new();
    let help = folder.run(0, "--help");
    for command in "flatten convert query extract compare verify".split(' ') {
        assert!(help.contains(command));
        assert!(
            folder
                .run(0, &format!("{command} --help"))
                .contains(command)
        );
        folder.run(2, &format!("{command} --no-such-flag"));
        folder.run(2, command);
    }
}

#[test]
fn each_command_that_reads_a_schema_takes_folders_of_imports() {
    let folder = Folder::new();
    for command in [
        "generate -o out",
        "check",
        "inspect",
        "flatten",
        "fmt",
        "diff mim.exp",
    ] {
        folder.run(
            0,
            &format!("{command} mim.exp -I modules --include resources"),
        );
        folder.run(2, &format!("{command} mim.exp -I absent"));
    }
    assert!(folder.has("out/mim/mod.rs"));
    folder.run(1, "check mim.exp -I modules");
    let listing = folder.json(0, "inspect mim.exp -I modules -I resources --json");
    let shop = find(&listing["schemas"], "name", "shop");
    assert_eq!(shop["entities"].as_array().unwrap().len(), 2);
    find(&shop["entities"], "name", "book");
}

#[test]
fn the_schema_of_a_model_is_found_by_name() {
    let folder = Folder::new();
    folder.write("book.stp", mim_model("#1=BOOK('Tides',312);"));
    folder.write("pen.stp", mim_model("#1=PEN('Quill');"));
    for schemas in ["--schema mim.exp -I modules -I resources", "--include ."] {
        for command in ["show", "validate", "rewrite -o out.stp"] {
            folder.run(0, &format!("{command} book.stp {schemas}"));
        }
        // `mim` does not import this entity.
        folder.run(1, &format!("validate pen.stp {schemas}"));
    }

    folder.run(1, "validate book.stp");
    let output = Command::new(env!("CARGO_BIN_EXE_express"))
        .args(["validate", "book.stp"])
        .env(
            "EXPRESS_PATH",
            std::env::join_paths(["mim.exp", "modules", "resources"]).unwrap(),
        )
        .current_dir(&folder.0)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(0), "{output:?}");
}

#[test]
fn deny_warnings() {
    let folder = Folder::new();
    folder.write(
        "warning.exp",
        "SCHEMA s; ENTITY e; WHERE w : 'S.ABSENT' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;",
    );
    for command in ["check", "flatten", "generate -o out"] {
        folder.run(1, &format!("{command} warning.exp --deny-warnings"));
        assert!(!folder.has("out"));
        folder.run(0, &format!("{command} warning.exp"));
        folder.run(0, &format!("{command} resources --deny-warnings"));
    }
}

#[test]
fn flatten() {
    let folder = Folder::new();
    folder.write("only.txt", "item # and what it needs\n");
    let command = "flatten mim.exp -I modules -I resources";
    for (only, entities) in [
        ("", &["book", "item"][..]),
        ("--only item,pages", &["item"]),
        ("--only @only.txt --only pages", &["item"]),
    ] {
        folder.write("long.exp", folder.run(0, &format!("{command} {only}")));
        let long = folder.json(0, "inspect long.exp --json");
        assert_eq!(each(&long["schemas"], "name"), json!(["mim"]));
        let schema = &long["schemas"][0];
        assert_eq!(schema["entities"].as_array().unwrap().len(), entities.len());
        for name in entities {
            find(&schema["entities"], "name", name);
        }
        find(&schema["types"], "name", "pages");
    }
    folder.run(0, "flatten mim.exp modules resources");
    folder.run(1, "flatten mim.exp");
    folder.run(2, &format!("{command} --only absent"));
    folder.run(2, "flatten absent.exp");
}

#[test]
fn each_new_command_that_reads_a_model_takes_the_same_options() {
    let folder = Folder::new();
    folder.write("warning.ifc", HOUSE.replace("(6.,4.,0.)", "(6,4.,0.)"));
    folder.write("cut.ifc", &HOUSE[..HOUSE.find("CrbCwVq").unwrap()]);
    folder.write("other.ifc", HOUSE.replace("IFC4X3_ADD2", "OTHER"));
    for command in [
        "convert MODEL -o out.ifc --to ifc4x3",
        "query MODEL IfcWall",
        "extract MODEL IfcWall -o out.ifc",
        "compare house.ifc MODEL",
        "verify MODEL walls.mvdxml --exchange Tender",
    ] {
        for (status, arguments) in [
            (0, "house.ifcxml --strict --encoding utf-8 -I modules"),
            (1, "warning.ifc --strict"),
            (1, "cut.ifc"),
            (0, "cut.ifc --recover"),
            (1, "other.ifc"),
            (0, "other.ifc --any-schema"),
            (1, "house.ifc --schema resources"),
            (2, "absent.ifc"),
        ] {
            folder.run(status, &command.replace("MODEL", arguments));
        }
    }
}

#[test]
fn encoding() {
    let folder = Folder::new();
    folder.write("gbk.ifc", include_bytes!("models/gbk.ifc"));
    let name = |label: &str| {
        let shown = folder.json(0, &format!("show gbk.ifc 2 --json --encoding {label}"));
        shown["#2"]["attributes"]["Name"].clone()
    };
    assert_eq!(name("gbk"), "混凝土墙");
    assert_eq!(name("windows-1252"), "»ìÄýÍÁÇ½");
    for command in ["validate", "rewrite -o out.ifc"] {
        folder.run(0, &format!("{command} gbk.ifc --encoding gbk"));
        folder.run(2, &format!("{command} gbk.ifc --encoding absent"));
    }
}

#[test]
fn xml_that_this_release_saved_opens() {
    let folder = Folder::new();
    for name in ["ifc2x3", "ifc4", "house"] {
        let [xml, original] =
            ["ifcxml", "ifc"].map(|form| folder.json(0, &format!("show {name}.{form} --json")));
        for key in ["schema", "instances", "counts"] {
            assert_eq!(xml[key], original[key]);
        }
        let report = folder.json(0, &format!("validate {name}.ifcxml --strict --json"));
        assert_eq!(report["findings"], json!([]));
    }
}

#[test]
fn the_name_of_an_output_picks_its_form() {
    let folder = Folder::new();
    for (command, out, start) in [
        ("rewrite house.ifc", "a.ifcxml", "<?xml"),
        ("rewrite house.ifc", "b.xml", "<?xml"),
        ("rewrite house.ifc", "c.ifcxml.gz", "\x1f"),
        ("rewrite house.ifc", "d.ifcxml.zip", "PK"),
        ("rewrite house.ifc", "e.ifc.gz", "\x1f"),
        ("rewrite house.ifcxml", "f.ifc", "ISO-10303-21;"),
        ("convert house.ifc --to ifc4", "g.ifcxml", "<?xml"),
        ("extract house.ifc IfcWall", "h.ifcxml", "<?xml"),
    ] {
        folder.run(0, &format!("{command} -o {out}"));
        assert!(folder.read(out).starts_with(start), "{out}");
        let summary = folder.json(0, &format!("show {out} --json"));
        assert_eq!(summary["counts"]["IfcWall"], 4);
    }
}

#[test]
fn validate_allow_and_timings() {
    let folder = Folder::new();
    let rule = "IfcWall.CorrectPredefinedType";
    let all = folder.json(1, "validate faulty.ifc --json");
    assert_eq!(
        find(&all["findings"], "rule", rule)["key"],
        "0000000000000000000003"
    );
    assert!(
        find(
            &all["findings"],
            "rule",
            "IfcDirection.MagnitudeGreaterZero"
        )["fingerprint"]
            .is_string()
    );

    for pattern in [rule, "ifcwall", "IfcWall.Correct*"] {
        let report = folder.json(1, &format!("validate faulty.ifc --allow {pattern} --json"));
        assert!(
            !each(&report["findings"], "rule")
                .as_array()
                .unwrap()
                .contains(&json!(rule))
        );
        assert_keys(
            &report["left_out"],
            "allowed_rules allowed_findings known_findings",
        );
    }
    folder.write(
        "allow.txt",
        "IfcWall # a comment\nIfcDirection\nIfcRoot\nIfcSingleProjectInstance\n",
    );
    let report = folder.json(
        0,
        "validate faulty.ifc --allow @allow.txt --allow IfcMaterial.Name --json",
    );
    assert_eq!(report["left_out"]["allowed_findings"], 1);
    folder.run(2, "validate faulty.ifc --allow absent");
    folder.run(2, "validate faulty.ifc --allow @absent.txt");

    let timed = folder.output(1, "validate faulty.ifc --timings --json");
    assert_eq!(serde_json::from_slice::<Value>(&timed.stdout).unwrap(), all);
    assert!(String::from_utf8_lossy(&timed.stderr).contains("Ifc"));
}

#[test]
fn the_baseline_that_this_release_saved_leaves_out_its_findings_and_no_other() {
    let folder = Folder::new();
    let saved: Value = serde_json::from_str(BASELINE).unwrap();
    let count = saved["findings"].as_array().unwrap().len();
    folder.run(1, "validate faulty.ifc");
    let report = folder.json(0, "validate faulty.ifc --baseline baseline.json --json");
    assert_eq!(report["findings"], json!([]));
    assert_eq!(report["left_out"]["known_findings"], count);

    let wall = "#9=IFCWALL('0000000000000000000009',$,'North',$,$,$,$,$,.USERDEFINED.);";
    folder.write("worse.ifc", FAULTY.replace("#8=", &format!("{wall}\n#8=")));
    let report = folder.json(1, "validate worse.ifc --baseline baseline.json --json");
    assert_eq!(each(&report["findings"], "id"), json!([9]));
    assert_eq!(report["left_out"]["known_findings"], count);

    folder.run(2, "validate faulty.ifc --baseline absent.json");
    folder.run(2, "validate faulty.ifc --baseline house.ifc");
}

#[test]
fn convert() {
    let folder = Folder::new();
    for (release, schema) in [
        ("ifc2x3", "IFC2X3"),
        ("IFC4", "IFC4"),
        ("ifc4x3", "IFC4X3_ADD2"),
    ] {
        let report = folder.json(
            0,
            &format!("convert ifc4.ifc --output out.ifc --to {release} --json"),
        );
        assert_eq!([&report["from"], &report["to"]], ["IFC4", schema]);
        let summary = folder.json(0, "show out.ifc --json");
        assert_eq!(summary["schema"], schema);
        assert_eq!(summary["counts"]["IfcWall"], 2);
    }
    let report = folder.json(0, "convert ifc2x3.ifc -o out.ifc --to ifc4 --json");
    let change = find(&report["changes"], "kind", "replaced");
    assert_keys(change, "message count ids");
    assert_eq!(change["count"], change["ids"].as_array().unwrap().len());

    let streamed = folder.output(0, "convert house.ifc -o - --to ifc4 --deny-loss --json");
    assert!(streamed.stdout.starts_with(b"ISO-10303-21;"));
    assert_keys(
        &serde_json::from_slice(&streamed.stderr).unwrap(),
        "from to changes",
    );

    // IFC2X3 has no place for a material's description.
    let lossy = HOUSE.replace("'Brick',$", "'Brick','Fired clay'");
    folder.write("lossy.ifc", &lossy);
    let report = folder.json(0, "convert lossy.ifc -o out.ifc --to ifc2x3 --json");
    assert_eq!(find(&report["changes"], "kind", "lost")["ids"], json!([92]));
    find(&report["changes"], "kind", "filled");
    folder.run(1, "convert lossy.ifc -o none.ifc --to ifc2x3 --deny-loss");
    folder.run(1, "convert lossy.ifc -o lossy.ifc --to ifc2x3");
    assert_eq!(folder.read("lossy.ifc"), lossy);
    folder.run(2, "convert house.ifc -o none.ifc --to absent");
    folder.run(2, "convert house.ifc -o absent/out.ifc --to ifc4");
    assert!(!folder.has("none.ifc"));
}

#[test]
fn query() {
    let folder = Folder::new();
    assert!(
        folder
            .run(0, "query house.ifc IfcWall")
            .contains("South wall")
    );
    let table = folder.json(0, "query house.ifc IfcWall --json");
    assert_eq!(each(&table["rows"], "id"), json!([34, 51, 68, 85]));
    assert_keys(&table["rows"][0]["values"], "id class GlobalId Name");

    let command =
        "query house.ifc IfcWall,Pset_WallCommon.FireRating*=90 --column Name --column storey.Name";
    let csv = folder.run(0, &format!("{command} --csv"));
    assert_eq!(
        Vec::from_iter(csv.lines()),
        ["Name,storey.Name", "North wall,Ground floor"]
    );
    let table = folder.json(0, &format!("{command} --column *.* --json"));
    let values = &table["rows"][0]["values"];
    assert_eq!(values["storey.Name"], "Ground floor");
    assert_eq!(values["Qto_WallBaseQuantities.Length"], 5.76);

    let table = folder.json(
        0,
        "query house.ifc IfcWall --concept spatial_containment --json",
    );
    assert_eq!(
        table["rows"][0]["values"]["SpatialElementName"],
        "Ground floor"
    );
    assert_eq!(
        folder.json(0, "query house.ifc IfcDoor --json")["rows"],
        json!([])
    );
    folder.run(2, "query house.ifc IfcAbsent");
    folder.run(2, "query house.ifc IfcWall --concept absent");
    folder.run(2, "query house.ifc IfcWall --csv --json");
}

#[test]
fn extract() {
    let folder = Folder::new();
    folder.run(0, &format!("extract house.ifc {EAST} --output part.ifc"));
    folder.run(0, "validate part.ifc");
    let table = folder.json(0, "query part.ifc IfcWall --json");
    assert_eq!(each(&table["rows"], "id"), json!([51]));
    let streamed = folder.run(0, &format!("extract house.ifc {EAST} -o -"));
    assert!(streamed.contains(EAST) && !streamed.contains(SOUTH));

    folder.run(1, "extract house.ifc IfcDoor -o none.ifc");
    folder.run(2, "extract house.ifc IfcAbsent -o none.ifc");
    folder.run(2, "extract house.ifc IfcWall -o house.ifc");
    assert!(!folder.has("none.ifc") && folder.read("house.ifc") == HOUSE);
}

#[test]
fn compare() {
    let folder = Folder::new();
    let same = folder.json(0, "compare house.ifc house.ifcxml --json");
    for key in ["added", "removed", "changed", "suggestions"] {
        assert_eq!(same[key], json!([]));
    }

    let fresh = "0000000000000000000001";
    folder.write(
        "newer.ifc",
        HOUSE
            .replace("South wall", "Front wall")
            .replace(WEST, fresh),
    );
    assert!(
        folder
            .run(0, "compare house.ifc newer.ifc")
            .contains("Front wall")
    );
    let report = folder.json(0, "compare house.ifc newer.ifc --json");
    assert_eq!(
        [&report["added"], &report["removed"]],
        [&json!([fresh]), &json!([WEST])]
    );
    let changed = find(&report["changed"], "global_id", SOUTH);
    assert_eq!(
        [&changed["class"], &changed["name"]],
        ["IfcWall", "Front wall"]
    );
    let change = find(&changed["changes"], "kind", "attribute");
    assert_eq!(
        [&change["name"], &change["old"], &change["new"]],
        ["Name", "South wall", "Front wall"]
    );
    let suggestion = find(&report["suggestions"], "global_id", fresh);
    assert_eq!(suggestion["old_global_id"], WEST);
    assert_keys(suggestion, "class name changes");

    folder.write("moved.ifc", HOUSE.replace("(6.,0.,0.)", "(6.001,0.,0.)"));
    let report = folder.json(0, "compare house.ifc moved.ifc --json");
    find(
        &find(&report["changed"], "global_id", EAST)["changes"],
        "kind",
        "placement",
    );
    let report = folder.json(0, "compare house.ifc moved.ifc --tolerance 0.01 --json");
    assert_eq!(report["changed"], json!([]));
    folder.run(2, "compare house.ifc moved.ifc --tolerance wide");
}

#[test]
fn verify() {
    let folder = Folder::new();
    let report = folder.json(1, "verify house.ifc house.ids --json --html page.html");
    assert!(folder.read("page.html").contains(SOUTH));
    assert_eq!(
        each(&report["requirements"], "status"),
        json!(["pass", "pass", "fail", "fail"])
    );
    let fire = find(
        &report["requirements"],
        "name",
        "Walls resist fire for 90 minutes",
    );
    assert_keys(fire, "identifier description notes");
    assert_eq!(fire["level"], "mandatory");
    assert_eq!(
        ["applicable", "passed", "failed", "unevaluated"].map(|key| &fire[key]),
        [4, 1, 3, 0]
    );
    let failure = find(&fire["failures"], "global_id", SOUTH);
    assert_keys(failure, "class name expected found message");
    assert_eq!(failure["id"], 34);

    folder.write(
        "met.ifc",
        HOUSE.replace("REI 60", "REI 90").replace("5.76", "4.76"),
    );
    folder.run(0, "verify met.ifc house.ids");
    folder.run(1, "verify met.ifc house.ids walls.mvdxml");
    for (status, exchange, level) in [(1, "Design", "mandatory"), (0, "Tend", "recommended")] {
        let report = folder.json(
            status,
            &format!("verify house.ifc walls.mvdxml --exchange {exchange} --json"),
        );
        assert_eq!(find(&report["requirements"], "level", level)["failed"], 3);
    }

    folder.write("cut.ids", "<ids>");
    folder.run(1, "verify house.ifc cut.ids");
    folder.run(2, "verify house.ifc absent.ids");
    folder.run(2, "verify house.ifc walls.mvdxml --exchange absent");
    folder.run(2, "verify house.ifc house.ids --html house.ifc");
    assert_eq!(folder.read("house.ifc"), HOUSE);
}
