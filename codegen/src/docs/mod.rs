//! The Markdown of every generated item.

use express_runtime::__codegen::{EntityIndex, Member, Named, TypeIndex};

use crate::Error;
use crate::plan::Plan;

pub(crate) struct Docs<'a> {
    plan: &'a Plan<'a>,
}

impl<'a> Docs<'a> {
    pub fn new(plan: &'a Plan<'a>, _warnings: &mut Vec<String>) -> Result<Self, Error> {
        Ok(Self { plan })
    }

    pub fn model(&self) -> String {
        format!(
            "The instances of one file of the schema `{}`.",
            self.plan.unit.name()
        )
    }

    pub fn view_module(&self) -> String {
        "Views, which read instances in place.".into()
    }

    /// An entity's struct, or a type.
    pub fn declaration(&self, named: Named) -> String {
        format!("`{}`", self.plan.dictionary.name_of(named))
    }

    /// The view of an entity or a select.
    pub fn view(&self, named: Named) -> String {
        format!(
            "A [`{0}`](super::{0}), read in place.",
            self.plan.names.of(named)
        )
    }

    pub fn constructor(&self, _entity: EntityIndex) -> String {
        "Takes the mandatory attributes, and leaves the optional ones unset.".into()
    }

    /// A field of an entity's struct, which may be inherited.
    pub fn field(&self, _entity: EntityIndex, member: &Member) -> String {
        let dictionary = self.plan.dictionary;
        format!(
            "`{} : {}`",
            dictionary.attribute(member.attribute).name,
            dictionary.domain_text(member.domain)
        )
    }

    /// A method of an entity's view.
    pub fn accessor(&self, entity: EntityIndex, member: &Member) -> String {
        self.field(entity, member)
    }

    pub fn item(&self, _enumeration: TypeIndex, _position: usize, item: &str) -> String {
        format!("`{item}`")
    }

    /// A variant of a select, of its view, or of an enum of subtypes.
    pub fn variant(&self, leaf: Named, _in_view_module: bool) -> String {
        self.declaration(leaf)
    }
}
