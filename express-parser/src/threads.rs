//! Threads whose stacks suit the nesting limit, whatever the caller's stack is.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Unoptimised pest needs tens of kilobytes for each level of nesting. Untouched pages cost nothing.
const STACK_BYTES: usize = 32 << 20;

/// Items that a thread takes at a time.
const BATCH: usize = 64;

/// Runs `work` on a large stack, or on this one where there are no threads.
pub(crate) fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| spawn(scope, &work).map_or_else(&work, join))
}

/// Maps `items` in order, on this thread and on as many others as help. Each has its own `S`.
pub(crate) fn map<I: Sync, S: Default, T: Send>(
    items: &[I],
    each: impl Fn(&mut S, &I) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let work = || {
        let (mut state, mut batches) = (S::default(), Vec::new());
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(batch) = items.chunks(BATCH).nth(index) else {
                return batches;
            };
            batches.push((
                index,
                batch
                    .iter()
                    .map(|item| each(&mut state, item))
                    .collect::<Vec<_>>(),
            ));
        }
    };
    let wanted = items.len() / (2 * BATCH);
    let helpers = if wanted == 0 {
        0
    } else {
        thread::available_parallelism().map_or(0, |cores| wanted.min(cores.get() - 1))
    };
    let mut batches = thread::scope(|scope| {
        let helpers: Vec<_> = (0..helpers).filter_map(|_| spawn(scope, &work)).collect();
        let mut batches = work();
        batches.extend(helpers.into_iter().flat_map(join));
        batches
    });
    batches.sort_unstable_by_key(|(index, _)| *index);
    batches.into_iter().flat_map(|(_, batch)| batch).collect()
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: &'scope (impl Fn() -> T + Sync),
) -> Option<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn_scoped(scope, work)
        .ok()
}

fn join<T>(handle: ScopedJoinHandle<'_, T>) -> T {
    handle
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
