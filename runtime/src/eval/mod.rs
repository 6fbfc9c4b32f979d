//! Evaluates the schema's expressions (ISO 10303-11, clauses 12 to 16).
//!
//! One [`Evaluator`] walks the compiled form on one thread. Values are copied on write, so no
//! algorithm can change the model.

mod aggregate;
mod algebra;
mod arithmetic;
mod assign;
mod attribute;
mod builtin;
mod coerce;
mod compare;
mod construct;
pub(crate) mod datum;
mod encode;
mod expression;
mod format;
mod like;
pub(crate) mod limits;
mod memo;
pub(crate) mod print;
mod query;
mod record;
mod show;
mod statement;
mod type_of;
mod usage;

use express_dictionary::code::Code;
use express_dictionary::{AlgorithmIndex, Dictionary, Member, Program};
use foldhash::HashSet;

pub(crate) use self::compare::Equality;
use self::datum::Datum;
use self::limits::{Limits, Stack};
use self::memo::{Memo, Memos};
use self::query::Queries;
use crate::Result;
use crate::error::ErrorKind;
use crate::population::{Handle, Population};
use crate::store::Slot;
use crate::store::tape::Tape;

/// The value of a derived attribute, written as a record would hold it; `$` if indeterminate.
pub(crate) fn derive(instance: Handle<'_>, member: &Member) -> Result<Tape> {
    let outcome = Evaluator::run(instance.population, Limits::default(), |evaluator| {
        let value = evaluator.derived(&Datum::Instance(instance.slot), member)?;
        let mut tape = Tape::default();
        evaluator.encode_attribute(&mut tape, &value, member)?;
        Ok(tape)
    });
    outcome.map_err(|failure: Failure| {
        let name = &instance.dictionary().attribute(member.attribute).name;
        instance.error(
            ErrorKind::Unevaluated,
            &format!("cannot derive {name}: {}", failure.reason()),
        )
    })
}

/// Why an evaluation has no result.
#[derive(Debug, Clone)]
pub(crate) struct Failure(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    text: String,
    /// The innermost algorithm that was running.
    within: Option<String>,
    is_limit: bool,
}

pub(crate) type Outcome<T> = std::result::Result<T, Failure>;

impl Failure {
    /// An operation that has no meaning for its operands.
    #[cold]
    fn new(text: impl Into<String>) -> Self {
        Self(Box::new(Details {
            text: text.into(),
            within: None,
            is_limit: false,
        }))
    }

    #[cold]
    fn limit(text: String) -> Self {
        Self(Box::new(Details {
            text,
            within: None,
            is_limit: true,
        }))
    }

    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }

    pub fn reason(&self) -> String {
        match &self.0.within {
            Some(algorithm) => format!("{}, in {algorithm}", self.0.text),
            None => self.0.text.clone(),
        }
    }
}

/// A running algorithm, and where its variables begin.
#[derive(Clone, Copy)]
struct Frame {
    algorithm: AlgorithmIndex,
    base: usize,
}

pub(crate) struct Evaluator<'m> {
    pub population: &'m Population,
    pub dictionary: &'m Dictionary,
    pub program: &'m Program,
    pub code: &'m Code,
    pub limits: Limits,
    /// The steps that are left.
    steps: u64,
    depth: u32,
    stack: Stack,
    this: Datum<'m>,
    variables: Vec<Datum<'m>>,
    frame: Frame,
    callers: Vec<Frame>,
    queries: Queries<'m>,
    /// The pairs of instances whose values are being compared.
    comparing: HashSet<(Slot, Slot)>,
    memos: Memos<'m>,
}

impl<'m> Evaluator<'m> {
    fn new(population: &'m Population, limits: Limits, stack: Stack) -> Self {
        let program = population.dictionary.program();
        Self {
            population,
            dictionary: &population.dictionary,
            program,
            code: &program.code,
            limits,
            steps: limits.steps,
            depth: 0,
            stack,
            this: Datum::Unset,
            variables: Vec::new(),
            frame: Frame {
                algorithm: AlgorithmIndex::NONE,
                base: 0,
            },
            callers: Vec::new(),
            queries: Queries::default(),
            comparing: HashSet::default(),
            memos: Memos::default(),
        }
    }

    /// Starts on a rule, with a value for SELF and a number of steps.
    #[inline]
    pub fn begin(&mut self, this: Datum<'m>, steps: u64) {
        self.this = this;
        self.steps = steps;
    }
}
