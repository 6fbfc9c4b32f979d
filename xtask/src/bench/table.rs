//! The rows of the table, and whether each meets its target.

use std::fmt;

use crate::measure::Sample;

pub const HEAD: &str = "| work | ours | peers | ratio | target | verdict |\n\
                        | --- | --- | --- | --- | --- | --- |";

/// One line of the table.
#[derive(Default)]
pub struct Row {
    work: String,
    ours: String,
    peers: Vec<String>,
    ratio: String,
    target: Option<(String, bool)>,
}

impl Row {
    pub fn new(work: impl Into<String>, ours: impl ToString) -> Self {
        Self {
            work: work.into(),
            ours: ours.to_string(),
            ..Self::default()
        }
    }

    /// A row whose target is a time.
    pub fn within(work: impl Into<String>, ours: &Sample, seconds: f64) -> Self {
        Self::new(work, ours).target(format!("at most {seconds} s"), ours.seconds <= seconds)
    }

    /// A row whose target is to be `factor` times as fast as the fastest peer.
    pub fn race(
        work: impl Into<String>,
        ours: &Sample,
        peers: &[(&str, &Sample)],
        factor: f64,
    ) -> Self {
        let fastest = peers
            .iter()
            .map(|peer| peer.1.seconds)
            .fold(f64::INFINITY, f64::min);
        let ratio = fastest / ours.seconds;
        let row = peers
            .iter()
            .fold(Self::new(work, ours), |row, peer| row.peer(peer.0, peer.1));
        row.ratio(format!("{ratio:.2}× as fast"))
            .target(format!("{factor}× as fast"), ratio >= factor)
    }

    /// A row for an input `growth` times as large as the one of `small`. Caches and fixed
    /// costs blur a proportion, so half as much again still counts.
    pub fn proportional(
        work: impl Into<String>,
        large: &Sample,
        small: &Sample,
        growth: f64,
    ) -> Self {
        let (time, memory) = (
            large.seconds / small.seconds,
            large.megabytes / small.megabytes,
        );
        let limit = growth * 1.5;
        Self::new(work, large)
            .ratio(format!("{time:.1}× the time, {memory:.1}× the memory"))
            .target(
                format!("at most {limit:.0}×, for {growth:.1}× the input"),
                time.max(memory) <= limit,
            )
    }

    pub fn peer(mut self, name: &str, figure: impl fmt::Display) -> Self {
        self.peers.push(format!("{name}: {figure}"));
        self
    }

    pub fn ratio(self, ratio: String) -> Self {
        Self { ratio, ..self }
    }

    pub fn target(self, target: impl Into<String>, met: bool) -> Self {
        Self {
            target: Some((target.into(), met)),
            ..self
        }
    }

    /// `None` for a row that only informs.
    pub fn is_met(&self) -> Option<bool> {
        self.target.as_ref().map(|target| target.1)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (target, verdict) = match &self.target {
            Some((target, met)) => (target.as_str(), if *met { "met" } else { "**missed**" }),
            None => ("", ""),
        };
        let Self {
            work, ours, ratio, ..
        } = self;
        let peers = self.peers.join("; ");
        write!(
            f,
            "| {work} | {ours} | {peers} | {ratio} | {target} | {verdict} |"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_is_against_the_fastest_peer() {
        let [ours, slow, fast] = [0.5, 4.0, 1.0].map(|seconds| Sample {
            seconds,
            megabytes: 9.0,
            result: String::new(),
        });
        let race = |factor| Row::race("Load", &ours, &[("a", &slow), ("b", &fast)], factor);
        assert_eq!(race(2.0).is_met(), Some(true));
        assert_eq!(
            race(2.5).to_string(),
            "| Load | 500 ms, 9 MB | a: 4.00 s, 9 MB; b: 1.00 s, 9 MB \
             | 2.00× as fast | 2.5× as fast | **missed** |"
        );
    }
}
