//! How a subcommand ends: its exit status, and what goes to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use express_parser::{Diagnostics, ReadError};

/// What a subcommand gives back.
pub type Outcome<T = ()> = Result<T, Failure>;

/// Why a subcommand stopped. `?` makes one from diagnostics, a read error or an output error.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    report: Option<String>,
}

impl Failure {
    /// The input is wrong: prints `error: {message}`, and exits with 1.
    pub fn input(message: impl Display) -> Self {
        Self {
            status: 1,
            report: Some(format!("error: {message}")),
        }
    }

    /// The input is wrong, and the results say how: exits with 1.
    pub fn reported() -> Self {
        Self {
            status: 1,
            report: None,
        }
    }

    /// Wrong usage, or a path that cannot be used: prints `error: {message}`, and exits with 2.
    pub fn usage(message: impl Display) -> Self {
        Self {
            status: 2,
            ..Self::input(message)
        }
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Self {
            status: 1,
            report: Some(render(&diagnostics)),
        }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::usage(error)
    }
}

impl From<express_codegen::Error> for Failure {
    fn from(error: express_codegen::Error) -> Self {
        match error {
            express_codegen::Error::Schema(diagnostics) => diagnostics.into(),
            _ => Self::usage(error),
        }
    }
}

impl From<express_runtime::Error> for Failure {
    fn from(error: express_runtime::Error) -> Self {
        match error.io_error().map(io::Error::kind) {
            Some(kind @ io::ErrorKind::BrokenPipe) => io::Error::from(kind).into(),
            Some(_) => Self::usage(error),
            None => Self::input(error),
        }
    }
}

impl From<ifc_tools::SelectorError> for Failure {
    fn from(error: ifc_tools::SelectorError) -> Self {
        Self::usage(error)
    }
}

/// For writes to standard output. An error on a file should name its path instead.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // The reader, such as `head`, has all that it wants.
            io::ErrorKind::BrokenPipe => Self {
                status: 0,
                report: None,
            },
            _ => Self::usage(format_args!("cannot write the output: {error}")),
        }
    }
}

/// Prints what a failure has to say, and gives the exit status.
pub fn finish(outcome: Outcome) -> ExitCode {
    let Err(Failure { status, report }) = outcome else {
        return ExitCode::SUCCESS;
    };
    report.inspect(|report| note(report));
    ExitCode::from(status)
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Writes warnings, if there are any, to standard error.
pub fn warn(warnings: &Diagnostics) {
    if !warnings.is_empty() {
        note(format_args!("{}\n", render(warnings)));
    }
}

fn render(diagnostics: &Diagnostics) -> String {
    let wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if wanted && io::stderr().is_terminal() {
        diagnostics.to_colored_string()
    } else {
        diagnostics.to_string()
    }
}
