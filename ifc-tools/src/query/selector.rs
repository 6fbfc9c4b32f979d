//! Picks the instances that a selector describes.

use std::ops::Range;

use express_host::spelling::did_you_mean;
use express_runtime::{Instance, Model};
use ifc_schema::query::attribute::Attributes;

use super::filter::{Filter, Subject};
use super::{SelectorError, each, names, note_unreadable, parse};

/// What a group starts from, if it starts with a filter.
const DEFAULT_CLASSES: [&str; 2] = ["IfcProduct", "IfcTypeProduct"];

/// A selector in IfcOpenShell's language, such as `IfcWall, Pset_WallCommon.FireRating=2HR`.
#[derive(Debug, Clone)]
pub struct Selector {
    text: String,
    groups: Vec<Vec<Facet>>,
}

/// What a [`Selector`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Selection<'m> {
    /// In the order of their ids.
    pub instances: Vec<Instance<'m>>,
    /// Names that the model does not have, and faulty values that a filter took for none.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(super) enum Facet {
    Members {
        members: Members,
        is_subtracted: bool,
        span: Range<usize>,
    },
    Filter(Filter, Range<usize>),
}

#[derive(Debug, Clone)]
pub(super) enum Members {
    Class(String),
    GlobalId(String),
}

impl Selector {
    /// Reads a selector.
    ///
    /// # Errors
    /// If it is not in the language.
    pub fn parse(text: &str) -> Result<Self, SelectorError> {
        Ok(Self {
            text: text.to_owned(),
            groups: parse::selector(text)?,
        })
    }

    /// The instances of a model that it describes.
    ///
    /// # Errors
    /// If it names a class or an attribute that neither the model's schema nor any release has.
    pub fn select<'m>(&self, model: &'m Model) -> Result<Selection<'m>, SelectorError> {
        let mut selection: Selection<'m> = Selection {
            instances: Vec::new(),
            warnings: Vec::new(),
        };
        for facet in self.groups.iter().flatten() {
            selection.warnings.extend(self.check_names(facet, model)?);
        }
        let mut index: Index<'m> = Index {
            model,
            by_global_id: None,
        };
        for group in &self.groups {
            let mut found: Vec<Instance<'m>> = Vec::new();
            if let Some(Facet::Filter(..)) = group.first() {
                found.extend(DEFAULT_CLASSES.iter().flat_map(|it| index.class(it)));
            }
            for facet in group {
                apply(facet, &mut index, &mut found, &mut selection.warnings);
            }
            selection.instances.append(&mut found);
        }
        selection
            .instances
            .sort_unstable_by_key(Instance::instance_id);
        selection.instances.dedup();
        Ok(selection)
    }

    fn check_names(&self, facet: &Facet, model: &Model) -> Result<Option<String>, SelectorError> {
        let schema = model.dictionary();
        let unknown = |span: &Range<usize>, message: String| {
            Err(SelectorError::new(&self.text, span.clone(), message))
        };
        match facet {
            Facet::Members {
                members: Members::Class(name),
                span,
                ..
            } if schema.entity(name).is_none() => match names::class_like(name) {
                Some(class) => Ok(Some(format!("{} has no class {class}", schema.name()))),
                None => unknown(
                    span,
                    format!(
                        "there is no such class{}",
                        did_you_mean(name, schema.entities().map(|it| it.name()))
                    ),
                ),
            },
            Facet::Filter(
                Filter {
                    subject: Subject::Attribute(name),
                    ..
                },
                span,
            ) => {
                let all = || {
                    names::attributes_of(schema).chain(names::attributes().map(|it| -> &str { it }))
                };
                match all().any(|it| it == name) {
                    true => Ok(None),
                    false => {
                        let known = all().chain(parse::filter_names().map(|it| -> &str { it }));
                        unknown(
                            span,
                            format!("there is no such attribute{}", did_you_mean(name, known)),
                        )
                    }
                }
            }
            Facet::Filter(
                Filter {
                    subject: Subject::Property(set, name),
                    ..
                },
                _,
            ) => {
                let of_set: Option<String> = set
                    .exact()
                    .and_then(|it| names::unless_known(it, "property set", || names::sets(model)));
                Ok(of_set.or_else(|| {
                    names::unless_known(name.exact()?, "property", || names::properties(model))
                }))
            }
            Facet::Filter(
                Filter {
                    subject: Subject::Key(key),
                    ..
                },
                _,
            ) => Ok(key.unknown_name(model)),
            _ => Ok(None),
        }
    }
}

fn apply<'m>(
    facet: &Facet,
    index: &mut Index<'m>,
    found: &mut Vec<Instance<'m>>,
    warnings: &mut Vec<String>,
) {
    match facet {
        Facet::Members {
            members,
            is_subtracted,
            ..
        } => {
            let members: Vec<Instance<'m>> = match members {
                Members::Class(name) => index.class(name),
                Members::GlobalId(id) => {
                    let instances: Vec<Instance<'m>> = index.global_id(id);
                    warnings.extend(
                        instances
                            .is_empty()
                            .then(|| format!("the model has no GlobalId {id}")),
                    );
                    instances
                }
            };
            if *is_subtracted {
                let members: foldhash::HashSet<Instance<'m>> = members.into_iter().collect();
                return found.retain(|it| !members.contains(it));
            }
            found.extend(members);
        }
        Facet::Filter(filter, _) => {
            let mut verdicts = each(found, |it| filter.admits(it)).into_iter();
            let mut errors: Vec<express_runtime::Error> = Vec::new();
            found.retain(|_| match verdicts.next() {
                Some(Ok(verdict)) => verdict,
                other => {
                    errors.extend(other.and_then(Result::err));
                    filter.admits_nothing()
                }
            });
            note_unreadable(errors, warnings);
        }
    }
}

struct Index<'m> {
    model: &'m Model,
    /// Sorted. Some exporters give one GlobalId to several objects.
    by_global_id: Option<Vec<(&'m str, Instance<'m>)>>,
}

impl<'m> Index<'m> {
    fn class(&self, name: &str) -> Vec<Instance<'m>> {
        self.model
            .instances_of(name)
            .into_iter()
            .flatten()
            .collect()
    }

    fn global_id(&mut self, id: &str) -> Vec<Instance<'m>> {
        let all: &[(&str, Instance<'m>)] = self.by_global_id.get_or_insert_with(|| {
            let roots = self.model.instances_of("IfcRoot").into_iter().flatten();
            let mut all: Vec<(&str, Instance<'m>)> = roots
                .filter_map(|it| Some((it.text("GlobalId").ok()??, it)))
                .collect();
            all.sort_by_key(|it| it.0);
            all
        });
        let rest = all[all.partition_point(|it| it.0 < id)..].iter();
        rest.take_while(|it| it.0 == id).map(|it| it.1).collect()
    }
}
