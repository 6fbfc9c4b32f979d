//! Checks templates against the schema. A fault is noted and worked around: no set is dropped.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use express_runtime::Dictionary;
use express_runtime::reflect::TypeKind;

use super::applicability::{self, Applicability};
use super::names;
use super::read::Template;

const QUANTITIES: [(&str, &str); 7] = [
    ("Q_LENGTH", "IfcLengthMeasure"),
    ("Q_AREA", "IfcAreaMeasure"),
    ("Q_VOLUME", "IfcVolumeMeasure"),
    ("Q_COUNT", "IfcCountMeasure"),
    ("Q_WEIGHT", "IfcMassMeasure"),
    ("Q_TIME", "IfcTimeMeasure"),
    ("Q_NUMBER", "IfcNumericMeasure"),
];

pub struct Set {
    pub name: String,
    pub description: String,
    pub is_quantity_set: bool,
    pub applicability: Applicability,
    pub properties: Vec<Property>,
    pub faults: Vec<String>,
}

pub struct Property {
    pub name: String,
    pub description: String,
    pub kind: Kind,
}

pub enum Kind {
    Single(Measure),
    Quantity(Measure),
    List(Measure),
    Bounded(Measure),
    Table(Measure, Measure),
    /// The enumeration's [`Enumeration::key`].
    Enumerated(String),
    /// The entity, unless any will do.
    Reference(Option<String>),
    /// The usage name and the members.
    Complex(String, Vec<Property>),
}

/// A member of `IfcValue`; or, with an empty name, any.
#[derive(Default)]
pub struct Measure {
    pub name: String,
    pub base: Base,
}

/// What a measure is made of.
#[derive(Clone, Copy, Default)]
pub enum Base {
    Text,
    Boolean,
    Logical,
    Integer,
    Real,
    Reals,
    #[default]
    Any,
}

pub struct Enumeration {
    /// Its name, followed by a set's where different enumerations share one name.
    pub key: String,
    pub name: String,
    pub items: Vec<String>,
}

struct Resolver<'d> {
    dictionary: &'d Dictionary,
    values: BTreeSet<&'d str>,
    enumerations: BTreeMap<String, Enumeration>,
    /// The set at hand, and its faults.
    set: String,
    faults: Vec<String>,
}

/// The sets and the enumerations, each in the order of their names.
pub fn all(
    mut templates: Vec<Template>,
    dictionary: &Dictionary,
) -> Result<(Vec<Set>, Vec<Enumeration>)> {
    templates.sort_by(|a, b| a.name.cmp(&b.name));
    for pair in templates.windows(2) {
        ensure!(
            pair[0].name != pair[1].name,
            "two sets are named {}",
            pair[0].name
        );
    }
    let mut resolver = Resolver {
        dictionary,
        values: leaves(dictionary, "IfcValue").into_iter().collect(),
        enumerations: BTreeMap::new(),
        set: String::new(),
        faults: Vec::new(),
    };
    let mut sets = Vec::new();
    for template in templates {
        resolver.set.clone_from(&template.name);
        sets.push(Set {
            applicability: applicability::of(&template, dictionary, &mut resolver.faults)?,
            properties: resolver.properties(&template.members),
            faults: std::mem::take(&mut resolver.faults),
            is_quantity_set: template.kind.starts_with("QTO_"),
            name: template.name,
            description: template.description,
        });
    }
    Ok((sets, resolver.enumerations.into_values().collect()))
}

fn leaves<'d>(dictionary: &'d Dictionary, name: &'d str) -> Vec<&'d str> {
    match dictionary.defined_type(name).map(|ty| ty.kind()) {
        Some(TypeKind::Select(members)) => members
            .into_iter()
            .flat_map(|member| leaves(dictionary, member))
            .collect(),
        _ => vec![name],
    }
}

