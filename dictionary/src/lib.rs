//! An EXPRESS (ISO 10303-11) schema as data: what the generator builds and the runtime reads files with.
//!
//! Use it through `express-runtime`, which re-exports [`Dictionary`] and [`reflect`]. The hidden items
//! serve that crate and `express-codegen`, which name this crate's exact version.
//!
//! ```
//! use express_dictionary::Dictionary;
//!
//! fn mandatory<'d>(dictionary: &'d Dictionary, entity: &str) -> Option<Vec<&'d str>> {
//!     let attributes = dictionary.entity(entity)?.attributes();
//!     Some(attributes.filter(|it| !it.is_optional()).map(|it| it.name()).collect())
//! }
//! ```

#[macro_use]
mod codec;
#[doc(hidden)]
pub mod code;
mod data;
mod form;
mod index;
#[cfg(feature = "convert")]
#[doc(hidden)]
pub mod mapping;
mod program;
pub mod reflect;
mod shape;
mod symbols;

use std::fmt;
use std::sync::{Arc, OnceLock};

#[doc(hidden)]
pub use self::{codec::FORMAT, data::*, form::*, index::*, program::*, shape::*, symbols::*};

/// A schema as data: its entities, types and rules. Cloning it is cheap.
///
/// Generated code embeds one, which its `Model::dictionary` gives; `express_codegen::dictionary`
/// builds one from any schema at run time.
#[derive(Clone)]
pub struct Dictionary(Arc<Tables>);

const DAMAGED: &str = "dictionary.bin is damaged; generate the code again";

struct Tables {
    data: Data,
    symbols: Symbols,
    forms: Table<DomainIndex, Form>,
    subtypes: Table<EntityIndex, Vec<EntityIndex>>,
    // A file uses a small share of a schema, so these are worked out on first use.
    shapes: Table<EntityIndex, OnceLock<Shape>>,
    closures: Table<TypeIndex, OnceLock<Closure>>,
    unknown: Shape,
    program: OnceLock<Program>,
}

impl Dictionary {
    /// The name of the schema; for several joined by USE or REFERENCE, the one that nothing imports.
    pub fn name(&self) -> &str {
        &self.0.data.name
    }
}

#[doc(hidden)]
impl Dictionary {
    /// Decodes what generated code embeds.
    ///
    /// # Panics
    /// If the generated file was damaged before it was compiled in.
    pub fn decode(bytes: &[u8]) -> Self {
        Self::from_data(Data::from_bytes(bytes).expect(DAMAGED))
    }

    pub fn from_data(data: Data) -> Self {
        let mut subtypes = data.entities.map(|_| Vec::new());
        for (index, entity) in data.entities.enumerated() {
            for &supertype in &entity.supertypes {
                subtypes[supertype].push(index);
            }
        }
        Self(Arc::new(Tables {
            symbols: Symbols::new(&data),
            forms: data
                .domains
                .indices()
                .map(|domain| Form::of(&data, domain))
                .collect(),
            subtypes,
            shapes: data.entities.map(|_| OnceLock::new()),
            closures: data.types.map(|_| OnceLock::new()),
            unknown: Shape::default(),
            program: OnceLock::new(),
            data,
        }))
    }

    #[inline]
    pub fn data(&self) -> &Data {
        &self.0.data
    }

    #[inline]
    pub fn entity_data(&self, entity: EntityIndex) -> &EntityData {
        &self.0.data.entities[entity]
    }

    #[inline]
    pub fn type_data(&self, ty: TypeIndex) -> &TypeData {
        &self.0.data.types[ty]
    }

    #[inline]
    pub fn attribute(&self, attribute: AttributeIndex) -> &AttributeData {
        &self.0.data.attributes[attribute]
    }

    #[inline]
    pub fn domain(&self, domain: DomainIndex) -> &Domain {
        &self.0.data.domains[domain]
    }

