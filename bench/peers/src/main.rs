//! `bench-peers WORK MODEL [OUT]` prints the seconds that a peer takes, a tab, and its result.
//!
//! The clock starts before the file is read and stops before anything is freed, as it does for us.

mod ifc_lite;
mod openbim;
mod walk;

use std::time::Instant;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    let [work, model, rest @ ..] = args.as_slice() else {
        return Err("usage: bench-peers WORK MODEL [OUT]".into());
    };
    let start = Instant::now();
    let text = fs::read(model)?;
    match (work.as_str(), rest) {
        ("openbim-load", []) => finish(start, openbim::load(&text)?.data.records.len()),
        ("openbim-walk", []) => finish(start, walk::walk(&openbim::load(&text)?.data.records)),
        ("openbim-save", [out]) => {
            let exchange = openbim::load(&text)?;
            let start = Instant::now();
            openbim::save(&exchange, out)?;
            finish(start, exchange.data.records.len())
        }
        ("ifc-lite-scan", []) => finish(start, ifc_lite::scan(&text)),
        ("ifc-lite-load", []) => finish(start, ifc_lite::load(&text)?.len()),
        ("ifc-lite-walk", []) => finish(start, walk::walk(&ifc_lite::load(&text)?)),
        _ => Err(format!("unknown work: {args:?}").into()),
    }
}

/// Never returns, so the temporaries of its arguments are not freed on the clock.
fn finish(start: Instant, result: impl std::fmt::Display) -> ! {
    println!("{}\t{result}", start.elapsed().as_secs_f64());
    std::process::exit(0)
}
