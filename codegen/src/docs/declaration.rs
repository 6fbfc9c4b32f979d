//! What the pages of entities and of types have in common.

use express_parser::schema::{EntityId, Named, WhereRule};

use super::comment::{Comment, bullets, labelled};
use super::links::Links;
use super::text::{Text, text};
use crate::overlay::{Entry, text_under};
use crate::prose::{Block, code, deprecates, from_remarks};

/// An entity or a type, with all that others wrote about it.
pub(super) struct Subject<'a> {
    links: Links<'a>,
    named: Named,
    pub entry: Option<&'a Entry>,
    remarks: Vec<Block>,
    /// Its summary, and then the overlay's short definition, or else the remarks.
    pub text: Text,
}

impl<'a> Subject<'a> {
    pub fn new(links: Links<'a>, named: Named) -> Self {
        let unit = links.docs.unit;
        let remarks = from_remarks(match named {
            Named::Entity(id) => &unit[id].remarks,
            Named::Type(id) => &unit[id].remarks,
        });
        let name = unit.name_of(named);
        let entry = links.docs.overlay.entry(name);
        let definition = entry
            .map(|entry| &entry.definition)
            .filter(|text| !text.is_empty());
        let mut text = text(
            links.docs.summary(name, None),
            name,
            definition.unwrap_or(&remarks).clone(),
        );
        // The schema's remarks deprecate nothing, but the overlay's long text may.
        text.is_deprecated &= definition.is_some() || text.has_summary;
        text.is_deprecated |= entry.is_some_and(|entry| deprecates(&entry.description, name));
        Self {
            links,
            named,
            entry,
            remarks,
            text,
        }
    }

    fn name(&self) -> &'a str {
        self.links.docs.unit.name_of(self.named)
    }

    fn entity(&self) -> Option<EntityId> {
        match self.named {
            Named::Entity(id) => Some(id),
            Named::Type(_) => None,
        }
    }

    /// The caller's summary, if there is one.
    pub fn summary(&self) -> Option<String> {
        let text = Some(&self.text).filter(|it| it.has_summary)?;
        Some(text.mark().to_owned() + &self.links.prose(self.entity(), |prose| text.brief(prose))?)
    }

    /// A list item with the link to its official page.
    pub fn official_page(&self) -> String {
        let page = self.links.docs.options.page(self.name());
        labelled(
            "Official page",
            page.map(|page| format!("[{} in the standard]({page})", code(self.name()))),
        )
    }

    /// One sentence for a list or a table, if anyone wrote one.
    pub fn sentence(&self) -> String {
        let sentence = self.links.prose(self.entity(), |prose| {
            prose.first_sentence(&self.text.blocks)
        });
        format!("{}{}", self.text.mark(), sentence.unwrap_or_default())
            .trim_end()
            .to_owned()
    }

    /// The top of the page: the definition, then `facts`, then the long text.
    pub fn opening(&self, otherwise: impl FnOnce() -> String, facts: Vec<String>) -> Comment {
        let docs = self.links.docs;
        let mut comment = Comment::default();
        self.links.prose(self.entity(), |prose| {
            let definition = &self.text.blocks;
            let (summary, rest) = prose
                .summary(definition)
                .unwrap_or_else(|| (otherwise(), definition.to_vec()));
            comment.block(&format!("{}{summary}", self.text.mark()));
            comment.block(&prose.blocks(&rest, 1));
            if self.entry.is_some_and(|entry| !entry.definition.is_empty()) {
                comment.block(&prose.blocks(&self.remarks, 1));
            }
            let mut facts = facts;
            facts.push(labelled(
                "Subject area",
                docs.site.area_link(self.name(), self.links),
            ));
            facts.push(self.official_page());
            facts.extend(
                self.extras()
                    .filter_map(|extra| extra.strip_prefix("- "))
                    .map(str::to_owned),
            );
            comment.block(&bullets(facts));
            self.extras()
                .filter(|extra| !extra.starts_with(['#', '-']))
                .for_each(|extra| comment.block(extra));
            if self.entry.is_some() {
                comment.block(&docs.notice());
            }
        });
        comment
    }

    /// The overlay's text beyond the short definition.
    pub fn description(&self, comment: &mut Comment) {
        let text = self.entry.map_or(&[][..], |entry| &entry.description);
        comment.section(
            "Description",
            &self
                .links
                .prose(self.entity(), |prose| prose.blocks(text, 2)),
        );
    }

    /// The sections that the generator's caller adds.
    pub fn added_sections(&self, comment: &mut Comment) {
        let is_section = |extra: &&str| extra.starts_with(['#', '-']) && !extra.starts_with("- ");
        self.extras()
            .filter(is_section)
            .for_each(|extra| comment.block(extra));
    }

    fn extras(&self) -> impl Iterator<Item = &'a str> {
        let extras = self
            .links
            .docs
            .options
            .extras
            .get(&self.name().to_ascii_lowercase());
        extras.into_iter().flatten().map(|extra| extra.trim())
    }

    /// A list item for a rule: its label, what it means, and its EXPRESS.
    pub fn rule(&self, label: Option<&str>, remarks: &[String], express: &str) -> String {
        let official = self
            .entry
            .zip(label)
            .map_or(&[][..], |(entry, label)| text_under(&entry.rules, label));
        let summary = label.and_then(|_| self.links.docs.summary(self.name(), label));
        let meaning = text(summary, "", [official, &from_remarks(remarks)].concat()).blocks;
        rule_item(
            label,
            matches!(meaning.first(), Some(Block::Paragraph(_))),
            &self
                .links
                .prose(self.entity(), |prose| prose.blocks(&meaning, 2)),
            &(code(express) + &self.links.calls(express, "")),
        )
    }

    pub fn where_rules(&self, rules: &'a [WhereRule]) -> impl Iterator<Item = String> {
        let unit = self.links.docs.unit;
        rules.iter().map(|rule| {
            self.rule(
                rule.label.as_deref(),
                &rule.remarks,
                &unit.expr_text(&rule.expr),
            )
        })
    }
}

/// `is_paragraph` says whether `meaning` begins with one, and so can go on from the label. `express` is Markdown.
fn rule_item(label: Option<&str>, is_paragraph: bool, meaning: &str, express: &str) -> String {
    let label = label.map_or_else(String::new, |label| format!("**{}**: ", code(label)));
    match meaning {
        "" => format!("{label}{express}"),
        _ if is_paragraph => format!("{label}{meaning}\n\n{express}"),
        _ => format!("{label}{express}\n\n{meaning}"),
    }
}

/// A text of its own, or else `otherwise`, as the summary line; then `facts`; then the rest.
pub(super) fn member(
    links: Links<'_>,
    about: Option<EntityId>,
    text: &Text,
    facts: &str,
) -> String {
    let (deprecated, text) = (text.mark(), &text.blocks);
    if text.is_empty() {
        return facts.to_owned();
    }
    links.prose(about, |prose| {
        let mut comment = Comment::default();
        match prose.summary(text) {
            Some((summary, rest)) => {
                let repeats = summary.starts_with("Deprecated");
                comment.block(&format!(
                    "{}{summary}",
                    if repeats { "" } else { deprecated }
                ));
                comment.block(&prose.blocks(&rest, 1));
                comment.block(facts);
            }
            None => {
                comment.block(&format!("{deprecated}{facts}"));
                comment.block(&prose.blocks(text, 1));
            }
        }
        comment.finish()
    })
}
