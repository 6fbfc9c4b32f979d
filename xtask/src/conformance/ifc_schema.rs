//! The checks that need ifc-schema. They live in `tests/conformance`, since xtask must build without it.

use anyhow::Result;

use super::Data;
use crate::process;

/// Runs one check of `ifc-conformance`.
pub fn run(data: &Data, check: &str) -> Result<String> {
    let build = [
        "test",
        "--quiet",
        "--workspace",
        "--test=ifc-conformance",
        "--",
        check,
    ];
    let figures = process::stdout(process::cargo().args(build).arg(data.path(".")?))?;
    Ok(figures.trim_end().to_owned())
}
