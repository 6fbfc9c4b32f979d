//! One doc comment, as it is put together.

/// Markdown blocks. Whatever is empty is left out, with its heading or label.
#[derive(Default)]
pub(super) struct Comment(String);

impl Comment {
    pub fn block(&mut self, markdown: &str) {
        if !markdown.is_empty() {
            if !self.0.is_empty() {
                self.0.push_str("\n\n");
            }
            self.0.push_str(markdown);
        }
    }

    pub fn section(&mut self, heading: &str, markdown: &str) {
        if !markdown.is_empty() {
            self.block(&format!("# {heading}"));
            self.block(markdown);
        }
    }

    pub fn finish(self) -> String {
        self.0
    }
}

/// A list of the items that are not empty. An item may hold several blocks.
pub(super) fn bullets(items: impl IntoIterator<Item = String>) -> String {
    let mut list = String::new();
    for item in items {
        for (index, line) in item.lines().enumerate() {
            let margin = match line {
                _ if index == 0 => "- ",
                "" => "",
                _ => "  ",
            };
            list.extend([margin, line, "\n"]);
        }
    }
    list.pop();
    list
}

/// `**Label:** a, b`, or nothing if there are no values.
pub(super) fn labelled(label: &str, values: impl IntoIterator<Item = String>) -> String {
    match commas(values) {
        values if values.is_empty() => values,
        values => format!("**{label}:** {values}"),
    }
}

pub(super) fn commas(values: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(values).join(", ")
}

/// A table, or nothing if there are no rows.
pub(super) fn table<const N: usize>(
    head: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: String = rows
        .into_iter()
        .map(|row| format!("\n| {} |", row.join(" | ")))
        .collect();
    match rows.is_empty() {
        true => rows,
        false => format!("| {} |\n{}|{rows}", head.join(" | "), "|---".repeat(N)),
    }
}
