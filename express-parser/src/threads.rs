//! Threads whose stacks suit the nesting limit, whatever the caller's stack is.

use express_host::threads::{self, ALL_CORES, LARGE_STACK};

/// Items that a thread takes at a time.
const BATCH: usize = 64;

/// Runs `work` on a large stack, or on this one where there are no threads.
pub(crate) fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    threads::on_stack(LARGE_STACK, &work).unwrap_or_else(work)
}

/// Maps `items` in order and in batches. Each batch has its own `S`.
pub(crate) fn map<I: Sync, S: Default, T: Send>(
    items: &[I],
    each: impl Fn(&mut S, &I) -> T + Sync,
) -> Vec<T> {
    let batches = threads::map(ALL_CORES, items.chunks(BATCH), |batch: &[I]| -> Vec<T> {
        let mut state = S::default();
        batch.iter().map(|item| each(&mut state, item)).collect()
    });
    batches.into_iter().flatten().collect()
}
