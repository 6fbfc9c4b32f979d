//! IfcOpenShell's selector language: filters that pick instances, and keys that give their values.

mod error;
mod filter;
mod key;
mod names;
pub(crate) mod objects;
mod parse;
mod pattern;
mod scan;
mod selector;
mod table;

pub use self::error::SelectorError;
pub use self::key::Key;
pub use self::selector::{Selection, Selector};
pub use self::table::{Row, Table};

use express_host::threads;
use express_runtime::Instance;

/// How many instances one thread takes at a time.
const BATCH: usize = 128;

/// Runs `work` on each instance, on all cores.
pub(crate) fn each<'m, R: Send>(
    instances: &[Instance<'m>],
    work: impl Fn(Instance<'m>) -> R + Sync,
) -> Vec<R> {
    let batch = |batch: &[Instance<'m>]| Vec::from_iter(batch.iter().map(|&it| work(it)));
    threads::map(threads::ALL_CORES, instances.chunks(BATCH), batch)
        .into_iter()
        .flatten()
        .collect()
}

/// Adds what could not be read, and so counted as no value.
pub(crate) fn note_unreadable(
    errors: impl IntoIterator<Item = express_runtime::Error>,
    warnings: &mut Vec<String>,
) {
    let mut seen: foldhash::HashSet<String> = warnings.iter().cloned().collect();
    let texts = errors
        .into_iter()
        .map(|error| format!("taken as no value: {error}"));
    warnings.extend(texts.filter(|it| seen.insert(it.clone())));
}
