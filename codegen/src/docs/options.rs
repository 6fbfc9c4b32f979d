//! The options of [`Config`] that concern documentation.

use std::collections::BTreeMap;
use std::path::PathBuf;

use express_parser::schema::Unit;

use super::links::named;
use crate::overlay::Overlay;
use crate::prose::url;
use crate::{Config, Error};

#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    pub folder: Option<PathBuf>,
    pub(super) notice: Option<String>,
    pub(super) page_pattern: Option<String>,
    /// By the declaration's name in lower case.
    pub(super) extras: BTreeMap<String, Vec<String>>,
    /// By `name` or `name.member` in lower case.
    pub(super) summaries: BTreeMap<String, Summary>,
}

/// A few sentences that say what a declaration or one of its members means.
#[derive(Debug, Clone)]
pub struct Summary {
    /// Plain text, with names between backticks.
    pub text: String,
    /// Whether the schema's standard deprecates the item.
    pub is_deprecated: bool,
}

/// # Documentation
impl Config {
    /// Adds the prose of a folder to the docs: Markdown pages, concept templates or CSV tables,
    /// whichever it holds. [`Output::coverage`](crate::Output::coverage) tells how well they fit.
    ///
    /// This needs the `overlays` feature; without it, generating fails and says so.
    pub fn docs(mut self, folder: impl Into<PathBuf>) -> Self {
        self.docs.folder = Some(folder.into());
        self
    }

    /// A line of Markdown, such as an attribution, for each page with prose from [`docs`](Self::docs).
    pub fn docs_notice(mut self, markdown: impl Into<String>) -> Self {
        self.docs.notice = Some(
            markdown
                .into()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" "),
        );
        self
    }

    /// Links each entity and type to its official page: a web address with `{}` for the name, or
    /// `{lowercase}` for the name in lower case.
    /// Figures are linked in the folder `figures` beside the folder of those pages.
    pub fn page_pattern(mut self, pattern: impl Into<String>) -> Self {
        self.docs.page_pattern = Some(pattern.into());
        self
    }

    /// Adds Markdown, as it stands, to the page of an entity, a type or a concept.
    ///
    /// A list item (`- ..`) joins the facts at the top of the page, and a text that starts with a
    /// heading becomes a section after the generated ones. Any other text follows the facts.
    pub fn extra_docs(mut self, name: impl Into<String>, markdown: impl Into<String>) -> Self {
        let extras = self.docs.extras.entry(name.into().to_ascii_lowercase());
        extras.or_default().push(markdown.into());
        self
    }

    /// Puts a summary first in the docs of `name` or `name.member`. It serves `cargo xtask regen`, and is no API for others.
    #[doc(hidden)]
    pub fn __summary(mut self, key: &str, summary: Summary) -> Self {
        self.docs
            .summaries
            .insert(key.to_ascii_lowercase(), summary);
        self
    }
}

impl Options {
    /// Checks the options, and reads the overlay; an empty one, if none is asked for.
    pub fn load(&self, units: &[Unit]) -> Result<Overlay, Error> {
        if let Some(pattern) = &self.page_pattern
            && (self.page("a").is_none() || self.page("a") == self.page("b"))
        {
            return Err(Error::Config(format!(
                "`{pattern}` is not a page pattern: a web address with `{{}}` for the name"
            )));
        }
        let overlay: Overlay = match &self.folder {
            Some(folder) => {
                Overlay::read(folder).map_err(|error| Error::Docs(error.to_string()))?
            }
            None => Overlay::default(),
        };
        let has_page = |name: &&String| {
            units
                .iter()
                .any(|unit| unit.find(name).and_then(named).is_some())
                || overlay
                    .concepts
                    .iter()
                    .any(|it| it.about.name.eq_ignore_ascii_case(name))
        };
        match self.extras.keys().find(|name| !has_page(name)) {
            Some(name) => Err(Error::Config(format!(
                "there are extra docs for `{name}`, which is no entity or type"
            ))),
            None => Ok(overlay),
        }
    }

    /// The address of a declaration's official page.
    pub(super) fn page(&self, name: &str) -> Option<String> {
        let pattern = self.page_pattern.as_ref()?;
        url(&pattern
            .replace("{}", name)
            .replace("{lowercase}", &name.to_ascii_lowercase()))
    }

    /// The address of the folder of figures.
    pub(super) fn figures(&self) -> Option<String> {
        let (before_name, _) = self.page_pattern.as_ref()?.split_once("{}")?;
        let (pages, _) = before_name.rsplit_once('/')?;
        let site = pages
            .rsplit_once('/')
            .map(|(site, _)| site)
            .filter(|site| !site.ends_with('/'));
        Some(format!("{}/figures/", site.unwrap_or(pages)))
    }
}
