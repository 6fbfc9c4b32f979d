//! One instance of a population: what it is, and where its values lie.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use express_dictionary::{AttributeIndex, Dictionary, EntityIndex, Member, Shape};
use express_host::spelling::did_you_mean;

use super::links::{ANY_VALUE, Link, Referrers};
use super::{Population, fault};
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::issue::Issue;
use crate::store::tape::Cell;
use crate::store::{ShapeIndex, Slot};

/// An instance, with its values as they stand. The public `Instance` adds what needs evaluation.
#[derive(Clone, Copy)]
pub(crate) struct Handle<'m> {
    pub population: &'m Population,
    pub slot: Slot,
}

impl<'m> Handle<'m> {
    #[inline(always)]
    pub fn new(population: &'m Population, slot: Slot) -> Self {
        Self { population, slot }
    }

    #[inline]
    pub fn id(&self) -> u64 {
        match self.slot.as_constructed() {
            None => self.population.store.record(self.slot).id,
            Some(_) => 0,
        }
    }

    pub fn type_name(&self) -> Cow<'m, str> {
        let (dictionary, shape) = (self.dictionary(), self.shape());
        match *shape.leaves {
            [only] if !shape.parts.contains(&EntityIndex::NONE) => {
                Cow::Borrowed(&dictionary.entity_data(only).name)
            }
            [] if !shape.is_complex() => Cow::Borrowed(self.root().keyword(dictionary)),
            _ => {
                let parts = shape.parts.iter().zip(self.root().members());
                let specific = parts.filter(|(entity, _)| {
                    **entity == EntityIndex::NONE || shape.leaves.contains(entity)
                });
                Cow::Owned(
                    specific
                        .map(|(_, part)| part.keyword(dictionary))
                        .collect::<Vec<_>>()
                        .join("+"),
                )
            }
        }
    }

    pub fn line(&self) -> Option<u64> {
        let segment = self.population.store.segments.get(self.slot.segment())?;
        let offset = segment.offset(&segment.records[self.slot.position()])?;
        Some(self.population.text.line(offset))
    }

    /// How messages name it: `#12 Name`.
    pub fn label(&self) -> String {
        match self.slot.as_constructed() {
            None => format!("#{} {}", self.id(), self.type_name()),
            Some(_) => format!("a constructed {}", self.type_name()),
        }
    }

    #[inline(always)]
    pub fn dictionary(&self) -> &'m Dictionary {
        &self.population.dictionary
    }

    /// Its shape, its values, and whether they must be checked before they are read.
    #[inline(always)]
    pub fn open(&self) -> (ShapeIndex, Cell<'m>, bool) {
        match self.population.store.segments.get(self.slot.segment()) {
            Some(segment) => {
                let record = &segment.records[self.slot.position()];
                (
                    record.shape,
                    segment.root(record, &self.population.text),
                    record.suspect,
                )
            }
            None => self.open_constructed(),
        }
    }

    #[inline(never)]
    fn open_constructed(&self) -> (ShapeIndex, Cell<'m>, bool) {
        let (shape, root) = self
            .population
            .computed
            .get(self.slot.as_constructed().unwrap_or_default());
        (shape, root, true)
    }

    #[inline]
    pub fn shape_index(&self) -> ShapeIndex {
        match self.slot.as_constructed() {
            None => self.population.store.record(self.slot).shape,
            Some(index) => self.population.computed.get(index).0,
        }
    }

    #[inline]
    pub fn shape(&self) -> &'m Shape {
        self.population.shape(self.shape_index())
    }

    #[inline]
    pub fn root(&self) -> Cell<'m> {
        self.open().1
    }

    #[inline]
    pub fn is_suspect(&self) -> bool {
        self.open().2
    }

    /// The unchecked value at a position of its shape's explicit attributes, if the record has one.
    #[inline]
    pub fn cell(&self, position: usize) -> Option<Cell<'m>> {
        let (shape, root, _) = self.open();
        root.attribute(self.population.shape(shape), position)
    }

    /// Like [`Self::cell`], but `None` too if the value may be that of another attribute.
    #[inline]
    pub fn certain_cell(&self, position: usize) -> Option<Cell<'m>> {
        self.cell(position).filter(|_| !self.is_uncertain(position))
    }

    /// The references to it through a range of attributes.
    pub fn links(
        &self,
        attributes: RangeInclusive<AttributeIndex>,
    ) -> impl Iterator<Item = Link> + Clone + use<'m> {
        self.links_by(attributes).into_iter().flatten()
    }

    /// `None` for a constructed instance, to which nothing in the model refers.
    pub fn links_by(&self, attributes: RangeInclusive<AttributeIndex>) -> Option<Referrers<'m>> {
        let Self { population, slot } = *self;
        let find = || {
            population
                .links()
                .to(&population.store, self.id(), attributes)
        };
        slot.as_constructed().is_none().then(find)
    }

    /// Calls `visit` with the attribute and the id of each reference in its record, faulty or not.
    #[inline]
    pub fn each_reference(&self, mut visit: impl FnMut(AttributeIndex, u64)) {
        let (shape, root, is_suspect) = self.open();
        let shape = self.population.shape(shape);
        let mut values = |list: Cell<'_>, position: &dyn Fn(usize) -> Option<usize>| {
            for (index, cell) in list.members().enumerate() {
                if cell.may_refer() {
                    let attribute = position(index)
                        .filter(|&at| !(is_suspect && self.is_uncertain(at)))
                        .and_then(|at| shape.explicit.get(at))
                        .map_or(AttributeIndex::NONE, |member| member.origin);
                    cell.references().for_each(|id| visit(attribute, id));
                }
            }
        };
        if !shape.is_complex() {
            return values(root.bare(), &Some);
        }
        for (part, cell) in root.members().enumerate() {
            values(cell.inner(), &|index| {
                shape.part(part).nth(index).map(|(at, _)| at)
            });
        }
    }

    pub fn member_named(&self, name: &str) -> Result<&'m Member> {
        let dictionary = self.dictionary();
        self.shape().find(dictionary, name).map_err(|candidates| {
            let qualified = |member: &&Member| {
                let attribute = dictionary.attribute(member.attribute);
                format!(
                    "{}.{}",
                    dictionary.entity_data(attribute.entity).name,
                    attribute.name
                )
            };
            let text = match candidates
                .iter()
                .map(qualified)
                .collect::<Vec<_>>()
                .join(" or ")
            {
                choices if choices.is_empty() => {
                    let names = self
                        .shape()
                        .members()
                        .map(|it| dictionary.attribute(it.attribute).name.as_str());
                    format!("has no attribute {name}{}", did_you_mean(name, names))
                }
                choices => format!("has several attributes {name}; ask for {choices}"),
            };
            self.error(ErrorKind::NotFound, &text)
        })
    }

    pub fn member(&self, origin: AttributeIndex) -> Result<&'m Member> {
        self.shape().member(origin).ok_or_else(|| {
            self.error(
                ErrorKind::WrongEntity,
                &format!(
                    "has no attribute {}",
                    self.dictionary().attribute(origin).name
                ),
            )
        })
    }

    /// An error whose message goes on from the instance's name.
    pub fn error(&self, kind: ErrorKind, text: &str) -> Error {
        Error::new(kind, format!("{} {text}", self.label())).about(Some(self.id()), self.line())
    }

    /// The instances that refer to it, each once and in order.
    pub fn referrers(&self) -> Vec<Slot> {
        let mut slots: Vec<_> = self.links(ANY_VALUE).map(|(_, slot)| slot).collect();
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    pub fn faults(&self) -> Vec<Issue> {
        match self.is_suspect() {
            true => fault::all(*self),
            false => Vec::new(),
        }
    }
}
