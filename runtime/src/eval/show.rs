//! Puts values into the words of a message.

use express_dictionary::Named;
use express_dictionary::code::Operator;

use super::datum::Datum;
use super::{Evaluator, Failure};
use crate::issue::shortened;
use crate::population::Handle;

/// How many members of an aggregate, and how many aggregates in each other, are shown.
const MEMBERS: usize = 6;
const LEVELS: usize = 3;

impl<'m> Evaluator<'m> {
    /// A value in EXPRESS notation, cut to a length that suits a message.
    pub fn show(&self, value: &Datum<'m>) -> String {
        self.show_to(value, LEVELS)
    }

    fn show_to(&self, value: &Datum<'m>, levels: usize) -> String {
        let list = |size: usize, member: &dyn Fn(usize) -> String| {
            let shown = if levels == 0 { 0 } else { size.min(MEMBERS) };
            let more = (shown < size).then(|| format!("... ({size} in all)"));
            (0..shown)
                .map(member)
                .chain(more)
                .collect::<Vec<_>>()
                .join(", ")
        };
        let values =
            |values: &[Datum<'m>]| list(values.len(), &|at| self.show_to(&values[at], levels - 1));
        match value {
            Datum::Unset => "?".to_owned(),
            Datum::Logical(value, _) => value.to_string(),
            Datum::Integer(value, _) => value.to_string(),
            Datum::Real(value, _) => format!("{value:?}"),
            Datum::Str(..) | Datum::Text(..) => {
                quoted(&shortened(value.as_str().unwrap_or_default()))
            }
            Datum::Binary(bits, _) => format!("%{}", shortened(bits)),
            Datum::Item(item, _) => self.dictionary.item_name(*item).to_owned(),
            Datum::Instance(slot) => Handle::new(self.population, *slot).label(),
            Datum::Built(built) => {
                let leaves = self.population.shape(built.shape).leaves.iter();
                let names: Vec<_> = leaves
                    .map(|&leaf| self.dictionary.name_of(Named::Entity(leaf)))
                    .collect();
                format!("{}({})", names.join("+"), values(&built.values))
            }
            Datum::Aggregate(aggregate, _) => format!("[{}]", values(&aggregate.members)),
            Datum::Stored(stored, _) => {
                let member = |position: usize| {
                    let Some(cell) = self.stored_cell(stored).member(position) else {
                        return String::new();
                    };
                    let written = || shortened(&cell.to_value(self.dictionary).to_string());
                    self.population
                        .follow(cell)
                        .map_or_else(written, |instance| instance.label())
                };
                format!("[{}]", list(stored.len as usize, &member))
            }
        }
    }

    #[cold]
    pub(super) fn expected(&self, what: &str, found: &Datum<'m>) -> Failure {
        Failure::new(format!("expected {what}, found {}", self.show_to(found, 1)))
    }

    #[cold]
    pub(super) fn inapplicable(
        &self,
        operator: Operator,
        left: &Datum<'m>,
        right: &Datum<'m>,
    ) -> Failure {
        let (left, right) = (self.show_to(left, 1), self.show_to(right, 1));
        Failure::new(format!(
            "{} does not apply to {left} and {right}",
            operator.as_str()
        ))
    }
}

/// A string literal on one line.
pub(super) fn quoted(text: &str) -> String {
    format!(
        "'{}'",
        text.replace('\'', "''").replace(char::is_control, " ")
    )
}