impl Resolver<'_> {
    fn fault(&mut self, property: &Template, text: &str) {
        self.faults.push(format!("{} {text}", property.name));
    }

    fn properties(&mut self, templates: &[Template]) -> Vec<Property> {
        let mut properties = Vec::<Property>::new();
        for template in templates {
            if template.is_shifted {
                self.fault(
                    template,
                    "lacks the attribute OwnerHistory; the rest is read one place on",
                );
            }
            if properties.iter().any(|known| known.name == template.name) {
                self.fault(template, "occurs twice; the first is kept");
                continue;
            }
            let (name, description) = (template.name.clone(), template.description.clone());
            properties.push(Property {
                name,
                description,
                kind: self.kind(template),
            });
        }
        properties
    }

    fn kind(&mut self, template: &Template) -> Kind {
        let [primary, secondary] = &template.types;
        match template.kind.as_str() {
            "P_SINGLEVALUE" => Kind::Single(self.measure(template, primary)),
            "P_LISTVALUE" => Kind::List(self.measure(template, primary)),
            "P_BOUNDEDVALUE" => Kind::Bounded(self.measure(template, primary)),
            "P_TABLEVALUE" => Kind::Table(
                self.measure(template, primary),
                self.measure(template, secondary),
            ),
            "P_ENUMERATEDVALUE" => self.enumerated(template),
            "P_REFERENCEVALUE" => Kind::Reference(self.referent(template)),
            "P_COMPLEX" => {
                Kind::Complex(template.usage.clone(), self.properties(&template.members))
            }
            other => match QUANTITIES.iter().find(|(kind, _)| *kind == other) {
                Some((_, measure)) => Kind::Quantity(self.measure(template, measure)),
                None => {
                    self.fault(
                        template,
                        &format!("has the template type {other:?}; taken as a single value"),
                    );
                    Kind::Single(self.measure(template, primary))
                }
            },
        }
    }

    /// Notes a name that is not written as the schema spells it.
    fn spelling(&mut self, template: &Template, written: &str, right: &str) {
        if written != right {
            self.fault(
                template,
                &format!("has the type {written:?}; read as {right}"),
            );
        }
    }

    fn measure(&mut self, template: &Template, written: &str) -> Measure {
        let ty = self.dictionary.defined_type(written.trim());
        let Some(ty) = ty.filter(|ty| self.values.contains(ty.name())) else {
            match written.trim() {
                "IfcValue" => {}
                "" => self.fault(template, "has no type; any value is taken"),
                _ => self.fault(
                    template,
                    &format!("has the type {written:?}, which is no IfcValue; any value is taken"),
                ),
            }
            return Measure::default();
        };
        self.spelling(template, written, ty.name());
        let underlying = |name: &String| match self.dictionary.defined_type(name)?.kind() {
            TypeKind::Defined(text) => Some(text),
            _ => None,
        };
        let text = std::iter::successors(Some(ty.name().to_owned()), underlying)
            .last()
            .unwrap_or_default();
        let base = match text.split(|c: char| !c.is_alphabetic()).next() {
            Some("STRING") => Base::Text,
            Some("BOOLEAN") => Base::Boolean,
            Some("LOGICAL") => Base::Logical,
            Some("INTEGER") => Base::Integer,
            Some("REAL" | "NUMBER") => Base::Real,
            _ if text.ends_with("OF REAL") => Base::Reals,
            _ => return Measure::default(),
        };
        Measure {
            name: ty.name().to_owned(),
            base,
        }
    }

    fn referent(&mut self, template: &Template) -> Option<String> {
        let written = &template.types[0];
        let entity = self.dictionary.entity(written.trim());
        match entity {
            Some(entity) => self.spelling(template, written, entity.name()),
            None => self.fault(
                template,
                &format!("refers to {written:?}, which is no entity; any is taken"),
            ),
        }
        entity.map(|entity| entity.name().to_owned())
    }

    fn enumerated(&mut self, template: &Template) -> Kind {
        let Some((name, written)) = template
            .enumeration
            .as_ref()
            .filter(|(_, items)| items.iter().any(|item| !item.trim().is_empty()))
        else {
            self.fault(template, "has no items; taken as a list");
            return Kind::List(self.measure(template, &template.types[0]));
        };
        if !template.types[0].is_empty() {
            self.spelling(template, &template.types[0], "IfcLabel");
        }
        let mut items = Vec::<String>::new();
        for item in written {
            if item.trim().is_empty() || items.iter().any(|known| known == item.trim()) {
                self.fault(
                    template,
                    &format!("has the item {item:?}, which is empty or repeated; left out"),
                );
                continue;
            }
            if item.trim() != item {
                self.fault(
                    template,
                    &format!("has the item {item:?}; read without the white space"),
                );
            }
            items.push(item.trim().to_owned());
        }

        let alike = self
            .enumerations
            .values()
            .find(|known| known.name == *name && known.items == items);
        if let Some(alike) = alike {
            return Kind::Enumerated(alike.key.clone());
        }
        let mut key = name.clone();
        for suffix in [self.set.clone(), template.name.clone()] {
            if self.enumerations.contains_key(&key) {
                key = format!("{key} in {suffix}");
            }
        }
        if key != *name {
            let type_name = &names::camel([key.as_str()])[key.as_str()];
            self.fault(
                template,
                &format!("gives {name} other items than another set does; its type is {type_name}"),
            );
        }
        self.enumerations.insert(
            key.clone(),
            Enumeration {
                key: key.clone(),
                name: name.clone(),
                items,
            },
        );
        Kind::Enumerated(key)
    }
}
