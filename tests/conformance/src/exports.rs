//! Every real export in `corpus/` loads, and saves byte for byte.

use anyhow::{Context, Result, ensure};
use ifc_schema::{ReadOptions, Source};
use xtask::{express, process};

use crate::Data;

/// Files that have a warning which shows that they were read in the right way.
const WARNINGS: [(&str, &str); 7] = [
    ("solidworks-part.step", "--encoding gbk"),
    ("old-ifc2x.ifc", "IFC2X_FINAL, which is read as IFC2X3"),
    ("terrain-ifc4x1.ifc", "IFC4X1, which is read as IFC4"),
    (
        "japanese-broken-escapes-ifc2x3.ifc",
        "characters were recovered",
    ),
    (
        "eight_cyl.stp",
        "AP214IS, which is read as AUTOMOTIVE_DESIGN",
    ),
    ("mainbodyback.stp", "ED2_MIM_LF, which is read as Ap203_"),
    (
        "DE9-Male.step",
        "SHAPE_APPEARANCE_LAYER_MIM, which is not at hand",
    ),
];

pub fn check(data: &Data) -> Result<String> {
    let sources: String = std::fs::read_to_string(data.path("corpus/sources.tsv")?)?;
    let (mut files, mut warned) = (0, 0);
    for row in sources.lines().skip(1) {
        let columns: Vec<&str> = row.split('\t').collect();
        let (name, path) = (columns[0], data.path(columns[0])?);
        let mut command = express::command()?;
        command.arg("rewrite").arg(&path).args(["-o", "-"]);
        if let Some(schema) = columns.get(3) {
            let schema = data
                .path(&format!("schemas/step/{schema}"))
                .or_else(|_| data.path(&format!("corpus/schemas/{schema}")))?;
            command.arg("--schema").arg(schema);
        }
        let output = process::output(&mut command)?;
        let said = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{said}");
        ensure!(
            output.stdout == std::fs::read(&path)?,
            "saving changes {name}"
        );
        match WARNINGS.iter().find(|(file, _)| name.ends_with(file)) {
            Some((_, words)) => {
                ensure!(said.contains(words), "{name} lacks `{words}`: {said}");
                warned += 1;
            }
            None => ensure!(
                !said.contains("--encoding"),
                "western text is doubted: {said}"
            ),
        }
        files += 1;
    }
    ensure!(
        warned == WARNINGS.len(),
        "a file is missing from the corpus"
    );
    japanese(data)?;
    Ok(format!("{files} files"))
}

/// The runs hold a byte order mark and a zero byte around each character.
fn japanese(data: &Data) -> Result<()> {
    let path = data.path("corpus/ifc/japanese-broken-escapes-ifc2x3.ifc")?;
    let model = ifc_schema::AnyModel::from_source(Source::open(path, &ReadOptions::new())?)?;
    let kind = model.instance(13_799_561)?.attribute("ObjectType")?;
    let kind: &str = kind.as_str().context("the door has no ObjectType")?;
    ensure!(kind == "ドア", "the door is a {kind}");
    Ok(())
}
