//! Unfolds a template for one schema: references are followed, and bound names become columns.

use express_runtime::Dictionary;
use express_runtime::reflect::{AttributeDef, Bound, EntityDef, Type};

use super::compare::named;
use super::rule::{Expression, Metric};
use super::{AttributeRule, EntityRule, Parsed, Reference, Template, Templates};

const MOST_STEPS: usize = 20_000;
const DEEPEST: usize = 100;
/// How often a template is unfolded inside itself.
const MOST_REPEATS: usize = 2;

/// A position in [`Plan::columns`].
pub(crate) type Column = usize;

pub(crate) struct Plan<'t, 'm> {
    pub name: &'t str,
    pub dictionary: &'m Dictionary,
    pub columns: Vec<String>,
    /// For each column, whether an instance has at most one value in it.
    pub is_single: Vec<bool>,
    pub(super) root: Choice<'t, 'm>,
}

/// The bodies of a template's sub-templates, the most specific first, and then its own.
pub(super) type Choice<'t, 'm> = Vec<(Option<EntityDef<'m>>, Body<'t, 'm>)>;

/// Attribute steps in groups. The steps of a group bind some column in common, and so are alternatives.
pub(super) type Body<'t, 'm> = Vec<Vec<AttributeStep<'t, 'm>>>;

pub(super) struct AttributeStep<'t, 'm> {
    pub name: &'t str,
    pub column: Option<Column>,
    pub entities: Vec<EntityStep<'t, 'm>>,
    pub constraints: Vec<&'t Expression>,
    /// The columns that it binds, at any depth.
    pub binds: Vec<Column>,
    /// Whether it has a constraint, at any depth.
    pub is_constrained: bool,
}

pub(super) struct EntityStep<'t, 'm> {
    /// `None` if the schema has no such entity or type.
    pub ty: Option<Type<'m>>,
    pub column: Option<Column>,
    /// Its own steps, and those of each template that it refers to.
    pub parts: Vec<Choice<'t, 'm>>,
    pub constraints: Vec<&'t Expression>,
}

impl<'t, 'm> Plan<'t, 'm> {
    pub fn new(
        templates: &'t Templates,
        reference: &Reference,
        dictionary: &'m Dictionary,
    ) -> Result<Self, String> {
        let name: &'t str = templates
            .position(&reference.uuid)
            .map_or("", |it| &templates.all[it].name);
        let plan: Self = Self {
            name,
            dictionary,
            columns: Vec::new(),
            is_single: Vec::new(),
            root: Vec::new(),
        };
        let mut planner: Planner<'t, 'm> = Planner {
            templates,
            plan,
            open: Vec::new(),
            steps: 0,
            foreign: Vec::new(),
        };
        planner.plan.root = planner.choice(
            reference,
            Place {
                prefix: "",
                entity: None,
                is_single: true,
                depth: 0,
            },
        )?;
        match planner
            .foreign
            .iter()
            .find(|it| planner.plan.column(it).is_some())
        {
            Some(name) => Err(format!(
                "a constraint of the template speaks of `{name}`, and not of its own value"
            )),
            None => Ok(planner.plan),
        }
    }

    pub fn column(&self, name: &str) -> Option<Column> {
        self.columns.iter().position(|it| it == name)
    }
}

impl<'t, 'm> EntityStep<'t, 'm> {
    pub fn steps(&self) -> impl Iterator<Item = &AttributeStep<'t, 'm>> {
        self.parts.iter().flatten().flat_map(|it| &it.1).flatten()
    }
}

struct Planner<'t, 'm> {
    templates: &'t Templates,
    plan: Plan<'t, 'm>,
    /// The templates that are being unfolded.
    open: Vec<usize>,
    steps: usize,
    /// The parameters of constraints that are not the name of the value that they are on.
    foreign: Vec<&'t str>,
}

/// Where in the tree a step is.
#[derive(Clone, Copy)]
struct Place<'p, 'm> {
    prefix: &'p str,
    entity: Option<EntityDef<'m>>,
    is_single: bool,
    depth: usize,
}

impl<'t, 'm> Planner<'t, 'm> {
    fn choice(
        &mut self,
        reference: &Reference,
        place: Place<'_, 'm>,
    ) -> Result<Choice<'t, 'm>, String> {
        let position: usize = self
            .templates
            .position(&reference.uuid)
            .ok_or_else(|| format!("the file has no template {}", reference.uuid))?;
        if self.open.iter().filter(|&&it| it == position).count() >= MOST_REPEATS {
            return Ok(Vec::new());
        }
        let (template, prefix): (&'t Template, String) = (
            &self.templates.all[position],
            place.prefix.to_owned() + &reference.prefix,
        );
        let own: Option<EntityDef<'m>> = self.entities(template).next();
        let mut choice: Choice<'t, 'm> = Vec::new();
        self.open.push(position);
        for (entity, template) in self
            .variants(template)
            .into_iter()
            .map(|it| (Some(it.0), it.1))
            .chain([(None, template)])
        {
            template.fault.clone().map_or(Ok(()), Err)?;
            let place: Place<'_, 'm> = Place {
                prefix: &prefix,
                entity: entity.or(place.entity).or(own),
                ..place
            };
            choice.push((entity, self.body(&template.attributes, place)?));
        }
        self.open.pop();
        Ok(choice)
    }

    fn entities(
        &self,
        template: &'t Template,
    ) -> impl Iterator<Item = EntityDef<'m>> + use<'t, 'm> {
        let dictionary: &'m Dictionary = self.plan.dictionary;
        template
            .entities
            .iter()
            .filter_map(|it| dictionary.entity(it))
    }

    /// A sub-template stands in for its template on a more specific entity. Many are only filed under one
    /// another, so it must be the only one for that entity, and bind what its template binds.
    fn variants(&mut self, template: &'t Template) -> Vec<(EntityDef<'m>, &'t Template)> {
        let below: &'t [Template] = &self.templates.all[template.below.clone()];
        self.steps += below.len();
        let is_narrower = |entity: EntityDef<'m>| {
            self.entities(template).all(|it| it != entity)
                && self.entities(template).any(|it| entity.is_subtype_of(it))
        };
        let mut all: Vec<(EntityDef<'m>, &'t Template)> = below
            .iter()
            .flat_map(|it| self.entities(it).map(move |entity| (entity, it)))
            .filter(|it| is_narrower(it.0))
            .collect();
        all.sort_by_key(|it| {
            (
                std::cmp::Reverse(
                    std::iter::successors(Some(it.0), |it| it.supertypes().next()).count(),
                ),
                it.0.name(),
            )
        });
        let alone = all
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|it| it.len() == 1)
            .map(|it| it[0]);
        let wanted: Vec<&str> = ids(&template.attributes);
        alone
            .filter(|it| {
                !it.1.attributes.is_empty()
                    && wanted.iter().all(|id| ids(&it.1.attributes).contains(id))
            })
            .collect()
    }

    fn body(
        &mut self,
        rules: &'t [AttributeRule],
        place: Place<'_, 'm>,
    ) -> Result<Body<'t, 'm>, String> {
        let mut body: Body<'t, 'm> = Vec::new();
        for rule in rules {
            let step: AttributeStep<'t, 'm> = self.attribute(rule, place)?;
            let overlaps = |group: &Vec<AttributeStep<'t, 'm>>| {
                group
                    .iter()
                    .flat_map(|it| &it.binds)
                    .any(|it| step.binds.binary_search(it).is_ok())
            };
            match body.iter().position(overlaps) {
                Some(index) => body[index].push(step),
                None => body.push(vec![step]),
            }
        }
        Ok(body)
    }

    fn attribute(
        &mut self,
        rule: &'t AttributeRule,
        place: Place<'_, 'm>,
    ) -> Result<AttributeStep<'t, 'm>, String> {
        self.count(place)?;
        let declared: Option<AttributeDef<'m>> =
            place.entity.and_then(|it| it.attribute(&rule.name));
        let place: Place<'_, 'm> = Place {
            is_single: place.is_single && declared.is_some_and(is_single),
            depth: place.depth + 1,
            ..place
        };
        let column: Option<Column> = self.column(&rule.id, place);
        let entities: Vec<EntityStep<'t, 'm>> = rule
            .entities
            .iter()
            .map(|it| self.entity(it, &rule.id, place))
            .collect::<Result<_, _>>()?;
        let below = || entities.iter().flat_map(EntityStep::steps);
        let mut binds: Vec<Column> = column
            .into_iter()
            .chain(entities.iter().flat_map(|it| it.column))
            .collect();
        binds.extend(below().flat_map(|it| &it.binds));
        binds.sort_unstable();
        binds.dedup();
        let is_constrained: bool = !rule.constraints.is_empty()
            || entities.iter().any(|it| !it.constraints.is_empty())
            || below().any(|it| it.is_constrained);
        let constraints: Vec<&'t Expression> =
            self.constraints(&rule.constraints, [&rule.id, ""])?;
        Ok(AttributeStep {
            name: &rule.name,
            column,
            entities,
            constraints,
            binds,
            is_constrained,
        })
    }

    fn entity(
        &mut self,
        rule: &'t EntityRule,
        id: &str,
        place: Place<'_, 'm>,
    ) -> Result<EntityStep<'t, 'm>, String> {
        self.count(place)?;
        let place: Place<'_, 'm> = Place {
            entity: self.plan.dictionary.entity(&rule.name),
            ..place
        };
        let column: Option<Column> = self.column(&rule.id, place);
        let mut parts: Vec<Choice<'t, 'm>> =
            vec![vec![(None, self.body(&rule.attributes, place)?)]];
        for reference in &rule.references {
            parts.push(self.choice(reference, place)?);
        }
        let constraints: Vec<&'t Expression> =
            self.constraints(&rule.constraints, [id, &rule.id])?;
        Ok(EntityStep {
            ty: named(self.plan.dictionary, &rule.name),
            column,
            parts,
            constraints,
        })
    }

    fn count(&mut self, place: Place<'_, 'm>) -> Result<(), String> {
        self.steps += 1;
        match self.steps > MOST_STEPS || place.depth > DEEPEST {
            true => Err(format!(
                "the template unfolds into over {MOST_STEPS} steps, or deeper than {DEEPEST}"
            )),
            false => Ok(()),
        }
    }

    fn column(&mut self, id: &str, place: Place<'_, 'm>) -> Option<Column> {
        let name: String = (!id.is_empty()).then(|| place.prefix.to_owned() + id)?;
        let known: Option<Column> = self.plan.column(&name);
        match known {
            Some(column) => self.plan.is_single[column] = false,
            None => {
                self.plan.columns.push(name);
                self.plan.is_single.push(place.is_single);
            }
        }
        known.or(Some(self.plan.columns.len() - 1))
    }

    fn constraints(
        &mut self,
        parsed: &'t [Parsed],
        own: [&str; 2],
    ) -> Result<Vec<&'t Expression>, String> {
        let all: Vec<&'t Expression> = parsed
            .iter()
            .map(|it| it.as_ref().map_err(String::clone))
            .collect::<Result<_, _>>()?;
        for test in all.iter().flat_map(|it| it.tests()) {
            if test.left.metric == Metric::Unique
                || matches!(test.right, super::rule::Operand::Parameter(_))
            {
                return Err(
                    "a constraint of the template speaks of more than its own value".to_owned(),
                );
            }
            self.foreign
                .extend(Some(test.left.name.as_str()).filter(|it| !own.contains(it)));
        }
        Ok(all)
    }
}

/// The names that these rules bind themselves.
fn ids(rules: &[AttributeRule]) -> Vec<&str> {
    let below = rules
        .iter()
        .flat_map(|it| &it.entities)
        .flat_map(|it| ids(&it.attributes));
    rules
        .iter()
        .map(|it| it.id.as_str())
        .filter(|it| !it.is_empty())
        .chain(below)
        .collect()
}

fn is_single(attribute: AttributeDef<'_>) -> bool {
    match attribute.data_type().resolved() {
        // A placement may be shared by the schema, but not by the standard's text.
        Type::Aggregate(of) => {
            of.bounds().1 == Bound::Constant(1) || attribute.name() == "PlacesObject"
        }
        _ => true,
    }
}
