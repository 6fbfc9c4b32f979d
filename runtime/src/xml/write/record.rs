//! Writes one instance: decides for each attribute where its value goes.

use std::borrow::Cow;

use express_dictionary::{AttributeIndex, AttributeKind, EntityIndex, Member, Shape};

use super::warning::Cause;
use super::{Plan, Writer};

use crate::population::{Handle, fault};
use crate::store::tape::{Cell, Kind};
use crate::xml::COMPLEX;
use crate::xml::layout::{Field, Place};
use crate::xml::types::{Due, is_empty_if_absent};

impl<'m> Plan<'m> {
    fn fields_of(&self, instance: Handle<'m>) -> Cow<'_, [Field]> {
        match self.fields.get(instance.shape_index().entity()) {
            Some(fields) => {
                Cow::Borrowed(fields.get_or_init(|| self.layout.fields(instance.shape())))
            }
            None => Cow::Owned(self.layout.fields(instance.shape())),
        }
    }

    /// Whether `target` writes an inverse attribute that says what `source` refers to through `attribute`.
    fn is_nested_in(&self, target: Handle<'m>, source: &Shape, attribute: AttributeIndex) -> bool {
        self.fields_of(target).iter().any(|field| {
            let kind: AttributeKind = self.dictionary.attribute(field.origin).kind;
            field.place != Place::Absent
                && matches!(kind, AttributeKind::Inverse(entity, own) if own == attribute && source.is(entity))
        })
    }
}

impl<'w, 'm> Writer<'w, 'm> {
    pub(super) fn record(&mut self, instance: Handle<'m>) {
        let shape: &'m Shape = instance.shape();
        (self.id, self.attribute) = (instance.id(), AttributeIndex::NONE);
        if instance.is_suspect() && !self.admit_faults(instance) {
            return self.refuse();
        }
        let name: [&str; 2] = self.start_instance(self.entity_name(shape));
        self.put(&[" id=\"i", itoa::Buffer::new().format(self.id), "\""]);
        if shape.is_complex() {
            self.complex_marks(shape);
        } else if self.dictionary.entity_data(shape.leaves[0]).is_abstract {
            self.warn(Cause::Abstract);
        }
        let fields: Cow<'_, [Field]> = self.plan.fields_of(instance);
        let values = || {
            fields
                .iter()
                .map(|field| (field, value_of(instance, field.origin)))
        };
        for (field, value) in values() {
            if let Some((member, cell)) =
                value.filter(|&(member, cell)| self.is_xml_attribute(field, member, cell))
            {
                self.attribute = field.origin;
                self.put(&[" ", &self.attribute_name(shape, member), "=\""]);
                self.tokens(cell, Due::of_member(self.dictionary, member));
                self.put(&["\""]);
            }
        }
        self.children(&name, |writer| {
            for (field, value) in values() {
                writer.attribute = field.origin;
                match value {
                    Some((member, cell)) if writer.is_xml_attribute(field, member, cell) => {}
                    Some((member, cell)) => writer.explicit(shape, field.place, member, cell),
                    None => match shape.position(field.origin) {
                        Some(at) => writer.unset(shape, &shape.explicit[at]),
                        None => writer.inverse(instance, field),
                    },
                }
            }
        });
    }

    /// A missing value and a wrong or dangling reference read back as they are. Whether the values do
    /// shows when they are written.
    #[cold]
    fn admit_faults(&mut self, instance: Handle<'m>) -> bool {
        let is_reserved = |id: u64| instance.population.reserved.contains_key(&id);
        if !instance.faults().is_empty() {
            self.warn(Cause::Fault);
        }
        fault::layout(instance).is_empty() && !instance.root().references().any(is_reserved)
    }

