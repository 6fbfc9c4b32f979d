//! One instance of a model: what it is, and where its values lie.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::dictionary::data::AttributeIndex;
use crate::dictionary::shape::{NONE, Shape};
use crate::reflect::{AttributeDef, EntityDef};
use crate::store::tape::Cell;
use crate::store::{ShapeIndex, Slot};
use crate::typed::{Schema, Wrap};
use crate::{Dictionary, Entity, Issue, Model, Value};

/// An instance of any entity, read in place. Every generated view derefs to one.
///
/// It displays as its record, and two are equal if they are the same instance of the same model.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) model: &'m Model,
    pub(crate) slot: Slot,
}

impl<'m> Instance<'m> {
    #[inline(always)]
    pub(crate) fn new(model: &'m Model, slot: Slot) -> Self {
        Self { model, slot }
    }

    /// The number after the `#`; 0 for an instance that a DERIVE expression constructed, which is
    /// not in the model.
    #[inline]
    pub fn instance_id(&self) -> u64 {
        match self.slot.as_constructed() {
            None => self.model.store.record(self.slot).id,
            Some(_) => 0,
        }
    }

    /// The model that holds it.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// The name of its entity as the schema spells it, or as the file does if the schema has none.
    /// For a complex instance, its most specific entities joined by `+`.
    pub fn type_name(&self) -> Cow<'m, str> {
        let (dictionary, shape) = (self.dictionary(), self.shape());
        match *shape.leaves {
            [only] if !shape.parts.contains(&NONE) => {
                Cow::Borrowed(&dictionary.entity_data(only).name)
            }
            [] if !shape.is_complex() => Cow::Borrowed(self.root().keyword(dictionary)),
            _ => {
                let parts = shape.parts.iter().zip(self.root().members());
                let specific =
                    parts.filter(|(entity, _)| **entity == NONE || shape.leaves.contains(entity));
                Cow::Owned(
                    specific
                        .map(|(_, part)| part.keyword(dictionary))
                        .collect::<Vec<_>>()
                        .join("+"),
                )
            }
        }
    }

    /// Its most specific entities: one, but several for a complex instance and none for a record
    /// of an unknown entity.
    pub fn entities(&self) -> impl Iterator<Item = EntityDef<'m>> + use<'m> {
        let dictionary = self.dictionary();
        self.shape()
            .leaves
            .iter()
            .map(|&entity| EntityDef::new(dictionary, entity))
    }

    /// Whether it is an instance of the entity of this name, or of a subtype.
    pub fn is_a(&self, entity: &str) -> bool {
        self.dictionary()
            .entity_index(entity)
            .is_some_and(|entity| self.shape().is(entity))
    }

    /// Whether it is an instance of `T`, or of a subtype.
    #[inline]
    pub fn is<T: Entity>(&self) -> bool {
        self.shape().is(T::INDEX) && self.dictionary().is(T::Model::embedded())
    }

    /// Its view as a `T`, if it is one.
    #[inline]
    pub fn cast<T: Entity>(&self) -> Option<T::View<'m>> {
        self.is::<T>().then(|| Wrap::wrap(*self))
    }

    /// Each attribute that its record has a place for, with the value as it stands: unchecked,
    /// and [`Value::Derived`] for `*`.
    pub fn explicit_values(&self) -> impl Iterator<Item = (AttributeDef<'m>, Value)> + use<'m> {
        let this = *self;
        let attributes = AttributeDef::all(self.dictionary(), &self.shape().explicit).enumerate();
        attributes.filter_map(move |(position, attribute)| {
            Some((attribute, this.cell(position)?.to_value(this.dictionary())))
        })
    }

    /// The instances that refer to it, each once, in the order of [`Model::instances`].
    pub fn referrers(&self) -> impl Iterator<Item = Instance<'m>> + use<'m> {
        let mut slots: Vec<_> = self.links(0..=NONE).map(|(_, slot)| slot).collect();
        slots.sort_unstable();
        slots.dedup();
        let model = self.model;
        slots.into_iter().map(move |slot| Self::new(model, slot))
    }

    /// The faults of its record.
    pub fn issues(&self) -> Vec<Issue> {
        if self.is_suspect() {
            crate::store::fault::all(*self)
        } else {
            Vec::new()
        }
    }

    /// The line on which its record began in the file that was read.
    pub fn line(&self) -> Option<u64> {
        let segment = self.model.store.segments.get(self.slot.segment())?;
        let offset = segment.offset(&segment.records[self.slot.position()])?;
        Some(self.model.file.line(offset))
    }

    /// How messages name it: `#12 Name`.
    pub(crate) fn label(&self) -> String {
        match self.slot.as_constructed() {
            None => format!("#{} {}", self.instance_id(), self.type_name()),
            Some(_) => format!("a constructed {}", self.type_name()),
        }
    }

    #[inline(always)]
    pub(crate) fn dictionary(&self) -> &'m Dictionary {
        &self.model.dictionary
    }

    /// Its shape, its values, and whether they must be checked before they are read.
    #[inline(always)]
    pub(crate) fn open(&self) -> (ShapeIndex, Cell<'m>, bool) {
        match self.model.store.segments.get(self.slot.segment()) {
            Some(segment) => {
                let record = &segment.records[self.slot.position()];
                (
                    record.shape,
                    segment.root(record, &self.model.file.text),
                    record.suspect,
                )
            }
            None => self.open_constructed(),
        }
    }

    #[inline(never)]
    fn open_constructed(&self) -> (ShapeIndex, Cell<'m>, bool) {
        let (shape, root) = self
            .model
            .computed
            .get(self.slot.as_constructed().unwrap_or(NONE));
        (shape, root, true)
    }

    #[inline]
    pub(crate) fn shape_index(&self) -> ShapeIndex {
        match self.slot.as_constructed() {
            None => self.model.store.record(self.slot).shape,
            Some(index) => self.model.computed.get(index).0,
        }
    }

    #[inline]
    pub(crate) fn shape(&self) -> &'m Shape {
        self.model.shape(self.shape_index())
    }

    #[inline]
    pub(crate) fn root(&self) -> Cell<'m> {
        self.open().1
    }

    #[inline]
    pub(crate) fn is_suspect(&self) -> bool {
        self.open().2
    }

    /// The unchecked value at a position of its shape's explicit attributes, if the record has one.
    #[inline]
    pub(crate) fn cell(&self, position: usize) -> Option<Cell<'m>> {
        let (shape, root, _) = self.open();
        self.model.shape(shape).cell(root, position)
    }

    /// The references to it through a range of attributes.
    pub(crate) fn links(
        &self,
        attributes: std::ops::RangeInclusive<AttributeIndex>,
    ) -> impl Iterator<Item = crate::store::links::Link> + Clone + use<'m> {
        self.links_by(attributes).into_iter().flatten()
    }

    /// `None` for a constructed instance, to which nothing in the model refers.
    pub(crate) fn links_by(
        &self,
        attributes: std::ops::RangeInclusive<AttributeIndex>,
    ) -> Option<crate::store::links::Referrers<'m>> {
        let model = self.model;
        self.slot.as_constructed().is_none().then(|| {
            model
                .links()
                .to(&model.store, self.instance_id(), attributes)
        })
    }

    /// Calls `visit` with the attribute and the id of each reference in its record, faulty or not.
    #[inline]
    pub(crate) fn each_reference(&self, mut visit: impl FnMut(AttributeIndex, u64)) {
        let (shape, root, _) = self.open();
        let shape = self.model.shape(shape);
        let mut values = |list: Cell<'_>, origin: &dyn Fn(usize) -> Option<AttributeIndex>| {
            for (index, cell) in list.members().enumerate() {
                cell.references()
                    .for_each(|id| visit(origin(index).unwrap_or(NONE), id));
            }
        };
        if !shape.is_complex() {
            return values(root.bare(), &|index| {
                shape.explicit.get(index).map(|member| member.origin)
            });
        }
        for (part, cell) in (0..).zip(root.members()) {
            values(cell.inner(), &|index| {
                let member = shape
                    .explicit
                    .iter()
                    .find(|member| member.place == (part, index as u32));
                member.map(|member| member.origin)
            });
        }
    }
}

impl Shape {
    /// The value at a position of `explicit` in a record of this shape.
    #[inline]
    pub(crate) fn cell<'m>(&self, root: Cell<'m>, position: usize) -> Option<Cell<'m>> {
        if !self.is_complex() {
            return root.member(position);
        }
        let (part, index) = self.explicit[position].place;
        root.members()
            .nth(part as usize)?
            .inner()
            .member(index as usize)
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.slot == other.slot
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.slot.hash(state);
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        crate::part21::canonical::put_record(*self, &mut text);
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
