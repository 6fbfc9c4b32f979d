//! What changed between two versions of a schema, and what each change breaks.

mod attribute;
mod change;
mod compare;
mod entity;
mod report;
mod widen;

use std::collections::HashMap;

pub use change::{Breaks, Change, ChangeKind};

use crate::schema::{Declaration, Origin, Unit};

/// The differences between two units, each list in order of name. Remarks, spacing, case, the
/// order of declarations and the schema's own name make none. `Display` gives a change report in Markdown.
///
/// ```
/// use express_parser::{Sources, check, diff::Diff};
///
/// let unit = |text| check(&Sources::from_text("shop.exp", text));
/// let old = unit("SCHEMA shop; ENTITY item; price : REAL; END_ENTITY; END_SCHEMA;")?;
/// let new = unit("SCHEMA shop; ENTITY item; price : OPTIONAL REAL; END_ENTITY; END_SCHEMA;")?;
/// let change = &Diff::new(&old, &new).changed[0].changes[0];
/// assert_eq!(change.to_string(), "attribute `price` made optional");
/// assert!(change.breaks.code && !change.breaks.files);
/// # Ok::<(), express_parser::Diagnostics>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diff {
    /// The name of the old unit.
    pub old: String,
    /// The name of the new unit.
    pub new: String,
    /// The declarations that only the new unit has.
    pub added: Vec<Entry>,
    /// The declarations that only the old unit has.
    pub removed: Vec<Entry>,
    /// The declarations that differ. A change that subtypes inherit is listed on the supertype alone.
    pub changed: Vec<Entry>,
}

/// A declaration that was added, removed or changed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its name.
    pub name: String,
    /// Its kind, as [`Declaration::noun`] gives it.
    pub kind: &'static str,
    /// What it breaks, over all its changes.
    pub breaks: Breaks,
    /// How it changed. Empty if it was added or removed.
    pub changes: Vec<Change>,
}

/// The two units.
#[derive(Clone, Copy)]
struct Versions<'u> {
    old: &'u Unit,
    new: &'u Unit,
}

impl Diff {
    /// Compares declarations of the same name and kind.
    pub fn new(old: &Unit, new: &Unit) -> Self {
        let versions = Versions { old, new };
        let entry = |unit: &Unit, it: Declaration, breaks, changes| Entry {
            name: unit.name_of(it).to_owned(),
            kind: it.noun(),
            breaks,
            changes,
        };
        let (pairs, removed, added) = pair_up(old, new);
        let mut changes: HashMap<_, _> = pairs
            .iter()
            .map(|&(before, after)| (after, versions.declaration(before, after)))
            .collect();
        entity::drop_inherited(versions, &pairs, &mut changes);
        let changed = pairs.iter().filter_map(|(_, after)| {
            let changes = changes
                .remove(after)
                .filter(|changes| !changes.is_empty())?;
            let breaks = Breaks {
                files: changes.iter().any(|it| it.breaks.files),
                code: changes.iter().any(|it| it.breaks.code),
            };
            Some(entry(new, *after, breaks, changes))
        });
        let mut diff = Self {
            old: old.name().to_owned(),
            new: new.name().to_owned(),
            added: added
                .into_iter()
                .map(|it| entry(new, it, adding(it), Vec::new()))
                .collect(),
            removed: removed
                .into_iter()
                .map(|it| entry(old, it, removing(old, it), Vec::new()))
                .collect(),
            changed: changed.collect(),
        };
        for list in [&mut diff.added, &mut diff.removed, &mut diff.changed] {
            list.sort_by_cached_key(|entry| entry.name.to_ascii_lowercase());
        }
        diff
    }

    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty() && self.changed.is_empty()
    }
}

type Pairs = Vec<(Declaration, Declaration)>;

/// The declarations that both have, those that only `old` has, and those that only `new` has.
fn pair_up(old: &Unit, new: &Unit) -> (Pairs, Vec<Declaration>, Vec<Declaration>) {
    let declared = |unit: &Unit| {
        let names = unit
            .schemas()
            .flat_map(|(_, schema)| schema.names.iter().map(move |it| (schema, it)));
        let own = names.filter(|(_, it)| it.origin == Origin::Declared);
        own.map(|(schema, it)| {
            (
                schema.name.to_ascii_lowercase(),
                it.name.to_ascii_lowercase(),
                it.target,
            )
        })
        .collect::<Vec<_>>()
    };
    let (mut before, mut after, mut pairs) = (declared(old), declared(new), Vec::new());
    // Within the same schema first, since two schemas of a unit may declare the same name.
    for same_schema in [true, false] {
        let key = |(schema, name, it): &(String, String, Declaration)| {
            (same_schema.then(|| schema.clone()), name.clone(), it.noun())
        };
        let mut unpaired: HashMap<_, _> = after.iter().rev().map(|it| (key(it), it.2)).collect();
        before.retain(|it| {
            unpaired
                .remove(&key(it))
                .inspect(|&other| pairs.push((it.2, other)))
                .is_none()
        });
        let paired: std::collections::HashSet<_> = pairs.iter().map(|pair| pair.1).collect();
        after.retain(|it| !paired.contains(&it.2));
    }
    let [removed, added] = [before, after].map(|list| list.into_iter().map(|it| it.2).collect());
    (pairs, removed, added)
}

fn adding(declaration: Declaration) -> Breaks {
    Breaks {
        files: matches!(
            declaration,
            Declaration::Rule(_) | Declaration::Constraint(_)
        ),
        code: false,
    }
}

fn removing(unit: &Unit, declaration: Declaration) -> Breaks {
    match declaration {
        Declaration::Entity(id) => Breaks {
            files: !unit[id].is_abstract,
            code: true,
        },
        // What a lost type does to files shows on the attributes and selects that had it.
        Declaration::Type(_) => Breaks::CODE,
        _ => Breaks::NOTHING,
    }
}
