//! Tells new findings from those of an earlier run.
//!
//! Ids and lines count for nothing, so a file may be renumbered. Each earlier finding stands for one
//! that reads the same, on an instance with the same key or else the same fingerprint.

use foldhash::HashMap;

use super::Finding;
use crate::population::Handle;

/// A hash of an instance's own values, its references aside, that is the same in every release.
pub(super) fn fingerprint(instance: Handle<'_>) -> String {
    // FNV-1a.
    const OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    let values = without_places(&instance.root().to_value(instance.dictionary()).to_string());
    let add = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    format!("{:016x}", values.bytes().fold(OFFSET, add))
}

/// Keeps the findings that `baseline` does not have.
pub(super) fn keep_new(findings: &mut Vec<Finding>, baseline: &[Finding]) {
    let mut known: Vec<&Finding> = baseline.iter().collect();
    // Where there are more of a kind than before, those that differ the most are the new ones.
    let likenesses: [fn(&Finding) -> String; 3] = [
        |it| format!("{}\n{:?}", with_values(it), it.instance),
        with_values,
        outline,
    ];
    // Release 0.1 wrote no fingerprints.
    let has_fingerprints = baseline.iter().any(|it| it.fingerprint.is_some());
    for likeness in likenesses {
        let likeness = |it: &Finding| {
            (
                likeness(it),
                it.fingerprint.clone().filter(|_| has_fingerprints),
            )
        };
        let mut unmatched: HashMap<_, Vec<&Finding>> = HashMap::default();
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
