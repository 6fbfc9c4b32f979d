//! Misuse of generated types does not compile.
//!
//! `misuse.rs` marks each wrong line with its error code. Codes, unlike the wording of messages,
//! stay the same from one compiler to the next.

use std::fs;
use std::path::Path;
use std::process::Command;

const MISUSE: &str = include_str!("../../compile-fail/misuse.rs");

#[test]
fn exactly_the_marked_lines_are_rejected() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let dir = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compile-fail");
    // Two crates, because `#[non_exhaustive]` binds only other crates.
    let manifest = format!(
        "[workspace]\n[package]\nname = 'library'\nedition = '2024'\n\
         [lib]\npath = {:?}\n[[bin]]\nname = 'misuse'\npath = {:?}\n\
         [dependencies]\nexpress-runtime = {{ path = {:?}, default-features = false }}\n",
        Path::new(env!("OUT_DIR")).join("library/mod.rs"),
        here.join("compile-fail/misuse.rs"),
        here.join("../../runtime"),
    );
    fs::create_dir_all(&dir).unwrap();
    fs::write(dir.join("Cargo.toml"), manifest).unwrap();
    fs::copy(here.join("../../Cargo.lock"), dir.join("Cargo.lock")).unwrap();
    let output = Command::new(env!("CARGO"))
        .args([
            "check",
            "--offline",
            "--message-format=short",
            "--color=never",
            "--target-dir=target",
        ])
        .current_dir(&dir)
        .output()
        .unwrap();

    let report = String::from_utf8_lossy(&output.stderr);
    let errors = report.lines().filter_map(|line| {
        let (number, rest) = line.split_once("misuse.rs:")?.1.split_once(':')?;
        Some((
            number.parse().ok()?,
            rest.split_once("error[")?.1.split_once(']')?.0,
        ))
    });
    let mut errors: Vec<(usize, &str)> = errors.collect();
    errors.sort_unstable();
    errors.dedup();
    let marked = (1..).zip(MISUSE.lines());
    let marked =
        marked.filter_map(|(number, line)| Some((number, line.split_once("// error ")?.1)));
    assert_eq!(errors, marked.collect::<Vec<_>>(), "{report}");
}
