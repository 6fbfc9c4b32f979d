//! Seeded damage to a schema never causes a panic, and what still parses formats stably.
//!
//! `FUZZ_SECONDS` makes the test run on.

use std::time::{Duration, Instant};

use express_parser::diff::Diff;
use express_parser::{FlattenError, Inspection, Sources, check_units, flatten, format};
use fastrand::Rng;

use crate::{LANGUAGE, unit};

/// Words, and each other character alone.
fn atoms(text: &str) -> Vec<&str> {
    let is_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let pieces = text.split_inclusive(|it| !is_word(it));
    let split = pieces.flat_map(|piece| {
        <[_; 2]>::from(piece.split_at(piece.trim_end_matches(|it| !is_word(it)).len()))
    });
    split.filter(|atom| !atom.is_empty()).collect()
}

fn mutate(original: &[&str], rng: &mut Rng) -> Vec<u8> {
    let mut atoms = original.to_vec();
    let is_name = |atom: &&&str| atom.starts_with(|it: char| it.is_ascii_lowercase());
    let names: Vec<_> = original.iter().filter(is_name).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..atoms.len()), rng.usize(..atoms.len()));
        match rng.u8(..10) {
            0 => drop(atoms.remove(at)),
            1 => atoms.insert(at, atoms[other]),
            2 => atoms.swap(at, other),
            3 => atoms.insert(
                at,
                rng.choice([
                    "'",
                    "\"",
                    "(*",
                    "*)",
                    "--",
                    "\n",
                    "é",
                    "%",
                    "\0",
                    " (* r *) ",
                    "99999999999999999999",
                ])
                .unwrap(),
            ),
            4 => atoms.truncate(at + 4),
            // One name for another keeps the syntax, and so reaches the resolver.
            _ => atoms[at..]
                .iter_mut()
                .find(|atom| is_name(&&**atom))
                .into_iter()
                .for_each(|atom| *atom = names[other % names.len()]),
        }
    }
    let mut bytes = atoms.concat().into_bytes();
    if rng.u8(..20) == 0 {
        let at = rng.usize(..bytes.len());
        bytes[at] = rng.u8(..);
    }
    bytes
}

#[test]
fn mutated_schemas_never_panic() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let (original, atoms) = (unit(LANGUAGE), atoms(LANGUAGE));
    let (mut cases, mut accepted) = (0, 0);
    for seed in (0..).take_while(|&seed| seed < 400 || Instant::now() < end) {
        cases += 1;
        println!("seed {seed}");
        let mut sources = Sources::new();
        sources.add_bytes("mutant.exp", &mutate(&atoms, &mut Rng::with_seed(seed)));
        match check_units(&sources) {
            Ok(units) => {
                accepted += 1;
                let warnings = units[0].warnings();
                assert_eq!(warnings.is_empty(), warnings.to_string().is_empty());
                for only in [None, Some(&["wheel"][..])] {
                    if let Err(FlattenError::Schema(errors)) = flatten(&sources, only) {
                        panic!("{errors}");
                    }
                }
                assert!(Inspection::new(&units).to_string().starts_with("SCHEMA"));
                assert!(
                    Diff::new(&original, &units[0])
                        .to_string()
                        .starts_with("# Changes")
                );
            }
            Err(errors) => assert!(errors.to_string().contains("--> mutant.exp:")),
        }
        if let Ok(once) = format(&sources) {
            assert_eq!(
                format(&Sources::from_text("again.exp", &once[0])).unwrap(),
                once
            );
        }
    }
    assert!(
        0 < accepted && accepted < cases / 2,
        "{accepted} of {cases} were accepted"
    );
}
