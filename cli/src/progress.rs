//! A bar on standard error for work that takes long.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use express_runtime::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Shorter work is over before a bar could be read.
const DELAY: Duration = Duration::from_millis(200);

/// What to report progress to, if standard error is a terminal. The bar goes when that is dropped.
pub fn bar(template: &'static str) -> Option<impl Fn(Progress) + Send + Sync> {
    let (start, bar) = (Instant::now(), OnceLock::<ProgressBar>::new());
    let make = move || {
        let style = ProgressStyle::with_template(template);
        ProgressBar::no_length()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear)
    };
    io::stderr()
        .is_terminal()
        .then_some(move |progress: Progress| {
            if start.elapsed() >= DELAY {
                let bar = bar.get_or_init(make);
                bar.set_length(progress.total);
                bar.set_position(progress.done);
            }
        })
}
