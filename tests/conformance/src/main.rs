//! Checks of whole releases and of real files. `cargo test` runs those in [`WITHOUT_DATA`], and
//! `cargo xtask conformance` those that need the reference data.
//!
//! To add one of the latter, write a module with a `fn(&Data) -> Result<String>` that gives its figures,
//! and list it in [`CHECKS`].

mod authored;
mod convert;
mod corpus;
mod dictionary;
mod diff;
mod elements;
mod exp_text;
mod exports;
mod files;
mod format;
mod functions;
mod generated_crates;
mod glossary;
mod inspect;
mod json;
mod modules;
mod new_release;
mod parts;
mod prose;
mod requirements;
mod sample;
mod step_guide;
mod structs;
mod tools;
mod typing;
mod validation;
mod xml;

use std::collections::VecDeque;
use std::panic::{catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::time::Instant;
use std::{iter, thread};

use Cost::{Compiles, Quick};
use anyhow::{Result, anyhow, ensure};
use clap::Parser;
use libtest_mimic::{Arguments, Trial};
use xtask::conformance::{Args, Data};

/// A check gives the figures that it measured, or says what is wrong.
type Check = fn(&Data) -> Result<String>;

/// Checks that wait for a thread, by name.
type Queue = Mutex<VecDeque<(&'static str, Check)>>;

/// What a check costs, which decides when it runs.
#[derive(Clone, Copy, PartialEq)]
enum Cost {
    /// It compiles nothing, and runs beside those that do: a compiler mostly leaves a core idle.
    Quick,
    /// It compiles a crate.
    Compiles,
}

const CHECKS: &[(&str, Cost, Check)] = &[
    ("xml-xsd", Quick, xml::written::against_xsd),
    ("convert", Quick, convert::check),
    ("convert-step", Quick, convert::step::check),
    ("json", Quick, json::check),
    ("inspect", Quick, inspect::check),
    ("long-forms", Quick, corpus::long_forms),
    ("syntax", Quick, corpus::syntax),
    ("resources", Quick, corpus::resources),
    ("bpie", Quick, corpus::bpie),
    ("types", Quick, typing::published),
    ("type-mutants", Quick, typing::mutants),
    ("modules", Quick, modules::check_all),
    ("format", Quick, format::check),
    ("diff", Quick, diff::check),
    ("prose", Quick, prose::check),
    ("glossary", Quick, glossary::check),
    ("validate-ifc", Quick, validation::against_ifcopenshell),
    (
        "validate-schema",
        Quick,
        validation::embedded_against_schema,
    ),
    ("validate-ap214", Quick, validation::ap214),
    ("validate-parts", Quick, parts::check),
    ("ifc-dictionary", Quick, dictionary::check),
    ("ifc-files", Quick, files::check),
    ("exports", Quick, exports::check),
    ("ifc-elements", Quick, elements::check),
    ("xml-files", Quick, xml::files::check),
    ("xml-round-trip", Quick, xml::written::check),
    ("selectors", Quick, tools::selectors::check),
    ("extracts", Quick, tools::extracts::check),
    ("revisions", Quick, tools::revisions::check),
    ("ids-cases", Quick, requirements::ids::cases),
    ("ids-files", Quick, requirements::ids::files_from_practice),
    ("mvd-cases", Quick, requirements::walls::check),
    ("mvd-views", Quick, requirements::views::published),
    ("mvd-bpie", Quick, requirements::views::bpie),
    ("concepts", Quick, requirements::concepts::check),
    ("new-release", Compiles, new_release::check),
    ("long-form-crates", Compiles, generated_crates::long_forms),
    ("step-guide", Compiles, step_guide::check),
    ("option-crate", Compiles, generated_crates::with_options),
    ("ap214", Compiles, generated_crates::ap214),
    ("resource-crate", Compiles, generated_crates::resources),
    ("module-crate", Compiles, modules::compile),
];

type Test = fn() -> Result<String>;

const WITHOUT_DATA: &[(&str, Test)] = &[
    ("every_entity_converts", convert::entities::check),
    ("every_entity_goes_to_xml_and_back", xml::written::samples),
    ("every_struct_is_added_and_read", structs::check),
    ("ifc_functions_give_the_right_vectors", functions::check),
    ("an_authored_building_is_valid", authored::check),
];

fn main() -> Result<()> {
    if std::env::args().any(|it| it == "--from") {
        return with_data(&Args::parse());
    }
    let tests = WITHOUT_DATA.iter().map(|&(name, test)| {
        Trial::test(name, move || {
            test()
                .map(drop)
                .map_err(|error| format!("{error:#}").into())
        })
    });
    libtest_mimic::run(&Arguments::from_args(), tests.collect()).exit()
}

/// Runs the chosen checks, all of them even when one fails.
fn with_data(args: &Args) -> Result<()> {
    let data: Data = Data::open(&args.from)?;
    let names: Vec<&str> = CHECKS.iter().map(|&(name, ..)| name).collect();
    for name in &args.only {
        let is_known: bool = names.contains(&name.as_str());
        ensure!(is_known, "no check `{name}` among {}", names.join(", "));
    }
    // The thread that compiles helps with the quick checks when it is done.
    let (compiling, quick) = (queue(Compiles, args), queue(Quick, args));
    let verdicts: Vec<bool> = thread::scope(|scope| {
        let other = scope.spawn(|| [run(&compiling, &data), run(&quick, &data)].concat());
        let own: Vec<bool> = run(&quick, &data);
        let other: Vec<bool> = other.join().unwrap_or_else(|panic| resume_unwind(panic));
        [own, other].concat()
    });
    let failed: usize = verdicts.iter().filter(|passed: &&bool| !**passed).count();
    println!("{} passed, {failed} failed", verdicts.len() - failed);
    ensure!(failed == 0, "not every check passed");
    Ok(())
}

/// The chosen checks of one cost.
fn queue(wanted: Cost, args: &Args) -> Queue {
    let mut chosen: VecDeque<(&str, Check)> = VecDeque::new();
    for &(name, cost, check) in CHECKS {
        if cost == wanted && (args.only.is_empty() || args.only.contains(&name.to_owned())) {
            chosen.push_back((name, check));
        }
    }
    Mutex::new(chosen)
}

/// Runs checks until none is left, and gives whether each passed.
fn run(queue: &Queue, data: &Data) -> Vec<bool> {
    iter::from_fn(|| queue.lock().unwrap().pop_front())
        .map(|(name, check): (&str, Check)| passes(name, check, data))
        .collect()
}

/// Runs one check and prints its result.
fn passes(name: &str, check: Check, data: &Data) -> bool {
    let start = Instant::now();
    let result = catch_unwind(|| check(data)).unwrap_or_else(|_| Err(anyhow!("it panicked")));
    let seconds = start.elapsed().as_secs_f64();
    match &result {
        Ok(figures) => println!("ok     {name} ({seconds:.1} s): {figures}"),
        Err(error) => println!("FAILED {name} ({seconds:.1} s): {error:#}"),
    }
    result.is_ok()
}
