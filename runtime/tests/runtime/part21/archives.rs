//! Zipped models.

use std::io::{Cursor, Read, Write};

use express_runtime::{ErrorKind, Model, ReadOptions, Source};
use zip::write::SimpleFileOptions;

use crate::workshop::{SAMPLE, WORKSHOP, file, from_bytes, load_with, name};

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn an_archive_keeps_its_other_files() {
    let input = zipped(&[
        ("textures/brick.png", b"pixels"),
        ("House.IFC", file(SAMPLE).as_bytes()),
    ]);
    let mut model = from_bytes(input.clone()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.ifczip");
    model.save(&path).unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), input);

    model.set(4, "Name", "new").unwrap();
    model.save(&path).unwrap();
    let source = Source::open(&path, &ReadOptions::new()).unwrap();
    assert_eq!(
        name(&Model::from_source(source, &WORKSHOP).unwrap(), 4),
        "new"
    );
    let mut texture = String::new();
    let mut archive = zip::ZipArchive::new(std::fs::File::open(&path).unwrap()).unwrap();
    archive
        .by_name("textures/brick.png")
        .unwrap()
        .read_to_string(&mut texture)
        .unwrap();
    assert_eq!(
        (texture.as_str(), archive.by_name("House.IFC").is_ok()),
        ("pixels", true)
    );
}

#[test]
fn archives_that_are_refused() {
    let model = file(SAMPLE);
    let whole = zipped(&[("a.ifc", model.as_bytes())]);
    let cases = [
        (zipped(&[("a.ifc", b""), ("b.ifc", b"")]), "several models"),
        (zipped(&[("a.txt", b""), ("b.txt", b"")]), "holds no .ifc"),
        (zipped(&[("a.ifcxml", b"<ifcXML/>")]), "ifcXML"),
        (whole[..whole.len() / 2].to_vec(), "cannot be unpacked"),
    ];
    for (input, words) in cases {
        assert!(
            from_bytes(input).unwrap_err().message().contains(words),
            "{words}"
        );
    }
    assert_eq!(
        load_with(whole, ReadOptions::new().max_unzipped_bytes(100))
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}
