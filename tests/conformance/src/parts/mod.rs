//! With its protocol's list of allowed rules, each real STEP part has only errors that
//! `remaining.tsv` explains, and nothing is unevaluated.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use xtask::parts::{self, Part};
use xtask::{express, process};

use crate::Data;
use crate::validation::Report;

/// A protocol, a kind of finding and a rule.
type Kind = [String; 3];

pub fn check(data: &Data) -> Result<String> {
    let rows = include_str!("remaining.tsv").lines().skip(1);
    let explained: BTreeSet<Kind> = rows.map(kind_in).collect::<Result<_>>()?;
    let (parts, mut found, mut passing) = (parts::all(data)?, BTreeSet::<Kind>::new(), 0);
    for part in &parts {
        let kinds = errors(part).with_context(|| part.name.clone())?;
        passing += usize::from(kinds.is_empty());
        found.extend(kinds);
    }
    let differing: Vec<&Kind> = found.symmetric_difference(&explained).collect();
    ensure!(
        differing.is_empty(),
        "only found, or only explained: {differing:#?}"
    );
    Ok(format!(
        "{} parts, of which {passing} pass; {} kinds of error, each explained",
        parts.len(),
        found.len()
    ))
}

fn kind_in(row: &str) -> Result<Kind> {
    let mut columns = row.split('\t').map(str::to_owned);
    let mut next = || {
        columns
            .next()
            .with_context(|| format!("a short row: {row}"))
    };
    Ok([next()?, next()?, next()?])
}

fn errors(part: &Part) -> Result<BTreeSet<Kind>> {
    let output = process::output(
        express::command()?
            .args(["validate", "--json", "--allow", &part.allowed()])
            .arg(&part.path)
            .arg("--schema")
            .arg(&part.schema),
    )?;
    let report: Report =
        serde_json::from_slice(&output.stdout).with_context(|| process::excerpt(&output.stderr))?;
    let errors = report
        .findings
        .into_iter()
        .filter(|it| it.severity == "error");
    let kinds = errors.map(|it| {
        [
            part.protocol.to_owned(),
            it.kind,
            it.rule.unwrap_or_default(),
        ]
    });
    Ok(kinds.collect())
}
