//! Large inputs, made from the reference data.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::{Bench, kept};
use crate::process;

pub const IFC4: &str = "schemas/ifc/IFC4_ADD2_TC1.exp";
pub const IFC4X3: &str = "schemas/ifc/IFC4X3_ADD2.exp";

/// A real export.
pub struct Export {
    pub name: &'static str,
    pub path: &'static str,
    /// The module of ifc-schema that reads it.
    pub release: &'static str,
}

pub const HOUSE: Export = Export {
    name: "house",
    path: "models/real/archicad-house-ifc4.ifc",
    release: "ifc4",
};
pub const REVIT: Export = Export {
    name: "Revit office",
    path: "models/real/revit-office-ifc2x3.ifc",
    release: "ifc2x3",
};
pub const TEKLA: Export = Export {
    name: "Tekla structure",
    path: "models/real/tekla-structure-ifc2x3.ifc",
    release: "ifc2x3",
};

/// An export repeated up to a size, with a fault in its last record.
pub struct Scaled {
    pub label: String,
    pub path: PathBuf,
    pub release: &'static str,
    pub megabytes: f64,
    /// The id of the faulty record.
    pub planted: String,
}

pub fn scaled(bench: &Bench, export: &Export, megabytes: u32) -> Result<Scaled> {
    let path = kept(&format!(
        "data/{}-{megabytes}.ifc",
        export.name.replace(' ', "-")
    ));
    // Written last, so it also says that the model is whole.
    let id_file = path.with_extension("planted");
    if !id_file.exists() || !path.exists() {
        process::stdout(
            Command::new("python3")
                .args([
                    &bench.data.path("tools/scale-model")?,
                    &bench.data.path(export.path)?,
                    &path,
                ])
                .arg(megabytes.to_string()),
        )?;
        fs::write(&id_file, plant_fault(&path)?.to_string())?;
    }
    Ok(Scaled {
        label: format!("{megabytes} MB {}", export.name),
        release: export.release,
        megabytes: fs::metadata(&path)?.len() as f64 / 1e6,
        planted: fs::read_to_string(id_file)?,
        path,
    })
}

/// Appends a record that only a check against the schema finds wrong, and gives its id.
///
/// The file is read line by line, since a child's peak memory starts from ours.
fn plant_fault(path: &Path) -> Result<u64> {
    let mut file = File::options().read(true).write(true).open(path)?;
    let (mut id, mut offset, mut end_of_data) = (0, 0, None);
    for line in BufReader::new(&file).split(b'\n') {
        let line = line?;
        if let Some(rest) = line.strip_prefix(b"#") {
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit());
            id = id.max(1 + digits.fold(0, |id, digit| id * 10 + u64::from(digit - b'0')));
        } else if line.starts_with(b"ENDSEC") {
            end_of_data = Some(offset);
        }
        offset += line.len() as u64 + 1;
    }
    let end_of_data = end_of_data.context("no line starts with ENDSEC")?;
    file.set_len(end_of_data)?;
    file.seek(SeekFrom::End(0))?;
    writeln!(
        file,
        "#{id}=IFCDIRECTION('planted');\nENDSEC;\nEND-ISO-10303-21;"
    )?;
    Ok(id)
}

/// One schema with ten copies of IFC4X3's declarations, each copy under its own names.
pub fn tenfold_schema(bench: &Bench) -> Result<PathBuf> {
    let text = fs::read_to_string(bench.data.path(IFC4X3)?)?;
    let (_, body) = text
        .split_once("SCHEMA IFC4X3_ADD2;")
        .context("no SCHEMA line")?;
    let (body, _) = body
        .rsplit_once("END_SCHEMA;")
        .context("no END_SCHEMA line")?;
    let copies: String = (1..10)
        .map(|n| body.replace("Ifc", &format!("Ifc{n}")))
        .collect();
    let path = kept("data/tenfold.exp");
    fs::write(
        &path,
        format!("SCHEMA IFC4X3_ADD2;{body}{copies}END_SCHEMA;\n"),
    )?;
    Ok(path)
}
