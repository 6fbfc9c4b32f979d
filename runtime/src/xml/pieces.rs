//! Reads a file in pieces, on several threads.
//!
//! A thread starts at a guess: a tag that is indented as the first instance is. Its work is taken only
//! if the piece before it ends exactly there, so a wrong guess costs time and never changes the result.

use std::sync::Mutex;

use express_host::threads;

use super::cursor::Position;
use super::read::{Piece, Reading};
use crate::options::{Progress, ReadOptions};

const PIECE_BYTES: usize = 1 << 20;

pub(super) fn read<'t>(
    reading: Reading<'t>,
    start: Position<'t>,
    options: &ReadOptions,
) -> Vec<Piece<'t>> {
    let source: &str = reading.source;
    let guesses: Vec<usize> = guesses(source, start.offset);
    let end_after = |offset: usize| {
        let next: Option<&usize> = guesses.get(guesses.partition_point(|&it| it <= offset));
        next.copied().unwrap_or(offset + PIECE_BYTES)
    };
    let done: Mutex<usize> = Mutex::new(0);
    let report = |grow: &dyn Fn(usize) -> usize| {
        if let (Some(report), Ok(mut done)) = (&options.progress, done.lock()) {
            *done = grow(*done).min(source.len());
            report(Progress {
                done: *done as u64,
                total: source.len() as u64,
            });
        }
    };
    let attempt = |&offset: &usize| {
        // A wrong guess must not read on to the end of the file.
        let (end, open) = (end_after(offset), start.open.clone());
        let horizon: usize = guesses
            .get(guesses.partition_point(|&it| it <= end))
            .map_or(source.len(), |&it| it);
        let near: Reading<'t> = Reading {
            source: &source[..horizon],
            ..reading
        };
        let piece: Piece<'t> = near.piece(Position { offset, open }, end);
        report(&|done| done + PIECE_BYTES);
        Some(piece)
            .filter(|it| it.failure.is_none() && (it.next.is_some() || horizon == source.len()))
    };
    let tried: &[usize] = if options.threads == 1 { &[] } else { &guesses };
    let mut attempts: Vec<Option<Piece<'t>>> = threads::map(options.threads, tried.iter(), attempt);

    let (mut pieces, mut next): (Vec<Piece<'t>>, Option<Position<'t>>) =
        (Vec::new(), Some(start.clone()));
    while let Some(here) = next {
        let guess: Option<usize> = tried
            .binary_search(&here.offset)
            .ok()
            .filter(|_| here.open == start.open);
        let mut piece: Piece<'t> = guess.and_then(|at| attempts[at].take()).unwrap_or_else(|| {
            let offset: usize = here.offset;
            report(&|done| done.max(offset));
            reading.piece(here, end_after(offset))
        });
        next = piece.next.take();
        pieces.push(piece);
    }
    pieces
}

/// The start, and then about one offset in each megabyte at which a top-level element may begin.
fn guesses(source: &str, start: usize) -> Vec<usize> {
    let before: &str = &source[..start];
    let indent: &str = &before[before.trim_end_matches([' ', '\t']).len()..];
    let line_end: &str = match &before[..start - indent.len()] {
        text if text.ends_with('\n') => "\n",
        text if text.ends_with('\r') => "\r",
        _ => ">",
    };
    let lead: String = format!("{line_end}{indent}<");
    let finder: memchr::memmem::Finder<'_> = memchr::memmem::Finder::new(&lead);
    let rest: &[u8] = &source.as_bytes()[start..];
    let in_piece = |(index, piece): (usize, &[u8])| {
        let mut tags = finder.find_iter(piece).map(|at| at + lead.len());
        let name: usize = tags.find(|&at| piece.get(at).is_some_and(u8::is_ascii_alphabetic))?;
        Some(start + index * PIECE_BYTES + name - 1)
    };
    let later = rest
        .chunks(PIECE_BYTES)
        .enumerate()
        .skip(1)
        .filter_map(in_piece);
    [start].into_iter().chain(later).collect()
}
