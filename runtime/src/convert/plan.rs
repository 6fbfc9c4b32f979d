//! How the records of one entity become those of another, worked out once for all of them.

use express_dictionary::mapping::{
    Mapping, Topic, Verdict, element, innermost, is_select, items, size_range,
};
use express_dictionary::reflect::{AttributeDef, Bound, EntityDef, Type, TypeDef};
use express_dictionary::{Dictionary, Shape, SymbolIndex};

use super::proof::Proof;
use crate::store::ShapeIndex;
use crate::store::computed::ComplexShapes;

/// Items of the source, each with the other name that it has in the target.
pub(super) type RenamedItems = Vec<(SymbolIndex, SymbolIndex)>;

pub(super) struct Plan<'d> {
    pub from: &'d Shape,
    pub to: &'d Shape,
    /// What the builder is told of `to`.
    pub index: ShapeIndex,
    /// The name of the entity of `from`, or the names of its entities joined by `+`.
    pub old_name: String,
    pub new_name: String,
    /// Whether the target lacks an entity of `from`, so that another stands in.
    pub is_stand_in: bool,
    /// For each attribute of the target, where its value comes from.
    pub carries: Vec<Option<Carry<'d>>>,
    /// The source's attributes without a place, by position, and whether a label may keep an item.
    pub dropped: Vec<(usize, AttributeDef<'d>, bool)>,
    /// Whether a record is written with the same names, and the same attributes in the same order.
    pub has_same_layout: bool,
    /// Whether a record can be copied word for word, with only its item and type indices remapped.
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
    /// The name of the type that a value needs now that it is in a select, and inside how many aggregates.
    pub type_name: Option<(&'d str, usize)>,
    pub items: RenamedItems,
    /// Whether the target has reals where the source may have integers.
    pub makes_reals: bool,
    /// Whether the target asks something new of each value that loading does not check.
    pub needs_review: bool,
    /// Strings of more bytes than this may be too long for the target.
    pub longest_text: usize,
}

impl<'d> Plan<'d> {
    /// The plan for simple records.
    pub fn simple(
        mapping: &Mapping<'d>,
        from: EntityDef<'d>,
        (to, is_stand_in): (EntityDef<'d>, bool),
    ) -> Self {
        let shapes = (
            mapping.source.shape(from.index()),
            mapping.target.shape(to.index()),
        );
        Self::new(mapping, shapes, to.index().into(), is_stand_in)
    }

    /// The plan for complex records, unless the target has no place for them. New shapes go into `shapes`.
    pub fn complex(
        mapping: &Mapping<'d>,
        from: &'d Shape,
        shapes: &'d ComplexShapes,
    ) -> Option<Self> {
        let Mapping { source, target, .. } = *mapping;
        let (mut entities, mut is_stand_in) = (Vec::new(), false);
        for &leaf in &from.leaves {
            let (kept, only_stands_in) = mapping.part(EntityDef::new(source, leaf))?;
            entities.extend(kept.into_iter().map(EntityDef::index));
            is_stand_in |= only_stands_in;
        }
        let namesakes = from
            .parts
            .iter()
            .map(|&it| target.entity_index(&source.entity_data(it).name));
        let all = Some(target.lineage(&entities)).filter(|it| !it.is_empty())?;
        let index = match namesakes.collect::<Option<Vec<_>>>() {
            // The parts keep their order, so that the record's text can stay.
            Some(parts) if parts.len() == all.len() && all.iter().all(|it| parts.contains(it)) => {
                shapes.intern(target, parts)
            }
            _ => shapes.combine(target, &entities),
        };
        let to = shapes.get(target, index);
        let index = if to.is_complex() {
            ShapeIndex::COMPLEX
        } else {
            index
        };
        Some(Self::new(mapping, (from, to), index, is_stand_in))
    }

    fn new(
        mapping: &Mapping<'d>,
        (from, to): (&'d Shape, &'d Shape),
        index: ShapeIndex,
        is_stand_in: bool,
    ) -> Self {
        let Mapping { source, target, .. } = *mapping;
        let mut carries: Vec<Option<Carry<'d>>> = to.explicit.iter().map(|_| None).collect();
        let mut dropped = Vec::new();
        let (old_name, new_name) = (name(source, from), name(target, to));
        let part_names = |dictionary: &Dictionary, shape: &Shape| {
            Vec::from_iter(
                shape
                    .parts
                    .iter()
                    .map(|&it| dictionary.entity_data(it).name.to_ascii_lowercase()),
            )
        };
        let mut has_same_layout = old_name.eq_ignore_ascii_case(&new_name)
            && from.explicit.len() == carries.len()
            && part_names(source, from) == part_names(target, to);
        for (position, (old, place)) in mapping.members(from, to).into_iter().enumerate() {
            let stands_alike = |at: usize| match from.explicit[position].place {
                None => at == position,
                place => to.explicit[at].place == place,
            };
            has_same_layout &= match place {
                Some((at, _)) => stands_alike(at),
                None => {
                    old.is_derived()
                        && (0..carries.len()).any(|at| stands_alike(at) && to.explicit[at].derived)
                }
            };
            match place {
                Some((at, new)) => carries[at] = Some(Carry::new(mapping, position, old, new)),
                None if old.is_derived() => {}
                None => {
                    let decision = mapping.decision(Topic::Attribute, from, old);
                    dropped.push((
                        position,
                        old,
                        decision.is_some_and(|it| it.verdict == Verdict::Label),
                    ));
                }
            }
        }
        let is_plain =
            has_same_layout && !from.is_complex() && carries.iter().flatten().all(Carry::is_plain);
        let longest_text = carries
            .iter()
            .flatten()
            .map(|it| it.longest_text)
            .min()
            .unwrap_or(usize::MAX);
        Self {
            from,
            to,
            index,
            old_name,
            new_name,
            is_stand_in,
            carries,
            dropped,
            has_same_layout,
            is_plain,
            holds_names: AttributeDef::all(source, &from.explicit)
                .any(|it| holds_names(it.data_type())),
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
        let (before, after) = (old.data_type(), new.data_type());
        let longest_text =
            Some(narrowest_width(after)).filter(|&width| width < narrowest_width(before));
        Self {
            position,
            old,
            new,
            // A file names the type wherever the first declaration is a select, however a subtype narrows it.
            type_name: type_name(before, new.origin().data_type()),
            items: renamed_items(mapping, before),
            makes_reals: matches!(
                (innermost(before), innermost(after)),
                (Type::Integer | Type::Number, Type::Real(_))
            ),
            needs_review: asks_more(before, after) || loses_type_names(old, new),
            longest_text: longest_text.unwrap_or(usize::MAX),
        }
    }

    fn is_plain(&self) -> bool {
        let keeps_names = self.type_name.is_none() && self.items.is_empty();
        keeps_names && !self.needs_review && self.old.name().eq_ignore_ascii_case(self.new.name())
    }
}

/// The names of a shape's most specific entities, in alphabetical order.
pub(super) fn name(dictionary: &Dictionary, shape: &Shape) -> String {
    let mut names: Vec<&str> = shape
        .leaves
        .iter()
        .map(|&it| dictionary.entity_data(it).name.as_str())
        .collect();
    express_host::sort::by_key(&mut names, |it| it.to_ascii_lowercase());
    names.join("+")
}

fn type_name<'d>(old: Type<'d>, new: Type<'d>) -> Option<(&'d str, usize)> {
    match (old, old.resolved(), new.resolved()) {
        (Type::Defined(ty), ..) if is_select(new) && !is_select(old) => Some((ty.name(), 0)),
        (_, Type::Aggregate(old), Type::Aggregate(new)) => {
            type_name(element(old), element(new)).map(|(name, depth)| (name, depth + 1))
        }
        (_, _, Type::Aggregate(new)) => type_name(old, element(new)),
        _ => None,
    }
}

/// The items that the table renames, of the enumeration that a type comes down to.
pub(super) fn renamed_items(mapping: &Mapping<'_>, ty: Type<'_>) -> RenamedItems {
    let Type::Defined(enumeration) = innermost(ty) else {
        return Vec::new();
    };
    let renamed = |item: &str| {
        let new = mapping
            .target
            .symbols()
            .find(mapping.new_item(enumeration, item)?);
        mapping.source.symbols().find(item).zip(new)
    };
    items(enumeration).into_iter().filter_map(renamed).collect()
}

/// Whether a subtype had narrowed a select to one type, whose name the target's records no longer hold.
fn loses_type_names(old: AttributeDef<'_>, new: AttributeDef<'_>) -> bool {
    let is_selected =
        |attribute: AttributeDef<'_>| is_select(innermost(attribute.origin().data_type()));
    is_selected(old) && !is_selected(new) && !matches!(innermost(old.data_type()), Type::Entity(_))
}

/// Whether the target's type of this name is an aggregate that asks more than loading checks.
pub(super) fn is_stricter_aggregate(mapping: &Mapping<'_>, ty: TypeDef<'_>) -> bool {
    let (old, new) = (
        Type::Defined(ty),
        mapping.target.defined_type(ty.name()).map(Type::Defined),
    );
    matches!(old.resolved(), Type::Aggregate(_))
        && new.is_some_and(|new| asks_more(old, new) || narrowest_width(new) < narrowest_width(old))
}

fn holds_names(ty: Type<'_>) -> bool {
    match ty.resolved() {
        Type::Aggregate(of) => holds_names(element(of)),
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
                || asks_more(element(old), element(new))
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
        Type::Aggregate(of) => narrowest_width(element(of)),
        Type::Defined(select) => select.leaves().map(own).min().unwrap_or(usize::MAX),
        _ => own(ty),
    }
}
