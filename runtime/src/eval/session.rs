//! What the evaluators of one piece of work share.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use express_host::threads;

use super::Evaluator;
use super::limits::{Limits, Stack};
use super::shortcut::Gathered;
use crate::population::Population;

/// What an evaluation may use of a stack that it did not make.
const BORROWED_STACK: usize = 256 << 10;
/// Only the pages that are touched take memory.
const OWN_STACK: usize = 256 << 20;
/// Room for the frames between two looks at the stack.
const STACK_MARGIN: usize = 1 << 20;

/// It serves one population, which must not change meanwhile.
#[derive(Default)]
pub(crate) struct Session {
    pub limits: Limits,
    /// Whether shortcuts are left out.
    pub is_plain: bool,
    pub cancelled: Option<Arc<AtomicBool>>,
    /// What evaluators that are done have gathered, for the next ones to go on with.
    spare: Mutex<Vec<Gathered>>,
}

impl Session {
    pub fn new(limits: Limits, is_plain: bool, cancelled: Option<Arc<AtomicBool>>) -> Self {
        Self {
            limits,
            is_plain,
            cancelled,
            spare: Mutex::default(),
        }
    }

    /// Does `work` with a new evaluator. Work that outgrows this thread's stack is done again on a
    /// large one, so that the result does not depend on the caller or on the build.
    pub fn run<'m, R: Send>(
        &'m self,
        population: &'m Population,
        work: impl Fn(&mut Evaluator<'m>) -> R + Sync,
    ) -> R {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let attempt = |room: usize| {
            let mut evaluator = Evaluator::new(population, self, Stack::new(room));
            evaluator.gathered = spare().pop().unwrap_or_default();
            let (result, ran_out) = (work(&mut evaluator), evaluator.stack.ran_out);
            if !ran_out && !evaluator.gathered.is_empty() {
                spare().push(evaluator.gathered);
            }
            (result, ran_out)
        };
        let (result, ran_out) = attempt(BORROWED_STACK);
        if !ran_out || !cfg!(feature = "parallel") {
            return result;
        }
        threads::on_stack(OWN_STACK, || attempt(OWN_STACK - STACK_MARGIN).0).unwrap_or(result)
    }
}
