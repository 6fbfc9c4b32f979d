//! The decisions for one pair of schemas, read from text.
//!
//! A statement is a topic, its subjects, `=>` and a verdict. It may run over several lines, and ends
//! with the line that has the `=>`. `#` begins a comment.
//!
//! ```text
//! entity    book leaflet      => as publication
//! attribute book.pages        => lost
//! ```

use std::fmt;

use foldhash::HashMap;

use super::Literal;

/// What a decision is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Topic {
    /// An entity of the source.
    Entity,
    /// `entity.attribute` of the source. It holds for the entity's subtypes too.
    Attribute,
    /// `enumeration.item` of the source.
    Item,
    /// A TYPE declaration of the source, whose values may not fit it in the target.
    Type,
    /// `entity.attribute` of the target, which is mandatory where the source may have no value.
    Fill,
    /// `entity.inverse` of the target, which has stricter bounds.
    Inverse,
}

impl Topic {
    const ALL: [Self; 6] = [
        Self::Entity,
        Self::Attribute,
        Self::Item,
        Self::Type,
        Self::Fill,
        Self::Inverse,
    ];

    /// The word that begins a statement about it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Entity => "entity",
            Self::Attribute => "attribute",
            Self::Item => "item",
            Self::Type => "type",
            Self::Fill => "fill",
            Self::Inverse => "inverse",
        }
    }

    /// The verdicts that any table may give on it.
    fn verdicts(self) -> &'static str {
        match self {
            Self::Entity => "`as NAME`, `supertype`, `proxy NAME` or `lost`",
            Self::Attribute => "`as NAME`, `narrowed` or `lost`",
            Self::Item | Self::Type => "`as NAME` or `lost`",
            Self::Fill => "`needed`, or a value such as `'text'`, `.ITEM.` or `1.5`",
            Self::Inverse => "`needed`, `copy`, `merge`, `cut` or `same`",
        }
    }
}

/// What is decided.
#[derive(Debug, Clone, PartialEq)]
pub enum Verdict<'t> {
    /// It has this name in the target.
    As(&'t str),
    /// Another entity stands in, and a label keeps the name: this one, or else the nearest
    /// supertype that can have instances.
    StandIn(Option<&'t str>),
    /// The target has no place for it.
    Lost,
    /// An item or a text goes to a label, if one is free.
    Label,
    /// The attribute keeps its name, and the values that fit its new type.
    Narrowed,
    /// A rule of this name sees to it; for an entity, with what it usually becomes.
    Rule(&'t str, Option<&'t str>),
    /// The attribute gets this value where it has none.
    Value(Literal),
    /// An instance that has too little is lost.
    Needed,
    /// Each further referrer gets its own copy of the instance.
    Copy,
    /// The referrers become one.
    Merge,
    /// Further referrers lose their reference.
    Cut,
    /// The source asks the same in another way.
    Same,
}

/// What a statement says of one of its subjects.
#[derive(Debug, Clone)]
pub struct Decision<'t> {
    /// The kind of subject.
    pub topic: Topic,
    /// Its name, as the table spells it.
    pub subject: &'t str,
    /// What is decided.
    pub verdict: Verdict<'t>,
    /// The line with the `=>`, counted from 1.
    pub line: usize,
}

/// Why a text is no table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TableError {
    /// The line, counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for TableError {}

/// The decisions for converting from one schema to another.
#[derive(Debug, Default)]
pub struct Table<'t> {
    /// In the order of the text.
    pub decisions: Vec<Decision<'t>>,
    /// By topic and subject in lower case.
    positions: HashMap<(Topic, String), usize>,
    rules: Vec<&'t str>,
}

