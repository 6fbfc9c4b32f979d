//! `cargo xtask features`: each published crate compiles with no feature, and with each alone.

use std::time::Instant;

use anyhow::{Result, ensure};

use crate::{packages, process};

pub fn run() -> Result<()> {
    for package in packages::published()? {
        let features = package.features.keys().map(String::as_str);
        let features: Vec<&str> = features.filter(|feature| *feature != "default").collect();
        if features.is_empty() {
            continue;
        }
        for feature in [""].into_iter().chain(features) {
            let start = Instant::now();
            let output = process::output(
                process::cargo()
                    .args(["check", "--quiet", "--package", &package.name])
                    .args(["--no-default-features", "--features", feature]),
            )?;
            // A quiet cargo prints only warnings and errors. Denying warnings through RUSTFLAGS
            // would rebuild every dependency.
            let name = format!("{} [{feature}]", package.name);
            let clean = output.status.success() && output.stderr.is_empty();
            ensure!(clean, "{name}:\n{}", process::excerpt(&output.stderr));
            println!("ok {name} ({:.1} s)", start.elapsed().as_secs_f64());
        }
    }
    Ok(())
}
