//! Breaks long lines of Markdown where that changes nothing on the page.

/// With its `///` and one indent, a line of this many characters is as long as rustfmt allows.
const WIDTH: usize = 92;

/// So many spaces beyond the margin make a line code.
const CODE_INDENT: usize = 4;

/// The lines of `markdown`, with long ones broken. Code blocks, tables and headings stay whole.
pub(crate) fn wrapped(markdown: &str) -> Vec<String> {
    let mut lines = Vec::new();
    // What ends the open code block, and where the text of the open list item starts.
    let (mut closer, mut item_margin) = (None, 0);
    for line in markdown.lines() {
        let text = without_margin(line);
        let margin = &line[..line.len() - text.len()];
        let is_code = match closer {
            Some(end) => {
                closer =
                    Some(end).filter(|end| !text.starts_with(end) && !text.ends_with("</pre>"));
                true
            }
            None => {
                closer = closer_of(text);
                let is_indented =
                    margin.bytes().take_while(|&c| c == b' ').count() >= item_margin + CODE_INDENT;
                if !is_indented && !text.is_empty() {
                    item_margin = margin.len();
                }
                closer.is_some() || is_indented
            }
        };
        let is_row = || text.matches('|').count() > text.matches("\\|").count();
        match line.len() <= WIDTH || is_code || text.starts_with(['#', '\t']) || is_row() {
            true => lines.push(line.to_owned()),
            false => fill(margin, text, &mut lines),
        }
    }
    lines
}

/// A line without its indent and the marks of quotes and list items.
fn without_margin(line: &str) -> &str {
    let line = line.trim_start_matches([' ', '>']);
    match line.split_once(' ') {
        Some((word, rest)) if matches!(word, "-" | "+" | "*") || is_item_number(word) => {
            without_margin(rest)
        }
        _ => line,
    }
}

fn is_item_number(word: &str) -> bool {
    word.strip_suffix(['.', ')'])
        .is_some_and(|number| number.parse::<u32>().is_ok())
}

/// If a line opens a code block, what closes it.
fn closer_of(text: &str) -> Option<&str> {
    let fence = &text[..text.len() - text.trim_start_matches(['`', '~']).len()];
    let is_html = text.starts_with("<pre") && !text.contains("</pre>");
    (fence.len() >= 3)
        .then_some(fence)
        .or(is_html.then_some("</pre>"))
}

fn fill(margin: &str, mut text: &str, lines: &mut Vec<String>) {
    let hanging = margin.replace(|c| c != '>', " ");
    let (mut margin, room) = (margin, WIDTH.saturating_sub(margin.len()));
    while let Some((limit, _)) = text.char_indices().nth(room) {
        let can_break = |&at: &usize| can_break(&text[..at], &text[at + 1..]);
        let spaces = || text.match_indices(' ').map(|(at, _)| at);
        let last_that_fits = text[..limit]
            .rmatch_indices(' ')
            .map(|(at, _)| at)
            .find(can_break);
        let Some(at) = last_that_fits.or_else(|| spaces().find(can_break)) else {
            break;
        };
        lines.push([margin, &text[..at]].concat());
        (margin, text) = (&hanging, &text[at + 1..]);
    }
    lines.push([margin, text].concat());
}

/// Whether a line end between two texts is still a space: no forced break, and no new block.
fn can_break(before: &str, after: &str) -> bool {
    let word = after.split(' ').next().unwrap_or_default();
    let starts_block = word.chars().all(|c| "-+*_=#:".contains(c))
        || is_item_number(word)
        || [">", "<", "```", "~~~", "[^"]
            .iter()
            .any(|mark| word.starts_with(mark));
    !starts_block && !before.ends_with([' ', '\\'])
}
