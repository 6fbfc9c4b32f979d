//! Text that others wrote, as a tree that can hold nothing but text.
//!
//! Remarks, Markdown and HTML are all read into [`Block`]s, and only [`Writer`] turns those into
//! rustdoc. So whatever the source holds, no doctest, script or broken link can come out.

mod deprecation;
mod escape;
#[cfg(feature = "overlays")]
pub(crate) mod html;
#[cfg(feature = "overlays")]
pub(crate) mod markdown;
#[cfg(all(test, feature = "overlays"))]
mod tests;
mod wrap;
mod write;

pub(crate) use deprecation::deprecates;
pub(crate) use escape::{code, escaped, url};
pub(crate) use wrap::wrapped;
pub(crate) use write::Writer;

/// A part of a text that stands on lines of its own.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "overlays"), allow(dead_code))]
pub(crate) enum Block {
    Paragraph(Vec<Run>),
    Heading(u8, Vec<Run>),
    Quote(Vec<Block>),
    List {
        ordered: bool,
        items: Vec<Vec<Block>>,
    },
    /// Rows of cells; the first row is the head.
    Table(Vec<Vec<Vec<Run>>>),
    Code(String),
}

/// A stretch of text in one style. A line feed in it is a line break.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Run {
    pub text: String,
    pub style: Style,
    pub target: Option<Target>,
}

/// How a [`Run`] is set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub emphasis: bool,
    pub strong: bool,
    pub code: bool,
    pub subscript: bool,
    pub superscript: bool,
    pub struck: bool,
}

/// What a [`Run`] points to.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "overlays"), allow(dead_code))]
pub(crate) enum Target {
    /// A web address.
    Web(String),
    /// An image, by its address as written.
    Figure(String),
}

impl Run {
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }
}

/// The words of some runs, without their styles.
pub(crate) fn text_of(runs: &[Run]) -> String {
    runs.iter().map(|run| &*run.text).collect()
}

/// EXPRESS remarks as paragraphs. They are plain text: only blank lines mean anything, and the
/// rules and margins of stars that people draw around them are left out.
pub(crate) fn from_remarks(remarks: &[String]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for remark in remarks {
        let lines: Vec<&str> = remark.lines().map(without_ornament).collect();
        for paragraph in lines
            .split(|line| line.is_empty())
            .filter(|lines| !lines.is_empty())
        {
            let mut text = String::new();
            for line in paragraph {
                if !text.is_empty() {
                    text.push(if line.starts_with("- ") { '\n' } else { ' ' });
                }
                text.push_str(line);
            }
            blocks.push(Block::Paragraph(vec![Run::plain(text)]));
        }
    }
    blocks
}

fn without_ornament(line: &str) -> &str {
    let line = line.trim();
    match line.chars().all(|c| "*-=_#~ ".contains(c)) {
        true => "",
        false => line.strip_prefix("* ").unwrap_or(line).trim_start(),
    }
}