    /// Starts the element of an entity, or of the supertype that stands in for it, and gives its name.
    pub(super) fn start_instance<'n>(&mut self, own: [&'n str; 2]) -> [&'n str; 2]
    where
        'w: 'n,
    {
        let plan: &'w Plan<'m> = self.plan;
        let Some((_, other)) = plan.layout.stand_ins.iter().find(|it| it.0 == own[1]) else {
            self.start(&own);
            return own;
        };
        self.start(&[other, " xsi:type=\"", own[1], "\""]);
        ["", other]
    }

    pub(super) fn entity_name(&self, shape: &Shape) -> [&'m str; 2] {
        match *shape.leaves {
            [only] if !shape.is_complex() => ["", &self.dictionary.entity_data(only).name],
            _ => ["ex:", COMPLEX],
        }
    }

    #[cold]
    fn complex_marks(&mut self, shape: &Shape) {
        self.warn(Cause::Complex);
        let name = |&entity: &EntityIndex| self.dictionary.entity_data(entity).name.as_str();
        let names: Vec<&str> = shape.leaves.iter().map(name).collect();
        self.put(&[" entities=\"", &names.join(" "), "\""]);
    }

    /// Where an instance has two attributes of one name, each has its entity's before it.
    fn attribute_name(&self, shape: &Shape, member: &Member) -> Cow<'m, str> {
        let attribute = self.dictionary.attribute(member.attribute);
        let is_alike = |other: &&Member| {
            self.dictionary
                .attribute(other.attribute)
                .name
                .eq_ignore_ascii_case(&attribute.name)
        };
        match shape.members().filter(is_alike).nth(1) {
            None => Cow::Borrowed(&attribute.name),
            Some(_) => Cow::Owned(format!(
                "{}.{}",
                self.dictionary.entity_data(attribute.entity).name,
                attribute.name
            )),
        }
    }

    fn is_xml_attribute(&self, field: &Field, member: &Member, cell: Cell<'m>) -> bool {
        field.place == Place::Attribute
            && !member.derived
            && self.fits_attribute(cell, Due::of_member(self.dictionary, member))
    }

    fn explicit(&mut self, shape: &Shape, place: Place, member: &Member, cell: Cell<'m>) {
        let due: Due = Due::of_member(self.dictionary, member);
        let usual: Place = self.plan.layout.usual_element(due);
        let place: Place = match place {
            Place::Absent if !member.derived && self.is_told_by_inverses(shape, member, cell) => {
                return;
            }
            _ if place == Place::Absent || member.derived => {
                self.warn(Cause::NoPlace);
                usual
            }
            Place::Attribute if due.rows(self.dictionary).next().is_some() => {
                self.warn(Cause::UnevenRows);
                Place::Rows
            }
            Place::Attribute => {
                self.warn(Cause::AsElement);
                usual
            }
            place => place,
        };
        self.attribute_element(&self.attribute_name(shape, member), place, cell, due);
    }

    fn unset(&mut self, shape: &Shape, member: &Member) {
        if is_empty_if_absent(self.dictionary, member) {
            self.start(&[&self.attribute_name(shape, member), " xsi:nil=\"true\"/>\n"]);
        }
    }

    /// Inverses tell neither the order of a list nor that a member is there twice.
    fn is_told_by_inverses(&self, shape: &Shape, member: &Member, cell: Cell<'m>) -> bool {
        let is_nested = |cell: Cell<'m>| {
            let target: Option<Handle<'m>> = self.plan.population.follow(cell);
            target.is_some_and(|it| self.plan.is_nested_in(it, shape, member.origin))
        };
        let due: Due = Due::of_member(self.dictionary, member);
        if !due.is_aggregate() {
            return is_nested(cell);
        }
        let distinct: foldhash::HashSet<u64> = cell.references().collect();
        let count: usize = cell.members().len();
        count > 0
            && distinct.len() == count
            && (count == 1 || !due.is_ordered(self.dictionary))
            && cell.members().all(is_nested)
    }

    fn inverse(&mut self, instance: Handle<'m>, field: &Field) {
        let attribute = self.dictionary.attribute(field.origin);
        let (AttributeKind::Inverse(entity, origin), false) =
            (attribute.kind, field.place == Place::Absent)
        else {
            return;
        };
        let sources = instance
            .links(origin..=origin)
            .map(|(_, slot)| Handle::new(instance.population, slot));
        let mut sources: Vec<Handle<'m>> = sources.filter(|it| it.shape().is(entity)).collect();
        sources.dedup_by_key(|it| it.slot);
        if field.is_once && sources.len() > 1 {
            self.warn(Cause::SecondInverse);
        }
        let name: [&str; 1] = [&attribute.name];
        if field.place == Place::Value {
            return sources
                .iter()
                .for_each(|it| self.reference_in_place(&name, it.id(), entity));
        }
        if !sources.is_empty() {
            self.start(&name);
            self.children(&name, |writer| {
                sources
                    .iter()
                    .for_each(|it| writer.reference(it.id(), Some(entity)))
            });
        }
    }
}

/// An explicit attribute that is set, with its value.
#[inline]
fn value_of<'m>(instance: Handle<'m>, origin: AttributeIndex) -> Option<(&'m Member, Cell<'m>)> {
    let shape: &Shape = instance.shape();
    let position: usize = shape.position(origin)?;
    let (member, cell): (&Member, Cell<'_>) = (&shape.explicit[position], instance.cell(position)?);
    let is_unset: bool =
        cell.kind() == Kind::Null || (member.derived && cell.kind() == Kind::Derived);
    (!is_unset).then_some((member, cell))
}
