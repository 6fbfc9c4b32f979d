//! Checks a model against a file of requirements, in IDS or in mvdXML.

mod html;
mod json;
mod report;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use express_host::spelling::did_you_mean;
use express_runtime::{Error, ErrorKind, Model, Result};

pub(crate) use self::report::family;
pub use self::report::{Failure, Level, Report, Requirement, Status};
use crate::document::{self, Element, Slips};
use crate::terminal::safe;
use crate::{ids, mvd};

/// What a model must hold: the specifications of an IDS file, or the model views of an mvdXML file.
#[derive(Debug)]
pub struct Requirements {
    content: Content,
    warnings: Vec<String>,
}

#[derive(Debug)]
enum Content {
    Ids(Vec<ids::Specification>),
    Mvd(mvd::Views),
}

impl Requirements {
    /// Reads a file. Its content tells which kind it is.
    ///
    /// # Errors
    /// If it cannot be read, is neither IDS nor mvdXML, or passes a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut bytes): (&Path, Vec<u8>) = (path.as_ref(), Vec::new());
        let read = File::open(path).and_then(|it| {
            it.take(document::MOST_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        });
        let read: Result<usize> = read.map_err(|error| Error::io("read the file", error));
        read.and_then(|_| Self::from_bytes(bytes))
            .map_err(|error| error.in_file(Some(path)))
    }

    /// Like [`Self::open`], for a file in memory.
    ///
    /// # Errors
    /// As [`Self::open`].
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        let mut slips: Slips = Slips::default();
        let root: Element = document::parse(bytes.as_ref(), &mut slips)?;
        let refusal = |kind: ErrorKind, message: &str| {
            Error::new(kind, safe(message)).about(None, Some(root.line))
        };
        let content: Content = match root.name.as_str() {
            "ids" => match ids::read(&root, &mut slips) {
                none if none.is_empty() => {
                    return Err(refusal(
                        ErrorKind::Syntax,
                        "the IDS has no <specification> in <specifications>",
                    ));
                }
                specifications => Content::Ids(specifications),
            },
            "mvdXML" => Content::Mvd(mvd::Views::read(&root, &mut slips)),
            other => {
                return Err(refusal(
                    ErrorKind::WrongSchema,
                    &format!("this is neither IDS nor mvdXML: its root element is <{other}>"),
                ));
            }
        };
        Ok(Self {
            content,
            warnings: slips.into_warnings(),
        })
    }

    /// What is wrong with the file, each with its line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names of an mvdXML file's exchange requirements. An IDS has none.
    pub fn exchanges(&self) -> Vec<&str> {
        match &self.content {
            Content::Ids(_) => Vec::new(),
            Content::Mvd(views) => views.exchanges.iter().map(|it| it.name.as_str()).collect(),
        }
    }

    /// Checks a model against all that the file asks, or only what one of its [`Self::exchanges`] does.
    /// The start of an exchange's name will do, if no other starts so.
    ///
    /// # Errors
    /// If the model is no IFC, or there is no such exchange.
    pub fn verify(&self, model: &Model, exchange: Option<&str>) -> Result<Report> {
        if model.dictionary().entity("IfcRoot").is_none() {
            let message: String = format!(
                "{} is no IFC schema, and requirements are for IFC",
                model.dictionary().name()
            );
            return Err(Error::new(ErrorKind::WrongSchema, message));
        }
        let exchange: Option<usize> = exchange.map(|it| self.exchange(it)).transpose()?;
        let requirements: Vec<Requirement> = match &self.content {
            Content::Ids(specifications) => ids::check(specifications, model),
            Content::Mvd(views) => mvd::check(views, model, exchange),
        };
        Ok(Report { requirements })
    }

    fn exchange(&self, name: &str) -> Result<usize> {
        let all: Vec<&str> = self.exchanges();
        let starts = |&index: &usize| all[index].to_lowercase().starts_with(&name.to_lowercase());
        let begun: Vec<usize> = (0..all.len()).filter(starts).collect();
        let only: Option<usize> = begun.first().copied().filter(|_| begun.len() == 1);
        all.iter()
            .position(|it| *it == name)
            .or(only)
            .ok_or_else(|| {
                let advice: String = match did_you_mean(name, all.iter().copied()) {
                    _ if all.is_empty() => "; the file has none".to_owned(),
                    none if none.is_empty() => format!("; there are `{}`", all.join("`, `")),
                    advice => advice,
                };
                Error::new(
                    ErrorKind::NotFound,
                    safe(&format!("there is no exchange `{name}`{advice}")),
                )
            })
    }
}
