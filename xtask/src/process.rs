//! Runs other programs, and turns their failures into errors that show what they printed.

use std::process::{Command, Output};

use anyhow::{Context, Result, bail};

use crate::workspace;

/// How many lines of a failed program's diagnostics an error repeats.
const SHOWN_LINES: usize = 80;

/// A cargo command that starts in the root of the checkout.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(workspace::root());
    // `cargo run` sets these for us. The build script of ring watches them, so passing them on
    // would rebuild it and all that depends on it.
    for (name, _) in std::env::vars_os() {
        let text: String = name.display().to_string();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(name);
        }
    }
    command
}

/// Runs a command to its end, whatever its exit status.
pub fn output(command: &mut Command) -> Result<Output> {
    command
        .output()
        .with_context(|| format!("cannot start {}", command.get_program().display()))
}

/// Runs a command that must succeed, and gives its standard output.
pub fn stdout(command: &mut Command) -> Result<String> {
    let output = output(command)?;
    if !output.status.success() {
        bail!(
            "{command:?} failed ({})\n{}\n{}",
            output.status,
            excerpt(&output.stderr),
            excerpt(&output.stdout)
        );
    }
    String::from_utf8(output.stdout).with_context(|| format!("{command:?} did not print UTF-8"))
}

/// The start and the end of a long output: compilers put the cause first, test runners last.
pub fn excerpt(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let mut lines: Vec<&str> = text.lines().collect();
    if lines.len() > SHOWN_LINES {
        lines.splice(
            SHOWN_LINES * 3 / 4..lines.len() - SHOWN_LINES / 4,
            ["[...]"],
        );
    }
    lines.join("\n")
}
