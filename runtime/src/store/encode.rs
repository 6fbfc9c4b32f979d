//! Turns owned values into words.

use express_dictionary::{Dictionary, DomainIndex, Form, Member, Shape, TypeBody};

use super::tape::{Kind, Tape};
use crate::value::Value;

/// The types that a value stands under.
#[derive(Clone, Copy)]
struct Due {
    /// That of the attribute's first declaration, which decides whether a type name is written
    /// (ISO 10303-21, 12.2.7).
    declared: DomainIndex,
    narrowed: DomainIndex,
}

impl Tape {
    /// Appends an attribute's value, with type names exactly where Part 21 has them. A value that
    /// does not fit is appended as it is, for the checker to find.
    pub fn attribute(&mut self, dictionary: &Dictionary, member: &Member, value: &Value) {
        let declared = dictionary.attribute(member.origin).domain;
        self.value(
            dictionary,
            value,
            Some(Due {
                declared,
                narrowed: member.domain,
            }),
        );
    }

    /// Appends a whole record of `shape`, calling `attribute` for each position.
    pub fn record(
        &mut self,
        dictionary: &Dictionary,
        shape: &Shape,
        mut attribute: impl FnMut(&mut Self, usize),
    ) {
        let root = self.open();
        if !shape.is_complex() {
            (0..shape.explicit.len()).for_each(|position| attribute(self, position));
            return self.close(root, shape.explicit.len());
        }
        for (part, &entity) in shape.parts.iter().enumerate() {
            self.typed(dictionary.symbols().entities[entity]);
            let mark = self.open();
            let count = shape.part(part).map(|(at, _)| attribute(self, at)).count();
            self.close(mark, count);
        }
        self.close(root, shape.parts.len());
    }

    /// Appends a value exactly as it is.
    pub fn verbatim(&mut self, dictionary: &Dictionary, value: &Value) {
        self.value(dictionary, value, None);
    }

    fn value(&mut self, dictionary: &Dictionary, value: &Value, due: Option<Due>) {
        let declared = due.map(|due| match dictionary.form(due.declared) {
            Form::Generic => dictionary.form(due.narrowed),
            form => form,
        });
        let names_types = matches!(declared, None | Some(Form::Select(_) | Form::Generic));
        let narrowed = due.map(|due| due.narrowed);
        if let (true, Some(ty)) = (
            names_types,
            narrowed.and_then(|domain| dictionary.named_type(domain)),
        ) && !matches!(dictionary.type_form(ty), Form::Select(_))
            && !matches!(value, Value::Typed(..) | Value::Null | Value::Derived)
        {
            return self.named(dictionary, dictionary.type_keyword(ty), value);
        }
        match value {
            Value::Null => self.null(),
            Value::Derived => self.derived(),
            Value::Integer(value) => self.integer(*value),
            Value::Real(value) => self.real(*value),
            Value::Logical(value) => self.logical(*value),
            Value::String(text) => self.inline(Kind::String, text),
            Value::Binary(bits) => self.inline(Kind::Binary, &bits.to_hex()),
            Value::Reference(id) => self.reference(*id),
            Value::Unreadable(text) => self.inline(Kind::Unreadable, text),
            Value::Enumeration(item) => match dictionary.symbols().find(item) {
                Some(symbol) => self.item(symbol),
                None => self.inline(Kind::UnknownItem, item),
            },
            Value::Typed(name, inner) => {
                let is_related = |domain: DomainIndex| {
                    dictionary
                        .named_type(domain)
                        .is_some_and(|ty| dictionary.type_keyword(ty) == name)
                        || dictionary
                            .type_index(name)
                            .is_some_and(|ty| dictionary.is_related(ty, domain))
                };
                match !names_types && narrowed.is_some_and(is_related) {
                    true => self.value(dictionary, inner, due),
                    false => self.named(dictionary, name, inner),
                }
            }
            Value::List(values) => {
                let element = |form: Option<Form>| match form {
                    Some(Form::Aggregate(element, _)) => Some(element),
                    _ => None,
                };
                let narrowed = element(narrowed.map(|domain| dictionary.form(domain)));
                let due = narrowed.map(|narrowed| Due {
                    declared: element(declared).unwrap_or(narrowed),
                    narrowed,
                });
                let mark = self.open();
                values
                    .iter()
                    .for_each(|value| self.value(dictionary, value, due));
                self.close(mark, values.len());
            }
        }
    }

    fn named(&mut self, dictionary: &Dictionary, name: &str, inner: &Value) {
        let Some(symbol) = dictionary.symbols().find(name) else {
            self.typed_unknown(name);
            return self.value(dictionary, inner, None);
        };
        let ty = dictionary.symbols().get(symbol).ty;
        self.typed(ty.map_or(symbol, |ty| dictionary.symbols().types[ty]));
        let due = ty.and_then(|ty| match dictionary.type_data(ty).body {
            TypeBody::Defined(domain) => Some(Due {
                declared: domain,
                narrowed: domain,
            }),
            _ => None,
        });
        self.value(dictionary, inner, due);
    }
}
