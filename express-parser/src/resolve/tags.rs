//! Tagged remarks (7.1.6.3), which name what they describe: `(*"wall.height" In metres. *)`.

use super::Resolver;
use super::scope::ScopeId;
use crate::schema::{Declaration, Underlying, WhereRule};

impl<'a> Resolver<'a> {
    /// A tag that names nothing leaves a plain remark, as the standard says.
    pub(super) fn attach_tagged_remarks(&mut self) {
        for index in 0..self.schemas.len() {
            let schema = self.schemas[index];
            for remark in schema
                .tagged_remarks
                .iter()
                .filter(|it| !it.body.is_empty())
            {
                let path: Vec<_> = remark.tag.split('.').collect();
                let inner = remark
                    .within
                    .map(|within| [&[within], path.as_slice()].concat());
                let in_schema = path
                    .split_first()
                    .filter(|(first, _)| first.eq_ignore_ascii_case(schema.heading.name.text));
                let readings = [
                    inner.as_deref(),
                    Some(&path),
                    in_schema.map(|(_, rest)| rest),
                ];
                for reading in readings.into_iter().flatten() {
                    if let Some(remarks) = self.remarks_of(index, reading) {
                        remarks.push(remark.body.to_owned());
                        break;
                    }
                }
            }
        }
    }

    fn remarks_of(&mut self, schema: usize, path: &[&'a str]) -> Option<&mut Vec<String>> {
        let (name, part) = match *path {
            [] => return Some(&mut self.unit.tables.schemas[schema].remarks),
            [name] => (name, None),
            [name, part] => (name, Some(part)),
            _ => return None,
        };
        let target = self.lookup(ScopeId(schema), name)?.target;
        let tables = &mut self.unit.tables;
        let Some(part) = part else {
            return Some(match target {
                Declaration::Entity(id) => &mut tables.entities[id.index()].remarks,
                Declaration::Type(id) => &mut tables.types[id.index()].remarks,
                Declaration::Constant(id) => &mut tables.constants[id.index()].remarks,
                Declaration::Function(id) => &mut tables.functions[id.index()].remarks,
                Declaration::Procedure(id) => &mut tables.procedures[id.index()].remarks,
                Declaration::Rule(id) => &mut tables.rules[id.index()].remarks,
                Declaration::Constraint(id) => &mut tables.constraints[id.index()].remarks,
            });
        };
        match target {
            Declaration::Entity(id) => {
                let entity = &mut tables.entities[id.index()];
                let attribute = entity.attributes.iter().find(|it| {
                    tables.attributes[it.index()]
                        .name
                        .eq_ignore_ascii_case(part)
                });
                if let Some(attribute) = attribute {
                    return Some(&mut tables.attributes[attribute.index()].remarks);
                }
                let unique = entity
                    .unique_rules
                    .iter_mut()
                    .find(|rule| is_label(&rule.label, part));
                unique
                    .map(|rule| &mut rule.remarks)
                    .or_else(|| labelled(&mut entity.where_rules, part))
            }
            Declaration::Type(id) => {
                let defined = &mut tables.types[id.index()];
                let items = if let Underlying::Enumeration(it) = &mut defined.underlying {
                    &mut it.items[..]
                } else {
                    &mut []
                };
                let item = items
                    .iter_mut()
                    .find(|item| item.name.eq_ignore_ascii_case(part));
                item.map(|item| &mut item.remarks)
                    .or_else(|| labelled(&mut defined.where_rules, part))
            }
            Declaration::Rule(id) => labelled(&mut tables.rules[id.index()].where_rules, part),
            _ => None,
        }
    }
}

fn labelled<'r>(rules: &'r mut [WhereRule], label: &str) -> Option<&'r mut Vec<String>> {
    rules
        .iter_mut()
        .find(|rule| is_label(&rule.label, label))
        .map(|rule| &mut rule.remarks)
}

fn is_label(label: &Option<String>, name: &str) -> bool {
    label
        .as_ref()
        .is_some_and(|label| label.eq_ignore_ascii_case(name))
}
