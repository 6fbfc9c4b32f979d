//! `express subset`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;

use express_runtime::{Dictionary, Model};

use crate::models::{ReadArgs, report_issues};
use crate::outcome::Outcome;

/// List the entities that some models use, as `generate --only` takes them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express subset parts/*.stp --schema AP242.exp --accept-schemas AP203,AP214 > subset.txt
  express generate AP242.exp -o src/ --only @subset.txt

The first model decides which schema all are read with.")]
pub struct Args {
    /// Sample files of the kind that a program is to read
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadArgs,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let mut names: BTreeSet<String> = BTreeSet::new();
    let mut schema: Option<Dictionary> = None;
    for path in &args.models {
        let model: Model = match &schema {
            Some(schema) => Model::from_source(args.reading.source(path)?, schema)?,
            None => args.reading.try_load(path)?.0?,
        };
        report_issues(path, &model);
        let entities = model.instances().flat_map(|it| it.entities());
        let used: BTreeSet<&str> = entities.map(|it| it.name()).collect();
        names.extend(used.into_iter().map(str::to_owned));
        schema = Some(model.dictionary().clone());
    }
    Ok(names.iter().try_for_each(|name| writeln!(out, "{name}"))?)
}
