//! The Markdown of every generated item, from the schema, its remarks and an overlay.

mod attribute;
mod callable;
mod comment;
mod concept;
mod coverage;
mod declaration;
mod entity;
mod links;
mod options;
mod site;
mod targets;
mod text;
mod types;
mod uses;

use express_dictionary::{
    self as dictionary, AttributeIndex, EntityIndex, Member, Table, TypeIndex,
};
use express_parser::schema::{AttributeId, EntityId, Named, TypeId, Underlying, Unit};

use self::comment::{Comment, bullets, labelled};
pub use self::coverage::{Coverage, Share};
use self::links::{Links, Scope};
pub(crate) use self::options::Options;
pub use self::options::Summary;
pub(crate) use self::site::Page;
use self::site::Site;
use self::targets::Targets;
use self::uses::Uses;
use crate::overlay::Overlay;
use crate::plan::Plan;

/// What the emitter asks for each doc comment, naming items by their place in the dictionary.
pub(crate) struct Docs<'a> {
    unit: &'a Unit,
    options: &'a Options,
    overlay: &'a Overlay,
    names: Targets<'a>,
    uses: Uses<'a>,
    site: Site,
    /// The address of the folder of figures.
    figures: Option<String>,
    entities: Table<EntityIndex, EntityId>,
    types: Table<TypeIndex, TypeId>,
    attributes: Table<AttributeIndex, AttributeId>,
}

impl<'a> Docs<'a> {
    pub fn new(plan: &'a Plan<'a>, overlay: &'a Overlay) -> Self {
        let (unit, options) = (plan.unit, &plan.config.docs);
        Self {
            unit,
            options,
            overlay,
            names: Targets::new(plan),
            uses: Uses::new(unit),
            site: Site::new(overlay),
            figures: options.figures(),
            entities: unit.entities().map(|(id, _)| id).collect(),
            types: unit.types().map(|(id, _)| id).collect(),
            attributes: unit.attributes().map(|(id, _)| id).collect(),
        }
    }

    pub fn model(&self) -> String {
        let links = self.links(Scope::Root);
        let mut comment = Comment::default();
        comment.block(&format!(
            "The instances of one file of the schema `{}`.",
            self.unit.name()
        ));
        comment.block(
            "Start with [`open`](Self::open) or [`new`](Self::new). Then `all` and `get` give \
             [views](view), `add` and `edit` take the structs, and `save` writes the file.",
        );
        let roots = self.unit.entities().filter(|(id, entity)| {
            entity.supertypes.is_empty()
                && !entity.subtypes.is_empty()
                && self.has(Named::Entity(*id))
        });
        comment.block(&bullets([labelled(
            "Roots of the hierarchies",
            roots.map(|(id, _)| links.entity(id)),
        )]));
        comment.finish()
    }

    pub fn view_module(&self) -> String {
        "Views, which read instances in place.\n\n\
         A view is `Copy`, allocates nothing, and derefs to the view of its first supertype. \
         Its struct's page describes the entity."
            .into()
    }

    /// An entity's struct, or a type.
    pub fn declaration(&self, named: dictionary::Named) -> String {
        match self.id(named) {
            Named::Entity(id) => self.entity_page(id),
            Named::Type(id) => self.type_page(id),
        }
    }

    /// The view of an entity or a select.
    pub fn view(&self, named: dictionary::Named) -> String {
        match self.id(named) {
            Named::Entity(id) => self.view_page(id),
            select => self.select_view_page(select),
        }
    }

    pub fn constructor(&self, _entity: EntityIndex) -> String {
        "Takes the mandatory attributes, and leaves the optional ones unset.".into()
    }

    /// A field of an entity's struct, which may be inherited.
    pub fn field(&self, entity: EntityIndex, member: &Member) -> String {
        let (entity, attribute) = (self.entities[entity], self.attributes[member.attribute]);
        match self.unit[attribute].entity == entity {
            true => self.attribute_in_full(self.links(Scope::Root), attribute),
            false => self.inherited_field(entity, attribute),
        }
    }

    /// A method of an entity's view.
    pub fn accessor(&self, _entity: EntityIndex, member: &Member) -> String {
        self.attribute_in_full(self.links(Scope::Views), self.attributes[member.attribute])
    }

    pub fn item(&self, enumeration: TypeIndex, position: usize) -> String {
        match &self.unit[self.types[enumeration]].underlying {
            Underlying::Enumeration(enumeration) => self.item_text(&enumeration.items[position]),
            _ => unreachable!("only an enumeration has items"),
        }
    }

    /// A variant of a select, of its view, or of an enum of subtypes.
    pub fn variant(&self, leaf: dictionary::Named, in_view_module: bool) -> String {
        self.variant_text(self.id(leaf), in_view_module)
    }

    fn id(&self, named: dictionary::Named) -> Named {
        match named {
            dictionary::Named::Entity(index) => Named::Entity(self.entities[index]),
            dictionary::Named::Type(index) => Named::Type(self.types[index]),
        }
    }

    fn has(&self, named: Named) -> bool {
        self.names.item(named).is_some()
    }

    fn links(&self, scope: Scope) -> Links<'_> {
        Links { docs: self, scope }
    }

    /// The line for each page that shows the overlay's prose.
    fn notice(&self) -> String {
        self.options
            .notice
            .as_ref()
            .map_or_else(String::new, |notice| format!("<small>{notice}</small>"))
    }
}
