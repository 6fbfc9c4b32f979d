//! Intra-doc links to generated items.

use express_parser::schema::{AttributeId, AttributeKind, Declaration, EntityId, Named, Type};

use super::Docs;
use crate::prose::{Writer, code};

/// Where a doc comment stands, which decides the paths in its links.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// The module's root.
    Root,
    /// The module of views.
    Views,
    /// A page this many modules below the root.
    Page(usize),
}

/// Makes the links of one doc comment.
#[derive(Clone, Copy)]
pub(super) struct Links<'a> {
    pub docs: &'a Docs<'a>,
    pub scope: Scope,
}

impl Links<'_> {
    /// The path of something at the module's root.
    pub fn path(self, from_root: &str) -> String {
        match self.scope {
            Scope::Root => from_root.to_owned(),
            Scope::Views => match from_root.strip_prefix("view::") {
                Some(view) => view.to_owned(),
                None => format!("super::{from_root}"),
            },
            Scope::Page(depth) => "super::".repeat(depth) + from_root,
        }
    }

    fn link(self, label: &str, from_root: &str) -> String {
        match self.path(from_root) {
            path if path == label => format!("[`{label}`]"),
            path => format!("[`{label}`]({path})"),
        }
    }

    /// An entity or a type; only its name, if it is not generated.
    pub fn to(self, named: Named) -> String {
        match self.docs.names.item(named) {
            Some(name) => self.link(name, name),
            None => code(self.docs.unit.name_of(named)),
        }
    }

    pub fn entity(self, entity: EntityId) -> String {
        self.to(Named::Entity(entity))
    }

    pub fn view(self, named: Named) -> Option<String> {
        let view = self.docs.names.view(named)?;
        Some(self.link(&view, &format!("view::{view}")))
    }

    /// The method that reads an attribute of an entity.
    pub fn method(self, label: &str, entity: EntityId, attribute: AttributeId) -> String {
        match self.docs.names.method(entity, attribute) {
            Some((view, method)) => self.link(label, &format!("view::{view}::{method}")),
            None => code(label),
        }
    }

    /// An attribute's field, or else its method.
    pub fn attribute(self, label: &str, entity: EntityId, attribute: AttributeId) -> String {
        let names = &self.docs.names;
        let field = match self.docs.unit[attribute].kind {
            AttributeKind::Explicit => names
                .item(Named::Entity(entity))
                .zip(names.field(entity, attribute)),
            _ => None,
        };
        match field {
            Some((item, field)) => format!("[`{label}`](field@{}::{field})", self.path(item)),
            None => self.method(label, entity, attribute),
        }
    }

    /// A type as EXPRESS spells it, with the declaration in it linked.
    pub fn type_text(self, optional: bool, ty: &Type) -> String {
        let unit = self.docs.unit;
        let optional = if optional { "OPTIONAL " } else { "" };
        let text = format!("{optional}{}", unit.type_text(ty));
        let Some(named) = named_in(ty) else {
            return code(&text);
        };
        match text.strip_suffix(unit.name_of(named)).map(str::trim_end) {
            Some("") | None => self.to(named),
            Some(before) => format!("{} {}", code(before), self.to(named)),
        }
    }

    /// An attribute's declaration, without its name.
    pub fn declared_type(self, attribute: AttributeId) -> String {
        let unit = self.docs.unit;
        let declared = &unit[attribute];
        let ty = self.type_text(declared.optional, &declared.ty);
        match declared.kind {
            AttributeKind::Inverse { entity, attribute } => {
                format!(
                    "{ty} `FOR` {}",
                    self.attribute(&unit[attribute].name, entity, attribute)
                )
            }
            _ => ty,
        }
    }

    /// Writes prose, in which a lone attribute name is one of `about`.
    pub fn prose<T>(self, about: Option<EntityId>, write: impl FnOnce(Writer<'_>) -> T) -> T {
        write(Writer {
            link: &|name| self.mention(name, about),
            figures: self.docs.figures.as_deref(),
        })
    }

    /// The link for `wall`, `wall.height`, `SELF\wall.height` or `height`.
    fn mention(self, text: &str, about: Option<EntityId>) -> Option<String> {
        let unit = self.docs.unit;
        let attribute = |entity, name: &str| {
            unit.find_attribute(entity, name)
                .filter(|&id| unit[id].name == name)
        };
        let text = text.strip_prefix("SELF\\").unwrap_or(text);
        if let Some((entity, name)) = text.split_once('.') {
            let entity = unit.find_entity(entity)?;
            return Some(self.attribute(text, entity, attribute(entity, name)?));
        }
        if let Some((entity, own)) =
            about.and_then(|entity| Some((entity, attribute(entity, text)?)))
        {
            return Some(self.attribute(text, entity, own));
        }
        named(unit.find(text)?).map(|named| self.to(named))
    }
}

/// The declaration that a type names, inside any aggregates.
pub(super) fn named_in(mut ty: &Type) -> Option<Named> {
    loop {
        match ty {
            Type::Aggregate(aggregate) => ty = &aggregate.element,
            Type::Entity(id) => return Some(Named::Entity(*id)),
            Type::Defined(id) => return Some(Named::Type(*id)),
            _ => return None,
        }
    }
}

/// A declaration, if it is one that becomes a Rust type.
pub(super) fn named(declaration: Declaration) -> Option<Named> {
    match declaration {
        Declaration::Entity(id) => Some(Named::Entity(id)),
        Declaration::Type(id) => Some(Named::Type(id)),
        _ => None,
    }
}
