//! `cargo xtask install-check`: installs the crates outside the checkout, as a user would.

mod routes;
mod uses;

use std::time::Instant;

use anyhow::{Context, Result};

use routes::Route;

/// Arguments of `cargo xtask install-check`.
#[derive(clap::Args)]
pub struct Args {
    /// Try only this route.
    #[arg(long)]
    only: Option<Route>,
}

/// Each use of the crates, by each route.
pub fn run(args: &Args) -> Result<()> {
    for route in [Route::Packages, Route::Git] {
        if args.only.is_some_and(|only| only != route) {
            continue;
        }
        let home = tempfile::Builder::new()
            .prefix("install check é ")
            .tempdir()?;
        let source = route
            .prepare(home.path())
            .with_context(|| format!("{route:?}"))?;
        for (name, check) in uses::USES {
            let start = Instant::now();
            check(&source, home.path()).with_context(|| format!("{route:?}: {name}"))?;
            println!(
                "ok {route:?}: {name} ({:.1} s)",
                start.elapsed().as_secs_f64()
            );
        }
    }
    Ok(())
}
