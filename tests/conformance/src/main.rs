//! Runs one check against the reference data: `ifc-conformance CHECK DIR`. It prints its figures.

mod authored;
mod dictionary;
mod elements;
mod files;
mod sample;
mod structs;

use std::path::Path;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [check, data] = &args[..] else {
        bail!("usage: ifc-conformance CHECK DIR")
    };
    let data = Path::new(data);
    let figures = match check.as_str() {
        "dictionary" => dictionary::check(data)?,
        "structs" => structs::check()?,
        "files" => files::check(data)?,
        "elements" => elements::check(data)?,
        "authored" => authored::check()?,
        _ => bail!("there is no check `{check}`"),
    };
    println!("{figures}");
    Ok(())
}
