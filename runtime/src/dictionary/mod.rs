//! A schema as data, with the lookups that reading, writing and evaluating need.

#[macro_use]
pub(crate) mod codec;
pub mod code;
pub(crate) mod data;
pub(crate) mod form;
pub mod reflect;
pub(crate) mod shape;
pub(crate) mod symbols;

use std::fmt;
use std::sync::{Arc, OnceLock};

use self::data::{
    AttributeData, AttributeIndex, Data, Domain, DomainIndex, EntityData, EntityIndex, Named,
    TypeBody, TypeData, TypeIndex,
};
use self::form::{Closure, Form};
use self::shape::{EntitySet, NONE, Shape};
use self::symbols::{SymbolIndex, Symbols};
use crate::eval::program::Program;

/// A schema as data: its entities, types and rules. Cloning it is cheap.
///
/// Generated code embeds one, which its `Model::dictionary` gives; `express_codegen::dictionary`
/// builds one from any schema at run time.
#[derive(Clone)]
pub struct Dictionary(Arc<Tables>);

struct Tables {
    data: Data,
    symbols: Symbols,
    forms: Vec<Form>,
    subtypes: Vec<Vec<EntityIndex>>,
    // A file uses a small share of a schema, so these are worked out on first use.
    shapes: Vec<OnceLock<Shape>>,
    closures: Vec<OnceLock<Closure>>,
    unknown: Shape,
    program: OnceLock<Program>,
}

impl Dictionary {
    /// The name of the schema; for several joined by USE or REFERENCE, the one that nothing imports.
    pub fn name(&self) -> &str {
        &self.0.data.name
    }

    #[doc(hidden)]
    pub fn from_data(data: Data) -> Self {
        let mut subtypes = vec![Vec::new(); data.entities.len()];
        for (index, entity) in (0..).zip(&data.entities) {
            for &supertype in &entity.supertypes {
                subtypes[supertype as usize].push(index);
            }
        }
        Self(Arc::new(Tables {
            symbols: Symbols::new(&data),
            forms: (0..data.domains.len() as u32)
                .map(|domain| Form::of(&data, domain))
                .collect(),
            subtypes,
            shapes: data.entities.iter().map(|_| OnceLock::new()).collect(),
            closures: data.types.iter().map(|_| OnceLock::new()).collect(),
            unknown: Shape::default(),
            program: OnceLock::new(),
            data,
        }))
    }

    #[doc(hidden)]
    #[inline]
    pub fn data(&self) -> &Data {
        &self.0.data
    }

    #[doc(hidden)]
    #[inline]
    pub fn entity_data(&self, entity: EntityIndex) -> &EntityData {
        &self.0.data.entities[entity as usize]
    }

    #[doc(hidden)]
    #[inline]
    pub fn type_data(&self, ty: TypeIndex) -> &TypeData {
        &self.0.data.types[ty as usize]
    }

    #[doc(hidden)]
    #[inline]
    pub fn attribute(&self, attribute: AttributeIndex) -> &AttributeData {
        &self.0.data.attributes[attribute as usize]
    }

    #[doc(hidden)]
    #[inline]
    pub fn domain(&self, domain: DomainIndex) -> &Domain {
        &self.0.data.domains[domain as usize]
    }

    #[doc(hidden)]
    #[inline]
    pub fn form(&self, domain: DomainIndex) -> Form {
        self.0.forms[domain as usize]
    }

    #[doc(hidden)]
    #[inline]
    pub fn shape(&self, entity: EntityIndex) -> &Shape {
        match self.0.shapes.get(entity as usize) {
            Some(shape) => shape.get_or_init(|| Shape::simple(self, entity)),
            None => &self.0.unknown,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn closure(&self, select: TypeIndex) -> &Closure {
        self.0.closures[select as usize].get_or_init(|| Closure::of(self, select))
    }

    #[doc(hidden)]
    pub fn direct_subtypes(&self, entity: EntityIndex) -> &[EntityIndex] {
        &self.0.subtypes[entity as usize]
    }

    #[doc(hidden)]
    pub fn name_of(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self.entity_data(entity).name,
            Named::Type(ty) => &self.type_data(ty).name,
        }
    }

    #[inline]
    pub(crate) fn symbols(&self) -> &Symbols {
        &self.0.symbols
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        self.0.program.get_or_init(|| Program::decode(self))
    }

    pub(crate) fn entity_index(&self, name: &str) -> Option<EntityIndex> {
        self.symbols().get(self.symbols().find(name)?).entity
    }

    pub(crate) fn type_index(&self, name: &str) -> Option<TypeIndex> {
        self.symbols().get(self.symbols().find(name)?).ty
    }

    /// An enumeration item as the schema spells it.
    pub(crate) fn item_name(&self, item: SymbolIndex) -> &str {
        let symbol = self.symbols().get(item);
        match symbol
            .item
            .map(|(ty, position)| (&self.type_data(ty).body, position))
        {
            Some((TypeBody::Enumeration(items), position)) => &items[position as usize],
            _ => &symbol.upper,
        }
    }

    /// A type or an entity as the schema spells it.
    pub(crate) fn keyword_name(&self, keyword: SymbolIndex) -> &str {
        let symbol = self.symbols().get(keyword);
        match (symbol.ty, symbol.entity) {
            (Some(ty), _) => self.type_keyword(ty),
            (_, Some(entity)) => &self.entity_data(entity).name,
            _ => &symbol.upper,
        }
    }

    /// The name that a typed value of this type has: its own, unless `AS` gives it another.
    #[doc(hidden)]
    pub fn type_keyword(&self, ty: TypeIndex) -> &str {
        let (data, symbols) = (self.type_data(ty), self.symbols());
        let written = &symbols.get(symbols.types[ty as usize]).upper;
        let mut aliases = data.aliases.iter();
        aliases
            .find(|alias| alias.eq_ignore_ascii_case(written))
            .unwrap_or(&data.name)
    }

    /// `roots` and all their supertypes, each once and after its own supertypes: the order of
    /// ISO 10303-21, 12.2.5.2.
    pub(crate) fn lineage(&self, roots: &[EntityIndex]) -> Vec<EntityIndex> {
        let mut order = Vec::new();
        let mut seen = EntitySet::default();
        let known = roots.iter().rev().filter(|&&root| root != NONE);
        let mut pending: Vec<_> = known.map(|&root| (root, false)).collect();
        while let Some((entity, expanded)) = pending.pop() {
            if expanded {
                order.push(entity);
            } else if seen.insert(entity) {
                pending.push((entity, true));
                let supertypes = self.entity_data(entity).supertypes.iter().rev();
                pending.extend(supertypes.map(|&supertype| (supertype, false)));
            }
        }
        order
    }

    /// Whether both are one dictionary, so that indices mean the same in each.
    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dictionary").field(&self.name()).finish()
    }
}
