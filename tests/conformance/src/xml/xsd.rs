//! Has xmllint judge what we wrote.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, ensure};
use ifc_schema::Issue;

use crate::Data;

/// A text, and what replaces it.
type Patch = (&'static str, &'static str);

/// For each schema its XSD, and what must be replaced in that for it to compile without a network.
const XSDS: [(&str, &str, &[Patch]); 3] = [
    (
        "IFC2X3",
        "IFC2X3.xsd",
        &[(
            "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL/ex.xsd",
            "ex.xsd",
        )],
    ),
    ("IFC4", "IFC4_ADD2_TC1.xsd", &[]),
    (
        "IFC4X3_ADD2",
        "IFC4X3_DEV_ef03d81.xsd",
        &[
            ("DEV/ef03d81", "ADD2"),
            (r#"itemType="ifc:IfcBinary""#, r#"itemType="xs:hexBinary""#),
            (
                r#"itude" type="ifc:IfcCompound"#,
                r#"itude" type="ifc:List-IfcCompound"#,
            ),
            (
                r#"name="Dimensions" type="ifc:IfcDimensionalExponents""#,
                r#"name="Dimensions" type="ifc:IfcDimensionalExponents" minOccurs="0""#,
            ),
        ],
    ),
];

/// A file that we wrote.
pub struct Written {
    pub path: PathBuf,
    pub warnings: Vec<Issue>,
}

/// Fails on each error of xmllint that no warning of that file foretold.
pub fn judge(
    data: &Data,
    folder: &Path,
    written: &BTreeMap<String, Vec<Written>>,
) -> Result<String> {
    fs::copy(data.path("ifcxml/xsd/ex.xsd")?, folder.join("ex.xsd"))?;
    let (mut valid, mut foretold): (usize, usize) = (0, 0);
    let mut surprises: BTreeSet<String> = BTreeSet::new();
    for (schema, name, patches) in XSDS {
        let mut xsd: String = fs::read_to_string(data.path(&format!("ifcxml/xsd/{name}"))?)?;
        for (old, new) in patches {
            ensure!(xsd.contains(old), "{name} no longer has `{old}`");
            xsd = xsd.replace(old, new);
        }
        fs::write(folder.join(name), xsd)?;
        let files: &[Written] = written
            .get(schema)
            .with_context(|| format!("no model is {schema}"))?;
        let output: Output = Command::new("xmllint")
            .args(["--nonet", "--noout", "--huge", "--schema"])
            .arg(folder.join(name))
            .args(files.iter().map(|it| &it.path))
            .output()
            .context("cannot run xmllint, which is part of libxml2's tools")?;
        let report: String = String::from_utf8_lossy(&output.stderr).into_owned();
        for file in files {
            let path: String = file.path.display().to_string();
            let lines: Vec<&str> = report
                .lines()
                .filter_map(|it| it.strip_prefix(&path))
                .collect();
            if lines == [" validates"] {
                valid += 1;
                continue;
            }
            ensure!(lines.len() > 1, "xmllint did not judge {path}: {report}");
            let text: String = fs::read_to_string(&file.path)?;
            let text: Vec<&str> = text.lines().collect();
            let mut errors = lines[..lines.len() - 1]
                .iter()
                .filter(|it| !is_foretold(it, &text, &file.warnings));
            surprises.extend(
                errors
                    .by_ref()
                    .take(5)
                    .map(|error| format!("{path}{error}")),
            );
            foretold += 1;
        }
    }
    ensure!(
        surprises.is_empty(),
        "{}",
        Vec::from_iter(surprises).join("\n")
    );
    Ok(format!(
        "xmllint passes {valid}, and fails {foretold} on what was warned of"
    ))
}

/// Whether a warning names the XML attribute or the element of an error, the element around that, or
/// the child of one that may have none.
fn is_foretold(error: &str, text: &[&str], warnings: &[Issue]) -> bool {
    let line: usize = line_of(error, text);
    let indent = |line: &str| line.len() - line.trim_start().len();
    let before: &[&str] = &text[..line.min(text.len())];
    let own: &str = before.last().unwrap_or(&"");
    let parent: &str = before
        .iter()
        .rev()
        .find(|it| indent(it) < indent(own))
        .unwrap_or(&"");
    warnings.iter().any(|warning| match warning.attribute() {
        Some(name) => {
            error.contains(&format!("attribute '{name}'"))
                || error.contains(&format!(": element {name}:"))
                || (error.contains("content type is empty")
                    && text.get(line).is_some_and(|it| is_element(it, name)))
                || is_element(parent, name)
        }
        None if warning.message().contains("header's time") => own.contains("time_stamp>"),
        None if warning.message().contains("header's name") => own.contains("name>"),
        None if warning.message().contains("abstract") => error.contains("abstract"),
        None => warning.message().contains("several entities") && error.contains("complexEntity"),
    })
}

/// The line of an error's element. Past line 65535 xmllint gives that of the element's first child.
fn line_of(error: &str, text: &[&str]) -> usize {
    let mut parts = error.split(':').skip(1);
    let line: usize = parts.next().and_then(|it| it.parse().ok()).unwrap_or(1);
    let name: &str = parts.next().unwrap_or("").trim_start_matches(" element ");
    let holds_it = |line: &usize| text.get(line - 1).is_some_and(|it| is_element(it, name));
    match line > usize::from(u16::MAX) {
        true => [line, line - 1].into_iter().find(holds_it).unwrap_or(line),
        false => line,
    }
}

fn is_element(line: &str, name: &str) -> bool {
    let tag: &str = line.trim_start().trim_start_matches(['<', '/']);
    tag.split([' ', '>', '/']).next() == Some(name)
}
