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
    /// The same for each type.
    pub types: Vec<SymbolIndex>,
    /// For each enumeration, its items with their positions, sorted by symbol.
    items: Vec<Vec<(SymbolIndex, u32)>>,
}

impl Symbols {
    pub fn new(data: &Data) -> Self {
        let mut symbols = Self::default();
        symbols
            .by_name
            .reserve(data.entities.len() + 4 * data.types.len());
        let entities = data.entities.iter();
        let entities = entities.map(|it| (&it.name, &it.aliases, it.in_root, it.local));
        symbols.entities = symbols.declare(entities, |symbol| &mut symbol.entity);
        let types = data.types.iter();
        let types = types.map(|it| (&it.name, &it.aliases, it.in_root, it.local));
        symbols.types = symbols.declare(types, |symbol| &mut symbol.ty);
        for (index, ty) in (0..).zip(&data.types) {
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

    /// Gives each name to one declaration, and gives the name that is written for each.
    ///
    /// A file names things as its schema does, so what a name means in the root schema comes first.
    fn declare<'d>(
        &mut self,
        declarations: impl Iterator<Item = (&'d String, &'d Vec<String>, Option<u32>, bool)> + Clone,
        owner: fn(&mut Symbol) -> &mut Option<u32>,
    ) -> Vec<SymbolIndex> {
        let mut written = Vec::new();
        for (index, (name, aliases, in_root, _)) in (0..).zip(declarations.clone()) {
            let position = in_root.unwrap_or(0) as usize;
            let name = [name]
                .into_iter()
                .chain(aliases)
                .nth(position)
                .unwrap_or(name);
            let symbol = self.intern(name);
            if in_root.is_some() {
                *owner(&mut self.table[symbol as usize]) = Some(index);
            }
            written.push(symbol);
        }
        for (index, (name, aliases, in_root, is_local)) in (0..).zip(declarations) {
            let mut is_settled = in_root.is_some();
            if is_local || (is_settled && aliases.is_empty()) {
                continue;
            }
            for name in [name].into_iter().chain(aliases) {
                let symbol = self.intern(name);
                let is_own = *owner(&mut self.table[symbol as usize]).get_or_insert(index) == index;
                if is_own && !is_settled {
                    (written[index as usize], is_settled) = (symbol, true);
                }
            }
        }
        written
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
