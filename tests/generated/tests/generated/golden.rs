//! The example schema's output is the committed one, which this crate also compiles.

use std::fs;

use express_codegen::Config;
use generated_tests::golden::{Book, Model};

const SCHEMA: &str = "../../schemas/examples/library.exp";
const ADVICE: &str = "if that is intended, run\n  \
    cargo run -p express-cli -- generate schemas/examples/library.exp -o tests/generated/golden";

#[test]
fn the_output_is_the_golden_one() {
    let output = Config::new().generate(&[SCHEMA]).unwrap();
    for (path, contents) in output.files() {
        let golden = fs::read(std::path::Path::new("golden").join(path));
        assert!(
            golden.is_ok_and(|golden| golden == contents),
            "{path:?} differs; {ADVICE}"
        );
    }
    let entries = walkdir::WalkDir::new("golden")
        .into_iter()
        .map(Result::unwrap);
    let count = entries.filter(|entry| entry.file_type().is_file()).count();
    assert_eq!(
        count,
        output.files().count(),
        "files are no longer generated; {ADVICE}"
    );
}

#[test]
fn line_ends_and_paths_do_not_change_the_output() {
    let dir = tempfile::tempdir().unwrap();
    let copy = dir.path().join("another näme.exp");
    fs::write(
        &copy,
        fs::read_to_string(SCHEMA).unwrap().replace('\n', "\r\n"),
    )
    .unwrap();
    let [original, copy] =
        [SCHEMA.into(), copy].map(|path| Config::new().generate(&[path]).unwrap());
    assert!(original.files().eq(copy.files()));
}

#[test]
fn the_golden_code_reads_the_example() {
    assert_eq!(
        Model::from_bytes(crate::LIBRARY_MODEL)
            .unwrap()
            .all::<Book>()
            .count(),
        3
    );
}
