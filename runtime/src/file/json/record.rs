//! Writes the map of one instance as a Part 21 record.

use express_dictionary::{Dictionary, DomainIndex, Form, Member, Shape};
use express_host::spelling::did_you_mean;

use super::tree::Tree;
use crate::part21::canonical::put_statement;
use crate::store::computed::ComplexShapes;
use crate::{Logical, ToValue, Value};

const KEYS: [&str; 5] = ["type", "line", "attributes", "record", "faults"];

pub(super) struct Records<'d> {
    pub dictionary: &'d Dictionary,
    pub shapes: ComplexShapes,
    /// The records so far, a line each.
    pub text: Vec<u8>,
    pub count: usize,
}

/// The number in `#12`.
pub(super) fn id(text: &str) -> Option<u64> {
    text.strip_prefix('#')
        .filter(|it| it.bytes().all(|byte| byte.is_ascii_digit()))?
        .parse()
        .ok()
}

impl Records<'_> {
    pub fn add(&mut self, id: u64, instance: &Tree) -> Result<(), String> {
        let Tree::Map(entries) = instance else {
            return Err(format!(
                "expected a map with `type` and `attributes`, found {instance}"
            ));
        };
        if let Some((key, _)) = entries
            .iter()
            .find(|(key, _)| !KEYS.contains(&key.as_str()))
        {
            return Err(format!("unknown key `{key}`{}", did_you_mean(key, KEYS)));
        }
        let start = format!("#{id}=");
        let record = match instance.get("record").map(Tree::text) {
            // A faulty record holds more than its attributes show.
            Some(Some(record)) if record.starts_with(&start) => record.as_bytes().to_vec(),
            Some(_) => {
                return Err(format!(
                    "`record` must be a text that begins with `{start}`"
                ));
            }
            None => [start.as_bytes(), &self.parts(instance)?, b";"].concat(),
        };
        self.text.extend(record);
        self.text.push(b'\n');
        self.count += 1;
        Ok(())
    }

    /// What stands between `=` and `;`.
    fn parts(&self, instance: &Tree) -> Result<Vec<u8>, String> {
        let dictionary = self.dictionary;
        let names = instance
            .get("type")
            .and_then(Tree::text)
            .ok_or("`type` must name an entity")?;
        let entity = |name: &str| {
            dictionary.entity_index(name).ok_or_else(|| {
                let advice = did_you_mean(name, dictionary.entities().map(|it| it.name()));
                format!("{} has no entity `{name}`{advice}", dictionary.name())
            })
        };
        let entities = names
            .split('+')
            .map(entity)
            .collect::<Result<Vec<_>, _>>()?;
        let shape = self
            .shapes
            .get(dictionary, self.shapes.combine(dictionary, &entities));
        let values = self.attributes(shape, instance.get("attributes"))?;
        let part = |entity, values: Vec<Value>| {
            let symbols = dictionary.symbols();
            let mut text = put_statement(
                dictionary,
                &symbols.get(symbols.entities[entity]).upper,
                &Value::List(values),
            );
            text.pop_if(|last| *last == b';');
            text
        };
        if !shape.is_complex() {
            return Ok(part(shape.leaves[0], values));
        }
        let parts = shape
            .parts
            .iter()
            .enumerate()
            .flat_map(|(number, &entity)| {
                part(
                    entity,
                    shape
                        .part(number)
                        .map(|(at, _)| values[at].clone())
                        .collect(),
                )
            });
        Ok([b'('].into_iter().chain(parts).chain([b')']).collect())
    }

    /// A value for each attribute of the shape. One that is left out is unset.
    fn attributes(&self, shape: &Shape, given: Option<&Tree>) -> Result<Vec<Value>, String> {
        let dictionary = self.dictionary;
        let entries = match given {
            Some(Tree::Map(entries)) => entries.as_slice(),
            Some(other) => return Err(format!("`attributes` must be a map, found {other}")),
            None => &[],
        };
        let mut values: Vec<Option<Value>> = vec![None; shape.explicit.len()];
        for (name, value) in entries {
            let position = shape
                .find(dictionary, name)
                .ok()
                .and_then(|it| shape.position(it.origin));
            let position = position.ok_or_else(|| {
                let names = shape
                    .explicit
                    .iter()
                    .map(|it| dictionary.attribute(it.attribute).name.as_str());
                format!(
                    "`{name}` names no one attribute of its record{}",
                    did_you_mean(name, names)
                )
            })?;
            let member = &shape.explicit[position];
            let value = match value.text() {
                Some("*") if member.derived => Value::Derived,
                _ => self
                    .value(value, member.form, member.domain)
                    .map_err(|cause| format!("{name}: {cause}"))?,
            };
            if values[position].replace(value).is_some() {
                return Err(format!("`{name}` is given twice"));
            }
        }
        let unset = |member: &Member| {
            if member.derived {
                Value::Derived
            } else {
                Value::Null
            }
        };
        let values = values.into_iter().zip(&shape.explicit);
        Ok(values
            .map(|(value, member)| value.unwrap_or_else(|| unset(member)))
            .collect())
    }

    /// `domain` only names the type in a message.
    fn value(&self, tree: &Tree, form: Form, domain: DomainIndex) -> Result<Value, String> {
        let dictionary = self.dictionary;
        let value = match (tree, form) {
            (Tree::Null, _) => Some(Value::Null),
            (Tree::Bool(truth), Form::Boolean | Form::Logical | Form::Generic) => {
                Some(truth.to_value())
            }
            (&Tree::Integer(integer), Form::Real) => Some(Value::Real(integer as f64)),
            (&Tree::Integer(integer), Form::Integer | Form::Number | Form::Generic) => {
                Some(Value::Integer(integer))
            }
            (&Tree::Real(real), Form::Real | Form::Number | Form::Generic) => {
                Some(Value::Real(real))
            }
            (Tree::Text(text), _) => self.text(text, form),
            (Tree::List(members), Form::Aggregate(element, _)) => {
                Some(self.list(members, dictionary.form(element), element)?)
            }
            (Tree::List(members), Form::Generic) => Some(self.list(members, form, domain)?),
            (Tree::Map(entries), _) if entries.len() == 2 => {
                match (tree.get("type").and_then(Tree::text), tree.get("value")) {
                    (Some(name), Some(inner)) => {
                        let ty = dictionary
                            .type_index(name)
                            .ok_or_else(|| format!("{} has no type `{name}`", dictionary.name()))?;
                        Some(Value::typed(
                            name,
                            self.value(inner, dictionary.type_form(ty), domain)?,
                        ))
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        value.ok_or_else(|| format!("expected {}, found {tree}", dictionary.domain_text(domain)))
    }

    fn list(&self, members: &[Tree], form: Form, domain: DomainIndex) -> Result<Value, String> {
        members
            .iter()
            .map(|it| self.value(it, form, domain))
            .collect::<Result<_, _>>()
            .map(Value::List)
    }

    fn text(&self, text: &str, form: Form) -> Option<Value> {
        let symbols = self.dictionary.symbols();
        match form {
            Form::String => Some(text.to_value()),
            Form::Binary => text.parse().ok().map(Value::Binary),
            Form::Logical => text
                .eq_ignore_ascii_case(Logical::Unknown.as_str())
                .then_some(Value::Logical(Logical::Unknown)),
            Form::Enumeration(ty) => symbols
                .position(ty, symbols.find(text)?)
                .map(|_| Value::Enumeration(text.to_owned())),
            Form::Entity(_) | Form::Select(_) | Form::GenericEntity => {
                id(text).map(Value::Reference)
            }
            Form::Generic => Some(id(text).map_or_else(|| text.to_value(), Value::Reference)),
            _ => None,
        }
    }
}
