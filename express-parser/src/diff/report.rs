//! A diff as one line, as Markdown and as JSON.

use std::fmt::{self, Formatter};

use super::{Breaks, Diff, Entry};
use crate::schema::Declaration;

impl Diff {
    /// The counts on one line, such as `2 added, 0 removed, 1 changed; 1 may break old files, 0 old Rust code`.
    pub fn summary(&self) -> String {
        if self.is_empty() {
            return "no differences".to_owned();
        }
        let all = || self.added.iter().chain(&self.removed).chain(&self.changed);
        format!(
            "{} added, {} removed, {} changed; {} may break old files, {} old Rust code",
            self.added.len(),
            self.removed.len(),
            self.changed.len(),
            all().filter(|it| it.breaks.files).count(),
            all().filter(|it| it.breaks.code).count(),
        )
    }

    /// The differences as a JSON document. Needs the feature `json`.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> String {
        use serde_json::json;
        let change = |it: &super::Change| {
            json!({
                "change": it.kind.as_str(), "part": it.part, "name": it.name, "old": it.old, "new": it.new,
                "breaks_files": it.breaks.files, "breaks_code": it.breaks.code, "message": it.to_string(),
            })
        };
        let entries = |list: &[Entry]| {
            let entry = |it: &Entry| {
                let mut entry = json!({"name": it.name, "kind": it.kind, "breaks_files": it.breaks.files, "breaks_code": it.breaks.code});
                if !it.changes.is_empty() {
                    entry["changes"] = it.changes.iter().map(change).collect();
                }
                entry
            };
            list.iter().map(entry).collect::<Vec<_>>()
        };
        let names = |list: &[Entry]| list.iter().map(|it| it.name.clone()).collect::<Vec<_>>();
        let document = json!({
            "old": self.old, "new": self.new,
            "added": names(&self.added), "added_details": entries(&self.added),
            "removed": names(&self.removed), "removed_details": entries(&self.removed),
            "changed": entries(&self.changed),
        });
        format!("{document:#}")
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "# Changes from {} to {}\n", self.old, self.new)?;
        if self.is_empty() {
            return writeln!(f, "No differences.");
        }
        writeln!(f, "{}.\n", self.summary())?;
        writeln!(
            f,
            "| | added | removed | changed |\n| --- | ---: | ---: | ---: |"
        )?;
        for (one, many) in Declaration::NOUNS {
            let counts =
                [&self.added, &self.removed, &self.changed].map(|list| of_kind(list, one).count());
            if counts != [0; 3] {
                writeln!(
                    f,
                    "| {many} | {} | {} | {} |",
                    counts[0], counts[1], counts[2]
                )?;
            }
        }
        for (title, list) in [
            ("Added", &self.added),
            ("Removed", &self.removed),
            ("Changed", &self.changed),
        ] {
            for (one, many) in Declaration::NOUNS {
                section(
                    f,
                    &format!("{title} {many}"),
                    &of_kind(list, one).collect::<Vec<_>>(),
                )?;
            }
        }
        Ok(())
    }
}

fn of_kind<'a>(list: &'a [Entry], kind: &'a str) -> impl Iterator<Item = &'a Entry> {
    list.iter().filter(move |entry| entry.kind == kind)
}

fn section(f: &mut Formatter, title: &str, entries: &[&Entry]) -> fmt::Result {
    let Some(first) = entries.first() else {
        return Ok(());
    };
    writeln!(f, "\n## {title}")?;
    if first.changes.is_empty() {
        writeln!(f)?;
        return entries
            .iter()
            .try_for_each(|it| writeln!(f, "- `{}`{}", it.name, verdict(it.breaks)));
    }
    for entry in entries {
        writeln!(f, "\n### {}\n", entry.name)?;
        entry
            .changes
            .iter()
            .try_for_each(|it| writeln!(f, "- {it}{}", verdict(it.breaks)))?;
    }
    Ok(())
}

fn verdict(breaks: Breaks) -> &'static str {
    match (breaks.files, breaks.code) {
        (true, true) => " (**may break old files and Rust code**)",
        (true, false) => " (**may break old files**)",
        (false, true) => " (**may break old Rust code**)",
        (false, false) => "",
    }
}
