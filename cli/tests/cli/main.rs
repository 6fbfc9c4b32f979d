//! Runs the `express` binary as a user does.

mod check;
mod convert;
mod diff;
mod fmt;
mod frame;
mod generate;
mod imports;
mod inspect;
mod models;
mod tools;
mod validate;
mod xml;

use std::path::PathBuf;
use std::process::Command;

const SHOP: &str = "\
SCHEMA shop;
TYPE money = REAL; END_TYPE;
ENTITY item ABSTRACT; price : OPTIONAL money; END_ENTITY;
ENTITY book SUBTYPE OF (item); authors : LIST [1:?] OF STRING; END_ENTITY;
END_SCHEMA;
";

/// A temporary folder in which `express` runs.
struct Folder(tempfile::TempDir);

/// What one run gave.
#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path(name), text).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A command with these arguments, which are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_express"));
        command
            .args(arguments.split_whitespace())
            .env_remove("EXPRESS_PATH")
            .current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run {
            status: output.status.code().unwrap(),
            stdout,
            stderr,
        }
    }
}

impl Run {
    /// The output of a run that must succeed in silence.
    #[track_caller]
    fn output(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    #[track_caller]
    fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.output()).unwrap()
    }

    #[track_caller]
    fn assert_fails(self, status: i32, message: &str) {
        assert!(
            self.status == status && self.stderr.contains(message),
            "{self:?}"
        );
    }
}
