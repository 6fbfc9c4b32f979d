use std::fs;

use crate::{Folder, SHOP};

#[test]
fn check_fails_until_write_has_run() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    let formatted = folder.run("fmt shop.exp").output();
    let run = folder.run("fmt shop.exp --check");
    assert_eq!(
        (run.status, run.stdout.as_str()),
        (1, "shop.exp:2: not formatted\n")
    );
    assert_eq!(fs::read_to_string(folder.path("shop.exp")).unwrap(), SHOP);
    assert_eq!(folder.run("fmt shop.exp --write").output(), "");
    assert_eq!(
        fs::read_to_string(folder.path("shop.exp")).unwrap(),
        formatted
    );
    assert_eq!(folder.run("fmt shop.exp --check").output(), "");
}

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    let folder = Folder::with(&[]);
    fs::write(
        folder.path("a.exp"),
        b"schema a; -- \x80 \xdf\r\nend_schema;",
    )
    .unwrap();
    folder.run("fmt a.exp --write").output();
    assert_eq!(
        fs::read(folder.path("a.exp")).unwrap(),
        b"SCHEMA a; -- \x80 \xdf\r\n\r\nEND_SCHEMA;\r\n"
    );
}

#[test]
fn write_leaves_a_file_with_errors_alone() {
    let folder = Folder::with(&[("cut.exp", &SHOP[..50])]);
    folder.run("fmt cut.exp --write").assert_fails(1, "E0104");
    assert_eq!(
        fs::read_to_string(folder.path("cut.exp")).unwrap(),
        SHOP[..50]
    );
}

#[cfg(unix)]
#[test]
fn write_follows_a_link_and_keeps_the_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    fs::set_permissions(folder.path("shop.exp"), fs::Permissions::from_mode(0o664)).unwrap();
    symlink("shop.exp", folder.path("link.exp")).unwrap();
    folder.run("fmt link.exp --write").output();
    folder.run("fmt shop.exp --check").output();
    assert!(folder.path("link.exp").is_symlink());
    assert_eq!(
        fs::metadata(folder.path("shop.exp"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o664
    );
}
