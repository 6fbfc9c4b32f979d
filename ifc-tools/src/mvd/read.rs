//! Reads the views of an mvdXML file.

use super::{
    Check, Concept, Demand, Exchange, Kind, Need, Node, Root, Rule, Tolerance, View, Views, grammar,
};
use crate::document::{Element, Patterns, Slips};
use crate::template::rule::{self, Connective};
use crate::template::{Reference, Templates};

impl Views {
    pub fn read(root: &Element, slips: &mut Slips) -> Self {
        let mut patterns: Patterns = Patterns::default();
        let templates: Templates = Templates::read(root, &mut patterns, slips);
        grammar::review(root, &templates, slips);
        let defaults: Option<&Element> = root.child("DefaultSettings");
        if let Some(units) = defaults.and_then(|it| it.child("Units")) {
            slips.note(
                units.line,
                "<Units> is not evaluated: numbers are compared in the model's own units",
            );
        }
        let tolerance: Tolerance =
            defaults.map_or(Tolerance::default(), |it| Tolerance::default().within(it));
        let mut reader: Reader<'_> = Reader {
            views: Self {
                templates,
                ..Self::default()
            },
            patterns,
            slips,
            tolerance,
        };
        let elements: Vec<&Element> = all_views(root);
        elements.iter().for_each(|it| reader.view(it));
        let views: Self = reader.views;
        for (view, element) in views.views.iter().zip(elements) {
            if let Some(base) = view
                .base
                .as_ref()
                .filter(|&base| views.views.iter().all(|it| it.uuid != *base))
            {
                slips.note(element.line, format!("the base view {base} is not in this file, so its concepts are not checked with it"));
            }
        }
        if views.roots.iter().all(|it| it.concepts.is_empty()) {
            slips.note(
                root.line,
                "the file has no concept in any model view, so there is nothing to check",
            );
        }
        views
    }
}

fn all_views(holder: &Element) -> Vec<&Element> {
    holder
        .held("Views", "ModelView")
        .flat_map(|it| [it].into_iter().chain(all_views(it)))
        .collect()
}

fn uuid(element: &Element, name: &str) -> String {
    element.word(name).to_ascii_lowercase()
}

fn is_true(element: &Element, name: &str) -> bool {
    matches!(element.word(name), "true" | "1")
}

impl Tolerance {
    fn within(self, element: &Element) -> Self {
        match element.word("precision").parse() {
            Ok(size) => Self {
                size,
                is_absolute: matches!(element.word("relativePrecision"), "false" | "0"),
            },
            Err(_) => self,
        }
    }
}

impl Node {
    fn new(kind: Kind) -> Self {
        Self {
            kind,
            condition: None,
            is_negated: false,
            demands: Vec::new(),
        }
    }

    fn unknown(element: &Element, cause: &str) -> Self {
        Self::new(Kind::Unknown(format!("line {}: {cause}", element.line)))
    }
}

struct Reader<'s> {
    views: Views,
    patterns: Patterns,
    slips: &'s mut Slips,
    tolerance: Tolerance,
}

