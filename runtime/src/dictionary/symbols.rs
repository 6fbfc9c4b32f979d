//! The names that a file can hold, each under one number whatever its letter case.

use foldhash::HashMap;

use super::data::{Data, EntityIndex, TypeBody, TypeIndex};

/// An index into the table of [`Symbols`].
pub(crate) type SymbolIndex = u32;

/// What one name stands for.
#[derive(Debug, Default)]
pub(crate) struct Symbol {
    /// The name as Part 21 writes it.
    pub upper: Box<str>,
    pub entity: Option<EntityIndex>,
    pub ty: Option<TypeIndex>,
    /// The first enumeration with an item of this name, and the item's position in it.
    pub item: Option<(TypeIndex, u32)>,
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    table: Vec<Symbol>,
    by_name: HashMap<Box<[u8]>, SymbolIndex>,
    /// For each entity, the name that is written for it.
    pub entities: Vec<SymbolIndex>,
    /// For each enumeration, its items with their positions, sorted by symbol.
    items: Vec<Vec<(SymbolIndex, u32)>>,
}

impl Symbols {
    pub fn new(data: &Data) -> Self {
        let mut symbols = Self::default();
        symbols
            .by_name
            .reserve(data.entities.len() + 4 * data.types.len());
        for entity in &data.entities {
            let symbol = symbols.intern(&entity.name);
            symbols.entities.push(symbol);
        }
        // Where schemas of one unit declare the same name, the root schema's declaration has it.
        let is_root = |schema: u32| data.schemas.get(schema as usize) == Some(&data.name);
        for (index, entity) in (0..)
            .zip(&data.entities)
            .filter(|(_, entity)| !entity.local)
        {
            for name in entity.aliases.iter().chain([&entity.name]) {
                let symbol = symbols.intern(name);
                let owner = &mut symbols.table[symbol as usize].entity;
                if owner.is_none() || (is_root(entity.schema) && *name == entity.name) {
                    *owner = Some(index);
                }
            }
        }
        for (index, entity) in (0..).zip(&data.entities) {
            let mut names = [&entity.name].into_iter().chain(&entity.aliases);
            let own = names.find_map(|name| {
                symbols
                    .find(name)
                    .filter(|&symbol| symbols.get(symbol).entity == Some(index))
            });
            if let Some(symbol) = own {
                symbols.entities[index as usize] = symbol;
            }
        }
        for (index, ty) in (0..).zip(&data.types) {
            for name in ty.aliases.iter().chain([&ty.name]) {
                let symbol = symbols.intern(name);
                let owner = &mut symbols.table[symbol as usize].ty;
                if !ty.local && (owner.is_none() || is_root(ty.schema)) {
                    *owner = Some(index);
                }
            }
            let mut items = Vec::new();
            if let TypeBody::Enumeration(names) = &ty.body {
                for (position, name) in (0..).zip(names) {
                    let symbol = symbols.intern(name);
                    symbols.table[symbol as usize]
                        .item
                        .get_or_insert((index, position));
                    items.push((symbol, position));
                }
                items.sort_unstable();
            }
            symbols.items.push(items);
        }
        symbols
    }

    fn intern(&mut self, name: &str) -> SymbolIndex {
        let upper = name.to_ascii_uppercase();
        *self
            .by_name
            .entry(upper.as_bytes().into())
            .or_insert_with(|| {
                self.table.push(Symbol {
                    upper: upper.into(),
                    ..Symbol::default()
                });
                self.table.len() as SymbolIndex - 1
            })
    }

    #[inline]
    pub fn get(&self, symbol: SymbolIndex) -> &Symbol {
        &self.table[symbol as usize]
    }

    /// Looks up a name that is in upper case already.
    #[inline]
    pub fn find_upper(&self, name: &[u8]) -> Option<SymbolIndex> {
        self.by_name.get(name).copied()
    }

    /// Looks up a name in any letter case.
    pub fn find(&self, name: &str) -> Option<SymbolIndex> {
        let mut buffer = [0; 96];
        match buffer.get_mut(..name.len()) {
            Some(upper) => {
                upper.copy_from_slice(name.as_bytes());
                upper.make_ascii_uppercase();
                self.find_upper(upper)
            }
            None => self.find_upper(name.to_ascii_uppercase().as_bytes()),
        }
    }

    /// The position of an item in an enumeration.
    #[inline]
    pub fn position(&self, enumeration: TypeIndex, item: SymbolIndex) -> Option<u32> {
        let items = &self.items[enumeration as usize];
        let found = items
            .binary_search_by_key(&item, |&(symbol, _)| symbol)
            .ok()?;
        Some(items[found].1)
    }
}
