//! `express generate`.

use std::io::Write;
use std::path::PathBuf;

use express_codegen::Config;

use crate::outcome::{Failure, Outcome, note};

/// Generate Rust modules, or a whole crate, from schemas
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express generate library.exp -o src/                  then add `mod library;` to your crate
  express generate ap214.exp -o ap214 --crate ap214 --runtime path/to/this/checkout
  express generate IFC4.exp -o src/ --only IfcWall,IfcSlab")]
pub struct Args {
    /// Schema files, or folders of .exp files
    #[arg(value_name = "SCHEMA", required = true)]
    schemas: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Write a whole crate of this name
    #[arg(long = "crate", value_name = "NAME", requires = "runtime")]
    crate_name: Option<String>,
    /// Where the crate gets express-runtime from
    #[arg(long, value_name = "PATH_OR_GIT_URL", requires = "crate_name")]
    runtime: Option<String>,
    /// Generate one module of this name, in place of one named after each schema
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// Add the prose of this folder to the docs: Markdown pages, concept templates or CSV tables
    #[arg(long, value_name = "DIR")]
    docs: Option<PathBuf>,
    /// Generate only these entities and what they need; a file has a name a line
    #[arg(long, value_name = "A,B|@FILE")]
    only: Vec<String>,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let mut config = Config::new().exported(args.crate_name.is_some());
    if let Some(module) = &args.module {
        config = config.module(module);
    }
    if let Some(folder) = &args.docs {
        config = config.docs(folder);
    }
    for list in &args.only {
        config = config.only(names(list)?);
    }
    let mut output = config.generate(&args.schemas)?;
    if let (Some(name), Some(runtime)) = (&args.crate_name, &args.runtime) {
        output = output.into_crate(name, runtime)?;
    }
    output.warnings().for_each(note);
    if let Some(coverage) = output.coverage() {
        note(format_args!("{coverage:#}"));
    }
    output.write_to(&args.output)?;
    for (module, schema) in output.modules() {
        writeln!(
            out,
            "{schema}: module {module} in {}",
            args.output.display()
        )?;
    }
    Ok(())
}

/// The names in a list, or in the file that `@` names, where `#` begins a comment.
fn names(list: &str) -> Outcome<Vec<String>> {
    let mut sources = express_parser::Sources::new();
    let text = match list.strip_prefix('@') {
        Some(path) => {
            // Decoded as a schema is, so that a byte order mark or UTF-16 does no harm.
            sources.add_path(path)?;
            sources.files().first().map_or("", |file| file.text())
        }
        None => list,
    };
    let lines = text.lines().filter_map(|line| line.split('#').next());
    let names = lines
        .flat_map(|line| line.split([',', ' ', '\t']))
        .filter(|name| !name.is_empty());
    let names: Vec<String> = names.map(str::to_owned).collect();
    if names.is_empty() {
        return Err(Failure::usage(format_args!(
            "`--only {list}` names nothing"
        )));
    }
    Ok(names)
}
