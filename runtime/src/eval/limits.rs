//! What ends an evaluation that would not end by itself, or would exhaust the stack or memory.

use std::sync::atomic::Ordering;

use super::{Evaluator, Failure, Outcome};

/// The most members of an aggregate, or bytes of a string, that an expression may build.
pub(super) const MAX_SIZE: usize = 1 << 24;
/// How deep aggregates and constructed instances may lie in each other. Dropping them recurses.
pub(super) const MAX_NESTING: u8 = 128;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub steps: u64,
    /// Calls and derivations inside each other.
    pub depth: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 20_000_000,
            depth: 5_000,
        }
    }
}

/// Watches the use of the stack in bytes, since the size of a frame depends on the build.
pub(super) struct Stack {
    start: usize,
    room: usize,
    pub ran_out: bool,
}

impl Stack {
    pub fn new(room: usize) -> Self {
        Self {
            start: Self::position(),
            room,
            ran_out: false,
        }
    }

    #[inline(always)]
    fn position() -> usize {
        let marker = 0_u8;
        (&raw const marker).addr()
    }
}

impl Evaluator<'_> {
    /// Counts one step of anything that recurses.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Outcome<()> {
        if Stack::position().abs_diff(self.stack.start) > self.stack.room {
            return Err(self.out_of_stack());
        }
        self.spend(1)
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) -> Outcome<()> {
        match self.steps.checked_sub(steps as u64) {
            Some(left) => self.steps = left,
            None => return Err(self.out_of_steps()),
        }
        Ok(())
    }

    /// Allows a value of `size` members or bytes, of which `new` are yet to be written.
    #[inline]
    pub(super) fn allow(&mut self, size: usize, new: usize) -> Outcome<()> {
        if size > MAX_SIZE {
            return Err(Failure::limit(format!(
                "a value grows past the size limit of {MAX_SIZE}"
            )));
        }
        self.spend(new)
    }

    /// Does `work` one call deeper.
    #[inline(always)]
    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth >= self.limits.depth {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    pub fn heed_cancellation(&self) -> Outcome<()> {
        match self.cancelled.is_some_and(|it| it.load(Ordering::Relaxed)) {
            true => Err(Failure::limit("it was cancelled".into())),
            false => Ok(()),
        }
    }

    pub fn is_out_of_steps(&self) -> bool {
        self.steps == 0
    }

    #[cold]
    fn too_deep(&self) -> Failure {
        let limit = self.limits.depth;
        Failure::limit(format!(
            "it passes the depth limit of {limit} calls; the data may be cyclic"
        ))
    }

    #[cold]
    fn out_of_steps(&mut self) -> Failure {
        self.steps = 0;
        Failure::limit("it passes the step limit; a loop may be endless".into())
    }

    #[cold]
    fn out_of_stack(&mut self) -> Failure {
        self.stack.ran_out = true;
        Failure::limit("it passes the depth limit of the stack; the data may be cyclic".into())
    }
}

/// The nesting of a value that holds one of nesting `inner`.
#[inline]
pub(super) fn around(inner: u8) -> Outcome<u8> {
    match inner < MAX_NESTING {
        true => Ok(inner + 1),
        false => Err(Failure::limit(format!(
            "a value passes the nesting limit of {MAX_NESTING}"
        ))),
    }
}
