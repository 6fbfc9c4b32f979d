//! Prose as Markdown for rustdoc.

use super::escape::{code, fenced, push_text, url};
use super::{Block, Run, Style, Target, text_of};

/// Writes prose, linking the names in it.
#[derive(Clone, Copy)]
pub(crate) struct Writer<'a> {
    /// Gives the whole Markdown link for a name, such as `wall` or `wall.height`.
    pub link: &'a dyn Fn(&str) -> Option<String>,
    /// The address of the folder of figures, up to its last slash.
    pub figures: Option<&'a str>,
}

/// The words with which a standard opens a note.
const LABELS: [&str; 6] = [
    "NOTE",
    "EXAMPLE",
    "HISTORY",
    "REFERENCE",
    "CHANGE",
    "DEPRECATION",
];

impl Writer<'_> {
    /// Blocks, with the highest of their headings at `level`.
    pub fn blocks(&self, blocks: &[Block], level: u8) -> String {
        let levels = blocks.iter().filter_map(|block| match block {
            Block::Heading(level, _) => Some(*level),
            _ => None,
        });
        let highest = levels.min().unwrap_or(1);
        let written = blocks.iter().map(|block| match block {
            Block::Heading(own, runs) => {
                let marks = "#".repeat(usize::from((own - highest + level).min(6)));
                format!("{marks} {}", self.line(runs))
            }
            _ => self.block(block),
        });
        joined(written, "\n\n")
    }

    /// Blocks for the inside of another, where a heading is only a bold line.
    pub fn nested(&self, blocks: &[Block]) -> String {
        joined(blocks.iter().map(|block| self.block(block)), "\n\n")
    }

    fn block(&self, block: &Block) -> String {
        match block {
            Block::Paragraph(runs) => self.paragraph(runs),
            Block::Heading(_, runs) => format!("<strong>{}</strong>", self.line(runs)),
            Block::Code(text) => fenced(text),
            Block::Quote(blocks) => prefixed(&self.nested(blocks), "> ", "> "),
            Block::List { ordered, items } => self.list(*ordered, items),
            Block::Table(rows) => self.table(rows),
        }
    }

    fn list(&self, ordered: bool, items: &[Vec<Block>]) -> String {
        let tight = items
            .iter()
            .all(|item| matches!(item[..], [_] | [Block::Paragraph(_), Block::List { .. }]));
        let gap = if tight { "\n" } else { "\n\n" };
        let (first, rest) = if ordered {
            ("1. ", "   ")
        } else {
            ("- ", "  ")
        };
        let written = items.iter().map(|item| {
            prefixed(
                &joined(item.iter().map(|block| self.block(block)), gap),
                first,
                rest,
            )
        });
        joined(written, gap)
    }

    fn table(&self, rows: &[Vec<Vec<Run>>]) -> String {
        // Markdown fills short rows up, but drops the cells that the head lacks.
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        let mut lines = Vec::new();
        for row in rows {
            let mut cells: Vec<String> = row.iter().map(|cell| self.line(cell)).collect();
            if lines.is_empty() {
                cells.resize(columns, String::new());
            }
            lines.push(format!("| {} |", cells.join(" | ")));
            if lines.len() == 1 {
                lines.push("|---".repeat(columns) + "|");
            }
        }
        lines.join("\n")
    }

    /// A paragraph, with its label in bold if it is a note.
    fn paragraph(&self, runs: &[Run]) -> String {
        let line = self.line(runs);
        let mut end = 0;
        for word in line.split(' ').take(3) {
            if !word.starts_with(|c: char| c.is_ascii_uppercase())
                || word.contains(['<', '[', '`', '\\'])
            {
                break;
            }
            end += word.len();
            if LABELS.contains(&word.trim_end_matches(':')) {
                return format!("**{}**{}", &line[..end], &line[end..]);
            }
            if !word.contains(|c: char| c.is_ascii_digit()) && word.contains(char::is_lowercase) {
                break;
            }
            end += 1;
        }
        line
    }

    /// Runs on one line.
    pub fn line(&self, runs: &[Run]) -> String {
        let mut out = String::new();
        for run in runs {
            let text = run.text.trim_matches(' ');
            if run.text.starts_with(' ') {
                push_text(&mut out, " ");
            }
            match &run.target {
                Some(Target::Figure(address)) => self.figure(&mut out, text, address),
                _ if text.is_empty() => {}
                _ if text.trim().is_empty() => push_text(&mut out, text),
                _ => self.run(&mut out, text, run),
            }
            if run.text.ends_with(' ') {
                push_text(&mut out, " ");
            }
        }
        out.truncate(out.trim_end().len());
        out
    }

    fn run(&self, out: &mut String, text: &str, run: &Run) {
        let Style {
            emphasis,
            strong,
            code: is_code,
            subscript,
            superscript,
            struck,
        } = run.style;
        let address = match &run.target {
            Some(Target::Web(address)) => url(address),
            _ => None,
        };
        if address.is_none()
            && !struck
            && (emphasis || strong || is_code)
            && let Some(link) = (self.link)(text)
        {
            return push_link(out, &link);
        }
        // Tags, because stars and underscores mean nothing beside punctuation or inside a word.
        let tags = [
            (emphasis, "em"),
            (strong, "strong"),
            (subscript, "sub"),
            (superscript, "sup"),
            (struck, "del"),
        ];
        let tags = tags.iter().filter(|tag| tag.0).map(|tag| tag.1);
        tags.clone().for_each(|tag| out.extend(["<", tag, ">"]));
        match address {
            Some(address) => push_web_link(out, text, &address),
            None if is_code => {
                if out.ends_with('`') {
                    out.push(' ');
                }
                out.push_str(&code(text));
            }
            None => self.words(out, text),
        }
        tags.rev().for_each(|tag| out.extend(["</", tag, ">"]));
    }

    /// Plain text, in which web addresses and unmistakable names become links.
    fn words(&self, out: &mut String, text: &str) {
        let in_name = |c: char| c.is_alphanumeric() || c == '_';
        let mut rest = text;
        let mut unwritten = text;
        while let Some(start) = rest.find(in_name) {
            let before = &unwritten[..unwritten.len() - rest.len() + start];
            rest = &rest[start..];
            let mut end = rest.find(|c| !in_name(c)).unwrap_or(rest.len());
            let word = &rest[..end];
            let link = if matches!(word, "http" | "https") && rest[end..].starts_with("://") {
                let stop = rest.find(|c: char| c.is_whitespace() || "<>\"()[]".contains(c));
                let address =
                    rest[..stop.unwrap_or(rest.len())].trim_end_matches(['.', ',', ';', '\'']);
                end = address.len();
                url(address).map(|address| format!("<{address}>"))
            } else if is_identifier(word) {
                let member = rest[end..]
                    .strip_prefix('.')
                    .map_or(0, |tail| tail.find(|c| !in_name(c)).unwrap_or(tail.len()));
                let qualified = (member > 0)
                    .then(|| (self.link)(&rest[..end + 1 + member]))
                    .flatten();
                end += if qualified.is_some() { 1 + member } else { 0 };
                qualified.or_else(|| (self.link)(word))
            } else {
                None
            };
            rest = &rest[end..];
            if let Some(link) = link {
                push_text(out, before);
                push_link(out, &link);
                unwritten = rest;
            }
        }
        push_text(out, unwritten);
    }

    /// A figure is linked, never embedded: a page then loads nothing from elsewhere.
    fn figure(&self, out: &mut String, description: &str, address: &str) {
        let file = address.rsplit(['/', '\\']).next().unwrap_or(address);
        let target = url(address).or_else(|| url(&format!("{}{file}", self.figures?)));
        let name = if description.trim().is_empty() {
            file
        } else {
            description
        };
        push_text(out, " ");
        match target {
            Some(target) => push_web_link(out, &format!("Open the figure “{name}”"), &target),
            None => {
                out.push_str("<em>");
                push_text(out, &format!("(The figure “{name}” is not included.)"));
                out.push_str("</em>");
            }
        }
        out.push(' ');
    }

    /// The first sentence of a text, if that starts with a paragraph.
    pub fn first_sentence(&self, blocks: &[Block]) -> Option<String> {
        let Some(Block::Paragraph(runs)) = blocks.first() else {
            return None;
        };
        let (sentence, _) = split_sentence(runs, 0);
        Some(self.line(&sentence)).filter(|line| !line.is_empty())
    }

    /// A text as its summary line, which lists of items show, and the blocks that follow.
    pub fn summary(&self, blocks: &[Block]) -> Option<(String, Vec<Block>)> {
        const LONGEST: usize = 320;
        let (Block::Paragraph(runs), rest) = blocks.split_first()? else {
            return None;
        };
        if runs
            .iter()
            .any(|run| matches!(run.target, Some(Target::Figure(_))))
        {
            return None;
        }
        let (head, tail) = match text_of(runs).len() > LONGEST {
            true => split_sentence(runs, LONGEST / 5),
            false => (runs.clone(), Vec::new()),
        };
        let tail = (!text_of(&tail).trim().is_empty()).then_some(Block::Paragraph(tail));
        let line = self.line(&head);
        (!line.is_empty()).then(|| (line, tail.into_iter().chain(rest.iter().cloned()).collect()))
    }
}

