//! The pages of defined types, enumerations and selects.

use express_parser::schema::{Item, Named, Type, TypeId, Underlying};

use super::Docs;
use super::comment::{Comment, bullets, commas, labelled};
use super::declaration::{Subject, member};
use super::links::{Links, Scope};
use super::text::text;
use crate::overlay::text_under;
use crate::prose::{Block, code, from_remarks};

impl Docs<'_> {
    /// The newtype or the enum of a TYPE declaration.
    pub(super) fn type_page(&self, id: TypeId) -> String {
        let links = self.links(Scope::Root);
        let subject = Subject::new(links, Named::Type(id));
        let declared = &self.unit[id];
        let name = &declared.name;
        let extension = |extensible: bool, base: Option<TypeId>| {
            let extensible = extensible.then(|| "other schemas may add to it".to_owned());
            [
                labelled("Based on", base.map(|base| links.to(Named::Type(base)))),
                labelled("Extensible", extensible),
            ]
        };
        let (summary, mut facts) = match &declared.underlying {
            Underlying::Type(ty) => {
                let ty = links.type_text(false, ty);
                (
                    format!("The type `{name}`, defined as {ty}."),
                    vec![labelled("Underlying type", [ty])],
                )
            }
            Underlying::Enumeration(it) => {
                let items = it.items.iter().map(|item| code(&item.name));
                (
                    format!("The enumeration `{name}`{}.", some_of(items)),
                    extension(it.extensible, it.based_on).into(),
                )
            }
            Underlying::Select(it) => {
                let members = it
                    .members
                    .iter()
                    .filter(|&&member| self.has(member))
                    .map(|&member| links.to(member));
                let mut facts = vec![labelled("Members", members.clone())];
                facts.extend(extension(it.extensible, it.based_on));
                (format!("The select `{name}`{}.", some_of(members)), facts)
            }
        };
        let view = links
            .view(Named::Type(id))
            .map(|view| format!("{view} reads a value in place"));
        facts.insert(0, labelled("View", view));
        let mut comment = subject.opening(|| summary, facts);
        subject.description(&mut comment);
        comment.section(
            "Rules",
            &bullets(
                subject
                    .where_rules(&declared.where_rules)
                    .chain(self.base_rules(links, id)),
            ),
        );
        comment.section("Used by", &self.uses.of(Named::Type(id), links));
        subject.added_sections(&mut comment);
        comment.finish()
    }

    /// The view of a select.
    pub(super) fn select_view_page(&self, select: Named) -> String {
        let links = self.links(Scope::Views);
        let (subject, mut comment) = (Subject::new(links, select), Comment::default());
        comment.block(&subject.summary().unwrap_or_default());
        comment.block(&format!("Reads a value of {} in place.", links.to(select)));
        comment.block(&bullets([subject.official_page()]));
        comment.finish()
    }

    /// An item of an enumeration.
    pub(super) fn item_text(&self, item: &Item) -> String {
        let summary = self.summary(&self.unit[item.declared_by].name, Some(&item.name));
        let text = text(
            summary,
            &item.name,
            [self.item_prose(item), &from_remarks(&item.remarks)].concat(),
        );
        let facts = format!("`.{}.` in a file.", item.name.to_ascii_uppercase());
        member(self.links(Scope::Root), None, &text, &facts)
    }

    pub(super) fn item_prose(&self, item: &Item) -> &[Block] {
        let entry = self.overlay.entry(&self.unit[item.declared_by].name);
        entry.map_or(&[], |entry| text_under(&entry.members, &item.name))
    }

    /// A variant of a select's enum, or of its view's.
    pub(super) fn variant_text(&self, leaf: Named, in_view: bool) -> String {
        let links = self.links(if in_view { Scope::Views } else { Scope::Root });
        let kind = if matches!(leaf, Named::Entity(_)) {
            "An instance"
        } else {
            "A value"
        };
        match Subject::new(links, leaf).sentence() {
            sentence if sentence.is_empty() => format!("{kind} of {}.", links.to(leaf)),
            sentence => sentence,
        }
    }

    /// The rules of the types under a defined type, which hold for it too.
    fn base_rules(&self, links: Links<'_>, id: TypeId) -> Vec<String> {
        let under = |&id: &TypeId| match &self.unit[id].underlying {
            Underlying::Type(Type::Defined(next)) => Some(*next),
            _ => None,
        };
        let bases = std::iter::successors(under(&id), under)
            .filter(|&base| !self.unit[base].where_rules.is_empty());
        let line = |base: TypeId| {
            let rules = self.unit[base]
                .where_rules
                .iter()
                .map(|rule| code(&self.unit.expr_text(&rule.expr)));
            format!("From {}: {}", links.to(Named::Type(base)), commas(rules))
        };
        bases.map(line).collect()
    }
}

/// `: a, b, c and 4 more`, to end a summary line.
fn some_of(values: impl Iterator<Item = String> + Clone) -> String {
    const SHOWN: usize = 3;
    match values.clone().count() {
        0 => String::new(),
        count if count <= SHOWN + 1 => format!(": {}", commas(values)),
        count => format!(
            ": {} and {} more",
            commas(values.take(SHOWN)),
            count - SHOWN
        ),
    }
}