    #[inline]
    pub fn form(&self, domain: DomainIndex) -> Form {
        self.0.forms[domain]
    }

    #[inline]
    pub fn shape(&self, entity: EntityIndex) -> &Shape {
        match self.0.shapes.get(entity) {
            Some(shape) => shape.get_or_init(|| Shape::simple(self, entity)),
            None => &self.0.unknown,
        }
    }

    #[inline]
    pub fn closure(&self, select: TypeIndex) -> &Closure {
        self.0.closures[select].get_or_init(|| Closure::of(self, select))
    }

    /// The explicit attributes that an entity adds to those of its supertypes.
    pub fn own_members(&self, entity: EntityIndex) -> impl Iterator<Item = &Member> {
        let members = self.shape(entity).explicit.iter();
        members.filter(move |it| self.attribute(it.origin).entity == entity)
    }

    pub fn direct_subtypes(&self, entity: EntityIndex) -> &[EntityIndex] {
        &self.0.subtypes[entity]
    }

    pub fn name_of(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self.entity_data(entity).name,
            Named::Type(ty) => &self.type_data(ty).name,
        }
    }

    /// `SCHEMA.NAME` in upper case, as TYPEOF gives it.
    pub fn qualified_name(&self, named: Named) -> String {
        let schema = match named {
            Named::Entity(entity) => self.entity_data(entity).schema,
            Named::Type(ty) => self.type_data(ty).schema,
        };
        format!(
            "{}.{}",
            self.data().schemas[schema as usize],
            self.name_of(named)
        )
        .to_ascii_uppercase()
    }

    #[inline]
    pub fn symbols(&self) -> &Symbols {
        &self.0.symbols
    }

    #[inline]
    pub fn program(&self) -> &Program {
        self.0.program.get_or_init(|| Program::decode(self))
    }

    pub fn entity_index(&self, name: &str) -> Option<EntityIndex> {
        self.symbols().get(self.symbols().find(name)?).entity
    }

    pub fn type_index(&self, name: &str) -> Option<TypeIndex> {
        self.symbols().get(self.symbols().find(name)?).ty
    }

    /// An enumeration item as the schema spells it.
    pub fn item_name(&self, item: SymbolIndex) -> &str {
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
    pub fn keyword_name(&self, keyword: SymbolIndex) -> &str {
        let symbol = self.symbols().get(keyword);
        match (symbol.ty, symbol.entity) {
            (Some(ty), _) => self.type_keyword(ty),
            (_, Some(entity)) => &self.entity_data(entity).name,
            _ => &symbol.upper,
        }
    }

    /// The name that a typed value of this type has: its own, unless `AS` gives it another.
    pub fn type_keyword(&self, ty: TypeIndex) -> &str {
        let (data, symbols) = (self.type_data(ty), self.symbols());
        let written = &symbols.get(symbols.types[ty]).upper;
        let mut aliases = data.aliases.iter();
        aliases
            .find(|alias| alias.eq_ignore_ascii_case(written))
            .unwrap_or(&data.name)
    }

    /// `roots` and all their supertypes, each once and after its own supertypes: the order of
    /// ISO 10303-21, 12.2.5.2.
    pub fn lineage(&self, roots: &[EntityIndex]) -> Vec<EntityIndex> {
        let mut order = Vec::new();
        let mut seen = EntitySet::default();
        let known = roots
            .iter()
            .rev()
            .filter(|&&root| root != EntityIndex::NONE);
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
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether both were made from the same schema, so that a record of one is a record of the other.
    pub fn declares_the_same(&self, other: &Self) -> bool {
        let (own, other_data) = (self.data(), other.data());
        self.is(other)
            || (own.name == other_data.name
                && own.schemas == other_data.schemas
                && own.entities == other_data.entities
                && own.attributes == other_data.attributes
                && own.types == other_data.types
                && own.domains == other_data.domains
                && own.code == other_data.code)
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dictionary").field(&self.name()).finish()
    }
}
