//! The overlays give prose to nearly all of IFC4X3 and IFC4.

use anyhow::{Context, Result, ensure};
use express_codegen::{Config, Coverage, Share};

use crate::Data;

pub fn check(data: &Data) -> Result<String> {
    let new = coverage(data, "IFC4X3_ADD2", "ifc4x3")?;
    let old = coverage(data, "IFC4_ADD2_TC1", "legacy-csv")?;
    for (
        what,
        Share {
            described, total, ..
        },
        percent,
    ) in [
        ("IFC4X3's entities", new.entities, 98),
        ("IFC4X3's types", new.types, 98),
        ("IFC4X3's attributes", new.attributes, 95),
        ("IFC4's entities", old.entities, 95),
    ] {
        ensure!(
            total > 0 && described * 100 >= total * percent,
            "only {described} of {total} of {what} have prose; {percent}% should"
        );
    }
    Ok(format!("IFC4X3: {new}. IFC4: {old}"))
}

fn coverage(data: &Data, schema: &str, overlay: &str) -> Result<Coverage> {
    let config = Config::new().docs(data.path(&format!("docs/{overlay}"))?);
    let output = config.generate(&[data.path(&format!("schemas/ifc/{schema}.exp"))?])?;
    output
        .coverage()
        .cloned()
        .context("there is no coverage report")
}
