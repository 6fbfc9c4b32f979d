//! Markdown for a piece of text that must show as it is.

/// Whether a character may stand in a doc comment: rustc denies those that reorder text.
fn is_shown(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Appends text so that no character of it is markup, whatever `out` ends with.
pub(super) fn push_text(out: &mut String, text: &str) {
    let mut chars = text
        .chars()
        .filter(|&c| is_shown(c) || c.is_whitespace())
        .peekable();
    while let Some(c) = chars.next() {
        let is_markup = match c {
            '\n' => {
                out.push_str("<br>");
                continue;
            }
            c if c.is_whitespace() => {
                if !out.is_empty() && !out.ends_with(' ') {
                    out.push(' ');
                }
                continue;
            }
            // Even escaped, this would be read as the label of the link before it.
            '[' if out.ends_with(']') => {
                out.push_str("&#91;");
                continue;
            }
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '#' | '&' => true,
            '_' => {
                !out.ends_with(char::is_alphanumeric)
                    || !chars.peek().is_some_and(|next| next.is_alphanumeric())
            }
            // These would start a list, or underline a heading.
            '-' | '+' | '=' => out.is_empty(),
            '.' | ')' => !out.is_empty() && out.bytes().all(|byte| byte.is_ascii_digit()),
            // After a link these would give it another target. Rustdoc warns of a bare `://`.
            '(' => out.ends_with(']'),
            ':' => out.ends_with(']') || chars.peek() == Some(&'/'),
            _ => false,
        };
        if is_markup {
            out.push('\\');
        }
        out.push(c);
    }
}

/// Text as one line of Markdown that shows it.
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    push_text(&mut out, text.trim());
    out
}

/// A run of backticks longer than any in `text`.
fn backticks(text: &str, at_least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}

/// Text as a code span.
pub(crate) fn code(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|c: char| c.is_whitespace() || !is_shown(c))
        .filter(|word| !word.is_empty())
        .collect();
    let text = words.join(" ");
    match text.contains(['`', '|']) || text.is_empty() {
        // Markdown has no one way to write these both inside and outside a table. Between tags, rustdoc would
        // curl an apostrophe that is not escaped.
        true => format!("<code>{}</code>", escaped(&text).replace('\'', "\\'")),
        false => format!("`{text}`"),
    }
}

/// Text as a code block that is not a doctest.
pub(super) fn fenced(text: &str) -> String {
    let text = text
        .replace('\t', "    ")
        .replace(|c| !is_shown(c) && c != '\n', "");
    let lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    let fence = backticks(&text, 3);
    format!(
        "{fence}text\n{}\n{fence}",
        lines.join("\n").trim_matches('\n')
    )
}

/// A web address as the target of a link; `None` for any other kind of address.
pub(crate) fn url(address: &str) -> Option<String> {
    let (scheme, rest) = address.trim().split_once("://")?;
    let scheme = scheme.to_ascii_lowercase();
    if !matches!(&*scheme, "http" | "https") || !rest.starts_with(char::is_alphanumeric) {
        return None;
    }
    let mut out = scheme + "://";
    for byte in rest.bytes() {
        match byte.is_ascii_alphanumeric() || b"-._~:/?#@!$&+,;=%".contains(&byte) {
            true => out.push(char::from(byte)),
            false => out.push_str(&format!("%{byte:02X}")),
        }
    }
    Some(out)
}
