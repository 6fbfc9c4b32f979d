//! A report for a terminal.

use std::fmt;

use super::{Level, Report, Requirement, Status};
use crate::terminal::safe;

/// How many failures of one requirement are shown.
const FAILURES_SHOWN: usize = 5;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.requirements
            .iter()
            .try_for_each(|it| write_one(it, f))?;
        let count = |status: Status| {
            self.requirements
                .iter()
                .filter(|it| it.status == status)
                .count()
        };
        write!(
            f,
            "{} passed, {} failed",
            count(Status::Pass),
            count(Status::Fail)
        )?;
        for status in [Status::Unevaluated, Status::Invalid]
            .into_iter()
            .filter(|&it| count(it) > 0)
        {
            write!(f, ", {} {status}", count(status))?;
        }
        let is_met: bool = self.is_met() && count(Status::Pass) < self.requirements.len();
        writeln!(
            f,
            "{}",
            if is_met {
                "; all that are mandatory passed"
            } else {
                ""
            }
        )
    }
}

fn write_one(requirement: &Requirement, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Requirement {
        status,
        level,
        passed,
        applicable,
        failures,
        ..
    } = requirement;
    write!(f, "{:<7} {}: ", status, safe(&requirement.name))?;
    match applicable {
        0 if *status == Status::Invalid => write!(f, "no model can pass it")?,
        0 => write!(f, "applies to nothing")?,
        _ => write!(f, "{passed} of {applicable} pass")?,
    }
    if requirement.unevaluated > 0 {
        write!(f, ", {} not evaluated", requirement.unevaluated)?;
    }
    match level {
        Level::Mandatory => writeln!(f)?,
        _ => writeln!(f, " ({level})")?,
    }
    for note in &requirement.notes {
        writeln!(f, "        note: {}", safe(note))?;
    }
    for failure in failures.iter().take(FAILURES_SHOWN) {
        let global_id: String = failure
            .global_id
            .as_ref()
            .map_or(String::new(), |it| format!(" {it}"));
        let name: String = failure
            .name
            .as_ref()
            .map_or(String::new(), |it| format!(" \"{it}\""));
        writeln!(
            f,
            "        #{} {}{}",
            failure.id,
            failure.class,
            safe(&(global_id + &name))
        )?;
        writeln!(f, "            {}", safe(&failure.to_string()))?;
    }
    match failures.len().saturating_sub(FAILURES_SHOWN) {
        0 => Ok(()),
        more => writeln!(f, "        and {more} more"),
    }
}
