//! The concept templates of IFC 4.3, by name.

use std::sync::LazyLock;

use express_host::spelling::did_you_mean;
use express_runtime::{Error, ErrorKind, Instance, Model, Result, ToValue};
use ifc_schema::convert;

use super::plan::{Column, Plan};
use super::{Reference, Template, Templates};
use crate::document::{self, Patterns, Slips};
use crate::query::{each, note_unreadable};
use crate::terminal::safe;
use crate::{Answer, Key, Row, Table};

static TEMPLATES: LazyLock<Templates> = LazyLock::new(|| {
    let mut slips: Slips = Slips::default();
    let root = document::parse(ifc_schema::query::CONCEPTS.as_bytes(), &mut slips);
    Templates::read(
        &root.unwrap_or_default(),
        &mut Patterns::default(),
        &mut slips,
    )
});

/// A concept template of IFC 4.3, such as `Spatial Containment`: the way from an object to some values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Concept(usize);

fn key(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Concept {
    /// The concept of this name. Letter case, spaces and punctuation do not matter.
    ///
    /// # Errors
    /// If there is none.
    pub fn named(name: &str) -> Result<Self> {
        let wanted: String = key(name);
        Self::all()
            .find(|it| key(it.name()) == wanted)
            .ok_or_else(|| {
                let like: Vec<&str> = Self::all()
                    .map(Self::name)
                    .filter(|it| key(it).contains(&wanted))
                    .take(20)
                    .collect();
                let advice: String = match did_you_mean(name, Self::all().map(Self::name)) {
                    none if none.is_empty() && !like.is_empty() => {
                        format!("; did you mean `{}`?", like.join("`, `"))
                    }
                    advice => advice,
                };
                Error::new(
                    ErrorKind::NotFound,
                    format!("there is no concept `{}`{advice}", safe(name)),
                )
            })
    }

    /// Every concept that has a graph.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TEMPLATES.all.len()).map(Self)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        &self.template().name
    }

    /// The entity that it starts from.
    pub fn entity(self) -> &'static str {
        self.template().entities.first().map_or("", String::as_str)
    }

    fn template(self) -> &'static Template {
        &TEMPLATES.all[self.0]
    }

    /// A row for each way in which the concept fits one of the instances, so an instance may have several
    /// or none. The columns are those of [`Table::new`], then the names that the concept binds, and
    /// `Entity.Attribute` for each other value that it leads to.
    ///
    /// The instances must be of one model. One in IFC2X3 is converted in memory first.
    ///
    /// # Errors
    /// If the model is no IFC.
    pub fn table(self, instances: &[Instance<'_>], keys: &[Key]) -> Result<Table> {
        let model: Option<&Model> = instances.first().map(Instance::model);
        let converted: Option<Model> =
            match model.filter(|it| it.dictionary().entity("IfcContext").is_none()) {
                Some(old) => Some(convert::to_release(old.clone(), "ifc4x3")?.0),
                None => None,
            };
        let Some(model) = converted.as_ref().or(model) else {
            return Ok(Table::new(instances, keys));
        };
        let uuid: Option<&String> = TEMPLATES
            .positions
            .iter()
            .find(|it| *it.1 == self.0)
            .map(|it| it.0);
        let reference: Reference = Reference {
            uuid: uuid.cloned().unwrap_or_default(),
            prefix: String::new(),
        };
        let plan: Plan<'_, '_> = Plan::new(&TEMPLATES, &reference, model.dictionary())
            .map_err(|it| Error::new(ErrorKind::Unevaluated, it))?;
        let mut columns: Vec<Column> = (0..plan.columns.len()).collect();
        columns.sort_by_key(|&it| plan.columns[it].contains('.'));
        let found: Vec<Result<Vec<Vec<Answer>>>> = each(instances, |it| {
            self.rows(&plan, &columns, model.instance(it.instance_id())?)
        });

        let mut table: Table = Table::new(instances, keys);
        let mut errors: Vec<Error> = Vec::new();
        for (start, rows) in std::mem::take(&mut table.rows).into_iter().zip(found) {
            let rows = rows
                .map_err(|it| errors.push(it))
                .unwrap_or_default()
                .into_iter();
            table.rows.extend(rows.map(|rest| Row {
                id: start.id,
                values: [start.values.clone(), rest].concat(),
            }));
        }
        note_unreadable(errors, &mut table.warnings);
        // The concept's own names stay as they are.
        for column in table
            .columns
            .iter_mut()
            .filter(|it| plan.columns.contains(it))
        {
            column.insert_str(0, "self.");
        }
        table
            .columns
            .extend(columns.iter().map(|&it| plan.columns[it].clone()));
        Ok(table)
    }

    fn rows<'m>(
        self,
        plan: &Plan<'_, 'm>,
        columns: &[Column],
        instance: Instance<'m>,
    ) -> Result<Vec<Vec<Answer>>> {
        if !instance.is_a(self.entity()) {
            return Ok(Vec::new());
        }
        let mut rows: Vec<super::rows::Row<'m>> = plan.rows(instance, columns)?;
        rows.retain(|it| it.is_telling && (it.meets_constraint || !plan.is_constrained()));
        let answers = |row: &super::rows::Row<'m>| {
            Vec::from_iter(columns.iter().map(|&it| {
                row.get(it)
                    .map_or(Answer::Null, |it| Answer::of(it.value.to_value()))
            }))
        };
        Ok(rows.iter().map(answers).collect())
    }
}
