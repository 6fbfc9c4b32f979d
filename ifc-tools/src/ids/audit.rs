//! Finds what no model of a release can meet.

use express_host::spelling::did_you_mean;
use express_runtime::reflect::{AttributeDef, Type, TypeKind};

use super::classes::{Classes, Kind};
use super::facet::is_simple;
use super::restriction::{Measure, Restriction, boolean, real};
use super::{Cardinality, Class, Clause, Facet, Specification};
use crate::Answer;

/// A facet that nothing fits.
pub(super) struct Defect {
    pub message: String,
    /// Whether the specification cannot be passed for it.
    pub is_fatal: bool,
}

impl Specification {
    pub(super) fn audit<'d>(&self, classes: &Classes<'d>) -> Vec<Defect> {
        let subjects: Option<Vec<Kind<'d>>> =
            self.applicability.iter().find_map(|it| match &it.facet {
                Facet::Entity(class) => {
                    Some(classes.named(&class.name)).filter(|it| !it.is_empty())
                }
                _ => None,
            });
        let applicability = self.applicability.iter().map(|it| (it, self.least > 0));
        let requirements = self
            .requirements
            .iter()
            .map(|it| (it, it.cardinality == Cardinality::Required));
        let defect = |(clause, is_fatal): (&Clause, bool)| {
            let told = |cause: String| format!("line {}: {cause}", clause.line);
            match cause(&clause.facet, subjects.as_deref(), classes) {
                Some(cause) => Some(Defect {
                    message: told(cause),
                    is_fatal,
                }),
                None => doubt(&clause.facet, classes).map(|it| Defect {
                    message: told(it),
                    is_fatal: false,
                }),
            }
        };
        applicability
            .chain(requirements)
            .filter_map(defect)
            .collect()
    }
}

fn cause<'d>(
    facet: &Facet,
    subjects: Option<&[Kind<'d>]>,
    classes: &Classes<'d>,
) -> Option<String> {
    match facet {
        Facet::Entity(class) => unknown_class(class, classes).or_else(|| {
            let kinds: Vec<Kind<'d>> = classes.named(&class.name);
            let is_apart: bool = subjects?
                .iter()
                .all(|subject| kinds.iter().all(|it| it.entity != subject.entity));
            is_apart.then(|| {
                format!(
                    "nothing that it applies to is of the class {}; a subtype does not count",
                    class.name
                )
            })
        }),
        Facet::PartOf { whole, .. } => unknown_class(whole, classes),
        Facet::Attribute { name, value } => {
            let all: Vec<AttributeDef<'d>> = match subjects {
                Some(kinds) => kinds.iter().flat_map(|it| it.entity.attributes()).collect(),
                None => classes
                    .dictionary
                    .entities()
                    .flat_map(|it| it.attributes())
                    .collect(),
            };
            let named: Vec<&AttributeDef<'d>> = all
                .iter()
                .filter(|it| !it.is_derived() && name.allows_text(it.name()))
                .collect();
            let Some(first) = named.first() else {
                let advice: String = did_you_mean(
                    name.enumeration.first().map_or("", |it| it),
                    all.iter().map(|it| it.name()),
                );
                return Some(format!(
                    "nothing that it applies to has the explicit attribute {name}{advice}"
                ));
            };
            let value: &Restriction = value.as_ref()?;
            let is_possible: bool = named
                .iter()
                .any(|it| is_simple(**it) && can_be(it.data_type(), value));
            (!is_possible).then(|| {
                format!(
                    "{} is {}, and cannot be {value}",
                    first.name(),
                    first.express_type()
                )
            })
        }
        Facet::Property(property) => match (&property.data_type, &property.value) {
            (Some(name), value) => match classes.dictionary.defined_type(name) {
                Some(declared) => value
                    .as_ref()
                    .filter(|it| !can_be(Type::Defined(declared), it))
                    .map(|it| format!("a value of {name} cannot be {it}")),
                None => Some(format!(
                    "there is no data type {name}{}",
                    did_you_mean(name, classes.dictionary.defined_types().map(|it| it.name()))
                )),
            },
            (None, value) => value
                .as_ref()
                .filter(|it| it.is_contradictory())
                .map(|it| format!("no value is {it}")),
        },
        Facet::Classification { .. } | Facet::Material(_) => None,
    }
}

fn unknown_class(class: &Class, classes: &Classes<'_>) -> Option<String> {
    let advice = || {
        did_you_mean(
            class.name.enumeration.first().map_or("", |it| it),
            classes.names(),
        )
    };
    classes
        .named(&class.name)
        .is_empty()
        .then(|| format!("there is no class {}{}", class.name, advice()))
}

/// What makes a fit unlikely, but not impossible.
fn doubt(facet: &Facet, classes: &Classes<'_>) -> Option<String> {
    let (Facet::Entity(class) | Facet::PartOf { whole: class, .. }) = facet else {
        return None;
    };
    let kinds: Vec<Kind<'_>> = classes.named(&class.name);
    if kinds.iter().all(|it| it.entity.is_abstract()) {
        return Some(format!(
            "the class {} is abstract, and a subtype does not count",
            class.name
        ));
    }
    let has_one = |it: &Kind<'_>| {
        let of_type = it.typed_by.or_else(|| {
            classes
                .dictionary
                .entity(&format!("{}Type", it.entity.name()))
        });
        [it.entity]
            .into_iter()
            .chain(of_type)
            .any(|it| it.attribute("PredefinedType").is_some())
    };
    (class.predefined_type.is_some() && !kinds.iter().any(has_one))
        .then(|| format!("the class {} has no predefined type", class.name))
}

/// Whether some value of a simple type is allowed.
fn can_be(ty: Type<'_>, wanted: &Restriction) -> bool {
    let among = |value: &dyn Fn(&str) -> Option<Answer>| {
        wanted.enumeration.is_empty()
            || wanted
                .enumeration
                .iter()
                .filter_map(|it| value(it))
                .any(|it| wanted.allows(&it))
    };
    let suits_numbers: bool =
        wanted.patterns.is_empty() && wanted.limits.iter().all(|it| it.measure != Measure::Length);
    !wanted.is_contradictory()
        && match ty.resolved() {
            Type::Integer => {
                suits_numbers && among(&|it| it.trim().parse().ok().map(Answer::Integer))
            }
            Type::Real(_) | Type::Number => {
                suits_numbers && among(&|it| real(it).map(Answer::Real))
            }
            Type::Boolean | Type::Logical => {
                suits_numbers && among(&|it| boolean(it).map(Answer::Bool))
            }
            Type::Defined(declared) => match declared.kind() {
                TypeKind::Enumeration(items) => items.iter().any(|it| wanted.allows_text(it)),
                _ => true,
            },
            _ => among(&|it| Some(Answer::text(Some(it)))),
        }
}
