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
mod doubt;
mod encode;
mod entry;
mod expression;
mod format;
mod like;
pub(crate) mod limits;
mod memo;
pub(crate) mod print;
mod query;
mod record;
mod session;
mod shortcut;
mod show;
mod statement;
pub(crate) mod trace;
mod type_of;
mod usage;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use express_dictionary::code::{Code, Expr};
use express_dictionary::{AlgorithmIndex, Dictionary, Member, Program};
use foldhash::HashSet;

pub(crate) use self::compare::Equality;
use self::datum::Datum;
use self::doubt::Doubts;
pub(crate) use self::entry::{Callee, evaluate};
use self::limits::{Limits, Stack};
use self::memo::{Memo, Memos};
use self::query::Queries;
pub(crate) use self::session::Session;
use self::shortcut::{Gathered, Joins, Shortcuts};
use crate::Result;
use crate::error::ErrorKind;
use crate::population::{Handle, Population};
use crate::store::Slot;
use crate::store::tape::Tape;

/// The value of a derived attribute, written as a record would hold it; `$` if indeterminate.
pub(crate) fn derive(instance: Handle<'_>, member: &Member) -> Result<Tape> {
    let outcome = Session::default().run(instance.population, |evaluator| {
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
    gravity: Gravity,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gravity {
    /// A select holds a member that the operation does not apply to, which leaves a rule UNKNOWN.
    OtherMember,
    Error,
    Limit,
}

pub(crate) type Outcome<T> = std::result::Result<T, Failure>;

impl Failure {
    /// An operation that has no meaning for its operands.
    #[cold]
    fn new(text: impl Into<String>) -> Self {
        Self(Box::new(Details {
            text: text.into(),
            within: None,
            gravity: Gravity::Error,
        }))
    }

    #[cold]
    fn limit(text: String) -> Self {
        Self::new(text).with(Gravity::Limit)
    }

    fn with(mut self, gravity: Gravity) -> Self {
        self.0.gravity = gravity;
        self
    }

    /// The one to report of this failure and an earlier one.
    fn or_graver(self, earlier: Option<Self>) -> Self {
        earlier
            .filter(|it| it.0.gravity >= self.0.gravity)
            .unwrap_or(self)
    }

    pub fn is_limit(&self) -> bool {
        self.0.gravity == Gravity::Limit
    }

    pub fn is_other_member(&self) -> bool {
        self.0.gravity == Gravity::OtherMember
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
    /// `None` for plain evaluation.
    shortcuts: Option<&'m Shortcuts>,
    gathered: Gathered,
    last_set: Option<(Arc<[Slot]>, Datum<'m>)>,
    joins: Joins<'m>,
    is_gathering: bool,
    is_indexing: bool,
    is_doubting: bool,
    doubts: Option<Box<Doubts<'m>>>,
    /// What the latest RETURN returned.
    last_return: Option<&'m Expr>,
    cancelled: Option<&'m AtomicBool>,
}

impl<'m> Evaluator<'m> {
    fn new(population: &'m Population, session: &'m Session, stack: Stack) -> Self {
        let (program, limits) = (population.dictionary.program(), session.limits);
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
            shortcuts: (!session.is_plain).then(|| Shortcuts::of(&population.dictionary)),
            gathered: Gathered::default(),
            last_set: None,
            joins: Joins::default(),
            is_gathering: false,
            is_indexing: false,
            is_doubting: false,
            doubts: None,
            last_return: None,
            cancelled: session.cancelled.as_deref(),
        }
    }

    /// Starts on a rule, with a value for SELF and a number of steps.
    #[inline]
    pub fn begin(&mut self, this: Datum<'m>, steps: u64) {
        self.this = this;
        self.steps = steps;
    }
}
