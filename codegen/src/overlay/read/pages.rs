//! Markdown with a page for each declaration, as the IFC 4.3 documentation has it.

use super::{Page, definition};
use crate::overlay::{Area, Entry, Layer, Overlay, Section};
use crate::prose::{Block, markdown, text_of};

/// The comment that ends the short definition.
const FOLD: &str = "<!-- end of short definition -->";

/// Reads the pages. Those at `layer/area/kind/Name.md` also make the index of layers.
pub(super) fn read(pages: &[Page], overlay: &mut Overlay) {
    let about = |folders: &[String]| {
        let readme = pages
            .iter()
            .find(|page| page.is_readme() && page.folders == folders);
        Section {
            name: folders.last().cloned().unwrap_or_default(),
            text: readme.map(|page| untitled(&page.text)).unwrap_or_default(),
        }
    };
    for page in pages.iter().filter(|page| !page.is_readme()) {
        let place = [&page.folders[..], &[format!("{}.md", page.stem)]]
            .concat()
            .join("/");
        overlay.insert(entry(&page.stem, &page.text), &place);
        let [layer, area, _] = &page.folders[..] else {
            continue;
        };
        if overlay
            .layers
            .last()
            .is_none_or(|last| last.about.name != *layer)
        {
            overlay.layers.push(Layer {
                about: about(&page.folders[..1]),
                areas: Vec::new(),
            });
        }
        let Some(Layer { areas, .. }) = overlay.layers.last_mut() else {
            continue;
        };
        match areas.last_mut().filter(|last| last.about.name == *area) {
            Some(last) => last.declarations.push(page.stem.clone()),
            None => areas.push(Area {
                about: about(&page.folders[..2]),
                declarations: vec![page.stem.clone()],
            }),
        }
    }
}

/// A document without the heading that it starts with.
pub(super) fn untitled(text: &str) -> Vec<Block> {
    let mut blocks = markdown::read(text);
    if matches!(blocks.first(), Some(Block::Heading(1, _))) {
        blocks.remove(0);
    }
    blocks
}

#[derive(Clone, Copy)]
enum Part {
    Members,
    Rules,
    Concepts,
}

pub(super) fn entry(name: &str, text: &str) -> Entry {
    let fold = text.to_ascii_lowercase().find(FOLD);
    let (head, tail) = fold.map_or((text, ""), |at| (&text[..at], &text[at + FOLD.len()..]));
    let mut blocks = untitled(head);
    let before_headings = blocks
        .iter()
        .take_while(|block| !matches!(block, Block::Heading(..)))
        .count();
    let definition = blocks.drain(
        ..if fold.is_some() {
            before_headings
        } else {
            before_headings.min(1)
        },
    );
    let mut entry = Entry {
        name: name.to_owned(),
        definition: definition.collect(),
        ..Entry::default()
    };
    let mut part = None;
    for block in blocks.into_iter().chain(markdown::read(tail)) {
        if let Block::Heading(..=2, title) = &block {
            part = match &*text_of(title).to_lowercase().replace([' ', ':'], "") {
                "attributes" | "items" => Some(Part::Members),
                "formalpropositions" | "uniquerules" | "whererules" | "rules" => Some(Part::Rules),
                "concepts" => Some(Part::Concepts),
                _ => None,
            };
            if part.is_some() || text_of(title) == name {
                continue;
            }
        }
        let sections = part.map(|part| match part {
            Part::Members => &mut entry.members,
            Part::Rules => &mut entry.rules,
            Part::Concepts => &mut entry.concepts,
        });
        match (sections, block) {
            (Some(sections), Block::Heading(3, title)) => {
                sections.push(Section {
                    name: text_of(&title),
                    text: Vec::new(),
                });
            }
            (sections, block) => match sections.and_then(|sections| sections.last_mut()) {
                Some(section) => section.text.push(block),
                None => entry.description.push(block),
            },
        }
    }
    definition::settle(&mut entry);
    entry
}