impl<'t> Table<'t> {
    /// Reads a table.
    ///
    /// # Errors
    /// If a statement is ill-formed, or two decide the same.
    pub fn parse(text: &'t str) -> Result<Self, TableError> {
        let (mut table, mut words, mut first_line) = (Self::default(), Vec::new(), 0);
        for (line, content) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let content = without_comment(content);
            let (before, verdict) = content
                .split_once("=>")
                .map_or((content, None), |(a, b)| (a, Some(b)));
            if words.is_empty() {
                first_line = line;
            }
            let is_no_name = |word: &&str| {
                !word
                    .chars()
                    .all(|it| it.is_ascii_alphanumeric() || "_.".contains(it))
            };
            if let Some(word) = before.split_whitespace().find(is_no_name) {
                return Err(TableError {
                    line,
                    message: format!("expected a name or `=>`, found `{word}`"),
                });
            }
            words.extend(before.split_whitespace());
            if let Some(verdict) = verdict {
                table
                    .add(&words, verdict.trim(), line)
                    .map_err(|message| TableError { line, message })?;
                words.clear();
            }
        }
        if !words.is_empty() {
            return Err(TableError {
                line: first_line,
                message: "the last statement has no `=>`".into(),
            });
        }
        Ok(table)
    }

    /// The names of the rules to run, in order: those of each `rules => ..`.
    pub fn rules(&self) -> &[&'t str] {
        &self.rules
    }

    fn add(&mut self, words: &[&'t str], verdict: &'t str, line: usize) -> Result<(), String> {
        if words == ["rules"] {
            self.rules.extend(verdict.split_whitespace());
            return Ok(());
        }
        let (word, subjects) = words.split_first().unwrap_or((&"", &[]));
        let topic = Topic::ALL
            .into_iter()
            .find(|it| it.as_str() == *word && !subjects.is_empty());
        let topic = topic.ok_or(
            "expected `entity`, `attribute`, `item`, `type`, `fill` or `inverse`, and then names",
        )?;
        let unknown = || {
            format!(
                "`{verdict}` is no verdict on `{word}`; expected {}",
                topic.verdicts()
            )
        };
        let verdict = Verdict::parse(topic, verdict).ok_or_else(unknown)?;
        for &subject in subjects {
            let key = (topic, subject.to_ascii_lowercase());
            if self.positions.insert(key, self.decisions.len()).is_some() {
                return Err(format!("{word} {subject} is decided twice"));
            }
            self.decisions.push(Decision {
                topic,
                subject,
                verdict: verdict.clone(),
                line,
            });
        }
        Ok(())
    }

    /// The decision on a subject, in any letter case.
    pub fn get(&self, topic: Topic, subject: &str) -> Option<&Decision<'t>> {
        let position = self.positions.get(&(topic, subject.to_ascii_lowercase()))?;
        Some(&self.decisions[*position])
    }

    /// The verdict of that decision.
    pub fn verdict(&self, topic: Topic, subject: &str) -> Option<&Verdict<'t>> {
        self.get(topic, subject).map(|it| &it.verdict)
    }

    /// The name that the decision gives with `as`.
    pub fn new_name(&self, topic: Topic, subject: &str) -> Option<&'t str> {
        match self.verdict(topic, subject)? {
            Verdict::As(name) => Some(name),
            _ => None,
        }
    }
}

impl<'t> Verdict<'t> {
    fn parse(topic: Topic, text: &'t str) -> Option<Self> {
        use Topic::{Attribute, Entity, Fill, Inverse, Item, Type};
        let words: Vec<&str> = text.split_whitespace().collect();
        Some(match (topic, words.as_slice()) {
            (Entity | Attribute | Item | Type, &["as", name]) => Self::As(name),
            (Entity, &["proxy", name]) => Self::StandIn(Some(name)),
            (Entity, ["supertype"]) => Self::StandIn(None),
            (Entity | Attribute | Item | Type, ["lost"]) => Self::Lost,
            (Attribute | Item, ["label"]) => Self::Label,
            (Attribute, ["narrowed"]) => Self::Narrowed,
            (Entity | Attribute | Fill | Inverse, &["rule", name]) => Self::Rule(name, None),
            (Entity, &["rule", name, result]) => Self::Rule(name, Some(result)),
            (Fill | Inverse, ["needed"]) => Self::Needed,
            (Fill, _) => Self::Value(Literal::parse(text)?),
            (Inverse, ["copy"]) => Self::Copy,
            (Inverse, ["merge"]) => Self::Merge,
            (Inverse, ["cut"]) => Self::Cut,
            (Inverse, ["same"]) => Self::Same,
            _ => return None,
        })
    }
}

/// As a table has it.
impl fmt::Display for Verdict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::As(name) => return write!(f, "as {name}"),
            Self::StandIn(Some(name)) => return write!(f, "proxy {name}"),
            Self::Rule(rule, None) => return write!(f, "rule {rule}"),
            Self::Rule(rule, Some(result)) => return write!(f, "rule {rule} {result}"),
            Self::Value(value) => return value.fmt(f),
            Self::StandIn(None) => "supertype",
            Self::Lost => "lost",
            Self::Label => "label",
            Self::Narrowed => "narrowed",
            Self::Needed => "needed",
            Self::Copy => "copy",
            Self::Merge => "merge",
            Self::Cut => "cut",
            Self::Same => "same",
        })
    }
}

/// A line up to the first `#` outside a string.
fn without_comment(line: &str) -> &str {
    let mut is_in_string = false;
    let end = line.find(|character: char| {
        is_in_string ^= character == '\'';
        character == '#' && !is_in_string
    });
    &line[..end.unwrap_or(line.len())]
}
