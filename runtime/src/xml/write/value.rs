//! Writes values as elements.

use express_dictionary::{AggregateKind, Domain, EntityIndex, Form, Named, Shape, TypeIndex};

use super::Writer;
use super::warning::Cause;
use crate::store::tape::{Cell, Kind};
use crate::xml::layout::Place;
use crate::xml::types::Due;
use crate::xml::{ROW, WRAPPER};

/// The name of an element, in pieces.
type Name<'n> = [&'n str; 3];

impl<'m> Writer<'_, 'm> {
    pub(super) fn attribute_element(&mut self, name: &str, place: Place, cell: Cell<'m>, due: Due) {
        match (due.form, cell.id()) {
            (Form::Entity(entity), Some(id)) if place == Place::Value => {
                self.reference_in_place(&[name], id, entity)
            }
            (Form::Aggregate(..), _) => self.list(&[name], cell, due, place == Place::Rows),
            _ if due.is_simple() => self.text_element(&[name], cell, due),
            _ => {
                self.start(&[name]);
                self.children(&[name], |writer| writer.member(cell, due));
            }
        }
    }

    pub(super) fn reference_in_place(&mut self, name: &[&str], id: u64, due: EntityIndex) {
        self.start(name);
        if let Some(["", own]) = self.name_of_target(id)
            && own != self.dictionary.entity_data(due).name
        {
            self.put(&[" xsi:type=\"", own, "\""]);
        }
        self.end_reference(id);
    }

    pub(super) fn reference(&mut self, id: u64, due: Option<EntityIndex>) {
        let name = |due: EntityIndex| ["", self.dictionary.entity_data(due).name.as_str()];
        let name: Option<[&str; 2]> = self.name_of_target(id).or(due.map(name));
        self.start_instance(name.unwrap_or(["ex:", "Entity"]));
        self.end_reference(id);
    }

    fn name_of_target(&self, id: u64) -> Option<[&'m str; 2]> {
        let shape: &Shape = self.plan.population.find(id)?.shape();
        Some(self.entity_name(shape))
    }

    fn end_reference(&mut self, id: u64) {
        self.put(&[
            " ref=\"i",
            itoa::Buffer::new().format(id),
            "\" xsi:nil=\"true\"/>\n",
        ]);
    }

    /// An element that is named after the value's entity or type.
    fn member(&mut self, cell: Cell<'m>, due: Due) {
        match (due.form, cell.id()) {
            (Form::Entity(entity), Some(id)) => self.reference(id, Some(entity)),
            (Form::Select(_) | Form::Generic | Form::GenericEntity, Some(id)) => {
                self.reference(id, None)
            }
            (Form::Select(_) | Form::Generic, None) => self.typed(cell, due),
            (Form::Aggregate(..), _) => self.row(cell, due),
            _ if due.is_simple() => self.text_element(&self.wrapper(due), cell, due),
            _ => self.refuse(),
        }
    }

    fn typed(&mut self, cell: Cell<'m>, select: Due) {
        let symbol = cell.symbol().filter(|_| cell.kind() == Kind::Typed);
        let Some(ty) = symbol.and_then(|it| self.dictionary.symbols().get(it).ty) else {
            return self.refuse();
        };
        let (name, due): (Name<'m>, Due) = (self.type_name(ty), Due::inside(self.dictionary, ty));
        if matches!(due.form, Form::Select(_)) {
            return self.member(cell.inner(), select);
        }
        if let Form::Select(select) = select.form
            && !self
                .dictionary
                .closure(select)
                .leaves
                .contains(&Named::Type(ty))
        {
            self.warn(Cause::Specialised);
        }
        match due.is_aggregate() {
            true => self.aggregate(&name, cell.inner(), due),
            false => self.text_element(&name, cell.inner(), due),
        }
    }

    /// An aggregate that is no attribute's whole value: as text, where the configuration has that.
    fn aggregate(&mut self, name: &[&str], cell: Cell<'m>, due: Due) {
        let is_flat: bool = due.member(self.dictionary).is_some_and(Due::is_simple);
        match is_flat && !self.plan.layout.is_default() {
            true if self.fits_attribute(cell, due) => return self.text_element(name, cell, due),
            true => self.warn(Cause::AsElement),
            false => {}
        }
        self.list(name, cell, due, true);
    }

    fn row(&mut self, cell: Cell<'m>, due: Due) {
        let leaf: Due = due.leaf(self.dictionary);
        let name: &str = match self.dictionary.data().domains.get(leaf.domain) {
            Some(&Domain::Named(named)) => self.dictionary.name_of(named),
            _ => self.wrapper(leaf)[1],
        };
        self.aggregate(&[ROW, name, WRAPPER], cell, due);
    }

    /// An element with a child for each member; or if the inner lists are alike, for each of theirs.
    fn list(&mut self, name: &[&str], cell: Cell<'m>, due: Due, has_rows: bool) {
        let (Some(member), Kind::List) = (due.member(self.dictionary), cell.kind()) else {
            return self.refuse();
        };
        self.check_bounds(cell, due);
        self.start(name);
        if self.plan.layout.is_default() {
            self.put(&[" ex:cType=\"", &self.kinds(due), "\""]);
        }
        let count: usize = cell.members().len();
        let leaf: Option<Due> = member
            .member(self.dictionary)
            .filter(|_| !has_rows && count > 0);
        let length: usize = cell.members().next().map_or(0, |row| row.members().len());
        let is_even: bool = length > 0 && cell.members().all(|row| row.members().len() == length);
        match leaf {
            Some(leaf) if is_even && !leaf.is_aggregate() => {
                self.put(&[&format!(" ex:arraySize=\"{count} {length}\"")]);
                return self.children(name, |writer| {
                    for row in cell.members() {
                        writer.check_bounds(row, member);
                        writer.members(row, member);
                    }
                });
            }
            Some(_) => self.warn(Cause::UnevenRows),
            // Some exporters write an empty element for an aggregate that is not set.
            None if count == 0 && due.counts(self.dictionary).0 > 0 => {
                self.put(&[" ex:arraySize=\"0\""])
            }
            None => {}
        }
        self.children(name, |writer| writer.members(cell, due));
    }

    fn members(&mut self, list: Cell<'m>, due: Due) {
        let Form::Aggregate(element, has_gaps) = due.form else {
            return self.refuse();
        };
        let member: Due = Due::of(self.dictionary, element);
        for cell in list.members() {
            if has_gaps && cell.kind() == Kind::Null {
                self.start(&self.wrapper(member));
                self.put(&[" xsi:nil=\"true\"/>\n"]);
            } else {
                self.member(cell, member);
            }
        }
    }

    /// The value of `cType`: the kind of each level of an aggregate.
    fn kinds(&self, due: Due) -> String {
        let kind = |due: Due| match due.expression(self.dictionary) {
            Some(Domain::Aggregate(of)) => {
                let kind: &str = match of.kind {
                    AggregateKind::Array => "array",
                    AggregateKind::Bag => "bag",
                    AggregateKind::Set => "set",
                    AggregateKind::List | AggregateKind::Any => "list",
                };
                [
                    kind,
                    if of.optional { "-optional" } else { "" },
                    if of.unique { "-unique" } else { "" },
                ]
                .concat()
            }
            _ => String::new(),
        };
        let kinds: Vec<String> = [due]
            .into_iter()
            .chain(due.rows(self.dictionary))
            .map(kind)
            .collect();
        kinds.join(" ")
    }

    fn type_name(&self, ty: TypeIndex) -> Name<'m> {
        let suffix: &str = if self.plan.layout.is_default() {
            ""
        } else {
            WRAPPER
        };
        ["", self.dictionary.type_keyword(ty), suffix]
    }

    /// The element of a member of an aggregate.
    fn wrapper(&self, due: Due) -> Name<'m> {
        if let Some(ty) = self.dictionary.named_type(due.domain) {
            return self.type_name(ty);
        }
        let bare: &str = match due.form {
            Form::Real => "double",
            Form::Number => "decimal",
            Form::Integer => "long",
            Form::Boolean => "boolean",
            Form::Logical => "logical",
            Form::Binary => "hexBinary",
            _ => "string",
        };
        ["ex:", bare, WRAPPER]
    }
}
