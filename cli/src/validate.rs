//! `express validate`: checks a model against its schema.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use express_runtime::{
    Dictionary, ErrorKind, Finding, FindingKind, Severity, ValidateOptions, Validation,
};
use ifc_schema::rule_summary;
use serde_json::{Value as Json, json};

use crate::models::{ModelArgs, leak};
use crate::outcome::{Failure, Outcome, note};
use crate::progress;

/// How many findings of one rule the report lists.
const LISTED: usize = 3;

/// How many rules `--timings` lists.
const TIMED: usize = 15;

/// Check a model against its schema's structure and rules
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  express validate house.ifc
  express validate house.ifc --no-rules --json
  express validate part.stp --schema schemas/ --allow @ap214.txt
  express validate part.stp --schema schemas/ --baseline earlier.json")]
pub struct Args {
    #[command(flatten)]
    input: ModelArgs,
    /// Leave out WHERE, UNIQUE and global rules
    #[arg(long)]
    no_rules: bool,
    /// Leave out a rule, as Owner.Label or Owner, with * for any text; or those that @FILE lists
    #[arg(long, value_name = "RULE")]
    allow: Vec<String>,
    /// Leave out the findings that an earlier --json has
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// List the slowest rules on standard error
    #[arg(long)]
    timings: bool,
    /// Evaluate each rule just as it is written, to check the shortcuts against
    #[arg(long, hide = true)]
    plain: bool,
    /// List every finding of each rule, not only the first few
    #[arg(long)]
    all: bool,
    /// Print every finding as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, out: &mut dyn Write) -> Outcome {
    let mut options = options(args)?;
    let (loaded, edition) = args.input.try_load()?;
    let model = match loaded {
        Ok(model) => leak(model),
        Err(refusal) => {
            if args.json && refusal.kind() != ErrorKind::Io {
                write_json(&[Finding::from(&refusal)], None, None, out)?;
            }
            return Err(refusal.into());
        }
    };
    if let Some((part, version)) = edition {
        options = options.edition(part, version);
    }
    if let Some(report) = progress::bar("validating {wide_bar} {percent}%") {
        options = options.on_progress(report);
    }
    let validation = model.validation(&options).map_err(Failure::usage)?;
    drop(options);
    for (rule, time) in validation.timings.iter().take(TIMED) {
        note(format_args!(
            "{:>10.1} ms  {rule}",
            time.as_secs_f64() * 1e3
        ));
    }
    let findings = &validation.findings;
    let errors = findings
        .iter()
        .filter(|finding| finding.severity() == Severity::Error)
        .count();
    let summary = format!(
        "{} and {} in {}{}",
        counted(errors, "error"),
        counted(findings.len() - errors, "warning"),
        counted(model.len(), "instance"),
        left_out(args, &validation),
    );
    let written = match args.json {
        true => write_json(
            findings,
            Some(model.dictionary()),
            Some(&validation).filter(|_| leaves_out(args)),
            out,
        ),
        false => write_report(
            findings,
            model.dictionary(),
            if args.all { usize::MAX } else { LISTED },
            out,
        )
        .and_then(|()| writeln!(out, "{summary}")),
    };
    // A reader that stops early, such as `head`, does not make the model valid.
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ if errors > 0 => Err(Failure::reported()),
        _ => Ok(()),
    }
}

fn options(args: &Args) -> Outcome<ValidateOptions> {
    let mut options = ValidateOptions::new()
        .rules(!args.no_rules)
        .timings(args.timings)
        .plain(args.plain);
    for argument in &args.allow {
        let Some(path) = argument.strip_prefix('@') else {
            options = options.allow(argument);
            continue;
        };
        let list = read(path.as_ref())?;
        let patterns = list
            .split(['\r', '\n'])
            .filter_map(|line| line.split('#').next())
            .map(str::trim);
        options = patterns
            .filter(|it| !it.is_empty())
            .fold(options, ValidateOptions::allow);
    }
    let Some(path) = &args.baseline else {
        return Ok(options);
    };
    let findings = |mut report: Json| {
        let findings = report.get_mut("findings").map(Json::take);
        serde_json::from_value::<Vec<Finding>>(findings.unwrap_or_default())
    };
    let earlier = serde_json::from_str(&read(path)?)
        .and_then(findings)
        .map_err(|error| {
            Failure::usage(format!(
                "{} is no report of `validate --json`: {error}",
                path.display()
            ))
        })?;
    Ok(options.baseline(earlier))
}

/// Some shells write UTF-16, or a byte order mark, where output is sent to a file.
fn read(path: &Path) -> Outcome<String> {
    let bytes = fs::read(path)
        .map_err(|error| Failure::usage(format!("{}: cannot read: {error}", path.display())))?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

fn leaves_out(args: &Args) -> bool {
    !args.allow.is_empty() || args.baseline.is_some()
}

/// The end of the summary.
fn left_out(args: &Args, validation: &Validation) -> String {
    let mut text = String::new();
    if !args.allow.is_empty() {
        text += &format!(
            "; --allow left out {}",
            counted(validation.allowed_rules, "rule")
        );
    }
    if validation.allowed_findings > 0 {
        text += &format!(" and {}", counted(validation.allowed_findings, "finding"));
    }
    if args.baseline.is_some() {
        text += &format!(
            "; --baseline left out {}",
            counted(validation.known_findings, "finding")
        );
    }
    text
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn write_report(
    findings: &[Finding],
    schema: &Dictionary,
    listed: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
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
        if let Some(summary) = rule_summary(schema, group[0]) {
            writeln!(out, "  {summary}")?;
        }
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
fn write_json(
    findings: &[Finding],
    schema: Option<&Dictionary>,
    left_out: Option<&Validation>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "{{\"findings\": [")?;
    let mut summaries: HashMap<(FindingKind, Option<&str>), Option<&str>> = HashMap::new();
    for (index, finding) in findings.iter().enumerate() {
        let summary = summaries
            .entry((finding.kind(), finding.rule()))
            .or_insert_with(|| rule_summary(schema?, finding));
        let mut finding = json!(finding);
        if let Some(summary) = summary {
            finding["summary"] = json!(summary);
        }
        write!(out, "{}\n  {finding}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "{}]", if findings.is_empty() { "" } else { "\n" })?;
    if let Some(it) = left_out {
        let counts = json!({
            "allowed_rules": it.allowed_rules,
            "allowed_findings": it.allowed_findings,
            "known_findings": it.known_findings,
        });
        write!(out, ", \"left_out\": {counts}")?;
    }
    writeln!(out, "}}")
}
