//! Tells new findings from those of an earlier run.
//!
//! Ids and lines count for nothing, so a file may be renumbered. Each earlier finding stands for one
//! that reads the same.

use foldhash::HashMap;

use super::Finding;

/// Keeps the findings that `baseline` does not have.
pub(super) fn keep_new(findings: &mut Vec<Finding>, baseline: &[Finding]) {
    let mut known: Vec<&Finding> = baseline.iter().collect();
    // Where there are more of a kind than before, those that differ the most are the new ones.
    let likenesses: [fn(&Finding) -> String; 3] = [
        |it| format!("{}\n{:?}", with_values(it), it.instance),
        with_values,
        outline,
    ];
    for likeness in likenesses {
        let mut unmatched: HashMap<String, Vec<&Finding>> = HashMap::default();
        for finding in known {
            unmatched
                .entry(likeness(finding))
                .or_default()
                .push(finding);
        }
        if !unmatched.is_empty() {
            findings.retain(|it| {
                unmatched
                    .get_mut(&likeness(it))
                    .and_then(Vec::pop)
                    .is_none()
            });
        }
        known = unmatched.into_values().flatten().collect();
    }
}

fn outline(finding: &Finding) -> String {
    let message = finding.message.split(" (and ").next().unwrap_or_default();
    let (rule, key) = (
        finding.rule().unwrap_or_default(),
        finding.key().unwrap_or_default(),
    );
    without_places(&format!(
        "{} {} {rule}\n{key}\n{message}",
        finding.severity, finding.kind
    ))
}

fn with_values(finding: &Finding) -> String {
    outline(finding) + &without_places(&format!("{:?}", finding.values))
}

/// `text` without the numbers of instances and lines.
fn without_places(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for c in text.chars() {
        if !(c.is_ascii_digit() && (kept.ends_with('#') || kept.ends_with("line "))) {
            kept.push(c);
        }
    }
    kept
}
