//! The marked block of ifc-schema's `Cargo.toml`: a feature for each release.

use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::fetch;
use crate::manifest::Manifest;

const BEGIN: &str = "# BEGIN generated";
const END: &str = "# END generated";

/// The file's new text, unless it is current.
pub fn updated(path: &Path, manifest: &Manifest) -> Result<Option<String>> {
    let old = String::from_utf8(fetch::read(path)?)?;
    let new = with_block(&old, manifest).with_context(|| format!("in {}", path.display()))?;
    Ok((new != old).then_some(new))
}

/// The block ends inside `[features]`, so hand-written features follow it.
fn with_block(text: &str, manifest: &Manifest) -> Result<String> {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let find = |marker| lines.iter().position(|line| line.starts_with(marker));
    let inside = match (find(BEGIN), find(END)) {
        (Some(begin), Some(end)) if begin < end => begin + 1..end,
        _ => bail!("the lines `{BEGIN}` and `{END}` must mark the place of the features"),
    };
    let head = [
        "[package.metadata.docs.rs]",
        "all-features = true",
        "rustdoc-args = [\"--cfg\", \"docsrs\"]",
        "targets = [\"x86_64-unknown-linux-gnu\"]",
        "",
        "[features]",
    ];
    let mut block = Vec::from(head.map(str::to_owned));
    block.push(format!("default = [\"{}\", \"convert\"]", manifest.default));
    block.extend(
        manifest
            .releases
            .iter()
            .map(|release| format!("{} = []", release.module)),
    );
    lines.splice(inside, block);

    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let new = lines.join(line_end) + line_end;
    new.parse::<toml_edit::DocumentMut>()
        .context("the generated block clashes with a hand-written line")?;
    Ok(new)
}
