//! From a checked schema to the dictionary. Entities, types and attributes keep their numbers.

mod code;

use std::collections::HashMap;

use express_dictionary::{
    Aggregate, AggregateKind, AttributeData, AttributeIndex, AttributeKind, Bound, Data,
    Dictionary, Domain, DomainIndex, EntityData, EntityIndex, Index, Named, Scope, Table, TypeBody,
    TypeData, TypeIndex,
};
use express_parser::schema::{self, Declaration, Expr, ExprKind, Type, Underlying, Unit};

/// The dictionary of a checked schema: what the runtime needs to read, write and validate its files.
pub fn lower(unit: &Unit) -> Dictionary {
    lower_accepting(unit, &[])
}

/// The same, with the names of other schemas whose files it is to read.
pub(crate) fn lower_accepting(unit: &Unit, accepted: &[String]) -> Dictionary {
    let mut domains = Domains {
        unit,
        table: Table::default(),
        indices: HashMap::new(),
        computed: Vec::new(),
    };
    let aliases = aliases(unit);
    let in_root = names_in_root(unit, &aliases);

    let entities = unit.entities().map(|(id, entity)| EntityData {
        name: entity.name.clone(),
        aliases: aliases.get(&id.into()).cloned().unwrap_or_default(),
        in_root: in_root.get(&id.into()).copied(),
        schema: entity.schema.index() as u32,
        local: entity.local_to.is_some(),
        is_abstract: entity.is_abstract,
        supertypes: entity.supertypes.iter().map(|id| id.lowered()).collect(),
        attributes: entity.attributes.iter().map(|id| id.lowered()).collect(),
    });
    let entities = entities.collect();

    let attributes = unit.attributes().map(|(_, attribute)| AttributeData {
        name: attribute.name.clone(),
        entity: attribute.entity.lowered(),
        kind: match attribute.kind {
            schema::AttributeKind::Explicit => AttributeKind::Explicit,
            schema::AttributeKind::Derived(_) => AttributeKind::Derived,
            schema::AttributeKind::Inverse { entity, attribute } => {
                AttributeKind::Inverse(entity.lowered(), unit[attribute].original.lowered())
            }
        },
        domain: domains.intern(&attribute.ty),
        optional: attribute.optional,
        origin: attribute.original.lowered(),
    });
    let attributes = attributes.collect();

    let types = unit.types().map(|(id, ty)| {
        let (extensible, body) = match &ty.underlying {
            Underlying::Type(underlying) => (false, TypeBody::Defined(domains.intern(underlying))),
            Underlying::Enumeration(it) => (
                it.extensible,
                TypeBody::Enumeration(it.items.iter().map(|item| item.name.clone()).collect()),
            ),
            Underlying::Select(it) => (
                it.extensible,
                TypeBody::Select(it.members.iter().copied().map(named).collect()),
            ),
        };
        TypeData {
            name: ty.name.clone(),
            aliases: aliases.get(&id.into()).cloned().unwrap_or_default(),
            in_root: in_root.get(&id.into()).copied(),
            schema: ty.schema.index() as u32,
            local: ty.local_to.is_some(),
            extensible,
            body,
        }
    });
    let types = types.collect();

    Dictionary::from_data(Data {
        xml: String::new(),
        accepted: accepted.to_vec(),
        name: unit.name().to_owned(),
        schemas: unit
            .schemas()
            .map(|(_, schema)| schema.name.clone())
            .collect(),
        entities,
        attributes,
        types,
        code: code::lower(unit, &mut domains).to_bytes(),
        domains: domains.table,
        scopes: scopes(unit),
    })
}

fn scopes(unit: &Unit) -> Vec<Scope> {
    if unit.schemas().len() == 1 {
        return Vec::new();
    }
    let mut scopes: Vec<Scope> = Vec::new();
    for ((id, _), declarations) in unit.schemas().zip(unit.interfaced()) {
        let mut others = unit.schemas().filter(|(other, _)| *other != id);
        let mut scope: Scope = Scope {
            is_root: id == unit.root() || !others.any(|(_, it)| it.imports.contains(&id)),
            ..Scope::default()
        };
        for declaration in declarations {
            match declaration {
                Declaration::Entity(entity) => scope.entities.insert(entity.index()),
                Declaration::Rule(rule) => scope.rules.insert(rule.index()),
                _ => {}
            }
        }
        scopes.push(scope);
    }
    scopes
}

/// The number of a declaration, which it keeps in the dictionary.
pub(crate) trait Lowered {
    type Index;

    fn lowered(self) -> Self::Index;
}

