//! What changed between two revisions of a model.

mod content;
mod differences;
mod facts;
mod pairs;
mod properties;
mod report;

use std::borrow::Cow;

use express_host::threads;
use express_runtime::tools::Digests;
use express_runtime::{Error, ErrorKind, Model, Result};
use ifc_schema::convert;

use self::differences::Judge;
use self::facts::{Facts, Revision};
pub use self::report::{Change, ChangeKind, Changed, Comparison, Object};

/// Room for each reference of the longest chain that is followed. Untouched pages cost nothing.
const STACK_BYTES: usize = Digests::MAX_DEPTH * (16 << 10);

/// How to compare.
#[derive(Debug, Clone)]
pub struct CompareOptions {
    tolerance: f64,
}

impl CompareOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self { tolerance: 1e-6 }
    }

    /// By how much two reals may differ and still be the same, in the model's own units: 1e-6 by
    /// default. A billionth of their size is allowed besides.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance }
    }
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// The objects and types that were added, removed and changed, by GlobalId.
///
/// Ids, the order of records and of sets, and owner histories make no difference. Of two releases, the
/// earlier is converted to the later first.
///
/// # Errors
/// If a model is no IFC, or no thread can be started.
pub fn compare(old: &Model, new: &Model, options: &CompareOptions) -> Result<Comparison> {
    let [old, new]: [Cow<'_, Model>; 2] = in_one_release(old, new)?;
    let no_thread = || {
        Error::new(
            ErrorKind::Limit,
            "comparing needs a thread with a large stack",
        )
    };
    let read = |model| threads::on_stack(STACK_BYTES, || Revision::read(model));
    let run = || {
        let revisions: Option<Vec<Revision<'_>>> =
            threads::map(threads::ALL_CORES, [&*old, &*new].into_iter(), read)
                .into_iter()
                .collect();
        Some(between(revisions?.try_into().ok()?, options))
    };
    threads::on_stack(STACK_BYTES, run)
        .flatten()
        .ok_or_else(no_thread)
}

fn in_one_release<'m>(old: &'m Model, new: &'m Model) -> Result<[Cow<'m, Model>; 2]> {
    if let Some(other) = [old, new]
        .iter()
        .find(|it| it.dictionary().entity("IfcRoot").is_none())
    {
        let message: String = format!(
            "{} is no IFC schema, so its models have no GlobalIds to compare by",
            other.dictionary().name()
        );
        return Err(Error::new(ErrorKind::WrongSchema, message));
    }
    if old.dictionary().is(new.dictionary()) || old.dictionary().data() == new.dictionary().data() {
        return Ok([Cow::Borrowed(old), Cow::Borrowed(new)]);
    }
    // A schema between two releases goes to the latest.
    let mut releases: Vec<(&str, &express_runtime::Dictionary)> =
        convert::releases().zip(convert::dictionaries()).collect();
    // Their names sort by age, whatever the order in which they were added.
    releases.sort_unstable_by_key(|(_, schema)| schema.name());
    let rank = |model: &Model| {
        releases
            .iter()
            .position(|it| it.1.name() == model.dictionary().name())
    };
    let (release, target) = releases[rank(old)
        .zip(rank(new))
        .map_or(releases.len() - 1, |(a, b)| a.max(b))];
    let converted = |model: &'m Model| match model.dictionary().data() == target.data() {
        true => Ok(Cow::Borrowed(model)),
        false => convert::to_release(model.clone(), release).map(|(model, _)| Cow::Owned(model)),
    };
    Ok([converted(old)?, converted(new)?])
}

fn between<'m>([old, new]: [Revision<'m>; 2], options: &CompareOptions) -> Comparison {
    let (same, removed, added) = pairs::by_global_id(&old.objects, &new.objects);
    let suggested: Vec<[&Facts<'_>; 2]> = pairs::by_content(&removed, &added);
    let warnings: Vec<String> = [("old", old.warnings), ("new", new.warnings)]
        .into_iter()
        .flat_map(|(side, texts)| {
            texts
                .into_iter()
                .map(move |it| format!("in the {side} model, {it}"))
        })
        .collect();
    let mut judge: Judge<'_> = Judge::new(
        [old.digests, new.digests],
        options.tolerance,
        [&removed, &added],
    );
    let mut changed = |[old, new]: [&Facts<'m>; 2]| Changed {
        old: old.object(),
        new: new.object(),
        changes: judge.changes([old, new]),
    };
    Comparison {
        added: added.iter().map(|it| it.object()).collect(),
        removed: removed.iter().map(|it| it.object()).collect(),
        changed: same
            .into_iter()
            .map(&mut changed)
            .filter(|it| !it.changes.is_empty())
            .collect(),
        suggestions: suggested.into_iter().map(changed).collect(),
        warnings,
    }
}
