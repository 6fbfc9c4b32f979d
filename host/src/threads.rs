//! Spreads independent jobs over threads. Where none can be started, the caller's does the work.
//!
//! What is generic here is thin, so that the code that starts threads is compiled only once.

use std::io;
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread::{self, Scope, ScopedJoinHandle};

/// As a number of threads, one for each core.
pub const ALL_CORES: usize = 0;

/// Unoptimised pest needs tens of kilobytes for each level of nesting. Untouched pages cost nothing.
pub const LARGE_STACK: usize = 32 << 20;

/// Runs `work` on a stack of so many bytes; `None` if no thread can be started.
pub fn on_stack<R: Send>(bytes: usize, work: impl Fn() -> R + Sync) -> Option<R> {
    let result: Mutex<Option<R>> = Mutex::new(None);
    run_on_stack(bytes, &|| keep(&result, work()));
    result.into_inner().ok()?
}

fn keep<R>(place: &Mutex<Option<R>>, result: R) {
    *place.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
}

fn run_on_stack(bytes: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| spawn(scope, bytes, work).map(join));
}

/// Runs `work` on so many threads at once, the caller's among them.
fn run_on_each(threads: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        let others: Vec<ScopedJoinHandle<'_, ()>> = (1..threads)
            .filter_map(|_| spawn(scope, LARGE_STACK, work))
            .collect();
        work();
        others.into_iter().for_each(join);
    });
}

/// Runs `work` on each job, and gives the results in the order of the jobs.
pub fn map<J: Send, R: Send>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    let mut places: Vec<Mutex<Option<R>>> = Vec::new();
    places.resize_with(jobs.len(), Mutex::default);
    let queue = Mutex::new(jobs.enumerate());
    let next = || queue.lock().ok()?.next();
    run_on_each(count(threads, places.len()), &|| {
        while let Some((index, job)) = next() {
            keep(&places[index], work(job));
        }
    });
    let mut results: Vec<R> = Vec::with_capacity(places.len());
    for place in &mut places {
        if let Ok(Some(result)) = place.get_mut().map(Option::take) {
            results.push(result);
        }
    }
    results
}

/// Runs `fill` on each job to make some bytes, and hands those to `out` in the order of the jobs,
/// on this thread and while later ones are being made. Only a few are held at a time.
pub fn in_order<J: Sync>(
    threads: usize,
    jobs: &[J],
    fill: impl Fn(&J, &mut Vec<u8>) + Sync,
    out: &mut dyn FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    fill_in_order(
        threads,
        jobs.len(),
        &|job, bytes| fill(&jobs[job], bytes),
        out,
    )
}

fn fill_in_order(
    threads: usize,
    jobs: usize,
    fill: &(dyn Fn(usize, &mut Vec<u8>) + Sync),
    out: &mut dyn FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let threads = count(threads, jobs);
    thread::scope(|scope| {
        // Of n workers, each takes every nth job, and fills its two buffers by turns.
        let start = |first: usize| {
            let (send_full, full) = mpsc::channel();
            let (send_spare, spare) = mpsc::channel();
            let work = move || {
                let buffers = [Vec::new(), Vec::new()].into_iter().chain(spare);
                (first..jobs)
                    .step_by(threads)
                    .zip(buffers)
                    .try_for_each(|(job, mut bytes)| {
                        fill(job, &mut bytes);
                        send_full.send(bytes)
                    })
            };
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .ok()
                .map(|_| (full, send_spare))
        };
        let workers: Vec<_> = (0..threads)
            .map(|first| (threads > 1).then(|| start(first)).flatten())
            .collect();
        let mut bytes = Vec::new();
        for (job, worker) in (0..jobs).zip(workers.iter().cycle()) {
            match worker.as_ref().and_then(|(full, _)| full.recv().ok()) {
                Some(filled) => bytes = filled,
                None => fill(job, &mut bytes),
            }
            out(&bytes)?;
            bytes.clear();
            if let Some((_, send_spare)) = worker {
                drop(send_spare.send(std::mem::take(&mut bytes)));
            }
        }
        Ok(())
    })
}

/// How many threads share so many jobs.
fn count(wanted: usize, jobs: usize) -> usize {
    match wanted {
        _ if jobs <= 1 => 1,
        ALL_CORES => thread::available_parallelism().map_or(1, |cores| jobs.min(cores.get())),
        _ => wanted.min(jobs),
    }
}

fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    stack_bytes: usize,
    work: &'scope (dyn Fn() + Sync),
) -> Option<ScopedJoinHandle<'scope, ()>> {
    let thread = thread::Builder::new().stack_size(stack_bytes);
    thread.spawn_scoped(scope, work).ok()
}

fn join(handle: ScopedJoinHandle<'_, ()>) {
    handle
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
