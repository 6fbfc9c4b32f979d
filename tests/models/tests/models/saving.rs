//! A save replaces its file whole, or leaves it whole.

use std::fs;

use ifc_schema::ErrorKind;
use ifc_schema::ifc4::{IfcDirection, IfcMaterial};

use crate::{SAMPLE, file, load, text};

#[test]
fn what_part_21_cannot_hold_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("maison d'été.ifc");
    let mut model = load(SAMPLE);
    model.save(&path).unwrap();
    for number in [f64::NAN, f64::INFINITY] {
        let id = model.add(IfcDirection::new(vec![number.into()]));
        let error = model.save(&path).unwrap_err();
        assert_eq!(
            (error.kind(), error.instance_id(), error.path()),
            (ErrorKind::Unwritable, Some(id.number()), Some(&*path))
        );
        model.remove(id).unwrap();
    }
    assert_eq!(
        (
            fs::read_to_string(&path).unwrap(),
            fs::read_dir(&folder).unwrap().count()
        ),
        (file(SAMPLE), 1)
    );
}

#[test]
fn a_failure_names_the_path_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let error = load(SAMPLE)
        .save(folder.path().join("absent/out.ifc"))
        .unwrap_err();
    assert_eq!(
        error.io_error().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );
    assert!(
        error.to_string().contains("out.ifc: cannot save: "),
        "{error}"
    );
    assert_eq!(
        load(SAMPLE).write_to(&mut [0; 100][..]).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (
        folder.path().join("real.ifc"),
        folder.path().join("link.ifc"),
    );
    symlink("real.ifc", &link).unwrap();
    load("").save(&link).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    load(SAMPLE).save(&link).unwrap();
    assert_eq!(
        (
            link.is_symlink(),
            fs::metadata(&real).unwrap().permissions().mode() & 0o777
        ),
        (true, 0o640)
    );
    fs::set_permissions(&real, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(
        load("")
            .save(&link)
            .unwrap_err()
            .message()
            .contains("read-only")
    );
    assert_eq!(fs::read_to_string(&real).unwrap(), file(SAMPLE));
}

#[test]
fn a_header_change_and_a_new_record_keep_the_files_line_ends() {
    let input = file(SAMPLE)
        .replace("FILE_DESCRIPTION(", "FILE_DESCRIPTION (")
        .replace('\n', "\r\n");
    let mut model = ifc_schema::ifc4::Model::from_bytes(input.clone()).unwrap();
    model.header_mut().author = vec!["Zoë".into()];
    model.add(IfcMaterial::new("new".into()));
    let expected = input
        .replace("'','',('')", r"'','',('Zo\X2\00EB\X0\')")
        .replace(
            "ENDSEC;\r\nEND-",
            "#8=IFCMATERIAL('new',$,$);\r\nENDSEC;\r\nEND-",
        );
    assert_eq!(text(&model), expected);
}
