//! Keys, such as `type.Name`, each of which leads from one value to the next.

use std::fmt;

use express_runtime::{Instance, Model, Result};
use ifc_schema::prelude::*;
use ifc_schema::query::attribute::Attributes;
use ifc_schema::query::{Property, PropertySet};

use super::pattern::Pattern;
use super::scan::{Scanner, Word};
use super::{SelectorError, names, objects};
use crate::Answer;

const KEYWORDS: [&str; 30] = [
    "id",
    "class",
    "predefined_type",
    "type",
    "types",
    "occurrences",
    "container",
    "space",
    "storey",
    "building",
    "site",
    "parent",
    "classification",
    "group",
    "system",
    "zone",
    "material",
    "mat",
    "item",
    "i",
    "materials",
    "mats",
    "profiles",
    "x",
    "y",
    "z",
    "easting",
    "northing",
    "elevation",
    "count",
];

/// The way to a value of an instance, such as `Name`, `storey.Name` or `Pset_WallCommon.FireRating`.
#[derive(Debug, Clone)]
pub struct Key {
    text: String,
    steps: Vec<Pattern>,
    /// Where each step begins in the text.
    starts: Vec<usize>,
}

/// A value on the way. A set's properties are read only when they are asked for.
#[derive(Clone)]
enum Stop<'m> {
    Instance(Instance<'m>),
    Set(PropertySet<'m>),
    Many(Vec<Stop<'m>>),
    Plain(Answer),
}

const NULL: Stop<'static> = Stop::Plain(Answer::Null);

impl Key {
    /// Reads a key.
    ///
    /// # Errors
    /// If it is not in the language.
    pub fn parse(text: &str) -> Result<Self, SelectorError> {
        let mut scanner: Scanner<'_> = Scanner { text, at: 0 };
        let mut key: Self = Self {
            text: text.to_owned(),
            steps: Vec::new(),
            starts: Vec::new(),
        };
        while key.steps.is_empty() || scanner.take(".") {
            let word: Word = scanner.word(".=/", "a key, such as `Name`")?;
            key.starts.push(word.span.start);
            key.steps.push(if word.bare() == Some("*") {
                Pattern::Any
            } else {
                word.pattern
            });
        }
        match scanner.rest() {
            "" => Ok(key),
            _ => Err(scanner.expected("`.`; a name with a space in it needs double quotes")),
        }
    }

    /// Its value for an instance.
    ///
    /// # Errors
    /// If a record on the way is faulty, or a position is asked of what lies along a curve.
    pub fn get(&self, instance: Instance<'_>) -> Result<Answer> {
        follow(instance, &self.steps)?.into_answer()
    }

    /// Whether it ends in a set and a property, of which one is `*`.
    pub(super) fn is_wildcard(&self) -> bool {
        matches!(
            self.steps[..],
            [.., Pattern::Any, _] | [.., _, Pattern::Any]
        )
    }

    /// The name and the value of each property that a wildcard stands for.
    pub(super) fn expand(&self, instance: Instance<'_>) -> Result<Vec<(String, Result<Answer>)>> {
        let [way @ .., set_name, name] = &self.steps[..] else {
            return Ok(Vec::new());
        };
        let (prefix, mut found): (&str, Vec<_>) =
            (&self.text[..self.starts[way.len()]], Vec::new());
        let Stop::Instance(holder) = follow(instance, way)? else {
            return Ok(found);
        };
        for set in matching(holder.property_sets()?, set_name, PropertySet::name)? {
            for property in matching(set.properties()?, name, Property::name)? {
                found.push((
                    format!("{prefix}{}.{}", set.name(), property.name()),
                    property.value().map(Answer::of_property),
                ));
            }
        }
        Ok(found)
    }

    /// A warning on the first step that is no keyword, and no name in the model or its schema.
    pub(super) fn unknown_name(&self, model: &Model) -> Option<String> {
        let known = || {
            KEYWORDS
                .into_iter()
                .chain(names::attributes_of(model.dictionary()))
                .chain(names::sets(model))
                .chain(names::properties(model))
        };
        let mut steps = self
            .steps
            .iter()
            .filter_map(Pattern::exact)
            .filter(|it| it.parse::<usize>().is_err());
        steps.find_map(|it| names::unless_known(it, "attribute, set or property", known))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

fn follow<'m>(instance: Instance<'m>, steps: &[Pattern]) -> Result<Stop<'m>> {
    steps
        .iter()
        .try_fold(Stop::Instance(instance), |stop, step| {
            stop.step(instance.model(), step)
        })
}

fn matching<'m, T>(
    items: Vec<T>,
    pattern: &Pattern,
    name: impl Fn(&T) -> &'m str,
) -> Result<Vec<T>> {
    let fits = |item: T| {
        pattern
            .matches(name(&item))
            .map(|fits| fits.then_some(item))
            .transpose()
    };
    items.into_iter().filter_map(fits).collect()
}

impl<'m> Stop<'m> {
    fn of(model: &'m Model, answer: Answer) -> Self {
        match answer {
            Answer::Reference(id) => model.instance(id).map_or(NULL, Self::Instance),
            Answer::List(members) => {
                Self::Many(members.into_iter().map(|it| Self::of(model, it)).collect())
            }
            _ => Self::Plain(answer),
        }
    }

    fn one(instance: Option<Instance<'m>>) -> Self {
        instance.map_or(NULL, Self::Instance)
    }

    fn many(instances: impl IntoIterator<Item = Instance<'m>>) -> Self {
        Self::Many(instances.into_iter().map(Self::Instance).collect())
    }

    /// What a name or a pattern has found: nothing, one, or the members of several in one list.
    fn found(mut stops: Vec<Self>) -> Self {
        match stops.len() {
            0 | 1 => stops.pop().unwrap_or(NULL),
            _ => Self::joined(stops),
        }
    }

    fn joined(stops: Vec<Self>) -> Self {
        let members = |stop: Self| {
            if let Self::Many(members) = stop {
                members
            } else {
                vec![stop]
            }
        };
        Self::Many(stops.into_iter().flat_map(members).collect())
    }

    fn into_answer(self) -> Result<Answer> {
        let named = |it: Property<'m>| Ok((it.name().to_owned(), Answer::of_property(it.value()?)));
        Ok(match self {
            Self::Instance(instance) => Answer::Reference(instance.instance_id()),
            Self::Set(set) => Answer::Named(
                set.properties()?
                    .into_iter()
                    .map(named)
                    .collect::<Result<_>>()?,
            ),
            Self::Many(members) => Answer::List(
                members
                    .into_iter()
                    .map(Self::into_answer)
                    .collect::<Result<_>>()?,
            ),
            Self::Plain(answer) => answer,
        })
    }

    fn step(self, model: &'m Model, step: &Pattern) -> Result<Self> {
        let index: Option<usize> = step.exact().and_then(|it| it.parse().ok());
        Ok(match (self, index) {
            (Self::Plain(Answer::Null), _) => NULL,
            (Self::Many(members), _) if step.exact() == Some("count") => {
                Self::Plain(Answer::Integer(members.len() as i64))
            }
            _ if step.exact() == Some("count") => Self::Plain(Answer::Integer(1)),
            (Self::Many(members), Some(index)) => members.into_iter().nth(index).unwrap_or(NULL),
            (Self::Many(members), None) => Self::joined(
                members
                    .into_iter()
                    .map(|it| it.step(model, step))
                    .collect::<Result<_>>()?,
            ),
            (Self::Instance(instance), _) => {
                match step.exact().map_or(Ok(None), |it| named(instance, it))? {
                    Some(stop) => stop,
                    None => Self::found(
                        matching(instance.property_sets()?, step, PropertySet::name)?
                            .into_iter()
                            .map(Self::Set)
                            .collect(),
                    ),
                }
            }
            (Self::Set(set), _) => {
                let value =
                    |it: Property<'m>| Ok(Self::of(model, Answer::of_property(it.value()?)));
                Self::found(
                    matching(set.properties()?, step, Property::name)?
                        .into_iter()
                        .map(value)
                        .collect::<Result<_>>()?,
                )
            }
            (Self::Plain(Answer::Named(members)), _) => {
                let mut found: Vec<Self> = Vec::new();
                for (name, value) in members {
                    found.extend(step.matches(&name)?.then(|| Self::of(model, value)));
                }
                Self::found(found)
            }
            _ => NULL,
        })
    }
}

/// What a keyword or an attribute gives; `None` if the name is left to mean a property set.
fn named<'m>(instance: Instance<'m>, name: &str) -> Result<Option<Stop<'m>>> {
    let groups = |wanted: fn(&Instance<'m>) -> bool| {
        objects::groups(instance).map(|it| Stop::many(it.into_iter().filter(wanted)))
    };
    let number = |number: Option<f64>| Stop::Plain(number.map_or(Answer::Null, Answer::Real));
    let world = |row: usize| {
        instance
            .world_placement()
            .map(|it| it.map(|matrix| matrix[row][3]))
    };
    // Without a map conversion, the project's coordinates are those of the map.
    let on_map = |axis: usize| {
        instance
            .map_position()?
            .map_or_else(|| world(axis), |it| Ok(Some(it[axis])))
    };
    Ok(Some(match name {
        "id" => Stop::Plain(i64::try_from(instance.instance_id()).map_or(
            Answer::Text(instance.instance_id().to_string()),
            Answer::Integer,
        )),
        "class" => Stop::Plain(Answer::Text(instance.type_name().into_owned())),
        "predefined_type" => Stop::Plain(Answer::text(objects::predefined_type(instance)?)),
        "type" => Stop::one(objects::type_of(instance)?),
        "types" | "occurrences" => Stop::many(instance.occurrences()?),
        "container" => Stop::one(objects::container(instance)?),
        "space" => Stop::one(objects::enclosing(instance, "IfcSpace")?),
        "storey" => Stop::one(objects::enclosing(instance, "IfcBuildingStorey")?),
        "building" => Stop::one(objects::enclosing(instance, "IfcBuilding")?),
        "site" => Stop::one(objects::enclosing(instance, "IfcSite")?),
        "parent" => Stop::one(objects::parent(instance)?),
        "classification" => Stop::many(
            instance
                .classifications()?
                .into_iter()
                .map(|it| it.instance),
        ),
        "group" => groups(|_| true)?,
        "system" => groups(|it| {
            it.is_a("IfcSystem") && !it.is_a("IfcZone") && !it.is_a("IfcStructuralAnalysisModel")
        })?,
        "zone" => groups(|it| it.is_a("IfcZone"))?,
        "material" | "mat" => Stop::one(objects::material(instance)?),
        "materials" | "mats" => Stop::many(objects::materials(instance)?),
        "item" | "i" => match [
            "MaterialLayers",
            "MaterialProfiles",
            "MaterialConstituents",
            "Materials",
        ]
        .iter()
        .find(|it| instance.has(it))
        {
            Some(list) => Stop::many(instance.references(list)?),
            None => Stop::Instance(instance),
        },
        "profiles" => Stop::many(objects::profiles(instance)?),
        "x" => number(world(0)?),
        "y" => number(world(1)?),
        "z" => number(world(2)?),
        "easting" => number(on_map(0)?),
        "northing" => number(on_map(1)?),
        "elevation" => number(on_map(2)?),
        "Name" if instance.has("LayerSetName") => {
            Stop::Plain(Answer::text(instance.text("LayerSetName")?))
        }
        _ => match objects::attribute(instance, name)? {
            Answer::Null => return Ok(None),
            answer => Stop::of(instance.model(), answer),
        },
    }))
}
