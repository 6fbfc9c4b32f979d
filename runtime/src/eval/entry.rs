//! Evaluates a FUNCTION or a CONSTANT for a caller in Rust.

use express_dictionary::{AggregateKind, AlgorithmIndex, Dictionary, DomainIndex};

use super::datum::{Datum, selected};
use super::{Evaluator, Outcome, Session};
use crate::population::check::Checker;
use crate::population::{Population, respell};
use crate::store::Slot;
use crate::store::tape::{Cell, Kind, Tape};
use crate::{Error, ErrorKind, Result};

/// What is to be evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Function(AlgorithmIndex),
    Constant(u32),
}

impl Callee {
    pub fn name(self, dictionary: &Dictionary) -> &str {
        self.declaration(dictionary).0
    }

    pub fn error(self, dictionary: &Dictionary, reason: &str) -> Error {
        Error::new(
            ErrorKind::Unevaluated,
            format!("cannot evaluate {}: {reason}", self.name(dictionary)),
        )
    }

    /// Its name, and the type of its value.
    fn declaration(self, dictionary: &Dictionary) -> (&str, DomainIndex) {
        let code = &dictionary.program().code;
        match self {
            Self::Function(index) => {
                let function = &code.algorithms[index];
                (
                    &function.name,
                    function.returns.unwrap_or(DomainIndex::NONE),
                )
            }
            Self::Constant(index) => {
                let constant = &code.constants[index as usize];
                (&constant.name, constant.domain)
            }
        }
    }
}

/// Its value, checked against its type and written as a record would hold it; `$` if indeterminate.
/// For a function, `arguments` holds one list.
pub(crate) fn evaluate(population: &Population, callee: Callee, arguments: &Tape) -> Result<Tape> {
    let dictionary = &population.dictionary;
    let (_, domain) = callee.declaration(dictionary);
    let outcome = Session::default().run(population, |evaluator| {
        let value = match callee {
            Callee::Function(function) => {
                let base = evaluator.variables.len();
                for cell in arguments.cell().members() {
                    let argument = evaluator.argument(cell)?;
                    evaluator.variables.push(argument);
                }
                evaluator.call_at(function, base)?
            }
            Callee::Constant(index) => evaluator.constant(index)?,
        };
        let mut words = Tape::default();
        evaluator.encode(&mut words, &value, domain).map(|()| words)
    });
    let words = outcome.map_err(|failure| callee.error(dictionary, &failure.reason()))?;
    let mut checker = Checker::new(population);
    if words.cell().kind() != Kind::Null
        && checker
            .unusual(words.cell(), dictionary.form(domain), domain)
            .is_err()
    {
        let reason = format!("its value is no {}", dictionary.domain_text(domain));
        return Err(callee.error(dictionary, &reason));
    }
    Ok(respell::apply(words.cell(), &mut checker.misspelt).unwrap_or(words))
}

impl<'m> Evaluator<'m> {
    /// Unlike [`Self::read`], this copies a list, since no record holds it.
    fn argument(&mut self, cell: Cell<'m>) -> Outcome<Datum<'m>> {
        match cell.kind() {
            Kind::List => {
                let members = cell.members().map(|member| self.argument(member));
                Datum::aggregate(AggregateKind::Any, members.collect::<Outcome<_>>()?)
            }
            Kind::Typed => {
                let mut value = self.argument(cell.inner())?;
                if let Some(ty) = cell
                    .symbol()
                    .and_then(|it| self.dictionary.symbols().get(it).ty)
                {
                    if let Some(domain) = self.definition(ty) {
                        value = self.coerce(value, domain)?;
                    }
                    value.set_tag(selected(ty));
                }
                Ok(value)
            }
            // Only a list needs its owner.
            _ => self.read(Slot::constructed(0), cell, DomainIndex::NONE),
        }
    }
}
