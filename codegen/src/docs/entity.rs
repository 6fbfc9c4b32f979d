//! The pages of an entity: its struct and its view.

use express_parser::schema::{AttributeId, AttributeKind, EntityId, Named};

use super::Docs;
use super::comment::{Comment, bullets, commas, labelled, table};
use super::declaration::Subject;
use super::links::{Links, Scope};
use super::text::text;
use crate::prose::{code, escaped, from_remarks};

impl Docs<'_> {
    /// The struct of an entity.
    pub(super) fn entity_page(&self, id: EntityId) -> String {
        let links = self.links(Scope::Root);
        let subject = Subject::new(links, Named::Entity(id));
        let view = links
            .view(Named::Entity(id))
            .map(|view| format!("{view} reads an instance in place; this struct is an owned copy"));
        let mut facts = vec![labelled("View", view)];
        if self.unit[id].is_abstract {
            facts.push("**Abstract:** every instance is one of a subtype".to_owned());
        }
        facts.extend(self.hierarchy(id, |other| links.entity(other)));
        let mut comment = subject.opening(|| self.entity_summary(links, id), facts);
        // Long prose pushes rustdoc's own list of fields far down the page.
        if subject.entry.is_some() {
            comment.section("Attributes", &self.record(links, id));
        }
        subject.description(&mut comment);
        let entity = &self.unit[id];
        comment.section(
            "Inverse attributes",
            &self.methods(links, id, entity.inverses.iter().copied()),
        );
        let in_record = entity
            .slots
            .iter()
            .filter(|slot| slot.derived)
            .map(|slot| slot.effective);
        let derived = in_record.chain(entity.derived.iter().copied());
        comment.section("Derived attributes", &self.methods(links, id, derived));
        comment.section("Rules", &self.rules(links, id, &subject));
        comment.section("Used by", &self.uses.of(Named::Entity(id), links));
        subject.added_sections(&mut comment);
        comment.section("Concepts", &self.concept_uses(links, id, &subject));
        comment.finish()
    }

    /// The view of an entity.
    pub(super) fn view_page(&self, id: EntityId) -> String {
        let links = self.links(Scope::Views);
        let mut comment = Comment::default();
        let subject = Subject::new(links, Named::Entity(id));
        let reads = format!("Reads an instance of {} in place.", links.entity(id));
        let opening = match subject.summary() {
            Some(summary) => [summary, reads],
            None => [reads, subject.sentence()],
        };
        opening.iter().for_each(|it| comment.block(it));
        // Rustdoc spreads these over a section for each supertype.
        let methods = self.unit[id].slots.iter().filter_map(|slot| {
            let (_, method) = self.names.method(id, slot.effective)?;
            Some(links.method(method, id, slot.effective))
        });
        let attributes = labelled("Attributes", methods);
        let view = |other| {
            links
                .view(Named::Entity(other))
                .unwrap_or_else(|| links.entity(other))
        };
        let own = self.unit[id]
            .slots
            .iter()
            .rev()
            .find_map(|it| self.names.method(id, it.effective));
        let example: String = format!(
            "model.all::<{}>().map(|it| it.{}())",
            self.names.item(Named::Entity(id)).unwrap_or_default(),
            own.map_or("instance_id", |it| it.1)
        );
        let facts = [
            labelled("Example", [crate::prose::code(&example)]),
            attributes,
        ];
        comment.block(&bullets(
            facts
                .into_iter()
                .chain(self.hierarchy(id, view))
                .chain([subject.official_page()]),
        ));
        if subject.entry.is_some() {
            comment.block(&self.notice());
        }
        comment.finish()
    }

    fn entity_summary(&self, links: Links<'_>, id: EntityId) -> String {
        let entity = &self.unit[id];
        let kind = if entity.is_abstract {
            "abstract entity"
        } else {
            "entity"
        };
        let supertypes: Vec<String> = entity
            .supertypes
            .iter()
            .map(|&id| links.entity(id))
            .collect();
        match supertypes.is_empty() {
            true => format!("The {kind} `{}`.", entity.name),
            false => format!(
                "The {kind} `{}`, a subtype of {}.",
                entity.name,
                supertypes.join(" and ")
            ),
        }
    }

    fn hierarchy(&self, id: EntityId, link: impl Fn(EntityId) -> String) -> [String; 2] {
        let entity = &self.unit[id];
        let ancestors = entity.lineage.iter().filter(|&&other| other != id);
        let is_chain = entity
            .lineage
            .iter()
            .all(|&other| self.unit[other].supertypes.len() < 2);
        let chain = Vec::from_iter(ancestors.map(|&other| link(other))).join(if is_chain {
            " › "
        } else {
            ", "
        });
        let subtypes = entity
            .subtypes
            .iter()
            .filter(|&&other| self.has(Named::Entity(other)));
        [
            labelled("Supertypes", [chain]),
            labelled("Subtypes", subtypes.map(|&other| link(other))),
        ]
    }

    /// The values of a Part 21 record, in order.
    fn record(&self, links: Links<'_>, id: EntityId) -> String {
        let rows = self.unit[id].slots.iter().zip(1..).map(|(slot, position)| {
            let attribute = &self.unit[slot.effective];
            let derived = if slot.derived { " (derived)" } else { "" };
            [
                position.to_string(),
                links.attribute(&attribute.name, id, slot.effective),
                links.declared_type(slot.effective) + derived,
                links.entity(self.unit[slot.original].entity),
            ]
        });
        table(["#", "Attribute", "Type", "Declared by"], rows)
    }

    /// An entity's own attributes with their types, then inherited ones by supertype.
    fn methods(
        &self,
        links: Links<'_>,
        id: EntityId,
        attributes: impl Iterator<Item = AttributeId> + Clone,
    ) -> String {
        let unit = self.unit;
        let link = |attribute: AttributeId| links.method(&unit[attribute].name, id, attribute);
        let of = |entity| {
            attributes
                .clone()
                .filter(move |&attribute| unit[attribute].entity == entity)
        };
        let own = of(id).map(|attribute| {
            let formula = match &unit[attribute].kind {
                AttributeKind::Derived(expr) => {
                    format!(" {}", code(&format!(":= {}", unit.expr_text(expr))))
                }
                _ => String::new(),
            };
            format!(
                "{}: {}{formula}",
                link(attribute),
                links.declared_type(attribute)
            )
        });
        bullets(own.chain(self.inherited(links, id, |ancestor| commas(of(ancestor).map(link)))))
    }

    /// A line for each supertype that `list` has something for, the nearest first.
    fn inherited(
        &self,
        links: Links<'_>,
        id: EntityId,
        list: impl Fn(EntityId) -> String,
    ) -> Vec<String> {
        let ancestors = self.unit[id]
            .lineage
            .iter()
            .rev()
            .filter(|&&other| other != id);
        let lists = ancestors
            .map(|&other| (other, list(other)))
            .filter(|(_, list)| !list.is_empty());
        lists
            .map(|(other, list)| format!("From {}: {list}", links.entity(other)))
            .collect()
    }

    fn rules(&self, links: Links<'_>, id: EntityId, subject: &Subject<'_>) -> String {
        let unit = self.unit;
        let mut items = Vec::from_iter(unit[id].unique_rules.iter().map(|rule| {
            let attributes = commas(
                rule.attributes
                    .iter()
                    .map(|&attribute| unit[attribute].name.clone()),
            );
            subject.rule(
                rule.label.as_deref(),
                &rule.remarks,
                &format!("UNIQUE {attributes}"),
            )
        }));
        items.extend(subject.where_rules(&unit[id].where_rules));
        for (kind, name, remarks) in self.uses.schema_rules(id) {
            let remarks = from_remarks(remarks);
            let others = self
                .overlay
                .entry(name)
                .map_or(&remarks, |entry| &entry.definition);
            let text = text(self.summary(name, None), name, others.clone());
            let meaning = links.prose(None, |prose| text.brief(prose));
            items.push(
                format!("**`{name}`**, a {kind}. {}", meaning.unwrap_or_default())
                    .trim_end()
                    .to_owned(),
            );
        }
        items.extend(self.inherited(links, id, |ancestor| {
            let unique = unit[ancestor]
                .unique_rules
                .iter()
                .map(|rule| rule.label.as_deref());
            let domain = unit[ancestor]
                .where_rules
                .iter()
                .map(|rule| rule.label.as_deref());
            let global = self
                .uses
                .schema_rules(ancestor)
                .iter()
                .map(|rule| Some(rule.1));
            commas(
                unique
                    .chain(domain)
                    .chain(global)
                    .map(|label| label.map_or("a rule without a label".to_owned(), code)),
            )
        }));
        bullets(items)
    }

    /// The concepts that the entity's page names. What it says of each is long, so it is folded.
    fn concept_uses(&self, links: Links<'_>, id: EntityId, subject: &Subject<'_>) -> String {
        let sections = subject.entry.map_or(&[][..], |entry| &entry.concepts);
        bullets(sections.iter().map(|section| {
            let title = self
                .site
                .concept_link(&section.name, links)
                .unwrap_or_else(|| escaped(&section.name));
            match links.prose(Some(id), |prose| prose.nested(&section.text)) {
                text if text.is_empty() => title,
                text => format!(
                    "{title}\n\n<details><summary>For this entity</summary>\n\n{text}\n\n</details>"
                ),
            }
        }))
    }
}
