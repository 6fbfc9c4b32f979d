//! `express diff`.

use std::io::Write;
use std::path::PathBuf;

use express_codegen::lower;
use express_parser::check;
use express_parser::diff::Diff;
use express_runtime::convert::draft_table;

use crate::outcome::Outcome;
use crate::schemas::{Includes, note_editions};

/// Report what changed between two versions of a schema, and what that may break
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express diff IFC4.exp IFC4X3_ADD2.exp > changes.md
  express diff v1/ v2/ --json | jq .removed
  express diff tools-v1.exp tools-v2.exp --table > v1.txt

The exit status is 0 whether or not they differ.")]
pub struct Args {
    /// The old schema: a file, or a folder of .exp files
    old: PathBuf,
    /// The new schema
    new: PathBuf,
    /// Print JSON in place of Markdown
    #[arg(long)]
    json: bool,
    /// Print a table for `express convert` to start from: a comment with a suggested verdict for each difference
    /// that could lose data
    #[arg(long, conflicts_with = "json")]
    table: bool,
    #[command(flatten)]
    includes: Includes,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let (old, new) = (
        args.includes.read(&[&args.old])?,
        args.includes.read(&[&args.new])?,
    );
    let (old, new) = (check(&old)?, check(&new)?);
    [&old, &new].into_iter().for_each(note_editions);
    if args.table {
        let draft = draft_table(&lower(&old), &lower(&new), "")?;
        let advice = if draft.is_empty() {
            "Nothing needs a decision."
        } else {
            "To accept a suggestion, remove its first `#`."
        };
        return Ok(write!(
            out,
            "## From {} to {}. {advice}\n{draft}",
            old.name(),
            new.name()
        )?);
    }
    let diff = Diff::new(&old, &new);
    if args.json {
        writeln!(out, "{}", diff.to_json())?;
    } else {
        write!(out, "{diff}")?;
    }
    Ok(())
}
