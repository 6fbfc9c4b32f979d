//! A save replaces its file whole, or leaves it whole.

use std::fs;

use express_runtime::ErrorKind;

use crate::workshop::{SAMPLE, add_material, file, from_bytes, load, text};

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
    let mut model = from_bytes(input.clone()).unwrap();
    model.header_mut().author = vec!["Zoë".into()];
    add_material(&mut model, "new");
    let expected = input
        .replace("'','',('')", r"'','',('Zo\X2\00EB\X0\')")
        .replace(
            "ENDSEC;\r\nEND-",
            "#8=MATERIAL('new',$,$);\r\nENDSEC;\r\nEND-",
        );
    assert_eq!(text(&model), expected);
}
