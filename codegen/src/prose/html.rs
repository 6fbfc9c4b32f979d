//! Reads HTML, however carelessly written, as prose.

use std::mem::take;

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use super::{Block, Run, Style, Target};

/// Quotes, lists and tables nested deeper than this join the one around them.
const DEEPEST: usize = 12;

/// Elements whose content is not prose.
const HIDDEN: [&str; 3] = ["script", "style", "title"];

/// The prose of an HTML fragment. Unknown tags go, and their text stays.
pub(crate) fn read(html: &str) -> Vec<Block> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut reader = Reader::default();
    let mut hidden = false;
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        match token {
            Token::StartTag(tag) => {
                let name = String::from_utf8_lossy(&tag.name);
                hidden = HIDDEN.contains(&&*name);
                reader.start(&name, &tag);
            }
            Token::EndTag(tag) => {
                hidden = false;
                reader.end(&String::from_utf8_lossy(&tag.name));
            }
            Token::String(text) if !hidden => reader.text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    reader.close_to(0);
    reader.blocks
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Quote,
    Bullets,
    Numbers,
    Table,
}

/// An element that holds blocks and is still open.
struct Container {
    kind: Kind,
    /// The blocks that came before it.
    before: Vec<Block>,
    /// A table's finished rows.
    rows: Vec<Vec<Vec<Block>>>,
    /// The finished items of a list, or cells of a row.
    parts: Vec<Vec<Block>>,
    in_cell: bool,
}

#[derive(Default)]
struct Reader {
    open: Vec<Container>,
    blocks: Vec<Block>,
    runs: Vec<Run>,
    style: Style,
    link: Option<Target>,
    heading: Option<u8>,
    preformatted: Option<String>,
}

impl Reader {
    fn start(&mut self, name: &str, tag: &StartTag<()>) {
        let attribute = |name: &str| {
            let value = tag.attributes.get(name.as_bytes())?;
            Some(String::from_utf8_lossy(value).into_owned())
        };
        match name {
            "br" => match &mut self.preformatted {
                Some(text) => text.push('\n'),
                None => self.runs.push(Run::plain("\n")),
            },
            "a" => {
                self.link = attribute("href")
                    .filter(|href| href.contains("://"))
                    .map(Target::Web)
            }
            "img" => self.runs.extend(attribute("src").map(|source| Run {
                target: Some(Target::Figure(source)),
                ..Run::plain(attribute("alt").unwrap_or_default())
            })),
            "blockquote" => self.open(Kind::Quote),
            "ul" => self.open(Kind::Bullets),
            "ol" => self.open(Kind::Numbers),
            "table" => self.open(Kind::Table),
            "li" => {
                if self.enter(&[Kind::Bullets, Kind::Numbers]).is_none() {
                    self.open(Kind::Bullets);
                }
                self.finish_part();
            }
            "tr" | "td" | "th" => {
                self.flush();
                if let Some(table) = self.enter(&[Kind::Table]) {
                    self.finish_part();
                    let table = &mut self.open[table];
                    table.in_cell = name != "tr";
                    if name == "tr" {
                        table.rows.push(take(&mut table.parts));
                    }
                }
            }
            "pre" => {
                self.flush();
                self.preformatted = Some(String::new());
            }
            _ => self.mark(name, true),
        }
    }

    fn end(&mut self, name: &str) {
        let kinds: &[Kind] = match name {
            "blockquote" => &[Kind::Quote],
            "ul" | "ol" => &[Kind::Bullets, Kind::Numbers],
            "table" => &[Kind::Table],
            "a" => return self.link = None,
            _ => return self.mark(name, false),
        };
        self.flush();
        if let Some(depth) = self.enter(kinds) {
            self.close_to(depth);
        }
    }

