//! A concept template's page, with its graph as a table of steps, checked against the schema.

use express_parser::schema::{AttributeId, EntityId, Named, Underlying};

use super::Docs;
use super::comment::{commas, table};
use super::links::{Links, named, named_in};
use crate::overlay::{Concept, Node, Step};
use crate::prose::{code, escaped};

impl Docs<'_> {
    pub(super) fn concept(&self, index: usize, links: Links<'_>) -> String {
        let concept = &self.overlay.concepts[index];
        let title = format!("The concept “{}”", escaped(&concept.about.name));
        let mut comment = self.introduction(links, &concept.about, &title);
        // A condition on a node that a step leads to is told in that step's row.
        let is_told = |step: &Step| {
            condition(concept, &step.to).is_some()
                && step.from.attribute.is_none()
                && concept
                    .graph
                    .steps
                    .iter()
                    .any(|other| other.to.name == step.from.name)
        };
        let rows = concept
            .graph
            .steps
            .iter()
            .filter(|step| !is_told(step))
            .map(|step| self.row(links, concept, step));
        comment.section("Steps", &table(["From", "To"], rows));
        let names_it = |named: &Named| {
            let entry = self.overlay.entry(self.unit.name_of(*named));
            self.has(*named)
                && entry.is_some_and(|entry| {
                    entry
                        .concepts
                        .iter()
                        .any(|it| self.site.concept(&it.name) == Some(index))
                })
        };
        let users = self
            .unit
            .entities()
            .map(|(id, _)| Named::Entity(id))
            .filter(names_it);
        let extras = self
            .options
            .extras
            .get(&concept.about.name.to_ascii_lowercase());
        extras
            .into_iter()
            .flatten()
            .for_each(|it| comment.block(it));
        comment.section("Used by", &commas(users.map(|named| links.to(named))));
        comment.finish()
    }

    fn row(&self, links: Links<'_>, concept: &Concept, step: &Step) -> [String; 2] {
        let node = |node: &Node| match (self.declaration_of(node), condition(concept, node)) {
            (_, Some(condition)) => code(condition),
            // The number tells two instances of one entity apart.
            (Some(named @ Named::Entity(_)), _) => {
                let number = node
                    .name
                    .get(self.unit.name_of(named).len() + 1..)
                    .and_then(|it| it.parse::<u32>().ok());
                links.to(named)
                    + &number.map_or_else(String::new, |number| {
                        format!(" ({})", u64::from(number) + 1)
                    })
            }
            (Some(named), _) => links.to(named),
            (None, _) => self
                .site
                .concept_link(&node.name, links)
                .unwrap_or_else(|| code(&node.name)),
        };
        let attribute = |node: &Node| {
            let name = node.attribute.as_deref()?;
            Some(self.attribute_of(node).map_or_else(
                || code(name),
                |(entity, id)| links.attribute(name, entity, id),
            ))
        };
        let conditions = concept
            .graph
            .steps
            .iter()
            .filter(|next| next.from.name == step.to.name && next.from.attribute.is_none());
        let conditions = conditions.filter_map(|next| condition(concept, &next.to));
        let bindings = concept
            .graph
            .bindings
            .iter()
            .filter(|(node, _)| *node == step.from);
        let mut notes =
            Vec::from_iter(attribute(&step.to).map(|back| format!("Refers back through {back}.")));
        notes.extend(
            conditions.map(|condition| match condition.strip_prefix('=') {
                Some(value) => format!("Must be {}.", code(value)),
                None => format!("Must meet {}.", code(condition)),
            }),
        );
        notes.extend(bindings.map(|(_, parameter)| format!("Parameter {}.", code(parameter))));
        notes.extend(
            self.misfit(concept, step)
                .map(|why| format!("**Does not fit the schema:** {}.", escaped(&why))),
        );
        // Names are long, so more than two columns would not fit the page.
        let through = attribute(&step.from).map_or_else(String::new, |it| format!(" . {it}"));
        notes.insert(0, node(&step.to));
        [node(&step.from) + &through, notes.join("<br>")]
    }

    /// Why a step cannot be taken in this schema.
    pub(super) fn misfit(&self, concept: &Concept, step: &Step) -> Option<String> {
        for node in [&step.from, &step.to] {
            let name = &node.name;
            let is_other = condition(concept, node).is_some() || self.site.concept(name).is_some();
            match (self.declaration_of(node), &node.attribute) {
                (None, None) if is_other => {}
                (None, _) => return Some(format!("{name} is neither a declaration nor a concept")),
                (Some(named), Some(attribute)) if self.attribute_of(node).is_none() => {
                    return Some(format!(
                        "{} has no attribute {attribute}",
                        self.unit.name_of(named)
                    ));
                }
                _ => {}
            }
        }
        let attribute = &self.unit[self.attribute_of(&step.from)?.1];
        let target = self.declaration_of(&step.to)?;
        let fits = named_in(&attribute.ty).is_some_and(|held| self.can_be(held, target));
        let (held, target) = (
            self.unit.type_text(&attribute.ty),
            self.unit.name_of(target),
        );
        (!fits).then(|| format!("{} is {held}, which cannot be {target}", attribute.name))
    }

    /// Whether a value of `held`, or a member of one, can be a `target`.
    fn can_be(&self, held: Named, target: Named) -> bool {
        let (mut pending, mut seen) = (vec![held], Vec::new());
        while let Some(named) = pending.pop() {
            match (named, target) {
                _ if named == target => return true,
                (Named::Entity(a), Named::Entity(b))
                    if self.unit.is_subtype(a, b) || self.unit.is_subtype(b, a) =>
                {
                    return true;
                }
                (Named::Type(id), _) if !seen.contains(&id) => {
                    seen.push(id);
                    match &self.unit[id].underlying {
                        Underlying::Select(select) => pending.extend(&select.members),
                        Underlying::Type(ty) => pending.extend(named_in(ty)),
                        Underlying::Enumeration(_) => {}
                    }
                }
                _ => {}
            }
        }
        false
    }

    fn declaration_of(&self, node: &Node) -> Option<Named> {
        let unnumbered = node
            .name
            .rsplit_once('_')
            .filter(|(_, number)| number.parse::<u32>().is_ok());
        named(
            self.unit
                .find(&node.name)
                .or_else(|| self.unit.find(unnumbered?.0))?,
        )
    }

    fn attribute_of(&self, node: &Node) -> Option<(EntityId, AttributeId)> {
        let Named::Entity(entity) = self.declaration_of(node)? else {
            return None;
        };
        Some((
            entity,
            self.unit
                .find_attribute(entity, node.attribute.as_deref()?)?,
        ))
    }
}

fn condition<'a>(concept: &'a Concept, node: &Node) -> Option<&'a str> {
    concept
        .graph
        .constraints
        .iter()
        .find(|(name, _)| *name == node.name)
        .map(|(_, text)| &**text)
}
