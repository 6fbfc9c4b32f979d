//! `express generate`.

use std::io::Write;
use std::path::PathBuf;

use express_codegen::Config;

use crate::outcome::{Outcome, note};
use crate::schemas::{Includes, Warnings, names};

/// Generate Rust modules, or a whole crate, from schemas
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express generate library.exp -o src/                  then add `mod library;` to your crate
  express generate ap214.exp -o ap214 --crate ap214 --runtime path/to/this/checkout
  express generate IFC4.exp -o src/ --only IfcWall,IfcSlab
  express generate mim.exp -I modules -I resources -o src/")]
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
    /// Generate only these entities and what they need; `name+` takes the subtypes too, and a file has a
    /// name a line
    #[arg(long, value_name = "A,B|@FILE")]
    only: Vec<String>,
    /// Let the generated `Model` also open files of these schemas, such as AP203,AP214
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    accept_schemas: Vec<String>,
    #[command(flatten)]
    includes: Includes,
    #[command(flatten)]
    warnings: Warnings,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let mut config = Config::new()
        .exported(args.crate_name.is_some())
        .accept_schemas(&args.accept_schemas);
    if let Some(module) = &args.module {
        config = config.module(module);
    }
    if let Some(folder) = &args.docs {
        config = config.docs(folder);
    }
    for list in &args.only {
        config = config.only(names(list)?);
    }
    let mut output = config.generate_from(&args.includes.read(&args.schemas)?)?;
    if let (Some(name), Some(runtime)) = (&args.crate_name, &args.runtime) {
        output = output.into_crate(name, runtime)?;
    }
    for line in output.notes() {
        note(format_args!("note: {line}"));
    }
    output.warnings().for_each(note);
    args.warnings.judge(output.warnings().count())?;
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
