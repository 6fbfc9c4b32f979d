//! Zipped models.

use std::io::{Cursor, Read, Write};

use express_runtime::{ErrorKind, Model, ReadOptions, Source};
use zip::write::SimpleFileOptions;

use crate::workshop::{SAMPLE, WORKSHOP, file, from_bytes, load_with, name, text};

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
    // Offsets in an entry of the central directory.
    const FLAGS: usize = 8;
    const METHOD: usize = 10;
    const CHECKSUM: usize = 16;
    let changed = |offset: usize| {
        let mut bytes = whole.clone();
        bytes[whole
            .windows(4)
            .rposition(|it| it == b"PK\x01\x02")
            .unwrap()
            + offset] ^= 1;
        bytes
    };
    let cases = [
        (zipped(&[("a.ifc", b""), ("b.ifc", b"")]), "several models"),
        (zipped(&[("a.txt", b""), ("b.txt", b"")]), "holds no .ifc"),
        #[cfg(not(feature = "xml"))]
        (zipped(&[("a.ifcxml", b"<ifcXML/>")]), "the `xml` feature"),
        (whole[..whole.len() / 2].to_vec(), "cannot be unpacked"),
        (changed(CHECKSUM), "checksum is wrong"),
        (changed(FLAGS), "needs a password"),
        (changed(METHOD), "not with Deflate"),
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

fn entries(path: &std::path::Path) -> Vec<String> {
    let archive = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    archive
        .file_names()
        .map(|it| it.unwrap().into_owned())
        .collect()
}

#[test]
fn the_entry_ends_in_the_extension_of_a_model() {
    let (folder, plain) = (tempfile::tempdir().unwrap(), file(SAMPLE));
    let misnamed = zipped(&[("house.v2", plain.as_bytes())]);
    for (input, name, entry) in [
        (plain.as_bytes(), "house.v2.ifczip", "house.v2.ifc"),
        (plain.as_bytes(), "house.IFC.ifczip", "house.IFC"),
        (plain.as_bytes(), "part.1.zip", "part.1.stp"),
        (plain.as_bytes(), "part.step.stpz", "part.step"),
        (&misnamed[..], "again.ifczip", "house.v2.ifc"),
    ] {
        let path = folder.path().join(name);
        from_bytes(input).unwrap().save(&path).unwrap();
        assert_eq!(entries(&path), [entry]);
    }
}

#[test]
fn the_root_of_an_archive_is_its_model() {
    let input = zipped(&[
        ("other.p21", b""),
        ("ISO-10303.p21", file(SAMPLE).as_bytes()),
    ]);
    assert_eq!(from_bytes(input).unwrap().len(), 7);
}

#[test]
fn gzip_files_are_written_and_read() {
    let (folder, model) = (
        tempfile::tempdir().unwrap(),
        from_bytes(file(SAMPLE)).unwrap(),
    );
    let path = folder.path().join("a.stp.GZ");
    model.save(&path).unwrap();
    let packed = std::fs::read(&path).unwrap();
    assert!(packed.starts_with(b"\x1f\x8b"));
    assert_eq!(text(&from_bytes(packed.clone()).unwrap()), file(SAMPLE));
    let cut = from_bytes(&packed[..packed.len() - 4]);
    assert_eq!(cut.unwrap_err().kind(), ErrorKind::Truncated);
    let large = load_with(packed, ReadOptions::new().max_unzipped_bytes(100));
    assert_eq!(large.unwrap_err().kind(), ErrorKind::Limit);
}
