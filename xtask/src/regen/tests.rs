//! Regen on a crate of one tiny release. No input has an address, so nothing is downloaded.

use tempfile::TempDir;

use super::*;

const SCHEMA: &str = "SCHEMA Tiny; ENTITY wall; END_ENTITY; END_SCHEMA;";
const CARGO_TOML: &str = "[package]\n# BEGIN generated\n# END generated\nserde = []\n";

struct Setup(TempDir);

impl Setup {
    /// A crate that has been generated once.
    fn new() -> Self {
        let setup = Self(TempDir::new().unwrap());
        let hash = manifest::hash(SCHEMA.as_bytes());
        let release = format!(
            "name = 'T'\nmodule = 'tiny'\nschema = {{ file = 't.exp', sha256 = '{hash}' }}"
        );
        setup.write(
            "manifest.toml",
            &format!("default = 'tiny'\n[[release]]\n{release}\n"),
        );
        setup.write("given/t.exp", SCHEMA);
        setup.write("crate/Cargo.toml", CARGO_TOML);
        setup.write("crate/src/lib.rs", "by hand");
        setup.regen(false, None).unwrap();
        setup
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    fn generated(&self) -> Files {
        read_generated(&self.0.path().join("crate")).unwrap()
    }

    fn regen(&self, check: bool, update: Option<&str>) -> Result<(), String> {
        let path = |name| self.0.path().join(name);
        let inputs = fetch::Args {
            from: Some(path("given")),
            offline: true,
            manifest: path("manifest.toml"),
        };
        let args = Args {
            inputs,
            check,
            update: update.map(str::to_owned),
            krate: path("crate"),
            faults: false,
            accept_losses: false,
            prose: false,
        };
        run(&args).map_err(|error| format!("{error:#}"))
    }
}

#[test]
fn module_feature_and_list_follow_from_the_entry() {
    let setup = Setup::new();
    assert!(setup.generated().contains_key(Path::new("tiny/mod.rs")));
    let features =
        "[features]\ndefault = [\"tiny\", \"convert\"]\ntiny = []\n# END generated\nserde = []\n";
    assert!(setup.read("crate/Cargo.toml").ends_with(features));
    let list = setup.read("crate/src/generated/releases.rs");
    assert!(
        list.contains(r#"tiny "tiny" Tiny "Tiny" "generated/tiny/mod.rs""#),
        "{list}"
    );
    assert_eq!(setup.read("crate/src/lib.rs"), "by hand");
    setup.regen(true, None).unwrap();
}

#[test]
fn the_table_of_an_xsd_outlives_that_file() {
    let setup = Setup::new();
    let xsd = "<schema targetNamespace='urn:t'><element name='top' substitutionGroup='uos'/>
        <complexType name='wall'><complexContent><extension base='Entity'/></complexContent></complexType></schema>";
    let (manifest, hash) = (setup.read("manifest.toml"), manifest::hash(xsd.as_bytes()));
    let pin = |hash: &str| {
        setup.write(
            "manifest.toml",
            &format!("{manifest}xsd = {{ file = 't.xsd', sha256 = '{hash}' }}"),
        )
    };
    pin(&hash);
    setup.write("given/t.xsd", xsd);
    setup.regen(false, None).unwrap();
    assert!(
        setup
            .read("crate/src/generated/tiny/xml.txt")
            .ends_with("root top\nnamespace urn:t\n")
    );
    fs::remove_file(setup.0.path().join("given/t.xsd")).unwrap();
    setup.regen(true, None).unwrap();
    pin("another");
    assert!(
        setup
            .regen(true, None)
            .unwrap_err()
            .contains("cannot get t.xsd")
    );
}

#[test]
fn check_names_what_regen_then_mends() {
    for (path, text, message) in [
        (
            "crate/src/generated/old/mod.rs",
            "",
            "stale: src/generated/old",
        ),
        (
            "crate/src/generated/releases.rs",
            "",
            "differs: src/generated/releases.rs",
        ),
        ("crate/Cargo.toml", CARGO_TOML, "differs: Cargo.toml"),
    ] {
        let setup = Setup::new();
        let before = setup.generated();
        setup.write(path, text);
        assert!(setup.regen(true, None).unwrap_err().contains(message));
        assert_eq!(setup.read(path), text);
        setup.regen(false, None).unwrap();
        setup.regen(true, None).unwrap();
        assert!(setup.generated() == before);
    }
}

#[test]
fn a_changed_input_needs_update() {
    let setup = Setup::new();
    let before = setup.generated();
    let changed = SCHEMA.replace("wall", "road");
    setup.write("given/t.exp", &changed);
    assert!(setup.regen(false, None).unwrap_err().contains("--update"));
    assert!(setup.generated() == before);

    setup.regen(false, Some("tiny")).unwrap();
    assert!(
        setup
            .read("manifest.toml")
            .contains(&manifest::hash(changed.as_bytes()))
    );
    let summary = summary::of_names("tiny", &before, &setup.generated());
    assert_eq!(summary, "  1 added: Road\n  1 removed: Wall\n");
    setup.regen(true, None).unwrap();
}

#[test]
fn a_failed_update_leaves_the_output_and_the_manifest() {
    let setup = Setup::new();
    let before = (setup.generated(), setup.read("manifest.toml"));
    setup.write(
        "given/t.exp",
        "SCHEMA Tiny; ENTITY wall; x : nowhere; END_ENTITY; END_SCHEMA;",
    );
    assert!(
        setup
            .regen(false, Some("tiny"))
            .unwrap_err()
            .contains("nowhere")
    );
    assert!((setup.generated(), setup.read("manifest.toml")) == before);
}

#[test]
fn a_release_that_follows_another_needs_a_decision_on_each_difference() {
    let (setup, later) = (
        Setup::new(),
        "SCHEMA Later; ENTITY screen; END_ENTITY; END_SCHEMA;",
    );
    let hash = manifest::hash(later.as_bytes());
    let entry = format!(
        "[[release]]\nname = 'L'\nmodule = 'later'\nfollows = 'tiny'\nschema = {{ file = 'l.exp', sha256 = '{hash}' }}"
    );
    setup.write("manifest.toml", &(setup.read("manifest.toml") + &entry));
    setup.write("given/l.exp", later);
    let error = setup.regen(false, None).unwrap_err();
    assert!(
        error.contains("tiny-to-later.txt:\n  undecided: entity wall"),
        "{error}"
    );

    let table =
        |name: &str, text: &str| setup.write(&format!("crate/src/convert/tables/{name}.txt"), text);
    table("tiny-to-later", "entity wall => as screen");
    table(
        "later-to-tiny",
        "entity screen => as wall\nentity door => lost",
    );
    let error = setup.regen(false, None).unwrap_err();
    assert!(
        error.contains("line 2: entity door matches nothing"),
        "{error}"
    );
    table("later-to-tiny", "entity screen => as wall");
    assert_eq!(setup.regen(false, None), Ok(()));
}

#[test]
fn the_glossary_comes_first_and_a_key_that_matches_nothing_fails() {
    let setup = Setup::new();
    setup.write(
        "glossary/things.txt",
        "# Things\nwall\n    Stands in a <shed>. Deprecated since IFC4.\n",
    );
    setup.regen(false, None).unwrap();
    for folder in ["entities", "views"] {
        let text = setup.read(&format!("crate/src/generated/tiny/{folder}/wall.rs"));
        let first = text.lines().find(|it| it.starts_with("///")).unwrap();
        assert!(
            first.starts_with("/// **Deprecated.** Stands in a ") && !first.contains(" <shed>"),
            "{first}"
        );
    }
    assert!(
        setup
            .read("crate/src/generated/tiny/overview.md")
            .contains("Things (1)")
    );

    setup.write(
        "glossary/others.txt",
        "# Others\n\nwall.colour\n    How it looks.\n",
    );
    let error = setup.regen(false, None).unwrap_err();
    assert!(error.contains("others.txt:3: wall.colour"), "{error}");
}
