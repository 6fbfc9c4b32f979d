//! The docs of fields and of the methods that read attributes.

use express_parser::schema::{AttributeId, AttributeKind, EntityId, Type, Underlying};

use super::Docs;
use super::declaration::member;
use super::links::{Links, Scope};
use super::text::{Text, text};
use crate::overlay::text_under;
use crate::prose::{Block, code, from_remarks};

impl Docs<'_> {
    /// Most fields are inherited, so these get one paragraph.
    pub(super) fn inherited_field(&self, entity: EntityId, attribute: AttributeId) -> String {
        let links = self.links(Scope::Root);
        let declared = &self.unit[attribute];
        let text = self.attribute_text(attribute);
        let deprecated = text.mark();
        let sentence = links.prose(Some(entity), |prose| text.brief(prose));
        let sentence =
            sentence.map_or_else(String::new, |sentence| match sentence.ends_with('.') {
                true => sentence + " ",
                false => sentence + ". ",
            });
        let (name, ty) = (&declared.name, links.declared_type(attribute));
        format!(
            "{deprecated}{sentence}`{name}`: {ty}, from {}.",
            links.entity(declared.entity)
        )
    }

    pub(super) fn attribute_in_full(&self, links: Links<'_>, attribute: AttributeId) -> String {
        let declared = &self.unit[attribute];
        let (name, ty) = (&declared.name, links.declared_type(attribute));
        let mut facts = match &declared.kind {
            AttributeKind::Explicit => format!("`{name}`: {ty}"),
            AttributeKind::Inverse { .. } => format!("`INVERSE {name}`: {ty}"),
            AttributeKind::Derived(expr) => {
                format!(
                    "`DERIVE {name}`: {ty} {}",
                    code(&format!(":= {}", self.unit.expr_text(expr)))
                )
            }
        };
        if let Some(earlier) = declared.redeclares {
            let earlier = &self.unit[earlier];
            facts += &format!(
                ", which redeclares `{}` of {}",
                earlier.name,
                links.entity(earlier.entity)
            );
        }
        facts.push('.');
        if let AttributeKind::Derived(expr) = &declared.kind {
            facts += &links.calls(&self.unit.expr_text(expr), "");
        }
        member(
            links,
            Some(declared.entity),
            &self.attribute_text(attribute),
            &facts,
        )
    }

    /// The summary of an attribute or of the one that it redeclares, what the overlay says, and then its remarks.
    fn attribute_text(&self, attribute: AttributeId) -> Text {
        let declared = &self.unit[attribute];
        let mut chain =
            std::iter::successors(Some(declared), |it| Some(&self.unit[it.redeclares?]));
        let summary = chain.find_map(|it| self.summary(&self.unit[it.entity].name, Some(&it.name)));
        let mut others = [
            self.attribute_prose(attribute),
            &from_remarks(&declared.remarks),
        ]
        .concat();
        if others.is_empty() && summary.is_none() {
            others = self.borrowed_prose(attribute).to_vec();
        }
        text(summary, &declared.name, others)
    }

    /// The definition of an attribute's enumeration, which tells what the attribute chooses.
    pub(super) fn borrowed_prose(&self, attribute: AttributeId) -> &[Block] {
        let Type::Defined(ty) = self.unit[attribute].ty else {
            return &[];
        };
        let entry = self.overlay.entry(&self.unit[ty].name);
        match (
            &self.unit[ty].underlying,
            entry.map(|entry| &entry.definition[..]),
        ) {
            (Underlying::Enumeration(_), Some([first @ Block::Paragraph(_), ..])) => {
                std::slice::from_ref(first)
            }
            _ => &[],
        }
    }

    /// What the overlay says of an attribute, or else of the one that it redeclares.
    pub(super) fn attribute_prose(&self, attribute: AttributeId) -> &[Block] {
        let chain = std::iter::successors(Some(&self.unit[attribute]), |it| {
            Some(&self.unit[it.redeclares?])
        });
        let mut texts = chain.filter_map(|declared| {
            let entry = self.overlay.entry(&self.unit[declared.entity].name)?;
            Some(text_under(&entry.members, &declared.name))
        });
        texts.find(|text| !text.is_empty()).unwrap_or(&[])
    }
}
