//! Follows a plan from an instance, and gives a row for each combination of the values that it binds.

use express_runtime::reflect::{AttributeDef, Type};
use express_runtime::{Dictionary, Error, ErrorKind, Instance, Result, ValueRef};

use super::compare::{Scope, is_within, named};
use super::plan::{AttributeStep, Body, Choice, Column, EntityStep, Plan};
use super::rule::Expression;
use crate::query::objects::value_or_none;

/// How many values may be visited, and rows be made, for one instance.
const MOST_WORK: usize = 1_000_000;

/// One value of an attribute: a member, if that is an aggregate.
#[derive(Clone)]
pub(crate) struct Cell<'m> {
    pub value: ValueRef<'m>,
    /// The type that the schema gives it.
    declared: Option<Type<'m>>,
    /// How many members the aggregate has.
    members: Option<usize>,
}

/// A column that is not in it was not reached.
#[derive(Clone, Default)]
pub(crate) struct Row<'m> {
    cells: Vec<(Column, Cell<'m>)>,
    /// Whether a value on its way has met a constraint.
    pub meets_constraint: bool,
    /// Whether it has a value, or has reached a bound attribute of another instance.
    pub is_telling: bool,
}

impl<'m> Cell<'m> {
    pub fn of(instance: Instance<'m>) -> Self {
        Self {
            value: ValueRef::Instance(instance),
            declared: None,
            members: None,
        }
    }

    /// Text of nothing but spaces is no value.
    pub fn exists(&self) -> bool {
        !self.value.is_null() && self.value.as_str().is_none_or(|it| !it.trim().is_empty())
    }

    pub fn size(&self) -> usize {
        let own = || {
            self.value
                .as_str()
                .map_or(usize::from(!self.value.is_null()), |it| it.chars().count())
        };
        self.members.unwrap_or_else(own)
    }

    pub fn type_name(&self) -> Option<&'m str> {
        match (&self.value, self.declared) {
            (ValueRef::Instance(instance), _) => instance.entities().next().map(|it| it.name()),
            (ValueRef::Typed(name, _), _) => Some(name),
            (_, Some(Type::Defined(declared))) => Some(declared.name()),
            _ => None,
        }
    }

    /// Only the values of a select are told apart by their types, since views often misname the others.
    fn is_of(&self, ty: Type<'m>, dictionary: &'m Dictionary) -> bool {
        match &self.value {
            ValueRef::Instance(instance) => instance
                .entities()
                .any(|it| is_within(Type::Entity(it), ty)),
            ValueRef::Typed(name, _) => named(dictionary, name).is_some_and(|it| is_within(it, ty)),
            ValueRef::List(_) => true,
            other => !other.is_null() && !matches!(ty, Type::Entity(_)),
        }
    }

    fn meets(&self, constraints: &[&Expression], dictionary: &'m Dictionary) -> bool {
        constraints.iter().all(|it| it.holds(&(self, dictionary)))
    }
}

/// In a constraint, every parameter is the value itself.
impl<'m> Scope<'m> for (&Cell<'m>, &'m Dictionary) {
    fn dictionary(&self) -> &'m Dictionary {
        self.1
    }

    fn binds(&self, _: &str) -> bool {
        false
    }

    fn cell(&self, _: &str) -> Option<&Cell<'m>> {
        Some(self.0)
    }

    fn is_unique(&self, _: &str, _: &Cell<'m>) -> bool {
        false
    }
}

impl<'m> Row<'m> {
    /// Of two values under one name, the first.
    pub fn get(&self, column: Column) -> Option<&Cell<'m>> {
        let cells = || {
            self.cells
                .iter()
                .filter(|it| it.0 == column)
                .map(|it| &it.1)
        };
        cells().find(|it| !it.value.is_null()).or(cells().next())
    }

    fn with(mut self, other: &Self) -> Self {
        self.cells.extend(other.cells.iter().cloned());
        self.meets_constraint |= other.meets_constraint;
        self.is_telling |= other.is_telling;
        self
    }
}

impl<'m> Plan<'_, 'm> {
    /// The rows of some columns; steps that bind none of them are not taken. An instance that fails a
    /// constraint on one of its own attributes has none.
    pub fn rows(&self, instance: Instance<'m>, wanted: &[Column]) -> Result<Vec<Row<'m>>> {
        Walk {
            dictionary: self.dictionary,
            wanted,
            root: instance,
            work: 0,
        }
        .body(chosen(&self.root, instance), instance)
    }

    /// Whether some way through it goes to its end, and all constraints are met.
    pub fn matches(&self, instance: Instance<'m>) -> Result<bool> {
        let steps: Vec<&AttributeStep<'_, 'm>> =
            chosen(&self.root, instance).iter().flatten().collect();
        Walk {
            dictionary: self.dictionary,
            wanted: &[],
            root: instance,
            work: 0,
        }
        .matches(&steps, instance, true)
    }

    pub fn is_constrained(&self) -> bool {
        self.root
            .iter()
            .flat_map(|it| &it.1)
            .flatten()
            .any(|it| it.is_constrained)
    }
}

