//! What `Config::compile` tells cargo.

use std::process::Command;

use express_codegen::{Config, Error, Sources, Warnings};

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/inputs/rules");

/// Runs the test of this name again in a process of its own, where it acts as a build script.
fn printed(test: &str, script: impl Fn(Config) -> Result<(), Error>) -> String {
    if let Some(out) = std::env::var_os("SCRIPT_OUT") {
        script(Config::new().out_dir(out)).unwrap();
        std::process::exit(0);
    }
    let out = tempfile::tempdir().unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args([test, "--nocapture"])
        .env("SCRIPT_OUT", out.path());
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[test]
fn the_folders_and_the_files_that_were_read_are_watched() {
    let printed = printed("were_read_are_watched", |config| {
        let config = config.include(format!("{INPUTS}/unrelated-import/library"));
        config.compile(&[format!("{INPUTS}/unrelated-import/top.exp")])
    });
    let paths = printed
        .lines()
        .filter_map(|it| it.split_once("cargo:rerun-if-changed="));
    let names = paths.map(|(_, path)| path.rsplit(['/', '\\']).next().unwrap());
    assert_eq!(
        Vec::from_iter(names),
        ["top.exp", "library", "top.exp", "needed.exp"]
    );
}

/// The lines of warnings that a build prints for a schema with twelve warnings.
fn warning_lines(test: &str, choose: fn(Config) -> Config) -> Vec<String> {
    let printed = printed(test, |config| {
        let rules = "SELF + 1 > 0;\n".repeat(12);
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.exp");
        std::fs::write(
            &path,
            format!("SCHEMA a; TYPE t = STRING; WHERE {rules} END_TYPE; END_SCHEMA;"),
        )
        .unwrap();
        choose(config).compile(&[path])
    });
    assert!(printed.contains("cargo:rerun-if-changed="), "{printed}");
    let lines = printed
        .lines()
        .filter_map(|it| it.split_once("cargo:warning="));
    lines.map(|(_, line)| line.to_owned()).collect()
}

#[test]
fn warnings_are_summed_up_in_one_line() {
    assert_eq!(
        warning_lines("are_summed_up", |config| config),
        ["schema a has 12 warnings; `Config::warnings` shows or hides them"]
    );
}

#[test]
fn all_warnings_can_be_shown() {
    let lines = warning_lines("can_be_shown", |config| config.warnings(Warnings::All));
    assert_eq!(
        lines
            .iter()
            .filter(|it| it.starts_with("warning[W0201]"))
            .count(),
        12
    );
}

#[test]
fn warnings_can_be_hidden() {
    assert!(warning_lines("can_be_hidden", |config| config.warnings(Warnings::None)).is_empty());
}

#[test]
fn warnings_can_be_denied() {
    let sources = Sources::from_paths([format!("{INPUTS}/misspelt-type-string.exp")]).unwrap();
    assert_eq!(
        Config::new()
            .generate_from(&sources)
            .unwrap()
            .warnings()
            .count(),
        1
    );
    let error = Config::new()
        .deny_warnings(true)
        .generate_from(&sources)
        .unwrap_err();
    assert!(matches!(&error, Error::Schema(found) if found.to_string().contains("W0301")));
}
