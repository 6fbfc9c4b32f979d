//! The decisions for one pair of schemas, read from text.
//!
//! A statement is a topic, its subjects, `=>` and a verdict. It may run over several lines, and ends
//! with the line that has the `=>`. `#` begins a comment.
//!
//! ```text
//! entity    book leaflet      => as publication
//! attribute book.pages        => lost
//! ```

use foldhash::HashMap;

use crate::{Error, ErrorKind, Result, ToValue, Value};

/// What a decision is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Topic {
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
}

/// What is decided.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Verdict<'t> {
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
    Value(Value),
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

#[derive(Debug, Clone)]
pub(super) struct Decision<'t> {
    pub topic: Topic,
    pub subject: &'t str,
    pub verdict: Verdict<'t>,
    pub line: usize,
}

/// The decisions for converting from one schema to another.
#[derive(Debug, Default)]
pub struct Table<'t> {
    pub(super) decisions: Vec<Decision<'t>>,
    /// By topic and subject in lower case.
    positions: HashMap<(Topic, String), usize>,
    pub(super) rules: Vec<&'t str>,
}

impl<'t> Table<'t> {
    /// Reads a table.
    ///
    /// # Errors
    /// If a statement is ill-formed, or two decide the same.
    pub fn parse(text: &'t str) -> Result<Self> {
        let (mut table, mut words) = (Self::default(), Vec::new());
        let refuse = |line: usize, text: String| {
            Error::new(ErrorKind::Syntax, text).about(None, Some(line as u64))
        };
        for (line, content) in (1..).zip(text.lines()) {
            let content = content.split('#').next().unwrap_or_default();
            let (before, after) = content
                .split_once("=>")
                .map_or((content, None), |(a, b)| (a, Some(b)));
            words.extend(before.split_whitespace());
            if let Some(after) = after {
                let verdict: Vec<&str> = after.split_whitespace().collect();
                table
                    .add(&words, &verdict, line)
                    .map_err(|text| refuse(line, text))?;
                words.clear();
            }
        }
        match words.is_empty() {
            true => Ok(table),
            false => Err(refuse(
                text.lines().count(),
                "the last statement has no `=>`".into(),
            )),
        }
    }

    /// The names of the rules to run, in order: those of each `rules => ..`.
    pub fn rules(&self) -> &[&'t str] {
        &self.rules
    }

    fn add(&mut self, words: &[&'t str], verdict: &[&'t str], line: usize) -> Result<(), String> {
        if words == ["rules"] {
            self.rules.extend(verdict);
            return Ok(());
        }
        let (word, subjects) = words.split_first().unwrap_or((&"", &[]));
        let topic = Topic::ALL
            .into_iter()
            .find(|it| it.as_str() == *word && !subjects.is_empty());
        let topic = topic.ok_or(
            "expected `entity`, `attribute`, `item`, `type`, `fill` or `inverse`, and then names",
        )?;
        let unknown = || format!("`{}` is no verdict on `{word}`", verdict.join(" "));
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

    pub(super) fn get(&self, topic: Topic, subject: &str) -> Option<&Decision<'t>> {
        let position = self.positions.get(&(topic, subject.to_ascii_lowercase()))?;
        Some(&self.decisions[*position])
    }
}

impl<'t> Verdict<'t> {
    fn parse(topic: Topic, words: &[&'t str]) -> Option<Self> {
        use Topic::{Attribute, Entity, Fill, Inverse, Item, Type};
        Some(match (topic, words) {
            (Entity | Attribute | Item | Type, &["as", name]) => Self::As(name),
            (Entity, &["proxy", name]) => Self::StandIn(Some(name)),
            (Entity, ["supertype"]) => Self::StandIn(None),
            (Entity | Attribute | Item | Type, ["lost"]) => Self::Lost,
            (Attribute | Item, ["label"]) => Self::Label,
            (Attribute, ["narrowed"]) => Self::Narrowed,
            (Entity | Attribute | Fill | Inverse, &["rule", name]) => Self::Rule(name, None),
            (Entity, &["rule", name, result]) => Self::Rule(name, Some(result)),
            (Fill | Inverse, ["needed"]) => Self::Needed,
            (Fill, [value]) => Self::Value(literal(value)?),
            (Inverse, ["copy"]) => Self::Copy,
            (Inverse, ["merge"]) => Self::Merge,
            (Inverse, ["cut"]) => Self::Cut,
            (Inverse, ["same"]) => Self::Same,
            _ => return None,
        })
    }
}

/// `'text'`, `.ITEM.`, `TRUE`, `FALSE` or a real.
fn literal(word: &str) -> Option<Value> {
    let between = |mark: char| {
        word.strip_prefix(mark)?
            .strip_suffix(mark)
            .map(str::to_owned)
    };
    match word {
        "TRUE" | "FALSE" => Some((word == "TRUE").to_value()),
        _ => between('\'')
            .map(Value::String)
            .or(between('.').map(Value::Enumeration))
            .or(word.parse().ok().map(Value::Real)),
    }
}
