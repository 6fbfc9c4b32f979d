//! Reads the specifications of an IDS, also as the drafts of the standard wrote them.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use ifc_schema::query::relation::{AGGREGATES, CONTAINS, FILLS, GROUPS, NESTS, Relation, VOIDS};

use super::restriction::{Limit, Measure, Restriction, real};
use super::time::Temporal;
use super::{Cardinality, Class, Clause, Facet, PropertyFacet, Specification, pattern};
use crate::document::{Element, Patterns, Slips};
use crate::verify::family;

const RELEASES: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];
const FACETS: &str = "entity partOf classification attribute property material";
const ON_FACETS: &str = "cardinality instructions uri minOccurs maxOccurs";
static RELATIONS: [Relation; 6] = [AGGREGATES, GROUPS, CONTAINS, NESTS, VOIDS, FILLS];

const LIMITS: [(&str, Measure, &[Ordering]); 9] = [
    ("minInclusive", Measure::Value, &[Greater, Equal]),
    ("minExclusive", Measure::Value, &[Greater]),
    ("maxInclusive", Measure::Value, &[Less, Equal]),
    ("maxExclusive", Measure::Value, &[Less]),
    ("length", Measure::Length, &[Equal]),
    ("minLength", Measure::Length, &[Greater, Equal]),
    ("maxLength", Measure::Length, &[Less, Equal]),
    ("totalDigits", Measure::Digits, &[Less, Equal]),
    ("fractionDigits", Measure::Decimals, &[Less, Equal]),
];

pub(crate) fn read(root: &Element, slips: &mut Slips) -> Vec<Specification> {
    slips.unless_among(root, &[], "info specifications");
    for holder in root.all("specifications") {
        slips.unless_among(holder, &[], "specification");
    }
    let mut reader: Reader<'_> = Reader {
        slips,
        patterns: Patterns::default(),
        faults: Vec::new(),
    };
    root.held("specifications", "specification")
        .map(|it| reader.specification(it))
        .collect()
}

struct Reader<'s> {
    slips: &'s mut Slips,
    patterns: Patterns,
    /// Those of the present specification.
    faults: Vec<String>,
}

