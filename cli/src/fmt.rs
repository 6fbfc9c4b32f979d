//! `express fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use express_host::file::{self, Content};
use express_parser::{SourceFile, format};

use crate::outcome::{Failure, Outcome};
use crate::schemas::Includes;

/// Lay a schema out in one standard way, keeping every remark
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express fmt library.exp | less
  express fmt library.exp --write
  express fmt schemas/ --check")]
pub struct Args {
    /// Schema files, or folders of .exp files
    #[arg(value_name = "SCHEMA", required = true)]
    schemas: Vec<PathBuf>,
    /// Replace each file, in its own encoding and with its own line ends
    #[arg(long, conflicts_with = "check")]
    write: bool,
    /// Change nothing; list the files that are not formatted, and fail if there are any
    #[arg(long)]
    check: bool,
    // Formatting needs no import, but a script may pass the same folders to every command.
    #[command(flatten)]
    includes: Includes,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let sources = args.includes.read(&args.schemas)?;
    let texts = format(&sources)?;
    if !args.write && !args.check {
        return Ok(out.write_all(texts.join("\n").as_bytes())?);
    }
    let files = sources.files().iter().zip(&texts);
    let mut changed = files.filter(|(file, text)| file.text() != *text).peekable();
    if args.write {
        return changed.try_for_each(|(file, text)| write(file, text));
    }
    if changed.peek().is_none() {
        return Ok(());
    }
    for (file, text) in changed {
        let same_lines = file
            .text()
            .lines()
            .zip(text.lines())
            .take_while(|(a, b)| a == b);
        writeln!(
            out,
            "{}:{}: not formatted",
            file.name(),
            same_lines.count() + 1
        )?;
    }
    Err(Failure::input(
        "run `express fmt --write` to format these files",
    ))
}

fn write(file: &SourceFile, text: &str) -> Outcome {
    let name = file.name();
    let damaged = || {
        Failure::input(format_args!(
            "{name} has bytes that are not text, which writing it would lose"
        ))
    };
    let bytes = file.encode(text).ok_or_else(damaged)?;
    let path = file.path().unwrap_or(Path::new(name));
    replace(path, &bytes)
        .map_err(|error| Failure::usage(format_args!("cannot write {name}: {error}")))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if !path.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    file::replace(path, Content::Precious, |file| file.write_all(bytes))
}