impl Reader<'_> {
    fn view(&mut self, element: &Element) {
        let view: usize = self.views.views.len();
        let base: Option<String> = element.child("BaseView").map(|it| {
            it.attribute("ref")
                .or(it.attribute("href"))
                .unwrap_or(&it.text)
                .trim()
                .to_ascii_lowercase()
        });
        self.views.views.push(View {
            uuid: uuid(element, "uuid"),
            releases: element
                .word("applicableSchema")
                .split([' ', ';'])
                .filter(|it| !it.is_empty())
                .map(str::to_owned)
                .collect(),
            base: base.filter(|it| !it.is_empty()),
        });
        let exchanges = element.held("ExchangeRequirements", "ExchangeRequirement");
        self.views.exchanges.extend(exchanges.map(|it| Exchange {
            name: it.word("name").to_owned(),
            uuid: uuid(it, "uuid"),
            view,
        }));
        for root in element.held("Roots", "ConceptRoot") {
            let applicability: Option<&Element> = root.child("Applicability");
            let count = |name: &str| applicability.and_then(|it| it.word(name).parse().ok());
            let mut concepts: Vec<Concept> = Vec::new();
            root.held("Concepts", "Concept")
                .for_each(|it| self.concept(it, &mut concepts));
            let mut applicability: Option<Check> = applicability
                .map(|it| self.check(it))
                .filter(|it| it.rules.is_some());
            if let Some(other) = root.child("Specializations") {
                let rules: Option<Node> =
                    Some(Node::unknown(other, "<Specializations> is not supported"));
                applicability = Some(Check {
                    rules,
                    ..self.check(other)
                });
            }
            let (name, entity): (String, String) = (
                root.word("name").to_owned(),
                root.word("applicableRootEntity").to_owned(),
            );
            self.views.roots.push(Root {
                name,
                view,
                entity,
                applicability,
                least: count("minOccurrence").unwrap_or(0),
                most: count("maxOccurrence"),
                concepts,
            });
        }
    }

    fn concept(&mut self, element: &Element, concepts: &mut Vec<Concept>) {
        let body: Option<&Element> = element
            .held("Definitions", "Definition")
            .find_map(|it| it.child("Body"));
        let concept: Concept = Concept {
            name: element.word("name").to_owned(),
            uuid: uuid(element, "uuid"),
            // Markup would be shown as it is written.
            description: body
                .map(|it| it.text.trim())
                .filter(|it| !it.contains('<'))
                .unwrap_or_default()
                .to_owned(),
            check: self.check(element),
            demands: self.demands(element),
            overrides: is_true(element, "override"),
            base: Some(uuid(element, "baseConcept")).filter(|it| !it.is_empty()),
        };
        concepts.push(concept);
        element
            .held("SubConcepts", "Concept")
            .for_each(|it| self.concept(it, concepts));
    }

    fn demands(&mut self, element: &Element) -> Vec<Demand> {
        let demand = |it: &Element| {
            let need: Need = match it
                .word("requirement")
                .to_lowercase()
                .replace(' ', "-")
                .as_str()
            {
                "mandatory" => Need::Mandatory,
                "excluded" => Need::Excluded,
                "recommended" => Need::Recommended,
                "not-recommended" => Need::NotRecommended,
                "not-relevant" | "optional" => Need::NotRelevant,
                other => {
                    self.slips.note(
                        it.line,
                        format!("the requirement `{other}` is unknown, and is read as mandatory"),
                    );
                    Need::Mandatory
                }
            };
            Demand {
                exchange: uuid(it, "exchangeRequirement"),
                need,
            }
        };
        element
            .held("Requirements", "Requirement")
            .map(demand)
            .collect()
    }

    fn check(&mut self, element: &Element) -> Check {
        let mut nodes: Vec<Node> = self.nodes(element, grammar::CONCEPT);
        if let Some(template) = element
            .child("Template")
            .filter(|it| it.attribute("applicableEntityRuleID").is_some())
        {
            nodes = vec![Node::unknown(
                template,
                "`applicableEntityRuleID` is not supported",
            )];
        }
        Check {
            template: Reference::within(element).unwrap_or(Reference {
                uuid: "at all".to_owned(),
                prefix: String::new(),
            }),
            rules: if nodes.len() > 1 {
                Some(Node::new(Kind::Group(Connective::And, nodes)))
            } else {
                nodes.pop()
            },
        }
    }

    /// An element that is unknown may be a rule that was misspelt.
    fn nodes(&mut self, holder: &Element, known: &str) -> Vec<Node> {
        let node = |it: &Element| match it.name.as_str() {
            "TemplateRules" | "Rules" => self.group(it),
            "TemplateRule" if it.word("Usage") == "optional" => None,
            "TemplateRule" => Some(self.rule(it)),
            name if name == "RuleMessage" || known.split(' ').any(|it| it == name) => None,
            name => Some(Node::unknown(it, &format!("<{name}> is no rule"))),
        };
        holder.children.iter().filter_map(node).collect()
    }

    fn group(&mut self, element: &Element) -> Option<Node> {
        let nodes: Vec<Node> =
            Some(self.nodes(element, grammar::GROUP)).filter(|it| !it.is_empty())?;
        let connective: Option<Connective> = match element.word("operator").to_lowercase().as_str()
        {
            "" => Some(Connective::And),
            "not" => Some(Connective::Nor),
            name => Connective::named(name),
        };
        Some(match connective {
            Some(connective) => self.around(element, Kind::Group(connective, nodes)),
            None => Node::unknown(
                element,
                &format!("there is no operator `{}`", element.word("operator")),
            ),
        })
    }

    fn rule(&mut self, element: &Element) -> Node {
        let Some(text) = element.attribute("Parameters").map(str::trim) else {
            return Node::unknown(element, "<TemplateRule> has no `Parameters`");
        };
        let rule: Rule = Rule {
            text: text.to_owned(),
            line: element.line,
            parsed: (!text.is_empty())
                .then(|| rule::parse(text, element.line, &mut self.patterns, self.slips)),
            tolerance: self.tolerance.within(element),
            nested: element
                .held("References", "Concept")
                .map(|it| (it.word("name").to_owned(), self.check(it)))
                .collect(),
        };
        self.around(element, Kind::Rule(rule))
    }

    fn around(&mut self, element: &Element, kind: Kind) -> Node {
        let condition: Option<&Element> = element.child("Applicability");
        if let Some(counted) = condition.filter(|it| {
            it.attribute("minOccurrence")
                .or(it.attribute("maxOccurrence"))
                .is_some()
        }) {
            return Node::unknown(
                counted,
                "a count on the applicability of a rule is not supported",
            );
        }
        Node {
            kind,
            condition: condition.map(|it| Box::new(self.check(it))),
            is_negated: is_true(element, "negation"),
            demands: self.demands(element),
        }
    }
}