fn chosen<'c, 't, 'm>(
    choice: &'c Choice<'t, 'm>,
    instance: Instance<'m>,
) -> &'c [Vec<AttributeStep<'t, 'm>>] {
    let fits = |it: &&(_, Body<'t, 'm>)| {
        Option::is_none_or(it.0, |wanted| {
            instance.entities().any(|it| it.is_subtype_of(wanted))
        })
    };
    choice.iter().find(fits).map_or(&[], |it| &it.1)
}

struct Walk<'w, 'm> {
    dictionary: &'m Dictionary,
    wanted: &'w [Column],
    root: Instance<'m>,
    work: usize,
}

impl<'m> Walk<'_, 'm> {
    fn spend(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        match self.work > MOST_WORK {
            true => Err(Error::new(
                ErrorKind::Limit,
                format!(
                    "a template gives over {MOST_WORK} values and rows for #{}",
                    self.root.instance_id()
                ),
            )),
            false => Ok(()),
        }
    }

    /// None if the entity lacks the attribute; one that is null if it has no value.
    fn cells(&mut self, instance: Instance<'m>, name: &str) -> Result<Vec<Cell<'m>>> {
        let Some(attribute): Option<AttributeDef<'m>> =
            instance.entities().find_map(|it| it.attribute(name))
        else {
            return Ok(Vec::new());
        };
        let value: ValueRef<'m> = value_or_none(instance, name)?;
        let (declared, members): (Type<'m>, Option<usize>) =
            match (attribute.data_type(), value.as_list()) {
                (Type::Aggregate(of), list) => {
                    (of.element(), Some(list.map_or(0, Iterator::count)))
                }
                (other, list) => (other, list.map(Iterator::count)),
            };
        self.spend(1 + members.unwrap_or(0))?;
        let cell = |value: ValueRef<'m>| Cell {
            value,
            declared: Some(declared),
            members,
        };
        // Numbers, such as coordinates or a latitude, and lists of lists are one value.
        let is_whole = |it: ValueRef<'m>| {
            matches!(
                it,
                ValueRef::List(_) | ValueRef::Integer(_) | ValueRef::Real(_)
            )
        };
        let is_spread: bool = value
            .as_list()
            .is_some_and(|mut it| !it.next().is_some_and(is_whole));
        Ok(match value.as_list().filter(|_| is_spread) {
            Some(list) if list.is_empty() => vec![cell(ValueRef::Null)],
            Some(list) => list.map(cell).collect(),
            None => vec![cell(value)],
        })
    }

    fn product(&mut self, left: Vec<Row<'m>>, right: &[Row<'m>]) -> Result<Vec<Row<'m>>> {
        self.spend(left.len().saturating_mul(right.len()))?;
        Ok(match right {
            [only] => left.into_iter().map(|it| it.with(only)).collect(),
            _ => left
                .iter()
                .flat_map(|row| right.iter().map(|it| row.clone().with(it)))
                .collect(),
        })
    }

    fn body(
        &mut self,
        body: &[Vec<AttributeStep<'_, 'm>>],
        instance: Instance<'m>,
    ) -> Result<Vec<Row<'m>>> {
        let mut rows: Vec<Row<'m>> = vec![Row::default()];
        for group in body {
            let mut found: Vec<Row<'m>> = Vec::new();
            for step in group {
                let is_direct: bool = !step.constraints.is_empty()
                    || step.entities.iter().any(|it| !it.constraints.is_empty());
                if step.binds.iter().any(|it| self.wanted.contains(it)) || is_direct {
                    let own: Vec<Row<'m>> = self.attribute(step, instance)?;
                    if is_direct && own.is_empty() {
                        return Ok(own);
                    }
                    found.extend(own);
                }
            }
            // An alternative without a value would make `[Exists]=FALSE` true beside one that has it.
            if group.len() > 1
                && found
                    .iter()
                    .any(|it| it.cells.iter().any(|it| !it.1.value.is_null()))
            {
                found.retain(|it| it.cells.iter().any(|it| !it.1.value.is_null()));
            }
            if !found.is_empty() {
                rows = self.product(rows, &found)?;
            }
        }
        Ok(rows)
    }

    fn attribute(
        &mut self,
        step: &AttributeStep<'_, 'm>,
        instance: Instance<'m>,
    ) -> Result<Vec<Row<'m>>> {
        let mut rows: Vec<Row<'m>> = Vec::new();
        for cell in self.cells(instance, step.name)? {
            if !cell.meets(&step.constraints, self.dictionary) {
                continue;
            }
            let mut own: Row<'m> = self.bind(step.column, &cell, &step.constraints);
            own.is_telling &= instance != self.root || !cell.value.is_null();
            let is_free: bool = step.entities.is_empty()
                || (cell.value.is_null()
                    && step.entities.iter().any(|it| it.constraints.is_empty()));
            let mut found: Option<Vec<Row<'m>>> = is_free.then(|| vec![own.clone()]);
            for entity in &step.entities {
                let below: Vec<Row<'m>> = self.entity(entity, &cell)?;
                if !below.is_empty() {
                    found = Some(self.product(found.unwrap_or_else(|| vec![own.clone()]), &below)?);
                }
            }
            rows.extend(found.into_iter().flatten());
        }
        Ok(rows)
    }

    fn bind(
        &self,
        column: Option<Column>,
        cell: &Cell<'m>,
        constraints: &[&Expression],
    ) -> Row<'m> {
        let cells: Vec<(Column, Cell<'m>)> = Vec::from_iter(
            column
                .filter(|it| self.wanted.contains(it))
                .map(|it| (it, cell.clone())),
        );
        Row {
            is_telling: !cells.is_empty(),
            meets_constraint: !constraints.is_empty(),
            cells,
        }
    }

    fn fits(&self, step: &EntityStep<'_, 'm>, cell: &Cell<'m>) -> bool {
        step.ty.is_some_and(|it| cell.is_of(it, self.dictionary))
            && cell.meets(&step.constraints, self.dictionary)
    }

    fn entity(&mut self, step: &EntityStep<'_, 'm>, cell: &Cell<'m>) -> Result<Vec<Row<'m>>> {
        if !self.fits(step, cell) {
            return Ok(Vec::new());
        }
        let mut rows: Vec<Row<'m>> = vec![self.bind(step.column, cell, &step.constraints)];
        for (part, instance) in step
            .parts
            .iter()
            .zip(cell.value.as_instance().into_iter().cycle())
        {
            let below: Vec<Row<'m>> = self.body(chosen(part, instance), instance)?;
            rows = self.product(rows, &below)?;
        }
        Ok(rows)
    }

    /// One step must reach its end, and so must each that has a constraint. Below the root, each through a
    /// mandatory reference must too; and an instance whose steps all end in plain values need not have any.
    fn matches(
        &mut self,
        steps: &[&AttributeStep<'_, 'm>],
        instance: Instance<'m>,
        is_root: bool,
    ) -> Result<bool> {
        let leads_on = |step: &&AttributeStep<'_, 'm>| {
            step.entities
                .iter()
                .any(|it| matches!(it.ty, Some(Type::Entity(_))))
        };
        let mut is_any: bool = steps.is_empty() || !(is_root || steps.iter().any(leads_on));
        for step in steps {
            let declared: Option<AttributeDef<'m>> =
                instance.entities().find_map(|it| it.attribute(step.name));
            let is_mandatory: bool =
                declared.is_some_and(|it| !it.is_optional() && it.inverse_of().is_none());
            match (
                step.is_constrained || (is_mandatory && !is_root && leads_on(step)),
                is_any,
            ) {
                (false, true) => {}
                (false, false) => is_any = self.reaches(step, instance)?,
                (true, _) if self.reaches(step, instance)? => is_any = true,
                (true, _) => return Ok(false),
            }
        }
        Ok(is_any)
    }

    fn reaches(&mut self, step: &AttributeStep<'_, 'm>, instance: Instance<'m>) -> Result<bool> {
        for cell in self.cells(instance, step.name)? {
            if !cell.meets(&step.constraints, self.dictionary) {
                continue;
            }
            if step.entities.is_empty() && (cell.exists() || !step.constraints.is_empty()) {
                return Ok(true);
            }
            for entity in &step.entities {
                let is_reached: bool = match cell.value.as_instance() {
                    _ if !self.fits(entity, &cell) => false,
                    Some(next) => self.matches(
                        &Vec::from_iter(
                            entity
                                .parts
                                .iter()
                                .flat_map(|it| chosen(it, next))
                                .flatten(),
                        ),
                        next,
                        false,
                    )?,
                    None => cell.exists(),
                };
                if is_reached {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
