//! `express completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::outcome::Outcome;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express completions bash > ~/.local/share/bash-completion/completions/express
  express completions fish > ~/.config/fish/completions/express.fish")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    // `generate` panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut crate::Cli::command(),
        "express",
        &mut script,
    );
    Ok(out.write_all(&script)?)
}
