//! A generated crate compiles, whatever its schemas are called.

use std::path::Path;
use std::process::Command;

use express_codegen::{Config, Sources};

#[test]
fn schemas_may_have_the_names_of_crates_keywords_and_folders() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let names = "runtime_ express_runtime core std crate crate_ fn bin lib main items indices view aux aux_ com1 a__b";
    let long = "long_".repeat(60);
    let mut text = std::fs::read_to_string("../inputs/generator/schema-named-runtime.exp").unwrap();
    for name in names.split(' ').chain([long.as_str()]) {
        text += &format!("SCHEMA {name}; ENTITY thing; END_ENTITY; END_SCHEMA;\n");
    }
    let output = Config::new()
        .exported(true)
        .generate_from(&Sources::from_text("all.exp", &text));
    let output = output
        .unwrap()
        .into_crate("odd--name", here.join("../..").to_str().unwrap());

    let dir = Path::new(env!("CARGO_TARGET_TMPDIR")).join("whole-crate");
    output.unwrap().write_to(&dir).unwrap();
    std::fs::copy(here.join("../../Cargo.lock"), dir.join("Cargo.lock")).unwrap();
    let checked = Command::new(env!("CARGO"))
        .args([
            "check",
            "--offline",
            "--quiet",
            "--target-dir=../compile-fail/target",
        ])
        .current_dir(&dir)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&checked.stderr), "");
    assert!(checked.status.success());

    let root = std::fs::read_to_string(dir.join("src/lib.rs")).unwrap();
    for (folder, module) in [
        ("runtime", "runtime__"),
        ("runtime_", "runtime_"),
        ("_aux", "aux"),
    ] {
        assert!(
            root.contains(&format!("\"{folder}/mod.rs\"]\npub mod {module};")),
            "{root}"
        );
    }
}
