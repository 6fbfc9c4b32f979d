//! Times programs as separate processes, with their peak memory.

use std::fmt;
use std::fs::{self, File};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// One run, or the medians of several.
pub struct Sample {
    /// The time from start to exit.
    pub seconds: f64,
    /// The peak resident memory of the process, or of its largest child.
    pub megabytes: f64,
    /// What the program printed.
    pub result: String,
}

/// Makes one run.
pub type Job<'a> = &'a dyn Fn() -> Result<Sample>;

/// Runs the jobs in turn, so that a slow spell of the machine hits all alike.
pub fn medians<const N: usize>(runs: usize, jobs: [Job<'_>; N]) -> Result<[Sample; N]> {
    let mut samples = [const { Vec::new() }; N];
    for run in 0..runs {
        // What one job leaves to the system slows the next, so each run starts with another.
        for index in (run..run + N).map(|turn| turn % N) {
            samples[index].push(jobs[index]()?);
        }
    }
    Ok(samples.map(|mut samples: Vec<Sample>| Sample {
        seconds: median(samples.iter().map(|sample| sample.seconds).collect()),
        megabytes: median(samples.iter().map(|sample| sample.megabytes).collect()),
        result: samples.swap_remove(0).result,
    }))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Times a process from start to exit. It must succeed.
pub fn process(command: &mut Command) -> Result<Sample> {
    process_exiting(command, &[0])
}

/// Times a process that must exit with one of these statuses.
pub fn process_exiting(command: &mut Command, statuses: &[i32]) -> Result<Sample> {
    // Files rather than pipes, which would fill up while we wait.
    let logs = tempfile::tempdir()?;
    let (stdout, stderr) = (logs.path().join("stdout"), logs.path().join("stderr"));
    command
        .stdout(File::create(&stdout)?)
        .stderr(File::create(&stderr)?);
    let start = Instant::now();
    let used = command
        .spawn()
        .with_context(|| format!("cannot start {command:?}"))?
        .wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        used.status
            .code()
            .is_some_and(|code| statuses.contains(&code)),
        "{command:?} failed ({})\n{}",
        used.status,
        crate::process::excerpt(&fs::read(stderr)?)
    );
    let megabytes = used.rusage.maxrss as f64 / 1e6;
    Ok(Sample {
        seconds,
        megabytes,
        result: fs::read_to_string(stdout)?,
    })
}

/// Runs a program of `bench/`, which prints its own time, a tab and its result.
pub fn harness(command: &mut Command) -> Result<Sample> {
    let sample = process(command)?;
    let (seconds, result) = sample
        .result
        .split_once('\t')
        .context("no time was printed")?;
    Ok(Sample {
        seconds: seconds.parse()?,
        result: result.trim().to_owned(),
        ..sample
    })
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            ..0.01 => write!(f, "{:.1} ms", self.seconds * 1e3)?,
            ..1.0 => write!(f, "{:.0} ms", self.seconds * 1e3)?,
            _ => write!(f, "{:.2} s", self.seconds)?,
        }
        write!(f, ", {:.0} MB", self.megabytes)
    }
}
