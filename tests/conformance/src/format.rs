//! `express fmt` on every published schema that parses.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xtask::{express, process, scratch};

use crate::exp_text::{self, atoms, is_remark};
use crate::{Data, corpus};

/// Keywords and built-in functions whose case is changed. No published name is one of them.
const KEYWORDS: &str = "abstract and array derive else end_entity end_function end_if end_type entity exists \
    function if in inverse list local not of oneof optional or query repeat return schema select self set \
    sizeof subtype supertype then true type typeof unique use where";

pub fn check(data: &Data) -> Result<String> {
    let mut files = corpus::files(
        data,
        &["ifc", "ifc-other", "step", "iso-resources", "iso-modules"],
    )?;
    files.retain(|path| !path.ends_with("BPie2013.exp"));
    let copy = scratch::folder("format")?.join("copy.exp");
    let mut remarks = 0;
    for file in &files {
        remarks += check_file(file, &copy).with_context(|| file.display().to_string())?;
    }
    Ok(format!(
        "{} files keep their tokens and {remarks} remarks, are stable, and ignore spacing and case",
        files.len()
    ))
}

fn check_file(file: &Path, copy: &Path) -> Result<usize> {
    let format = |path: &Path| process::stdout(express::command()?.arg("fmt").arg(path));
    let (original, formatted) = (exp_text::read(file)?, format(file)?);
    // The same tokens parse to the same tree, and the same order keeps each remark with its item.
    let (before, after) = (content(&original), content(&formatted));
    let same = |a: &str, b: &str| {
        a == b || !is_remark(a) && !a.starts_with('\'') && a.to_ascii_uppercase() == b
    };
    let changed = before.iter().zip(&after).find(|(a, b)| !same(a, b));
    ensure!(
        changed.is_none() && before.len() == after.len(),
        "changed {changed:?}"
    );
    for (what, text) in [
        ("a second pass", &formatted),
        ("other spacing and case", &respaced(&original)),
    ] {
        std::fs::write(copy, text)?;
        ensure!(
            format(copy)? == formatted,
            "{what} gives other output; see {}",
            copy.display()
        );
    }
    Ok(before.iter().filter(|atom| is_remark(atom)).count())
}

fn content(text: &str) -> Vec<&str> {
    atoms(text)
        .into_iter()
        .filter(|atom| !atom.trim().is_empty())
        .collect()
}

/// The text with other space between all tokens, and keywords in another case. The space before a
/// remark stays, since it says what the remark belongs to.
fn respaced(text: &str) -> String {
    let keywords: std::collections::HashSet<_> = KEYWORDS.split(' ').collect();
    let (mut out, mut space) = (String::new(), "");
    for (index, atom) in atoms(text).into_iter().enumerate() {
        let lower = atom.to_ascii_lowercase();
        if atom.trim().is_empty() {
            space = atom;
        } else if is_remark(atom) {
            out.extend([
                std::mem::take(&mut space),
                atom,
                if atom.starts_with("--") { "\n" } else { "" },
            ]);
        } else {
            let word = if !keywords.contains(&*lower) {
                atom
            } else if lower == atom {
                &atom.to_ascii_uppercase()
            } else {
                &lower
            };
            out.extend([[" ", "\n", "\t ", "\n\n  ", "  "][index % 5], word]);
            space = "";
        }
    }
    out
}
