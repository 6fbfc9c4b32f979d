//! What is written about one item: the caller's summary, and then what an overlay or the schema's remarks say.

use super::Docs;
use super::options::Summary;
use crate::prose::{Block, Run, Style, Writer, deprecates};

/// What opens the summary line of a deprecated item.
const DEPRECATED: &str = "**Deprecated.** ";

#[derive(Default)]
pub(super) struct Text {
    pub blocks: Vec<Block>,
    pub is_deprecated: bool,
    /// Whether the first block is the caller's summary.
    pub has_summary: bool,
}

impl Text {
    /// What goes before its summary line.
    pub fn mark(&self) -> &'static str {
        if self.is_deprecated { DEPRECATED } else { "" }
    }

    /// The summary, or else the first sentence.
    pub fn brief(&self, prose: Writer<'_>) -> Option<String> {
        if self.has_summary {
            Some(prose.blocks(&self.blocks[..1], 1))
        } else {
            prose.first_sentence(&self.blocks)
        }
    }
}

impl Docs<'_> {
    pub(super) fn summary(&self, owner: &str, member: Option<&str>) -> Option<&Summary> {
        let summaries = Some(&self.options.summaries).filter(|it| !it.is_empty())?;
        let key = member.map_or(owner.to_owned(), |member| format!("{owner}.{member}"));
        summaries.get(&key.to_ascii_lowercase())
    }
}

/// The text of the item `name`, from its summary and from what others wrote.
pub(super) fn text(summary: Option<&Summary>, name: &str, others: Vec<Block>) -> Text {
    let is_deprecated = deprecates(&others, name);
    let Some(summary) = summary else {
        return Text {
            blocks: others,
            is_deprecated,
            has_summary: false,
        };
    };
    let styled = |text: &str, style: Style| Run {
        style,
        ..Run::plain(text)
    };
    // Every other piece is a name.
    let pieces = summary
        .text
        .split('`')
        .zip([false, true].into_iter().cycle());
    let runs = pieces
        .filter(|(piece, _)| !piece.is_empty())
        .map(|(piece, code)| {
            styled(
                piece,
                Style {
                    code,
                    ..Style::default()
                },
            )
        });
    let mut blocks = vec![Block::Paragraph(runs.collect())];
    if !others.is_empty() {
        blocks.push(Block::Paragraph(vec![styled(
            "The standard says:",
            Style {
                strong: true,
                ..Style::default()
            },
        )]));
    }
    blocks.extend(others);
    Text {
        blocks,
        is_deprecated: is_deprecated || summary.is_deprecated,
        has_summary: true,
    }
}
