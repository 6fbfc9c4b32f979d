//! Makes a model of an XML text.

use express_dictionary::Dictionary;

use super::cursor::{Failure, Position};
use super::inverses::{self, Link};
use super::layout::Layout;
use super::notes::Notes;
use super::opening::Opening;
use super::read::{Piece, Reading};
use super::{ids, pieces};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::{Issue, IssueKind};
use crate::model::origin::Origin;
use crate::model::{Header, Model};
use crate::options::ReadOptions;
use crate::population::Population;
use crate::population::builder::Builder;
use crate::store::text::Text;
use crate::store::{Segment, ShapeIndex};

/// The records of a file under one schema, before they are indexed and checked.
pub(crate) struct Records {
    pub dictionary: Dictionary,
    /// How many names the schema does not have.
    pub misfits: usize,
    segments: Vec<Segment>,
    issues: Vec<Issue>,
    failure: Option<Failure>,
}

impl Records {
    /// Whether most of them are of entities that the schema lacks.
    pub fn are_foreign(&self) -> bool {
        let all = || self.segments.iter().flat_map(|it| &it.records);
        all().filter(|it| it.shape == ShapeIndex::UNKNOWN).count() * 2 > all().count()
    }
}

pub(super) fn as_str(text: &Text) -> Result<&str> {
    str::from_utf8(text).map_err(|error| {
        Error::new(ErrorKind::Syntax, "the text is not UTF-8")
            .at(text.position(error.valid_up_to()))
    })
}

impl Opening {
    /// Whether the file has the root that a schema is written with.
    pub fn has_root_of(&self, dictionary: &Dictionary) -> bool {
        Layout::of(dictionary).is_default() == self.is_default
    }

    pub fn read(
        &self,
        text: &Text,
        dictionary: &Dictionary,
        options: &ReadOptions,
    ) -> Result<Records> {
        let source: &str = as_str(text)?;
        let reading: Reading<'_> = Reading {
            source,
            dictionary,
            is_default: self.is_default,
            max_token_bytes: options.max_token_bytes,
        };
        let (offset, open) = &self.start;
        let open: Vec<&str> = open.iter().map(|name| &source[name.clone()]).collect();
        let mut pieces: Vec<Piece<'_>> = pieces::read(
            reading,
            Position {
                offset: *offset,
                open,
            },
            options,
        );
        let mut records: Records = Records {
            dictionary: dictionary.clone(),
            misfits: 0,
            segments: Vec::new(),
            issues: ids::assign(&mut pieces, text),
            failure: None,
        };
        let (mut links, mut notes): (Vec<Link>, Notes<'_>) = Default::default();
        for piece in pieces {
            records.segments.extend(piece.segments);
            records.misfits += piece.misfits;
            records.failure = piece.failure;
            links.extend(piece.links);
            notes.merge(piece.notes);
        }
        if !links.is_empty() {
            inverses::fill(dictionary, &mut records.segments, links, &mut notes);
        }
        let issues = notes.issues(|offset| text.line(offset));
        records.issues.extend(issues.map(|(_, issue)| issue));
        Ok(records)
    }

    pub fn load(
        self,
        records: Records,
        text: Text,
        origin: Origin,
        dictionary: &Dictionary,
        options: &ReadOptions,
    ) -> Result<Model> {
        let mut issues: Vec<Issue> = self.issues;
        issues.extend(records.issues);
        if let Some(failure) = records.failure {
            if !options.recover {
                return Err(failure.into_error(&text).with_recovery_hint());
            }
            let message: String = format!(
                "left out the rest of the file, so the instances that are open here lack values: {}",
                failure.message
            );
            issues.push(Issue::new(
                IssueKind::LeftOut,
                message,
                Some(text.line(failure.offset)),
            ));
        }
        let population: Population =
            Builder::of(records.segments).finish(dictionary, text, options, &mut issues)?;
        let schemas: Vec<String> = vec![dictionary.name().to_ascii_uppercase()];
        Ok(Model {
            population,
            header: Header {
                schemas,
                ..self.header
            },
            origin: Origin {
                is_xml: true,
                utf16_order: None,
                ..origin
            },
            notes: issues,
        })
    }
}