impl Reader<'_> {
    fn fault(&mut self, element: &Element, message: &str) {
        self.faults
            .push(format!("line {}: {message}", element.line));
    }

    fn expect(&mut self, element: &Element, attributes: &[&str], children: &str) {
        self.faults
            .extend(self.slips.unless_among(element, attributes, children));
    }

    fn specification(&mut self, element: &Element) -> Specification {
        self.expect(
            element,
            &["name ifcVersion identifier description instructions minOccurs maxOccurs"],
            "applicability requirements",
        );
        let mut specification: Specification = Specification {
            name: element.attribute("name").map_or(
                format!("The specification of line {}", element.line),
                str::to_owned,
            ),
            identifier: element.word("identifier").to_owned(),
            description: [element.word("description"), element.word("instructions")]
                .join(" ")
                .trim()
                .to_owned(),
            releases: self.releases(element),
            ..Specification::default()
        };
        let has_count = |it: &&Element| {
            it.attribute("minOccurs")
                .or(it.attribute("maxOccurs"))
                .is_some()
        };
        if has_count(&element) {
            self.slips.note(element.line, "`minOccurs` and `maxOccurs` belong on <applicability>, and are read as if they were");
        }
        let counted: &Element = element
            .all("applicability")
            .find(has_count)
            .unwrap_or(element);
        specification.most = self.count(counted, "maxOccurs");
        specification.least = self
            .count(counted, "minOccurs")
            .unwrap_or(usize::from(specification.most != Some(0)));
        for holder in element.all("applicability") {
            self.expect(holder, &["minOccurs maxOccurs"], FACETS);
            specification
                .applicability
                .extend(holder.children.iter().filter_map(|it| self.clause(it)));
        }
        for holder in element.all("requirements") {
            self.expect(holder, &["description"], FACETS);
            specification
                .requirements
                .extend(holder.children.iter().filter_map(|it| self.clause(it)));
        }
        match specification.most {
            _ if specification.applicability.is_empty() => {
                self.fault(element, "its applicability has no facet")
            }
            Some(0) if !specification.requirements.is_empty() => self.fault(
                element,
                "it prohibits what it applies to, and so can have no requirements",
            ),
            Some(most) if most < specification.least => {
                self.fault(counted, "`maxOccurs` is less than `minOccurs`")
            }
            _ => {}
        }
        Specification {
            faults: std::mem::take(&mut self.faults),
            ..specification
        }
    }

    fn releases(&mut self, element: &Element) -> Vec<String> {
        let words = element
            .word("ifcVersion")
            .split([' ', ','])
            .filter(|it| !it.is_empty());
        let mut releases: Vec<String> = Vec::new();
        for word in words {
            let known: Option<&str> = RELEASES.into_iter().find(|it| family(it) == family(word));
            match known {
                Some(release) if release == word => {}
                Some(release) => self.slips.note(
                    element.line,
                    format!("ifcVersion `{word}` is read as `{release}`"),
                ),
                None => self.slips.note(
                    element.line,
                    format!("ifcVersion `{word}` is none of {}", RELEASES.join(", ")),
                ),
            }
            releases.push(known.unwrap_or(word).to_owned());
        }
        if releases.is_empty() {
            self.slips.note(
                element.line,
                "a specification without `ifcVersion` is taken to be for every release",
            );
        }
        releases
    }

    fn count(&mut self, element: &Element, name: &str) -> Option<usize> {
        let text: &str = element.attribute(name)?.trim();
        if text != "unbounded" && text.parse::<usize>().is_err() {
            self.fault(element, &format!("{name}=\"{text}\" is no count"));
        }
        text.parse().ok()
    }

    fn clause(&mut self, element: &Element) -> Option<Clause> {
        let facet: Facet = match element.name.as_str() {
            "entity" => Facet::Entity(self.class(element)),
            "attribute" => {
                self.expect(element, &[ON_FACETS], "name value");
                Facet::Attribute {
                    name: self.needed(element, "name"),
                    value: self.optional(element, "value"),
                }
            }
            "classification" => {
                self.expect(element, &[ON_FACETS], "value system");
                if element.child("system").is_none() {
                    self.slips.note(
                        element.line,
                        "<classification> has no <system>, so any will do",
                    );
                }
                Facet::Classification {
                    system: self.optional(element, "system"),
                    value: self.optional(element, "value"),
                }
            }
            "material" => {
                self.expect(element, &[ON_FACETS], "value");
                Facet::Material(self.optional(element, "value"))
            }
            "property" => Facet::Property(self.property(element)),
            "partOf" => self.part_of(element),
            _ => return None,
        };
        Some(Clause {
            facet,
            cardinality: self.cardinality(element),
            line: element.line,
        })
    }

    fn cardinality(&mut self, element: &Element) -> Cardinality {
        let occurs: [Option<&str>; 2] =
            ["minOccurs", "maxOccurs"].map(|it| element.attribute(it).map(str::trim));
        if occurs != [None; 2] {
            self.slips.note(
                element.line,
                "a facet's `minOccurs` and `maxOccurs` are read as its `cardinality`",
            );
        }
        match (element.word("cardinality").to_lowercase().as_str(), occurs) {
            ("prohibited", _) | ("", [_, Some("0")]) => Cardinality::Prohibited,
            ("optional", _) | ("", [Some("0"), _]) => Cardinality::Optional,
            ("required" | "", _) => Cardinality::Required,
            (other, _) => {
                self.fault(
                    element,
                    &format!(
                        "the cardinality `{other}` is none of required, optional and prohibited"
                    ),
                );
                Cardinality::Required
            }
        }
    }

    fn class(&mut self, element: &Element) -> Class {
        self.expect(element, &[ON_FACETS], "name predefinedType");
        Class {
            name: self.needed(element, "name"),
            predefined_type: self.optional(element, "predefinedType"),
        }
    }

    fn property(&mut self, element: &Element) -> PropertyFacet {
        self.expect(
            element,
            &[ON_FACETS, "dataType datatype measure"],
            "propertySet baseName name value",
        );
        let name: &'static str = if element.child("name").is_some() {
            "name"
        } else {
            "baseName"
        };
        if name == "name" {
            self.slips
                .note(element.line, "a property's <name> is read as <baseName>");
        }
        let written: Option<&str> = ["dataType", "datatype", "measure"]
            .iter()
            .map(|it| element.word(it))
            .find(|it| !it.is_empty());
        let data_type: Option<String> = written.map(str::to_ascii_uppercase);
        if let Some(own) = data_type
            .as_deref()
            .filter(|it| *it != element.word("dataType"))
        {
            self.slips.note(
                element.line,
                format!("the data type is read as dataType=\"{own}\""),
            );
        }
        PropertyFacet {
            set: self.needed(element, "propertySet"),
            name: self.needed(element, name),
            data_type,
            value: self.optional(element, "value"),
        }
    }

    fn part_of(&mut self, element: &Element) -> Facet {
        self.expect(element, &[ON_FACETS, "relation"], "entity");
        let relations: &'static [Relation] =
            match element.word("relation").to_ascii_uppercase().as_str() {
                "" => &RELATIONS,
                "IFCRELVOIDSELEMENT IFCRELFILLSELEMENT" => &RELATIONS[4..],
                name => RELATIONS
                    .chunks(1)
                    .find(|it| it[0].entity.eq_ignore_ascii_case(name))
                    .unwrap_or_default(),
            };
        if relations.is_empty() {
            self.fault(
                element,
                &format!("`{}` is no relation of IDS", element.word("relation")),
            );
        }
        let whole: Class = match element.child("entity") {
            Some(entity) if entity.child("name").is_some() => self.class(entity),
            _ => {
                self.slips.note(
                    element.line,
                    "<partOf> should have an <entity> with a <name>",
                );
                Class {
                    name: self.optional(element, "entity").unwrap_or_default(),
                    predefined_type: None,
                }
            }
        };
        Facet::PartOf { relations, whole }
    }

    fn needed(&mut self, facet: &Element, name: &'static str) -> Restriction {
        self.optional(facet, name).unwrap_or_else(|| {
            self.fault(facet, &format!("<{}> has no <{name}>", facet.name));
            Restriction::default()
        })
    }

    fn optional(&mut self, facet: &Element, name: &'static str) -> Option<Restriction> {
        if let Some(second) = facet.all(name).nth(1) {
            self.fault(second, &format!("<{}> has a second <{name}>", facet.name));
        }
        let element: &Element = facet.child(name)?;
        self.expect(element, &[], "simpleValue restriction");
        let mut restriction: Restriction = Restriction::default();
        restriction
            .enumeration
            .extend(element.all("simpleValue").map(|it| it.text.clone()));
        for part in element.all("restriction").flat_map(|it| &it.children) {
            self.restrict(part, &mut restriction);
        }
        match element.text.trim() {
            _ if !element.children.is_empty() => {}
            "" => self
                .slips
                .note(element.line, format!("<{name}> is empty, so any will do")),
            text => {
                self.slips.note(
                    element.line,
                    format!("the text of <{name}> is read as a <simpleValue>"),
                );
                restriction.enumeration.push(text.to_owned());
            }
        }
        Some(restriction)
    }

    fn restrict(&mut self, part: &Element, restriction: &mut Restriction) {
        let limit = LIMITS.iter().find(|it| it.0 == part.name);
        match (part.name.as_str(), part.attribute("value"), limit) {
            ("annotation" | "whiteSpace", ..) => {}
            ("enumeration", Some(value), _) => restriction.enumeration.push(value.to_owned()),
            ("pattern", Some(source), _) => {
                match self.patterns.compile(&pattern::translate(source)) {
                    Ok(regex) => restriction.patterns.push((source.to_owned(), regex)),
                    Err(cause) => self.fault(
                        part,
                        &format!("the pattern `{source}` cannot be used: {cause}"),
                    ),
                }
            }
            (name, Some(bound), Some(&(_, measure, allowed))) => {
                let is_date: bool = measure == Measure::Value && Temporal::parse(bound).is_some();
                if real(bound).is_none() && !is_date {
                    self.fault(part, &format!("the {name} `{bound}` is no number"));
                }
                // Only the last of one name counts, which keeps the list short.
                restriction
                    .limits
                    .retain(|it| (it.measure, it.allowed) != (measure, allowed));
                restriction.limits.push(Limit {
                    measure,
                    allowed,
                    bound: bound.trim().to_owned(),
                });
            }
            (name, ..) => self.fault(
                part,
                &format!("<{name}> has no `value`, or is no restriction of IDS"),
            ),
        }
    }
}
