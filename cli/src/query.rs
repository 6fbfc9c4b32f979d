//! `express query`.

use std::io::{self, Write};

use ifc_tools::{Concept, Key, Selection, Selector, Table};

use crate::models::{ModelArgs, report_warnings};
use crate::outcome::{Failure, Outcome};

/// List the elements of an IFC model that a selector picks, with their values
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express query house.ifc IfcWall
  express query house.ifc IfcWall --concept 'Material Layer Set Usage'
  express query house.ifc 'IfcDoor, location=\"Level 2\"' --column Name --column type.Name
  express query house.ifc 'IfcElement, /Pset_.*Common/.LoadBearing=TRUE' --column GlobalId --column '*.*' --csv")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// Which elements, in IfcOpenShell's selector language
    #[arg(value_name = "SELECTOR")]
    selector: String,
    /// A value to show, such as Name, storey.Name, Pset_WallCommon.FireRating or '*.*'; repeat for
    /// several. The default is id, class, GlobalId and Name
    #[arg(long, value_name = "KEY")]
    column: Vec<String>,
    /// A concept template of IFC 4.3, such as 'Spatial Containment': adds its columns, with a row for
    /// each way in which it fits an element
    #[arg(long, value_name = "NAME")]
    concept: Option<String>,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let selector: Selector = Selector::parse(&args.selector)?;
    let keys: Vec<Key> = args
        .column
        .iter()
        .map(|it| Key::parse(it))
        .collect::<Result<_, _>>()?;
    let concept: Option<Concept> = args
        .concept
        .as_deref()
        .map(Concept::named)
        .transpose()
        .map_err(Failure::usage)?;
    let model = args.input.load()?;
    let selection: Selection<'_> = selector.select(model)?;
    args.input.report_issues(model);
    let table: Table = match concept {
        Some(concept) => concept.table(&selection.instances, &keys)?,
        None => Table::new(&selection.instances, &keys),
    };
    report_warnings(&[&selection.warnings[..], &table.warnings].concat());
    if args.json {
        serde_json::to_writer_pretty(&mut *out, &table).map_err(io::Error::from)?;
        writeln!(out)?;
    } else if args.csv {
        table.write_csv(out)?;
    } else {
        write!(out, "{table}")?;
    }
    Ok(())
}