    /// The start or the end of an element that holds only text.
    fn mark(&mut self, name: &str, starts: bool) {
        match name {
            "i" | "em" | "var" | "cite" => self.style.emphasis = starts,
            "b" | "strong" => self.style.strong = starts,
            "code" | "tt" | "kbd" => self.style.code = starts,
            "sub" => self.style.subscript = starts,
            "sup" => self.style.superscript = starts,
            "s" | "strike" | "del" => self.style.struck = starts,
            "p" | "div" | "li" | "dt" | "dd" | "hr" | "pre" | "caption" => self.flush(),
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                self.flush();
                self.heading = name[1..].parse().ok().filter(|_| starts);
            }
            _ => {}
        }
    }

    fn text(&mut self, text: &str) {
        if let Some(preformatted) = &mut self.preformatted {
            return preformatted.push_str(text);
        }
        let continues = self.runs.last().is_some_and(|run| {
            run.style == self.style && run.target == self.link && run.text != "\n"
        });
        if !continues {
            self.runs.push(Run {
                text: String::new(),
                style: self.style,
                target: self.link.clone(),
            });
        }
        let Some(run) = self.runs.last_mut() else {
            return;
        };
        for c in text.chars() {
            match c.is_whitespace() {
                true if run.text.ends_with(' ') => {}
                true => run.text.push(' '),
                false if c.is_control() => {}
                false => run.text.push(c),
            }
        }
    }

    /// Ends the paragraph, and with it any style that was left open.
    fn flush(&mut self) {
        let mut runs = take(&mut self.runs);
        let heading = self.heading.take();
        (self.style, self.link) = (Style::default(), None);
        let shows = |run: &Run| {
            !run.text.trim().is_empty() || matches!(run.target, Some(Target::Figure(_)))
        };
        if let (Some(first), Some(last)) =
            (runs.iter().position(shows), runs.iter().rposition(shows))
        {
            runs.truncate(last + 1);
            runs[last].text = runs[last].text.trim_end().to_owned();
            runs[first].text = runs[first].text.trim_start().to_owned();
            runs.drain(..first);
            self.blocks.push(match heading {
                Some(level) => Block::Heading(level, runs),
                None => Block::Paragraph(runs),
            });
        }
        let preformatted = self
            .preformatted
            .take()
            .filter(|text| !text.trim().is_empty());
        self.blocks.extend(preformatted.map(Block::Code));
    }

    fn open(&mut self, kind: Kind) {
        self.flush();
        if self.open.len() < DEEPEST {
            let before = take(&mut self.blocks);
            self.open.push(Container {
                kind,
                before,
                rows: Vec::new(),
                parts: Vec::new(),
                in_cell: false,
            });
        }
    }

    /// Closes all that is open inside the innermost container of these kinds, and gives its depth.
    fn enter(&mut self, kinds: &[Kind]) -> Option<usize> {
        let depth = self
            .open
            .iter()
            .rposition(|container| kinds.contains(&container.kind))?;
        self.close_to(depth + 1);
        Some(depth)
    }

    fn finish_part(&mut self) {
        if let Some(container) = self.open.last_mut()
            && (container.in_cell || !self.blocks.is_empty())
        {
            container.parts.push(take(&mut self.blocks));
        }
    }

    fn close_to(&mut self, depth: usize) {
        self.flush();
        while self.open.len() > depth {
            self.finish_part();
            let Some(Container {
                kind,
                before,
                mut rows,
                parts,
                ..
            }) = self.open.pop()
            else {
                return;
            };
            self.blocks = before;
            match kind {
                Kind::Table => {
                    rows.push(parts);
                    self.blocks.extend(table(rows));
                }
                _ if parts.is_empty() => {}
                Kind::Quote => self.blocks.push(match parts.concat() {
                    // A quote that only indents another adds nothing.
                    blocks if matches!(blocks[..], [Block::Quote(_)]) => blocks[0].clone(),
                    blocks => Block::Quote(blocks),
                }),
                _ => self.blocks.push(Block::List {
                    ordered: kind == Kind::Numbers,
                    items: parts,
                }),
            }
        }
    }
}

/// A table of text stays one. One that only lays out figures and lists gives its content in order.
fn table(mut rows: Vec<Vec<Vec<Block>>>) -> Vec<Block> {
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty()));
    let is_text = |block: &Block| matches!(block, Block::Paragraph(_));
    let full_rows = rows.iter().filter(|row| row.len() > 1).count();
    if full_rows == 0 || rows.len() < 2 || !rows.iter().flatten().flatten().all(is_text) {
        return rows.into_iter().flatten().flatten().collect();
    }
    let cell = |blocks: Vec<Block>| {
        let mut runs = Vec::new();
        for block in blocks {
            if let Block::Paragraph(paragraph) = block {
                runs.extend((!runs.is_empty()).then(|| Run::plain("\n")));
                runs.extend(paragraph);
            }
        }
        runs
    };
    vec![Block::Table(
        rows.into_iter()
            .map(|row| row.into_iter().map(cell).collect())
            .collect(),
    )]
}
