//! Reads an element that is, or holds, one value. Each function appends exactly one value.

use express_dictionary::{Dictionary, EntityIndex, Form, Shape, TypeIndex};

use super::Reader;
use super::element::Element;
use crate::error::ErrorKind;
use crate::store::MAX_NESTING;
use crate::store::tape::{Kind, Target};
use crate::xml::notes::Note;
use crate::xml::types::Due;
use crate::xml::{COMPLEX, ROW, WRAPPER};

/// What XML Schema's own types are called in a wrapper.
const BARE_TYPES: [&str; 8] = [
    "double",
    "long",
    "integer",
    "decimal",
    "string",
    "boolean",
    "logical",
    "hexBinary",
];

impl<'t> Reader<'t> {
    /// The value of an attribute's element, or the content of a wrapper.
    pub(super) fn value(&mut self, element: &Element<'t>, due: Due) {
        match due.form {
            Form::Aggregate(..) => self.list(element, due, false),
            Form::Entity(entity) if self.is_instance(element, entity, false) => {
                let target: Target = self.instance_in_place(element, due.form);
                self.reference(target);
            }
            Form::Entity(_) => self.only_child(due),
            _ if due.is_simple() || !self.is_marked_instance(element) => self.content(element, due),
            _ => match self.type_named(element.type_name) {
                Some(ty) => self.typed(element, ty),
                None => {
                    let target: Target = self.instance_in_place(element, due.form);
                    self.reference(target);
                }
            },
        }
    }

    #[inline]
    fn content(&mut self, element: &Element<'t>, due: Due) {
        if !element.reference.is_empty() {
            let target: Target = self.instance(element, None);
            return self.reference(target);
        }
        match self.text() {
            None => self.only_child(due),
            // Text at which the file breaks off may be part of a number.
            Some(_) if self.cursor.has_ended => self.words.null(),
            Some(text) if text.is_empty() && element.is_nil => self.words.null(),
            Some(text) => self.text_value(&text, due, element.size, element.offset),
        }
    }

    fn only_child(&mut self, due: Due) {
        let Some(child) = self.child() else {
            return self.words.null();
        };
        self.member(&child, due);
        while let Some(more) = self.child() {
            self.note(Note::Repeated(more.name), more.offset);
            self.discard(&more);
        }
    }

    /// The value of an element that is named after its entity or its type.
    pub(super) fn member(&mut self, element: &Element<'t>, due: Due) {
        if !element.reference.is_empty() {
            let target: Target = self.instance(element, None);
            return self.reference(target);
        }
        if due.is_simple() && self.is_usual_wrapper(element.name, due) {
            return self.content(element, due);
        }
        let entity: Option<EntityIndex> = self.entity_of(element);
        if entity.is_none() && self.wrapped(element, due) {
            return;
        }
        // A gap in an ARRAY OF OPTIONAL.
        if element.is_nil && element.id.is_empty() && !element.has_fields && self.peek().is_none() {
            self.ahead = None;
            return self.words.null();
        }
        let target: Target = self.instance(element, entity);
        self.reference(target);
    }

    /// Reads an element that names no entity, unless it seems to be an instance even so.
    fn wrapped(&mut self, element: &Element<'t>, due: Due) -> bool {
        let bare: &str = element.name.strip_suffix(WRAPPER).unwrap_or(element.name);
        let ty: Option<TypeIndex> = self.type_named(bare);
        let names_types: bool = matches!(due.form, Form::Select(_) | Form::Generic);
        let is_wrapper: bool = bare.len() < element.name.len();
        let has_marks: bool =
            element.has_fields || !element.id.is_empty() || element.name == COMPLEX;
        match ty {
            Some(ty) if names_types => self.typed(element, ty),
            None if !is_wrapper && (has_marks || matches!(due.form, Form::Entity(_))) => {
                return false;
            }
            None if names_types => self.unknown_typed(bare),
            _ if matches!(due.form, Form::Entity(_)) => self.content(element, due),
            _ => {
                let item: &str = bare.strip_prefix(ROW).unwrap_or(bare);
                if ty.is_none() && !BARE_TYPES.contains(&item) && !due.is_aggregate() {
                    self.note(Note::UnknownWrapper(element.name), element.offset);
                }
                self.value(element, due);
            }
        }
        true
    }

    #[inline]
    fn is_usual_wrapper(&self, name: &str, due: Due) -> bool {
        let name: &str = name.strip_suffix(WRAPPER).unwrap_or(name);
        let domains = &self.dictionary.data().domains;
        match domains
            .get(due.domain)
            .and_then(|_| self.dictionary.named_type(due.domain))
        {
            Some(ty) => self.dictionary.type_data(ty).name == name,
            None => BARE_TYPES.contains(&name),
        }
    }

