//! Where each attribute stands in the XML of a schema.
//!
//! A dictionary may hold a table of what its XSD does differently from the default:
//!
//! ```text
//! root catalogue
//! namespace urn:example:catalogue
//! Loan.Book absent
//! Book.Loans value once
//! Atlas as Book
//! ```
//!
//! A row holds for an entity and its subtypes. One for an inverse attribute nests that, after the
//! entity's own attributes. Under any root but the standard's, simple values and lists of them are
//! XML attributes, and the element of a reference is the instance. An entity for which the XSD declares
//! no element is written `as` that of a supertype, with `xsi:type`.

use std::fmt;

use express_dictionary::{AttributeIndex, AttributeKind, Dictionary, EntityIndex, Form, Shape};
use foldhash::HashMap;

use super::DEFAULT_ROOT;
use super::opening::DEFAULT_NAMESPACE;
use super::types::Due;

/// The form that an attribute has in XML.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// An XML attribute.
    Attribute,
    /// An element that is the value: text, or an instance.
    Value,
    /// An element with a child for each value. A list of lists is flat.
    Holder,
    /// An element with a child for each inner list.
    Rows,
    /// The XSD leaves it out.
    Absent,
}

impl Place {
    const NAMES: [(Self, &str); 5] = [
        (Self::Attribute, "attribute"),
        (Self::Value, "value"),
        (Self::Holder, "holder"),
        (Self::Rows, "rows"),
        (Self::Absent, "absent"),
    ];
}

/// An explicit attribute, or an inverse one that is nested.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    /// Its first declaration.
    pub origin: AttributeIndex,
    /// Its form.
    pub place: Place,
    /// Whether the XSD allows an inverse attribute only one instance.
    pub is_once: bool,
}

/// The end of a row.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = Place::NAMES.iter().filter(|it| it.0 == self.place);
        names.try_for_each(|it| f.write_str(it.1))?;
        f.write_str(if self.is_once { " once" } else { "" })
    }
}

/// A table, read for one dictionary.
#[derive(Debug)]
pub struct Layout<'d> {
    dictionary: &'d Dictionary,
    pub(super) root: String,
    pub(super) namespace: String,
    rows: HashMap<EntityIndex, Vec<Field>>,
    /// The name of each entity that has no element, and that of the supertype whose element it takes.
    pub(super) stand_ins: Vec<(String, String)>,
}

impl<'d> Layout<'d> {
    pub(super) fn of(dictionary: &'d Dictionary) -> Self {
        Self::parse(dictionary, &dictionary.data().xml)
    }

    /// Passes over rows whose names the dictionary lacks, so that a subset can use its schema's table.
    pub fn parse(dictionary: &'d Dictionary, table: &str) -> Self {
        let mut layout: Self = Self {
            dictionary,
            root: DEFAULT_ROOT.to_owned(),
            namespace: format!("{DEFAULT_NAMESPACE}{}", dictionary.name()),
            rows: HashMap::default(),
            stand_ins: Vec::new(),
        };
        for line in table.lines() {
            match Vec::from_iter(line.split_whitespace())[..] {
                ["root", root] => root.clone_into(&mut layout.root),
                ["namespace", namespace] => namespace.clone_into(&mut layout.namespace),
                [name, "as", other] => layout.stand_ins.push((name.into(), other.into())),
                [name, place, ref rest @ ..] => _ = layout.add_row(name, place, rest == ["once"]),
                _ => {}
            }
        }
        layout
    }

    fn add_row(&mut self, name: &str, place: &str, is_once: bool) -> Option<()> {
        let entity: EntityIndex = self.dictionary.entity_index(name.split_once('.')?.0)?;
        let origin: AttributeIndex = self
            .dictionary
            .shape(entity)
            .find(self.dictionary, name)
            .ok()?
            .origin;
        let place: Place = Place::NAMES.iter().find(|it| it.1 == place)?.0;
        self.rows.entry(entity).or_default().push(Field {
            origin,
            place,
            is_once,
        });
        Some(())
    }

    pub(super) fn is_default(&self) -> bool {
        self.root == DEFAULT_ROOT
    }

    /// The attributes of a shape, in the order of their elements.
    pub fn fields(&self, shape: &Shape) -> Vec<Field> {
        let mut fields: Vec<Field> = Vec::new();
        for entity in &shape.entities {
            for &origin in &self.dictionary.entity_data(*entity).attributes {
                let attribute = self.dictionary.attribute(origin);
                if attribute.origin == origin && attribute.kind == AttributeKind::Explicit {
                    let place: Place = self.usual_place(Due::of(self.dictionary, attribute.domain));
                    fields.push(Field {
                        origin,
                        place,
                        is_once: false,
                    });
                }
            }
            for &row in self.rows.get(entity).into_iter().flatten() {
                match fields.iter_mut().find(|it| it.origin == row.origin) {
                    Some(field) => *field = row,
                    None => fields.push(row),
                }
            }
        }
        fields
    }

    fn usual_place(&self, due: Due) -> Place {
        match !self.is_default() && due.leaf(self.dictionary).is_simple() {
            true => Place::Attribute,
            false => self.usual_element(due),
        }
    }

    pub(super) fn usual_element(&self, due: Due) -> Place {
        match due.is_simple() || (!self.is_default() && matches!(due.form, Form::Entity(_))) {
            true => Place::Value,
            false => Place::Holder,
        }
    }
}
