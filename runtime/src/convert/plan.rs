//! How the records of one entity become those of another, worked out once for all of them.

use express_dictionary::reflect::{AttributeDef, Bound, EntityDef, Type};
use express_dictionary::{Form, SymbolIndex};

use super::Mapping;
use super::fit::{items, size_range};
use super::proof::Proof;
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
    /// Whether, on top of that, no value needs more than a new number for its names.
    pub is_plain: bool,
    /// Whether its records may hold items or names of types, which each dictionary numbers its own way.
    pub holds_names: bool,
    /// The least `longest_text` of its carries.
    pub longest_text: usize,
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
        let is_plain = has_same_layout && carries.iter().flatten().all(Carry::is_plain);
        let longest_text = carries
            .iter()
            .flatten()
            .map(|it| it.longest_text)
            .min()
            .unwrap_or(usize::MAX);
        Self {
            from,
            to,
            is_stand_in,
            carries,
            dropped,
            has_same_layout,
            is_plain,
            holds_names: from.attributes().any(|it| holds_names(it.data_type())),
            longest_text,
        }
    }

    /// Whether a sound record of the source is sound in the target.
    pub fn is_proven(&self, proof: &Proof<'d>) -> bool {
        let fits = |Carry { old, new, .. }: &Carry<'d>| {
            (new.is_optional() || !old.is_optional())
                && proof.fits(old.data_type(), new.data_type())
        };
        self.is_plain && self.carries.iter().flatten().all(fits)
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

    fn is_plain(&self) -> bool {
        let keeps_names = self.type_name.is_none() && self.items.is_empty();
        keeps_names && !self.needs_review && self.old.name() == self.new.name()
    }
}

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
