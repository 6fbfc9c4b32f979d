//! A report as one page that needs no other file.
//!
//! The page holds the report as data, and its script shows a few rows at a time, always as text.

use std::io;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::{Failure, Report, Requirement};

const BEFORE: &str = concat!(
    include_str!("page.html"),
    "<script type=\"application/json\" id=\"data\">"
);
const AFTER: &str = concat!(
    "</script>\n<script>\n",
    include_str!("page.js"),
    "</script>\n"
);

impl Report {
    /// Writes a page with a bar for each requirement, and all failures, grouped and searchable.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_html(&self, title: &str, mut out: impl io::Write) -> io::Result<()> {
        let requirements: Vec<Value> = self.requirements.iter().map(requirement).collect();
        let data: Value =
            json!({"title": title, "met": self.is_met(), "requirements": requirements});
        // Without a `<`, no text can end the script element or start a comment in it.
        let data: String = data.to_string().replace('<', "\\u003c");
        [BEFORE, &data, AFTER]
            .iter()
            .try_for_each(|it| out.write_all(it.as_bytes()))
    }
}

/// The failures are grouped by what was expected.
fn requirement(it: &Requirement) -> Value {
    let mut groups: Vec<(&str, Vec<Value>)> = Vec::new();
    let mut positions: HashMap<&str, usize> = HashMap::default();
    for Failure {
        id,
        global_id,
        class,
        name,
        expected,
        found,
    } in &it.failures
    {
        let position: usize = *positions.entry(expected).or_insert_with(|| {
            groups.push((expected, Vec::new()));
            groups.len() - 1
        });
        groups[position]
            .1
            .push(json!([format!("#{id}"), class, name, global_id, found]));
    }
    json!({
        "name": it.name, "description": it.description, "notes": it.notes,
        "status": it.status.to_string(), "level": it.level.to_string(),
        "applicable": it.applicable, "passed": it.passed, "failed": it.failures.len(), "unevaluated": it.unevaluated,
        "groups": groups,
    })
}