macro_rules! lowered {
    ($($id:ident => $index:ident),*) => {$(
        impl Lowered for schema::$id {
            type Index = $index;

            fn lowered(self) -> $index {
                $index::at(self.index())
            }
        }
    )*};
}

lowered!(EntityId => EntityIndex, AttributeId => AttributeIndex, TypeId => TypeIndex);

pub(crate) fn named(named: schema::Named) -> Named {
    match named {
        schema::Named::Entity(id) => Named::Entity(id.lowered()),
        schema::Named::Type(id) => Named::Type(id.lowered()),
    }
}

/// The other names that `AS` gives to declarations.
fn aliases(unit: &Unit) -> HashMap<Declaration, Vec<String>> {
    let mut aliases = HashMap::<Declaration, Vec<String>>::new();
    for binding in unit.schemas().flat_map(|(_, schema)| &schema.names) {
        if !binding
            .name
            .eq_ignore_ascii_case(unit.name_of(binding.target))
        {
            let names = aliases.entry(binding.target).or_default();
            if !names.contains(&binding.name) {
                names.push(binding.name.clone());
            }
        }
    }
    aliases
}

/// For what the root schema can name: 0 if by its own name, or else the alias counted from 1.
fn names_in_root(
    unit: &Unit,
    aliases: &HashMap<Declaration, Vec<String>>,
) -> HashMap<Declaration, u32> {
    let mut positions = HashMap::new();
    for binding in &unit[unit.root()].names {
        let mut names = (1..).zip(aliases.get(&binding.target).into_iter().flatten());
        let alias = names.find(|(_, alias)| **alias == binding.name);
        let position = alias.map_or(0, |(position, _)| position);
        let least = positions.entry(binding.target).or_insert(position);
        *least = position.min(*least);
    }
    positions
}

/// The table of type expressions, in which equal ones stand once.
struct Domains<'u> {
    unit: &'u Unit,
    table: Table<DomainIndex, Domain>,
    indices: HashMap<Domain, DomainIndex>,
    /// The expressions of the bounds that are not constant, by their numbers.
    computed: Vec<&'u Expr>,
}

impl<'u> Domains<'u> {
    fn intern(&mut self, ty: &'u Type) -> DomainIndex {
        let domain = match ty {
            Type::Integer => Domain::Integer,
            Type::Real(precision) => Domain::Real(self.bound(precision.as_deref())),
            Type::Number => Domain::Number,
            Type::Boolean => Domain::Boolean,
            Type::Logical => Domain::Logical,
            Type::String(width) | Type::Binary(width) => {
                let sized = if matches!(ty, Type::String(_)) {
                    Domain::String
                } else {
                    Domain::Binary
                };
                sized(
                    self.bound(width.as_ref().map(|width| &width.expr)),
                    width.as_ref().is_some_and(|width| width.fixed),
                )
            }
            Type::Entity(id) => Domain::Named(Named::Entity(id.lowered())),
            Type::Defined(id) => Domain::Named(Named::Type(id.lowered())),
            Type::Generic(_) => Domain::Generic,
            Type::GenericEntity(_) => Domain::GenericEntity,
            Type::Aggregate(of) => Domain::Aggregate(Aggregate {
                kind: match of.kind {
                    schema::AggregateKind::Array => AggregateKind::Array,
                    schema::AggregateKind::Bag => AggregateKind::Bag,
                    schema::AggregateKind::List => AggregateKind::List,
                    schema::AggregateKind::Set => AggregateKind::Set,
                    schema::AggregateKind::Aggregate => AggregateKind::Any,
                },
                lower: self.bound(of.bounds.as_ref().map(|bounds| &bounds.lower)),
                upper: self.bound(of.bounds.as_ref().map(|bounds| &bounds.upper)),
                optional: of.optional,
                unique: of.unique,
                element: self.intern(&of.element),
            }),
        };
        self.add(domain)
    }

    fn add(&mut self, domain: Domain) -> DomainIndex {
        *self
            .indices
            .entry(domain)
            .or_insert_with_key(|domain| self.table.push(domain.clone()))
    }

    fn bound(&mut self, expr: Option<&'u Expr>) -> Bound {
        let Some(expr) = expr.filter(|expr| !matches!(expr.kind, ExprKind::Indeterminate)) else {
            return Bound::None;
        };
        self.unit.constant_integer(expr).map_or_else(
            || {
                self.computed.push(expr);
                Bound::Computed(self.unit.expr_text(expr), self.computed.len() as u32 - 1)
            },
            Bound::Constant,
        )
    }
}
