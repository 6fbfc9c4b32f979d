//! Whether a text says that what it describes is deprecated.

use super::{Block, text_of};

/// Words that may stand before "deprecated" in a sentence about the item itself.
const ABOUT_ITSELF: &str = "a and are as attribute been change entity enum enumeration has inverse is \
    made marked note now of optional relationship the this type use value";

/// Whether the text of the item `name` deprecates it, and not merely something that it mentions.
pub(crate) fn deprecates(blocks: &[Block], name: &str) -> bool {
    blocks.iter().any(|block| match block {
        Block::Paragraph(runs) => says_so(&text_of(runs).to_lowercase(), &name.to_lowercase()),
        Block::Quote(blocks) => deprecates(blocks, name),
        _ => false,
    })
}

fn says_so(paragraph: &str, name: &str) -> bool {
    if !paragraph.contains("deprecat") || paragraph.contains("deprecated for ") {
        return false;
    }
    let words = paragraph.split(|c: char| !c.is_alphanumeric() && c != '_');
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    // A note starts with a release, such as `V4.3`, and a label.
    let label = words
        .iter()
        .take(5)
        .position(|word| matches!(*word, "deprecation" | "change"));
    let labelled = label.is_some_and(|at| words[at] == "deprecation");
    words.drain(..label.map_or(0, |at| at + 1));
    let verb = words
        .iter()
        .position(|word| *word == "deprecated" || labelled && *word == "shall");
    let subject = &words[..verb.unwrap_or(words.len())];
    let is_itself = |word: &&str| *word == name || ABOUT_ITSELF.split(' ').any(|own| own == *word);
    if labelled
        && (matches!(words.first(), Some(&("use" | "this")))
            || verb.is_some() && subject.contains(&name))
    {
        return true;
    }
    // "The deprecated entity X" is about X.
    verb.is_some()
        && subject.iter().all(is_itself)
        && !matches!(subject.last(), Some(&("the" | "a")))
}