    pub(super) fn type_named(&self, name: &str) -> Option<TypeIndex> {
        self.symbol(name.strip_suffix(WRAPPER).unwrap_or(name))?.ty
    }

    fn typed(&mut self, element: &Element<'t>, ty: TypeIndex) {
        let due: Due = Due::inside(self.dictionary, ty);
        let element: Element<'t> = Element {
            type_name: "",
            id: "",
            ..*element
        };
        // The name of a nested select adds nothing to the value inside.
        if matches!(due.form, Form::Select(_)) {
            return self.content(&element, due);
        }
        let start: usize = self.words.0.len();
        self.words.typed(self.dictionary.symbols().types[ty]);
        self.nested(element.offset, |reader| reader.value(&element, due));
        if self.words.is_null_from(start + 1) {
            self.words.0.remove(start);
        }
    }

    #[cold]
    fn unknown_typed(&mut self, name: &str) {
        self.piece.misfits += 1;
        self.words.typed_unknown(&super::unknown::keyword(name));
        match self.text() {
            Some(text) => self.words.inline(Kind::String, &text),
            None => self.gathered(),
        }
    }

    /// Runs `read` one level further inside a value.
    #[inline]
    pub(super) fn nested(&mut self, offset: usize, read: impl FnOnce(&mut Self)) {
        self.owner.nesting += 1;
        if self.owner.nesting > MAX_NESTING {
            let message: String = format!("values nest more than {MAX_NESTING} deep");
            self.cursor.fail(ErrorKind::Limit, message, offset);
        }
        read(self);
        self.owner.nesting -= 1;
    }

    #[inline]
    pub(super) fn reference(&mut self, target: Target) {
        match target {
            Target::Id(id) => self.words.reference(id),
            Target::Constructed(index) => self.words.constructed(index),
        }
    }

    #[inline]
    pub(super) fn is_marked_instance(&self, element: &Element<'t>) -> bool {
        !element.reference.is_empty() || !element.type_name.is_empty() || element.has_fields
    }

    /// Whether the element of an attribute is an `entity` itself, and does not hold one.
    #[inline]
    pub(super) fn is_instance(
        &mut self,
        element: &Element<'t>,
        entity: EntityIndex,
        is_many: bool,
    ) -> bool {
        if self.is_marked_instance(element) {
            return true;
        }
        let (dictionary, is_default): (&Dictionary, bool) = (self.dictionary, self.is_default);
        let Some(&child) = self.peek() else {
            return !is_many && !element.is_nil && (!is_default || !element.id.is_empty());
        };
        if is_default && !child.reference.is_empty() && element.id.is_empty() {
            return false;
        }
        let names_entity: bool = child.name == COMPLEX
            || self
                .symbol(child.name)
                .is_some_and(|it| it.entity.is_some());
        let is_attribute = || {
            dictionary
                .shape(entity)
                .find(dictionary, child.name)
                .is_ok()
        };
        match is_default || is_many {
            true => !names_entity && is_attribute(),
            false => !names_entity || is_attribute(),
        }
    }

    /// Reads the element of an attribute as the instance that it is.
    pub(super) fn instance_in_place(&mut self, element: &Element<'t>, due: Form) -> Target {
        let entity: Option<EntityIndex> = match (element.type_name, due) {
            _ if !element.reference.is_empty() => None,
            ("", Form::Entity(due)) if !self.dictionary.entity_data(due).is_abstract => Some(due),
            ("", _) => self.inferred(element, due),
            (name, _) => self.entity_named(name, element.offset),
        };
        self.instance(element, entity)
    }

    /// The most general entity that may stand here and has the names of the element, if that is one.
    #[cold]
    fn inferred(&mut self, element: &Element<'t>, due: Form) -> Option<EntityIndex> {
        let dictionary: &Dictionary = self.dictionary;
        let names: Vec<&str> = match element.has_fields {
            true => self.fields.iter().map(|field| field.name).collect(),
            false => self.peek().map(|child| child.name).into_iter().collect(),
        };
        let fits = |&entity: &EntityIndex| {
            let shape: &Shape = dictionary.shape(entity);
            let is_due: bool = match due {
                Form::Entity(due) => shape.is(due),
                Form::Select(select) => dictionary.closure(select).admits(shape),
                _ => false,
            };
            is_due
                && !dictionary.entity_data(entity).is_abstract
                && names
                    .iter()
                    .all(|name| shape.find(dictionary, name).is_ok())
        };
        let all: Vec<EntityIndex> = dictionary.data().entities.indices().filter(fits).collect();
        let is_above_all =
            |&&one: &&EntityIndex| all.iter().all(|&it| dictionary.shape(it).is(one));
        match (all.iter().find(is_above_all), due) {
            (Some(&entity), _) => {
                self.note(Note::InferredType, element.offset);
                Some(entity)
            }
            (None, Form::Entity(due)) => Some(due),
            (None, _) => None,
        }
    }
}
