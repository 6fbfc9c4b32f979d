//! The checked schema: flat tables in which every name is resolved.
//!
//! A [`Unit`] is indexed by ids (`unit[entity_id].name`). Ids count from 0 in order of declaration.
//! Names keep the spelling of their declaration. Each `remarks` field holds the text of the
//! remarks that describe the item, without their delimiters.
//!
//! The enums mirror the language of ISO 10303-11:2004, which is fixed, and so can be matched in full.

mod algorithm;
mod builtin;
mod edition;
mod entity;
mod expression;
mod ids;
pub(crate) mod layout;
mod text;
mod types;

use std::collections::HashMap;
use std::sync::OnceLock;

pub use algorithm::{
    Body, CaseAction, Constant, Function, Increment, Procedure, Repeat, Rule, Statement,
    StatementKind, Variable, VariableKind,
};
pub use builtin::{BinaryOp, Builtin, BuiltinProcedure, UnaryOp};
pub use entity::{
    Attribute, AttributeKind, Entity, Slot, SubtypeConstraint, SupertypeExpr, UniqueRule, WhereRule,
};
pub use expression::{Element, Expr, ExprKind, Interval, Qualifier, Query};
pub use ids::{
    AttributeId, ConstantId, ConstraintId, Declaration, EntityId, FunctionId, ProcedureId, RuleId,
    SchemaId, TypeId, VariableId,
};
pub use types::{
    Aggregate, AggregateKind, Bounds, DefinedType, Enumeration, Item, Named, Select, Type,
    Underlying, Width,
};

use crate::{Diagnostic, Diagnostics, Sources, Span, threads, typing};

/// Checked schemas that share one set of declarations. Only [`check`](crate::check) and
/// [`check_units`](crate::check_units) make one.
#[derive(Clone, Debug)]
pub struct Unit {
    pub(crate) root: SchemaId,
    pub(crate) tables: ids::Tables,
    /// Lower-case names of the declarations that are not local.
    pub(crate) by_name: HashMap<String, Declaration>,
    pub(crate) sources: Sources,
    pub(crate) layout: layout::Layout,
    pub(crate) notes: Vec<String>,
    /// Further names of types, which only a unit from included folders has.
    pub(crate) implied: Vec<(String, Named)>,
    /// What the resolver found.
    pub(crate) resolved: Diagnostics,
    /// That and what the type checker finds. Reading a model has no use for it.
    pub(crate) warnings: OnceLock<Diagnostics>,
}

/// A SCHEMA declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schema {
    /// Its name.
    pub name: String,
    /// Where its name stands.
    pub span: Span,
    /// The remarks that describe it.
    pub remarks: Vec<String>,
    /// The version identifier after its name.
    pub version: Option<String>,
    /// The schemas that its USE and REFERENCE clauses name.
    pub imports: Vec<SchemaId>,
    /// Every name in its scope: its own declarations in order, then what it imports.
    pub names: Vec<Binding>,
}

/// A name under which a schema sees a declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// The declaration's name, or the alias that `AS` gives it.
    pub name: String,
    /// What the name stands for.
    pub target: Declaration,
    /// How the name came into the schema.
    pub origin: Origin,
}

/// How a name came into a schema (clause 11).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The schema declares it.
    Declared,
    /// `USE FROM`.
    Used,
    /// `REFERENCE FROM`.
    Referenced,
}

impl Unit {
    /// The name of the [root](Self::root) schema.
    pub fn name(&self) -> &str {
        &self[self.root].name
    }

    /// The schema that no other imports. Among several, or in a cycle, it is the one that reaches
    /// the most schemas, then the first by name.
    pub fn root(&self) -> SchemaId {
        self.root
    }

    /// The warnings of checking. Types are checked on the first call.
    pub fn warnings(&self) -> &Diagnostics {
        self.warnings.get_or_init(|| {
            let earlier: &[Diagnostic] = self.resolved.list();
            let typed = threads::on_large_stack(|| typing::check(self, earlier, |_| true));
            Diagnostics::new(&self.sources, [earlier, &typed].concat())
        })
    }

