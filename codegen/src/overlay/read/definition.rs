//! Finds what an item is in a text that does not open with it.

use crate::overlay::Entry;
use crate::prose::{Block, Run, text_of};

/// Makes the entry's definition start with a sentence, if its text has one: the first paragraph,
/// or a definition quoted from another standard, whichever comes first.
pub(super) fn settle(entry: &mut Entry) {
    if !matches!(entry.definition.first(), Some(Block::Paragraph(_))) {
        let text = &mut entry.description;
        text.splice(..0, entry.definition.drain(..));
        let found = text.iter().enumerate().find_map(|(at, block)| match block {
            Block::Paragraph(runs) if is_sentence(runs) => Some((at, block.clone(), None)),
            Block::Quote(quoted) => match &quoted[..] {
                [first @ Block::Paragraph(runs), rest @ ..] if source_length(runs).is_some() => {
                    Some((at, first.clone(), Some(rest.to_vec())))
                }
                _ => None,
            },
            _ => None,
        });
        match found {
            Some((at, first, rest)) => {
                text.splice(
                    at..=at,
                    rest.filter(|rest| !rest.is_empty()).map(Block::Quote),
                );
                entry.definition.push(first);
            }
            None => entry.definition = std::mem::take(text),
        }
    }
    // "Definition from X: Text" becomes "Text (Definition from X)", so that lists show the text.
    if let Some(Block::Paragraph(runs)) = entry.definition.first_mut()
        && let Some(length) = source_length(runs)
    {
        let mut source = String::new();
        for run in runs.iter_mut() {
            source.extend(run.text.drain(..run.text.len().min(length - source.len())));
        }
        let source = source
            .trim_start_matches("NOTE ")
            .trim_end_matches([':', ' ']);
        runs.extend((source != "Definition").then(|| Run::plain(format!(" ({source})"))));
    }
}

/// A caption is short, or all in bold.
fn is_sentence(runs: &[Run]) -> bool {
    text_of(runs).split(' ').count() > 2 && !runs.iter().all(|run| run.style.strong)
}

/// The length of the words, up to one with a colon, that name the source of the text after them.
fn source_length(runs: &[Run]) -> Option<usize> {
    let text = text_of(runs);
    let colon = text.find(':').filter(|&colon| colon < 72)?;
    let length = colon + text[colon..].find(' ')? + 1;
    text.trim_start_matches("NOTE ")
        .starts_with("Definition")
        .then_some(length)
}
