//! `express check` on published schemas.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use walkdir::WalkDir;
use xtask::{express, process};

use crate::Data;

/// The `.exp` files in these folders of `schemas/`, in order.
pub fn files(data: &Data, folders: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for folder in folders {
        let before = files.len();
        for entry in WalkDir::new(data.path(&format!("schemas/{folder}"))?).sort_by_file_name() {
            files.extend(
                Some(entry?.into_path())
                    .filter(|path| path.extension().is_some_and(|it| it == "exp")),
            );
        }
        ensure!(files.len() > before, "schemas/{folder} has no .exp file");
    }
    Ok(files)
}

/// Each STEP long form, and each sound draft of IFC, checks with no warning but those on types.
pub fn long_forms(data: &Data) -> Result<String> {
    let mut files = files(data, &["step", "ifc-other"])?;
    files.retain(|path| !path.ends_with("BPie2013.exp"));
    let mut printed = String::new();
    for file in &files {
        let output = process::output(express::command()?.arg("check").arg(file))?;
        ensure!(
            output.status.success()
                && !String::from_utf8_lossy(&output.stderr).contains("warning[W01"),
            "{}",
            process::excerpt(&output.stderr)
        );
        printed += &String::from_utf8(output.stdout)?;
    }
    ensure!(
        printed.contains("ap242_managed_model_based_3d_engineering_mim_lf: ok (1726 entities"),
        "{printed}"
    );
    Ok(format!("{} schemas", files.len()))
}

/// Every short form parses, so there is no list of violations to keep.
pub fn syntax(data: &Data) -> Result<String> {
    let files = files(data, &["iso-resources", "iso-modules"])?;
    let printed = process::stdout(
        express::command()?
            .args(["check", "--syntax-only"])
            .args(&files),
    )?;
    ensure!(
        printed == format!("{} files: no syntax errors\n", files.len()),
        "printed {printed:?}"
    );
    Ok(printed.trim_end().to_owned())
}

/// Parts 41 to 44 resolve together.
pub fn resources(data: &Data) -> Result<String> {
    let mut command = express::command()?;
    command.arg("check");
    for part in 41..=44 {
        command.arg(data.path(&format!("schemas/iso-resources/10303-0{part}.exp"))?);
    }
    let printed = process::stdout(&mut command)?;
    ensure!(printed.contains(" schemas, "), "printed {printed:?}");
    Ok(printed.trim_end().replace('\n', "; "))
}

/// What the model view lost when it was cut from IFC4, by line.
const BPIE_ERRORS: &[(usize, &str)] = &[
    (158, "select `IfcActorSelect` has no members"),
    (162, "select `IfcAxis2Placement` has no members"),
    (196, "select `IfcValue` has no members"),
    (213, "cannot find function `IfcNormalise`"),
    (314, "cannot find function `IfcCurveDim`"),
    (397, "cannot find entity `IfcMaterialDefinition`"),
    // These attributes, and `Rows`, were given the placeholder type IfcStrippedOptional.
    (
        490,
        "the inverse of `Representation`, which cannot refer to",
    ),
    (
        570,
        "the inverse of `HasPropertySets`, which cannot refer to",
    ),
    (894, "no entity has an attribute `RowCells`"),
    (895, "no entity has an attribute `IsHeading`"),
    (896, "no entity has an attribute `IsHeading`"),
    (967, "cannot find function `IfcSameValidPrecision`"),
    (969, "cannot find function `IfcSameAxis2Placement`"),
];

/// One run gives each of BPie2013's errors, and no other.
pub fn bpie(data: &Data) -> Result<String> {
    let path = data.path("schemas/ifc-other/BPie2013.exp")?;
    let output = process::output(express::command()?.arg("check").arg(path))?;
    ensure!(
        output.status.code() == Some(1),
        "ended with {}",
        output.status
    );
    let report = String::from_utf8(output.stderr)?;
    let errors: Vec<_> = report.split("error[").skip(1).collect();
    ensure!(errors.len() == BPIE_ERRORS.len(), "{report}");
    for (error, (line, message)) in errors.iter().zip(BPIE_ERRORS) {
        ensure!(
            error.contains(message) && error.contains(&format!("BPie2013.exp:{line}:")),
            "expected {message} on line {line}: {error}"
        );
    }
    Ok(format!("{} errors in one run", errors.len()))
}
