//! `express validate`: checks a model against its schema.

use std::io::{self, Write};

use express_runtime::{ErrorKind, Finding, FindingKind, Severity, ValidateOptions};
use serde_json::json;

use crate::models::{ModelArgs, leak};
use crate::outcome::{Failure, Outcome};

/// How many findings of one rule the report lists.
const LISTED: usize = 3;

/// Check a model against its schema's structure and rules
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express validate house.ifc
  express validate house.ifc --no-rules --json
  express validate part.stp --schema AP214.exp")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// Leave out WHERE, UNIQUE and global rules
    #[arg(long)]
    no_rules: bool,
    /// List every finding of each rule, not only the first few
    #[arg(long)]
    all: bool,
    /// Print every finding as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let model = match args.input.try_load()? {
        Ok(model) => leak(model),
        Err(refusal) => {
            if args.json && refusal.kind() != ErrorKind::Io {
                write_json(&[Finding::from(&refusal)], out)?;
            }
            return Err(refusal.into());
        }
    };
    let findings = model.validate_with(&ValidateOptions::new().rules(!args.no_rules));
    let errors = findings
        .iter()
        .filter(|finding| finding.severity() == Severity::Error)
        .count();
    let summary = format!(
        "{} and {} in {}",
        counted(errors, "error"),
        counted(findings.len() - errors, "warning"),
        counted(model.len(), "instance"),
    );
    let written = match args.json {
        true => write_json(&findings, out),
        false => write_report(&findings, if args.all { usize::MAX } else { LISTED }, out)
            .and_then(|()| writeln!(out, "{summary}")),
    };
    // A reader that stops early, such as `head`, does not make the model valid.
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ if errors > 0 => Err(Failure::reported()),
        _ => Ok(()),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn write_report(findings: &[Finding], listed: usize, out: &mut dyn Write) -> io::Result<()> {
    for group in Finding::group(findings) {
        let (severity, kind, rule) = (group[0].severity(), group[0].kind(), group[0].rule());
        let title = rule.unwrap_or(if kind == FindingKind::Syntax {
            "the file"
        } else {
            "whole records"
        });
        writeln!(
            out,
            "{severity}[{kind}] {title}: {}",
            counted(group.len(), "finding")
        )?;
        if let Some(expression) = group[0].expression() {
            writeln!(out, "  rule: {expression}")?;
        }
        // Findings without a rule have little in common, so a few would not stand for the rest.
        let listed = if rule.is_some() {
            listed
        } else {
            listed.max(20)
        };
        for finding in group.iter().take(listed) {
            let line = finding
                .line()
                .map(|line| format!("line {line}: "))
                .unwrap_or_default();
            let key = finding
                .key()
                .map(|key| format!(" [{key}]"))
                .unwrap_or_default();
            writeln!(out, "  {line}{}{key}", finding.message())?;
            finding
                .values()
                .try_for_each(|(part, value)| writeln!(out, "    {part} is {value}"))?;
        }
        if group.len() > listed {
            writeln!(out, "  and {} more; --all lists them", group.len() - listed)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// One finding a line, so that a long report is never held twice.
fn write_json(findings: &[Finding], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"findings\": [")?;
    for (index, finding) in findings.iter().enumerate() {
        let finding = json!(finding);
        write!(out, "{}\n  {finding}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "{}]}}", if findings.is_empty() { "" } else { "\n" })
}
