//! Mutated documentation never panics, and what is written from it is only ever text.
//!
//! `FUZZ_SECONDS` makes the test run on.

use std::fs;
use std::time::{Duration, Instant};

use pulldown_cmark::{BrokenLink, CodeBlockKind, Event, Options, Parser, Tag};

use super::tests::sample;
use super::{concepts, pages, tables};
use crate::overlay::Entry;
use crate::prose::{Block, Writer, deprecates, from_remarks};

const SEEDS: [&str; 5] = [
    "markdown/schemas/core/Holdings/Entities/copy.md",
    "markdown/schemas/core/Holdings/Types/condition.md",
    "markdown/templates/Lending/Lending a Copy/README.md",
    "tables/DocEntity.csv",
    "tables/DocEnumeration.csv",
];

/// Pieces of markup, separated by `¦`.
const PIECES: &str = "\n¦\n\n¦ ¦    ¦\t¦> ¦- ¦1. ¦# ¦### ¦```¦~~~¦`¦*¦_¦[¦]¦](¦(¦)¦!¦:¦|¦\\¦$¦$$¦{ .¦}¦\"¦;¦---¦===¦é¦\u{202e}¦\u{a0}¦\u{2028}¦\
    . ¦^¦&lt;¦&#10;¦&#0;¦<¦>¦<!--¦<i>¦</i>¦<b>¦<code>¦</code>¦<sup>¦<br>¦<p>¦<pre>¦<h3>¦<ul>¦<ol>¦<li>¦</ul>¦<table>¦<tr>¦<td>¦</table>¦\
    <blockquote>¦<script>¦<img src=a>¦<a href=http://a.b>¦http://a.b¦_copy_¦signed_copy¦NOTE ¦->";

#[test]
fn mutated_documentation_stays_text() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let seeds = SEEDS.map(|path| fs::read_to_string(sample(path)).unwrap());
    let pieces: Vec<&str> = PIECES.split('¦').collect();
    for round in (0..).take_while(|&round| round < 400 || Instant::now() < deadline) {
        println!("seed {round}");
        let mut random = fastrand::Rng::with_seed(round);
        let mut text: Vec<char> = seeds[random.usize(..seeds.len())].chars().collect();
        let mut at = 0;
        for _ in 0..random.usize(1..40) {
            // Faults come of pieces that touch, so most changes follow the one before.
            at = if random.u8(..4) == 0 {
                random.usize(..=text.len())
            } else {
                at.min(text.len())
            };
            let end = (at + random.usize(..30)).min(text.len());
            let new: Vec<char> = match random.u8(..8) {
                0 => Vec::new(),
                1 => text[at..end].repeat(random.usize(2..20)),
                _ => pieces[random.usize(..pieces.len())].chars().collect(),
            };
            let length = new.len();
            text.splice(at..if length == 0 { end } else { at }, new);
            at += length;
        }
        check(&String::from_iter(text));
    }
}

fn check(input: &str) {
    let mut entries = vec![pages::entry("copy", input), tables::entry("copy", input)];
    entries.extend(
        tables::rows(input)
            .into_iter()
            .flatten()
            .map(|row| tables::entry(&row.name, &row.text)),
    );
    let mut texts = vec![
        concepts::concept("a", input, &mut Vec::new()).about.text,
        from_remarks(&[input.to_owned()]),
    ];
    for Entry {
        definition,
        description,
        members,
        rules,
        concepts,
        ..
    } in entries
    {
        let sections = members
            .into_iter()
            .chain(rules)
            .chain(concepts)
            .chain(tables::items(&description));
        texts.extend(
            sections
                .map(|section| section.text)
                .chain([definition, description]),
        );
    }
    let link = |name: &str| name.ends_with("copy").then(|| "[`Copy`]".to_owned());
    let writer = Writer {
        link: &link,
        figures: Some("https://example.org/"),
    };
    for blocks in texts {
        deprecates(&blocks, "copy");
        let (summary, rest): (String, Vec<Block>) =
            writer.summary(&blocks).unwrap_or((String::new(), blocks));
        let markdown = format!("{summary}\n\n{}", writer.blocks(&rest, 2));
        if let Err(fault) = only_text(&markdown) {
            panic!("{fault}\n--- input\n{input:?}\n--- output\n{markdown}");
        }
    }
}

/// Reads Markdown as rustdoc does.
fn only_text(markdown: &str) -> Result<(), String> {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS;
    let as_link = |link: BrokenLink<'_>| Some((link.reference.into_string().into(), "".into()));
    let mut open = Vec::new();
    for event in Parser::new_with_broken_link_callback(markdown, options, Some(as_link)) {
        let fine = match &event {
            Event::Start(Tag::CodeBlock(kind)) => *kind == CodeBlockKind::Fenced("text".into()),
            Event::Start(Tag::Link { dest_url, .. }) => {
                &**dest_url == "`Copy`" || dest_url.starts_with("http")
            }
            Event::Start(Tag::Image { .. } | Tag::FootnoteDefinition(_))
            | Event::FootnoteReference(_) => false,
            Event::Html(tag) | Event::InlineHtml(tag) => {
                match tag.trim().trim_matches(['<', '>']) {
                    "br" => true,
                    name @ ("em" | "strong" | "sub" | "sup" | "del" | "code") => {
                        open.push(format!("/{name}"));
                        true
                    }
                    end => open.pop().is_some_and(|expected| expected == end),
                }
            }
            _ => true,
        };
        if !fine {
            return Err(format!("not text: {event:?}"));
        }
    }
    open.pop().map_or(Ok(()), |tag| Err(format!("no <{tag}>")))
}
