use std::process::Stdio;

use crate::{Folder, SHOP};

#[test]
fn wrong_usage_and_unreadable_paths_give_2() {
    let folder = Folder::with(&[("shop.exp", SHOP), ("empty/notes.txt", "")]);
    folder.run("").assert_fails(2, "Usage");
    folder.run("check").assert_fails(2, "<SCHEMA>");
    folder
        .run("fmt shop.exp --write --check")
        .assert_fails(2, "cannot be used with");
    folder
        .run("check absent.exp")
        .assert_fails(2, "cannot read absent.exp");
    folder
        .run("inspect empty")
        .assert_fails(2, "the folder has no .exp file");
    folder
        .run("diff shop.exp absent.exp")
        .assert_fails(2, "cannot read absent.exp");
}

#[test]
fn the_help_of_every_subcommand_has_examples() {
    let folder = Folder::with(&[]);
    let help = folder.run("--help").output();
    let lists = help.split("\n\n").filter(|it| {
        it.to_lowercase()
            .lines()
            .next()
            .unwrap()
            .contains("commands")
    });
    let names = Vec::from_iter(
        lists
            .flat_map(|it| it.lines().skip(1))
            .filter_map(|it| it.split_whitespace().next()),
    );
    assert!(
        help.contains("Commands for schemas") && names.contains(&"verify"),
        "{help}"
    );
    assert!(names.contains(&"check"), "{help}");
    for name in names {
        assert!(
            folder
                .run(&format!("{name} --help"))
                .output()
                .contains(&format!("\n  express {name} ")),
            "{name}"
        );
    }
}

#[test]
fn completions_name_the_options() {
    assert!(
        Folder::with(&[])
            .run("completions bash")
            .output()
            .contains("--syntax-only")
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("shop.exp", SHOP)]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder
        .command("inspect shop.exp")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
