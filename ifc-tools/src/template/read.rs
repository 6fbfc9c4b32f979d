//! Reads the templates of an mvdXML file.

use super::{AttributeRule, EntityRule, Parsed, Reference, Template, Templates, rule};
use crate::document::{Element, Patterns, Slips};

impl Templates {
    pub fn read(root: &Element, patterns: &mut Patterns, slips: &mut Slips) -> Self {
        let mut reader: Reader<'_> = Reader {
            templates: Self::default(),
            patterns,
            slips,
        };
        root.held("Templates", "ConceptTemplate")
            .for_each(|it| reader.template(it));
        reader.templates
    }

    pub fn position(&self, uuid: &str) -> Option<usize> {
        self.positions.get(uuid).copied()
    }
}

impl Reference {
    /// That of the `<Template>` in an element.
    pub fn within(holder: &Element) -> Option<Self> {
        let template: &Element = holder.child("Template")?;
        Some(Self {
            uuid: template
                .attribute("ref")
                .unwrap_or(template.word("href"))
                .trim()
                .to_ascii_lowercase(),
            prefix: template
                .attribute("IdPrefix")
                .unwrap_or(holder.word("IdPrefix"))
                .to_owned(),
        })
    }
}

struct Reader<'r> {
    templates: Templates,
    patterns: &'r mut Patterns,
    slips: &'r mut Slips,
}

impl Reader<'_> {
    fn template(&mut self, element: &Element) {
        let position: usize = self.templates.all.len();
        let template: Template = Template {
            name: element.word("name").to_owned(),
            entities: element
                .word("applicableEntity")
                .split([' ', ';', ','])
                .filter(|it| !it.is_empty())
                .map(str::to_owned)
                .collect(),
            attributes: self.attributes(element, "Rules"),
            fault: element.all("Rules").find_map(misplaced),
            ..Template::default()
        };
        self.templates.all.push(template);
        self.templates
            .positions
            .entry(element.word("uuid").to_ascii_lowercase())
            .or_insert(position);
        element
            .held("SubTemplates", "ConceptTemplate")
            .for_each(|it| self.template(it));
        self.templates.all[position].below = position + 1..self.templates.all.len();
    }

    fn attributes(&mut self, element: &Element, holder: &'static str) -> Vec<AttributeRule> {
        let rule = |it: &Element| AttributeRule {
            name: it.word("AttributeName").to_owned(),
            id: it.word("RuleID").to_owned(),
            entities: it
                .held("EntityRules", "EntityRule")
                .map(|it| self.entity(it))
                .collect(),
            constraints: self.constraints(it),
        };
        element.held(holder, "AttributeRule").map(rule).collect()
    }

    fn entity(&mut self, element: &Element) -> EntityRule {
        EntityRule {
            name: element.word("EntityName").to_owned(),
            id: element.word("RuleID").to_owned(),
            attributes: self.attributes(element, "AttributeRules"),
            references: element
                .all("References")
                .chain([element])
                .filter_map(Reference::within)
                .collect(),
            constraints: self.constraints(element),
        }
    }

    fn constraints(&mut self, element: &Element) -> Vec<Parsed> {
        let parse = |it: &Element| {
            rule::parse_constraint(it.word("Expression"), it.line, self.patterns, self.slips)
        };
        element
            .held("Constraints", "Constraint")
            .filter(|it| !it.word("Expression").is_empty())
            .map(parse)
            .collect()
    }
}

/// A step that stands where it would be passed over, which would change what the template means.
fn misplaced(element: &Element) -> Option<String> {
    element.children.iter().find_map(|child| {
        let holders: &[&str] = match child.name.as_str() {
            "AttributeRule" => &["Rules", "AttributeRules"],
            "AttributeRules" => &["EntityRule"],
            "EntityRule" => &["EntityRules"],
            "EntityRules" => &["AttributeRule"],
            "Constraint" => &["Constraints"],
            _ => return misplaced(child),
        };
        match holders.contains(&element.name.as_str()) {
            true => misplaced(child),
            false => Some(format!(
                "line {}: <{}> has no place for <{}>",
                child.line, element.name, child.name
            )),
        }
    })
}