    /// Which files were taken where [included](Sources::include) folders hold several editions of a
    /// schema, a line for each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The files that were checked, which give a [`Span`] its place.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Looks a declaration up by name or alias, in any case. The root schema's scope comes first.
    pub fn find(&self, name: &str) -> Option<Declaration> {
        self.by_name.get(&name.to_ascii_lowercase()).copied()
    }

    /// Looks an entity up as [`find`](Self::find) does.
    pub fn find_entity(&self, name: &str) -> Option<EntityId> {
        match self.find(name)? {
            Declaration::Entity(id) => Some(id),
            _ => None,
        }
    }

    /// Looks a defined type up as [`find`](Self::find) does.
    pub fn find_type(&self, name: &str) -> Option<TypeId> {
        match self.find(name)? {
            Declaration::Type(id) => Some(id),
            _ => None,
        }
    }

    /// Looks an attribute of an entity up by name, in any case, inherited ones included. Gives the
    /// most specific redeclaration. Among equal names, its own wins, then the first inherited.
    pub fn find_attribute(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        let entity = &self[entity];
        let named = |id: &AttributeId| self[*id].name.eq_ignore_ascii_case(name);
        let own = entity.attributes.iter().copied();
        own.chain(entity.all_attributes()).find(named).or_else(|| {
            // The name that it had before RENAMED.
            let declared = entity.lineage.iter().flat_map(|&id| &self[id].attributes);
            let original = self[declared.copied().find(named)?].original;
            entity
                .all_attributes()
                .find(|&id| self[id].original == original)
        })
    }

    /// Whether `entity` is `ancestor` or inherits from it.
    pub fn is_subtype(&self, entity: EntityId, ancestor: EntityId) -> bool {
        self[entity].lineage.contains(&ancestor)
    }

    /// Follows `TYPE a = b;` to the last defined type of the chain: one that is an enumeration, a
    /// select, an aggregate or a simple type.
    pub fn root_type(&self, mut id: TypeId) -> TypeId {
        while let Underlying::Type(Type::Defined(next)) = self[id].underlying {
            id = next;
        }
        id
    }

    /// The select that a type is, or is defined as.
    pub(crate) fn select_of(&self, named: Named) -> Option<&Select> {
        let Named::Type(id) = named else { return None };
        match &self[self.root_type(id)].underlying {
            Underlying::Select(select) => Some(select),
            _ => None,
        }
    }

    /// Entities and types by the names that TYPEOF gives them: `SCHEMA.NAME` in upper case, for the
    /// schema that declares one and for each that imports it (15.25). With
    /// [`Sources::include`], a string may name it by any schema of the unit, as in a long form.
    pub fn qualified_names(&self) -> HashMap<String, Named> {
        let qualify =
            |schema: &Schema, name: &str| [&schema.name, name].join(".").to_ascii_uppercase();
        let mut names: HashMap<String, Named> = self.implied.iter().cloned().collect();
        for (_, schema) in self.schemas() {
            for binding in &schema.names {
                names.extend(
                    binding
                        .target
                        .named()
                        .map(|it| (qualify(schema, &binding.name), it)),
                );
            }
        }
        for local in self.declarations().filter(|&it| self.outermost(it) != it) {
            if let Some(named) = local.named() {
                let name: String = qualify(&self[self.schema_of(local)], self.name_of(local));
                names.entry(name).or_insert(named);
            }
        }
        names
    }

    /// The declaration itself, or for a local one the algorithm of its schema in which it stands.
    pub(crate) fn outermost(&self, mut declaration: Declaration) -> Declaration {
        while let Some(outer) = match declaration {
            Declaration::Entity(id) => self[id].local_to,
            Declaration::Type(id) => self[id].local_to,
            Declaration::Constant(id) => self[id].local_to,
            Declaration::Function(id) => self[id].local_to,
            Declaration::Procedure(id) => self[id].local_to,
            Declaration::Constraint(id) => self[id].local_to,
            Declaration::Rule(_) => None,
        } {
            declaration = outer;
        }
        declaration
    }

    /// The name of a declaration.
    pub fn name_of(&self, declaration: impl Into<Declaration>) -> &str {
        self.tables.heading(declaration.into()).0
    }

    /// Where the name of a declaration stands.
    pub fn span_of(&self, declaration: impl Into<Declaration>) -> Span {
        self.tables.heading(declaration.into()).1
    }
}
