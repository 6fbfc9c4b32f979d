//! What the pages of entities and of types have in common.

use express_parser::schema::{EntityId, Named, WhereRule};

use super::comment::{Comment, bullets, labelled};
use super::links::Links;
use crate::overlay::{Entry, text_under};
use crate::prose::{Block, code, deprecates, from_remarks, url};

/// What opens the summary line of a deprecated item.
pub(super) const DEPRECATED: &str = "**Deprecated.** ";

/// An entity or a type, with all that others wrote about it.
pub(super) struct Subject<'a> {
    links: Links<'a>,
    named: Named,
    pub entry: Option<&'a Entry>,
    remarks: Vec<Block>,
}

impl<'a> Subject<'a> {
    pub fn new(links: Links<'a>, named: Named) -> Self {
        let unit = links.docs.unit;
        let remarks = from_remarks(match named {
            Named::Entity(id) => &unit[id].remarks,
            Named::Type(id) => &unit[id].remarks,
        });
        Self {
            links,
            named,
            entry: links.docs.overlay.entry(unit.name_of(named)),
            remarks,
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

    /// The overlay's short definition, or else the remarks.
    fn definition(&self) -> &[Block] {
        self.entry
            .map(|entry| &entry.definition)
            .filter(|text| !text.is_empty())
            .unwrap_or(&self.remarks)
    }

    fn deprecation(&self) -> &'static str {
        let says = |entry: &Entry| {
            [&entry.definition, &entry.description]
                .iter()
                .any(|text| deprecates(text, self.name()))
        };
        if self.entry.is_some_and(says) {
            DEPRECATED
        } else {
            ""
        }
    }

    /// One sentence for a list or a table, if anyone wrote one.
    pub fn sentence(&self) -> String {
        let sentence = self.links.prose(self.entity(), |prose| {
            prose.first_sentence(self.definition())
        });
        format!("{}{}", self.deprecation(), sentence.unwrap_or_default())
            .trim_end()
            .to_owned()
    }

    /// The top of the page: the definition, then `facts`, then the long text.
    pub fn opening(&self, otherwise: impl FnOnce() -> String, facts: Vec<String>) -> Comment {
        let docs = self.links.docs;
        let mut comment = Comment::default();
        self.links.prose(self.entity(), |prose| {
            let definition = self.definition();
            let (summary, rest) = prose
                .summary(definition)
                .unwrap_or_else(|| (otherwise(), definition.to_vec()));
            comment.block(&format!("{}{summary}", self.deprecation()));
            comment.block(&prose.blocks(&rest, 1));
            if self.entry.is_some_and(|entry| !entry.definition.is_empty()) {
                comment.block(&prose.blocks(&self.remarks, 1));
            }
            let pattern = docs.options.page_pattern.as_deref();
            let page = pattern.and_then(|pattern| url(&pattern.replace("{}", self.name())));
            let page = page.map(|page| format!("[{} in the standard]({page})", code(self.name())));
            let mut facts = facts;
            facts.push(labelled(
                "Subject area",
                docs.site.area_link(self.name(), self.links),
            ));
            facts.push(labelled("Official page", page));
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
        let text = self
            .entry
            .zip(label)
            .map_or(&[][..], |(entry, label)| text_under(&entry.rules, label));
        let meaning = [text, &from_remarks(remarks)].concat();
        rule_item(
            label,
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

/// `express` is Markdown.
fn rule_item(label: Option<&str>, meaning: &str, express: &str) -> String {
    let label = label.map_or_else(String::new, |label| format!("**{}**: ", code(label)));
    match meaning {
        "" => format!("{label}{express}"),
        _ if meaning.starts_with(char::is_alphabetic) => format!("{label}{meaning}\n\n{express}"),
        _ => format!("{label}{express}\n\n{meaning}"),
    }
}

/// A text of its own, or else `otherwise`, as the summary line; then `facts`; then the rest.
pub(super) fn member(
    links: Links<'_>,
    about: Option<EntityId>,
    name: &str,
    text: &[Block],
    facts: &str,
) -> String {
    if text.is_empty() {
        return facts.to_owned();
    }
    links.prose(about, |prose| {
        let mut comment = Comment::default();
        let deprecated = if deprecates(text, name) {
            DEPRECATED
        } else {
            ""
        };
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