/// Splits after the first sentence that ends beyond `at_least` bytes.
fn split_sentence(runs: &[Run], at_least: usize) -> (Vec<Run>, Vec<Run>) {
    let whole = text_of(runs);
    let ends = whole
        .match_indices(". ")
        .map(|(at, _)| at + 1)
        .filter(|&end| {
            let abbreviated = ["e.g.", "i.e.", "E.g.", "I.e.", " vs.", " cf."]
                .iter()
                .any(|short| whole[..end].ends_with(short));
            end >= at_least && !abbreviated && !whole[end + 1..].starts_with(char::is_lowercase)
        });
    let line_break = whole
        .match_indices('\n')
        .map(|(at, _)| at)
        .find(|&at| at >= at_least);
    let mut left = ends.take(1).chain(line_break).min().unwrap_or(whole.len());
    let (mut head, mut tail) = (Vec::new(), Vec::new());
    for run in runs {
        let (first, second) = run.text.split_at(left.min(run.text.len()));
        left -= first.len();
        let second = if tail.is_empty() {
            second.trim_start()
        } else {
            second
        };
        for (part, text) in [(&mut head, first), (&mut tail, second)] {
            if !text.is_empty() {
                part.push(Run {
                    text: text.to_owned(),
                    ..run.clone()
                });
            }
        }
    }
    (head, tail)
}

/// Whether a word can only be a name, as `WallType` and `wall_type` can and `Wall` cannot.
fn is_identifier(word: &str) -> bool {
    let humped = word.chars().skip(1).any(char::is_uppercase) && word.contains(char::is_lowercase);
    humped || word.contains('_')
}

fn push_link(out: &mut String, link: &str) {
    // Markdown would read an image, or one link with a label.
    if out.ends_with(['!', ']']) {
        out.push(' ');
    }
    out.push_str(link);
}

fn push_web_link(out: &mut String, text: &str, address: &str) {
    let mut link = String::from("[");
    push_text(&mut link, text.trim_start_matches('^'));
    push_link(out, &format!("{link}]({address})"));
}

fn joined(parts: impl Iterator<Item = String>, gap: &str) -> String {
    parts
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(gap)
}

fn prefixed(text: &str, first: &str, rest: &str) -> String {
    let lines = text.lines().enumerate().map(|(index, line)| {
        let prefix = if index == 0 { first } else { rest };
        format!("{prefix}{line}").trim_end().to_owned()
    });
    lines.collect::<Vec<_>>().join("\n")
}
