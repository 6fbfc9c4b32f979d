//! Scans records on several threads.
//!
//! Threads start at guesses: a `;` that seems to end a record. One pass in file order then takes a
//! thread's work only if it arrives exactly at that thread's start, and scans by itself wherever it
//! does not. So a guess inside a string or a comment costs time, and never changes the result.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use express_host::threads;

use super::mend::budget_for;
use super::records::Batch;
use super::scan::{Reading, Scanner};
use crate::options::{Progress, ReadOptions};

/// The bytes that a thread takes at a time.
const CHUNK: usize = 1 << 20;

/// The threads' records in file order, each batch with the text that it spans.
pub(super) struct Chunks(VecDeque<(Range<usize>, Batch)>);

impl Chunks {
    pub fn scan(text: &[u8], start: usize, reading: Reading<'_>, options: &ReadOptions) -> Self {
        let done = Mutex::new(0);
        let scan = |range: Range<usize>| {
            let mut scanner = Scanner::attached(&text[..range.end], reading);
            scanner.is_whole = false;
            scanner.budget = budget_for(range.len());
            let (mut batch, mut end) = (Batch::default(), range.start);
            // What is broken may only seem so from a wrong guess; the pass in file order will tell.
            _ = batch.scan(&mut scanner, &mut end, range.end);
            if let Some(report) = &options.progress {
                let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
                *done += range.len() as u64;
                report(Progress {
                    done: *done,
                    total: text.len() as u64,
                });
            }
            (range.start..end, batch)
        };
        Self(threads::map(options.threads, guesses(text, start).into_iter(), scan).into())
    }

    /// The records that begin exactly at `at`, and their end. All that begin earlier are dropped.
    pub fn take(&mut self, at: usize) -> Option<(usize, Batch)> {
        while self.next_start()? <= at {
            let (range, batch) = self.0.pop_front()?;
            if range.start == at {
                return Some((range.end, batch));
            }
        }
        None
    }

    pub fn next_start(&self) -> Option<usize> {
        self.0.front().map(|(range, _)| range.start)
    }
}

/// Splits the text after each of some semicolons that a record or a comment follows.
fn guesses(text: &[u8], start: usize) -> Vec<Range<usize>> {
    // A small file is split finer, so that it too keeps all threads busy.
    let size = (text.len() / 16)
        .clamp(CHUNK / 8, CHUNK)
        .max(text.len() / 8192);
    let guess = |from: usize| {
        let window = &text[from..text.len().min(from + size)];
        let seems_end = |&after: &usize| {
            matches!(
                window[after..].trim_ascii_start(),
                [b'#', b'0'..=b'9', ..] | [b'/', b'*', ..]
            )
        };
        memchr::memchr_iter(b';', window)
            .map(|at| at + 1)
            .find(seems_end)
            .map(|after| from + after)
    };
    let bounds: Vec<usize> = (start..text.len())
        .step_by(size)
        .filter_map(guess)
        .chain([text.len()])
        .collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
