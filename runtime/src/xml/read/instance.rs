//! Reads an element that is an instance, or a reference to one.

use std::ops::Range;

use express_dictionary::{AttributeKind, Dictionary, EntityIndex, Form, Member, Shape};

use super::element::{Element, Field};
use super::{Owner, Reader};
use crate::error::ErrorKind;
use crate::store::tape::{PAYLOAD_MAX, Tape, Target};
use crate::store::{Segment, ShapeIndex, Slot};
use crate::xml::inverses::Link;
use crate::xml::notes::Note;
use crate::xml::types::{Due, is_empty_if_absent};
use crate::xml::{COMPLEX, ids};

/// An attribute of the open instance.
#[derive(Clone, Copy)]
enum Found<'s> {
    /// With its index in [`Reader::places`].
    Explicit(&'s Member, usize),
    Computed(&'s Member),
    Unknown,
}

impl<'t> Reader<'t> {
    /// Reads `element` to its end, and gives the id. Without an `entity` it is a reference, a
    /// complex instance or one that the schema lacks.
    pub(super) fn instance(
        &mut self,
        element: &Element<'t>,
        entity: Option<EntityIndex>,
    ) -> Target {
        if !element.reference.is_empty() {
            self.skip_content(element);
            return self.target(element.reference, element.offset);
        }
        let id: Target = self.target(element.id, element.offset);
        let owner: Owner = Owner {
            id,
            offset: element.offset,
            nesting: 0,
        };
        let outer: Owner = std::mem::replace(&mut self.owner, owner);
        let slot: Slot = self.begin_record();
        match entity {
            Some(entity) => self.record(slot, self.dictionary.shape(entity), entity.into()),
            None => self.unusual_record(slot, element),
        }
        self.owner = outer;
        id
    }

    #[inline]
    fn target(&mut self, name: &'t str, offset: usize) -> Target {
        if let Some(number) = ids::number(name) {
            self.piece.largest = self.piece.largest.max(number);
            return Target::Id(number);
        }
        let next: u32 = self.piece.names.len() as u32;
        let index: u32 = match name {
            "" => next,
            _ => *self.known_names.entry(name).or_insert(next),
        };
        if index == PAYLOAD_MAX {
            let message: String = "the file has more instances than a model can hold".to_owned();
            self.cursor.fail(ErrorKind::Limit, message, offset);
        }
        if index == next {
            self.piece
                .names
                .push(((!name.is_empty()).then_some(name), offset));
        }
        Target::Constructed(index)
    }

    /// Takes the record's place in file order, ahead of the instances that are nested in it.
    #[inline]
    fn begin_record(&mut self) -> Slot {
        let (segments, offset) = (&mut self.piece.segments, Some(self.owner.offset));
        if !segments.last().is_some_and(|last| last.takes(offset)) {
            segments.push(Segment::at(offset));
        }
        let last: usize = segments.len() - 1;
        let slot: Slot = Slot::new(last, segments[last].records.len());
        let id: u64 = match self.owner.id {
            Target::Id(id) => id,
            Target::Constructed(index) => {
                self.piece.unnumbered.push((slot, index));
                0
            }
        };
        segments[last].push(id, ShapeIndex::UNKNOWN, offset, 0);
        slot
    }

    /// The tape on which the words of a record must now be put.
    #[inline]
    pub(super) fn end_record(segments: &mut [Segment], slot: Slot, shape: ShapeIndex) -> &mut Tape {
        let segment: &mut Segment = &mut segments[slot.segment()];
        let record = &mut segment.records[slot.position()];
        (record.shape, record.tape) = (shape, segment.tape.0.len() as u32);
        &mut segment.tape
    }

    #[cold]
    fn unusual_record(&mut self, slot: Slot, element: &Element<'t>) {
        let names = element.type_name.split_ascii_whitespace();
        let entities: Option<Vec<EntityIndex>> =
            names.map(|it| self.dictionary.entity_index(it)).collect();
        match entities.filter(|it| element.name == COMPLEX && !it.is_empty()) {
            Some(entities) => {
                let mut parts: Vec<EntityIndex> = self.dictionary.lineage(&entities);
                parts.sort_by_key(|&part| {
                    self.dictionary.entity_data(part).name.to_ascii_uppercase()
                });
                self.record(
                    slot,
                    &Shape::complex(self.dictionary, &parts),
                    ShapeIndex::COMPLEX,
                );
            }
            None => self.unknown_record(slot, element),
        }
    }

    fn record(&mut self, slot: Slot, shape: &Shape, index: ShapeIndex) {
        let (first_word, first_place): (usize, usize) = (self.words.0.len(), self.places.len());
        self.places.resize(first_place + shape.explicit.len(), 0..0);
        // After a look at the first child, the fields are that child's.
        if self.ahead.is_none() {
            for at in 0..self.fields.len() {
                self.field(self.fields[at], shape, first_place);
            }
            self.fields.clear();
        }
        while let Some(child) = self.child() {
            match self.find(child.name, shape, first_place) {
                Found::Explicit(member, place) => self.explicit(&child, member, place),
                Found::Computed(member) => self.computed(&child, member),
                Found::Unknown => {
                    self.misfit(Note::UnknownElement(child.name), child.offset);
                    self.discard(&child);
                }
            }
        }
        self.supply_empty_aggregates(shape, first_place);
        let (words, places): (&Tape, &[Range<usize>]) = (&self.words, &self.places[first_place..]);
        let tape: &mut Tape = Self::end_record(&mut self.piece.segments, slot, index);
        tape.record(self.dictionary, shape, |tape, at| {
            match places[at].clone() {
                place if place.len() == 1 => tape.0.push(words.0[place.start]),
                place if !place.is_empty() => tape.0.extend_from_slice(&words.0[place]),
                _ if shape.explicit[at].derived => tape.derived(),
                _ => tape.null(),
            }
        });
        self.words.0.truncate(first_word);
        self.places.truncate(first_place);
    }

    #[inline]
    fn supply_empty_aggregates(&mut self, shape: &Shape, first_place: usize) {
        for (place, member) in (first_place..).zip(&shape.explicit) {
            if self.places[place].is_empty()
                && is_empty_if_absent(self.dictionary, member)
                && !self.cursor.has_ended
            {
                let mark: usize = self.words.open();
                self.words.close(mark, 0);
                self.places[place] = mark - 1..mark;
                self.note(Note::MissingAggregate, self.owner.offset);
            }
        }
    }

    #[inline]
    fn find<'s>(&mut self, name: &str, shape: &'s Shape, first_place: usize) -> Found<'s> {
        let dictionary: &Dictionary = self.dictionary;
        let is_named = |member: &Member| dictionary.attribute(member.attribute).name == name;
        match shape.explicit.iter().position(is_named) {
            Some(at) => Found::Explicit(&shape.explicit[at], first_place + at),
            None => self.find_rare(name, shape, first_place),
        }
    }

    #[inline(never)]
    fn find_rare<'s>(&mut self, name: &str, shape: &'s Shape, first_place: usize) -> Found<'s> {
        let Ok(member) = shape.find(self.dictionary, name) else {
            return Found::Unknown;
        };
        let own: &str = &self.dictionary.attribute(member.attribute).name;
        if own.get(1..) != name.get(1..) && own.eq_ignore_ascii_case(name) {
            self.note(Note::LetterCase, self.offset_of(name));
        }
        match shape.position(member.origin) {
            Some(at) => Found::Explicit(member, first_place + at),
            None => Found::Computed(member),
        }
    }

    #[inline]
    fn field(&mut self, field: Field<'t>, shape: &Shape, first_place: usize) {
        let offset: usize = self.offset_of(field.name);
        match self.find(field.name, shape, first_place) {
            Found::Explicit(_, place) if !self.places[place].is_empty() => {
                self.note(Note::Repeated(field.name), offset);
            }
            Found::Explicit(member, place) => {
                let (start, text) = (self.words.0.len(), self.unescaped(field));
                let due: Due = Due::of_member(self.dictionary, member);
                if member.optional
                    && text.trim_ascii().is_empty()
                    && due.counts(self.dictionary).0 > 0
                {
                    return self.note(Note::EmptyAggregate, offset);
                }
                self.text_value(&text, due, "", offset);
                self.places[place] = start..self.words.0.len();
            }
            Found::Computed(member) if member.derived => {
                self.note(Note::Derived(field.name), offset)
            }
            _ => self.misfit(Note::UnknownAttribute(field.name), offset),
        }
    }

    fn explicit(&mut self, element: &Element<'t>, member: &Member, place: usize) {
        let due: Due = Due::of_member(self.dictionary, member);
        // One configuration has an element for each member of an aggregate of instances.
        if let Some(Due {
            form: form @ (Form::Entity(_) | Form::Select(_)),
            ..
        }) = due.member(self.dictionary)
            && !element.is_aggregate
            && (element.has_fields
                || !element.reference.is_empty()
                || !element.type_name.is_empty())
        {
            let target: Target = self.instance_in_place(element, form);
            return self.piece.links.push(Link::explicit(
                self.owner.id,
                member.origin,
                target,
                element.offset,
            ));
        }
        if !self.places[place].is_empty() {
            self.note(Note::Repeated(element.name), element.offset);
            return self.discard(element);
        }
        let start: usize = self.words.0.len();
        match due.member(self.dictionary) {
            Some(_) => self.list(element, due, member.optional),
            None => self.value(element, due),
        }
        if member.derived && self.words.is_null_from(start) {
            return self.words.0.truncate(start);
        }
        self.places[place] = start..self.words.0.len();
    }

    /// Reads an inverse attribute, whose instances get the reference back; or a derived one.
    fn computed(&mut self, element: &Element<'t>, member: &Member) {
        let AttributeKind::Inverse(entity, attribute) =
            self.dictionary.attribute(member.origin).kind
        else {
            self.note(Note::Derived(element.name), element.offset);
            return self.discard(element);
        };
        let (owner, due): (Target, Due) = (self.owner.id, Due::of_member(self.dictionary, member));
        let is_empty: bool = !self.is_marked_instance(element) && self.peek().is_none();
        if !is_empty && self.is_instance(element, entity, due.is_aggregate()) {
            let holder: Target = self.instance_in_place(element, Form::Entity(entity));
            return self
                .piece
                .links
                .push(Link::inverse(holder, attribute, owner, element.offset));
        }
        while let Some(child) = self.child() {
            let entity: Option<EntityIndex> = self.entity_of(&child);
            let holder: Target = self.instance(&child, entity);
            self.piece
                .links
                .push(Link::inverse(holder, attribute, owner, child.offset));
        }
    }
}
