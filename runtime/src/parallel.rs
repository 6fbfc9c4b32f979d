//! Spreads independent jobs over threads.

use std::sync::{Mutex, mpsc};
use std::{io, thread};

/// Evaluating a schema's recursive functions needs more than the default.
const STACK_BYTES: usize = 16 << 20;

/// How many threads to use when the caller asks for `wanted`; 0 means all cores.
pub(crate) fn threads(wanted: usize) -> usize {
    match wanted {
        _ if !cfg!(feature = "parallel") => 1,
        0 => thread::available_parallelism().map_or(1, usize::from),
        _ => wanted,
    }
}

/// Runs `work` on each job, and gives the results in the order of the jobs.
pub fn map<J: Send, R: Send>(
    wanted_threads: usize,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    let threads = if jobs.len() > 1 {
        threads(wanted_threads).min(jobs.len())
    } else {
        1
    };
    if threads == 1 {
        return jobs.map(work).collect();
    }
    let queue = Mutex::new(jobs.enumerate());
    let next = || queue.lock().ok()?.next();
    let drain = || -> Vec<(usize, R)> {
        std::iter::from_fn(next)
            .map(|(index, job)| (index, work(job)))
            .collect()
    };
    let mut results = thread::scope(|scope| {
        // Where no thread can be started, this one does all the work.
        let start = |_| {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, drain)
                .ok()
        };
        let others: Vec<_> = (1..threads).filter_map(start).collect();
        let mut results = drain();
        for other in others {
            results.extend(
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs `fill` on each job to make some bytes, and hands those to `out` in the order of the jobs,
/// on this thread and while later ones are being made. Only a few are held at a time.
pub(crate) fn in_order<J: Sync>(
    wanted_threads: usize,
    jobs: &[J],
    fill: impl Fn(&J, &mut Vec<u8>) + Sync,
    out: &mut dyn FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let threads = if jobs.len() > 1 {
        threads(wanted_threads).min(jobs.len())
    } else {
        1
    };
    let fill = &fill;
    thread::scope(|scope| {
        // Each worker takes every so-manieth job, and fills its two buffers by turns.
        let start = |first: usize| {
            let (send_full, full) = mpsc::channel();
            let (send_spare, spare) = mpsc::channel();
            let work = move || {
                let buffers = [Vec::new(), Vec::new()].into_iter().chain(spare);
                jobs.iter()
                    .skip(first)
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
        for (job, worker) in jobs.iter().zip(workers.iter().cycle()) {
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
