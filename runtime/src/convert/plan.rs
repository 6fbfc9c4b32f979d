//! How the records of one entity become those of another, worked out once for all of them.

use express_dictionary::reflect::{AttributeDef, Bound, EntityDef, Type};
use express_dictionary::{Form, SymbolIndex};

use super::Mapping;
use super::fit::{items, size_range};
use super::table::{Topic, Verdict};

pub(super) struct Plan<'d> {
    pub from: EntityDef<'d>,
    pub to: EntityDef<'d>,
    pub is_stand_in: bool,
    /// For each attribute of the target, where its value comes from.
    pub carries: Vec<Option<Carry<'d>>>,
    /// The source's attributes without a place, by position, and whether a label may keep an item.
    pub dropped: Vec<(usize, AttributeDef<'d>, bool)>,
    /// Whether both entities have one name, and the same attributes in the same order.
    pub has_same_layout: bool,
    /// Whether, on top of that, no value needs a look.
    pub is_verbatim: bool,
}

/// How one attribute gets from the source to the target.
pub(super) struct Carry<'d> {
    pub position: usize,
    pub old: AttributeDef<'d>,
    pub new: AttributeDef<'d>,
    /// The name of the type that a value needs, now that the attribute is a select.
    pub type_name: Option<SymbolIndex>,
    /// Items of the source that have another name in the target.
    pub items: Vec<(SymbolIndex, SymbolIndex)>,
    /// Whether the target asks something new of each value that loading does not check.
    pub needs_review: bool,
    /// Strings of more bytes than this may be too long for the target.
    pub longest_text: usize,
}

impl<'d> Plan<'d> {
    pub fn new(
        mapping: &Mapping<'d>,
        from: EntityDef<'d>,
        to: EntityDef<'d>,
        is_stand_in: bool,
    ) -> Self {
        let mut carries: Vec<Option<Carry<'d>>> = to.attributes().map(|_| None).collect();
        let mut dropped = Vec::new();
        let mut has_same_layout = from.name().eq_ignore_ascii_case(to.name())
            && from.attributes().count() == carries.len();
        for (position, (old, place)) in mapping.attributes(from, to).into_iter().enumerate() {
            has_same_layout &= match place {
                Some((at, _)) => at == position,
                None => {
                    old.is_derived()
                        && to
                            .attributes()
                            .nth(position)
                            .is_some_and(|it| it.is_derived())
                }
            };
            match place {
                Some((at, new)) => carries[at] = Some(Carry::new(mapping, position, old, new)),
                None if old.is_derived() => {}
                None => {
                    let decision = mapping.decision(Topic::Attribute, from, old.name());
                    dropped.push((
                        position,
                        old,
                        decision.is_some_and(|it| it.verdict == Verdict::Label),
                    ));
                }
            }
        }
        let is_verbatim = has_same_layout && carries.iter().flatten().all(Carry::is_verbatim);
        Self {
            from,
            to,
            is_stand_in,
            carries,
            dropped,
            has_same_layout,
            is_verbatim,
        }
    }
}

impl<'d> Carry<'d> {
    fn new(
        mapping: &Mapping<'d>,
        position: usize,
        old: AttributeDef<'d>,
        new: AttributeDef<'d>,
    ) -> Self {
        let Mapping {
            source,
            target,
            table,
        } = *mapping;
        let (before, after) = (old.data_type(), new.data_type());
        let is_select = |dictionary: &express_dictionary::Dictionary, it: AttributeDef<'d>| {
            matches!(dictionary.form(it.domain()), Form::Select(_))
        };
        let type_name = match before {
            Type::Defined(ty) if !is_select(source, old) && is_select(target, new) => {
                target.symbols().find(ty.name())
            }
            _ => None,
        };
        let renamed = |enumeration: &str, item: &str| match table
            .get(Topic::Item, &format!("{enumeration}.{item}"))?
            .verdict
        {
            Verdict::As(name) => source.symbols().find(item).zip(target.symbols().find(name)),
            _ => None,
        };
        let items = match before.resolved() {
            Type::Defined(ty) => items(ty)
                .into_iter()
                .filter_map(|item| renamed(ty.name(), item))
                .collect(),
            _ => Vec::new(),
        };
        let longest_text =
            Some(narrowest_width(after)).filter(|&width| width < narrowest_width(before));
        Self {
            position,
            old,
            new,
            type_name,
            items,
            needs_review: asks_more(before, after),
            longest_text: longest_text.unwrap_or(usize::MAX),
        }
    }

    fn is_verbatim(&self) -> bool {
        let is_plain =
            !self.needs_review && self.longest_text == usize::MAX && self.type_name.is_none();
        is_plain && self.old.name() == self.new.name() && !holds_names(self.old.data_type())
    }
}

/// Whether a value may hold items or names of types, which each dictionary numbers its own way.
fn holds_names(ty: Type<'_>) -> bool {
    match ty.resolved() {
        Type::Aggregate(of) => holds_names(of.element()),
        Type::Defined(ty) => {
            ty.leaves().next().is_none() || ty.leaves().any(|it| !matches!(it, Type::Entity(_)))
        }
        Type::Generic => true,
        _ => false,
    }
}

/// Whether `new` has stricter bounds than `old`, or wants a value spelt in another way.
fn asks_more(old: Type<'_>, new: Type<'_>) -> bool {
    match (old.resolved(), new.resolved()) {
        (Type::Aggregate(old), Type::Aggregate(new)) => {
            let (before, after) = (size_range(old), size_range(new));
            before.start() < after.start()
                || after.end() < before.end()
                || (new.is_unique() && !old.is_unique())
                || asks_more(old.element(), new.element())
        }
        (Type::Integer | Type::Number, Type::Real(_))
        | (Type::Real(_) | Type::Number, Type::Integer) => true,
        (Type::Binary { width: old, .. }, Type::Binary { width: new, .. }) => {
            old != new && new != Bound::Open
        }
        (Type::Defined(old), new) => {
            old.leaves().next().is_some() && !matches!(new, Type::Defined(_) | Type::Entity(_))
        }
        _ => false,
    }
}

/// The least width of any string that a value of the type may hold.
fn narrowest_width(ty: Type<'_>) -> usize {
    let own = |ty: Type<'_>| match ty.resolved() {
        Type::String {
            width: Bound::Constant(width),
            ..
        } => usize::try_from(width).unwrap_or(0),
        _ => usize::MAX,
    };
    match ty.resolved() {
        Type::Aggregate(of) => narrowest_width(of.element()),
        Type::Defined(select) => select.leaves().map(own).min().unwrap_or(usize::MAX),
        _ => own(ty),
    }
}
