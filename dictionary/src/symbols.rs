//! The names that a file can hold, each under one number whatever its letter case.

use foldhash::HashMap;

use super::{Data, EntityIndex, Index, SymbolIndex, Table, TypeBody, TypeIndex};

/// What one name stands for.
#[derive(Debug, Default)]
pub struct Symbol {
    /// The name as Part 21 writes it.
    pub upper: Box<str>,
    /// The entity of this name.
    pub entity: Option<EntityIndex>,
    /// The TYPE declaration of this name.
    pub ty: Option<TypeIndex>,
    /// The first enumeration with an item of this name, and the item's position in it.
    pub item: Option<(TypeIndex, u32)>,
}

/// All names of a dictionary.
#[derive(Debug, Default)]
pub struct Symbols {
    table: Table<SymbolIndex, Symbol>,
    by_name: HashMap<Box<[u8]>, SymbolIndex>,
    /// For each entity, the name that is written for it.
    pub entities: Table<EntityIndex, SymbolIndex>,
    /// The same for each type.
    pub types: Table<TypeIndex, SymbolIndex>,
    /// For each enumeration, its items with their positions, sorted by symbol.
    items: Table<TypeIndex, Vec<(SymbolIndex, u32)>>,
    /// Where a schema declares a name that means something else in the unit: a second symbol with the
    /// same spelling, by that schema and the first symbol.
    own_names: HashMap<(u32, SymbolIndex), SymbolIndex>,
}

impl Symbols {
    pub(crate) fn new(data: &Data) -> Self {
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
        for (index, ty) in data.types.enumerated() {
            let mut items = Vec::new();
            if let TypeBody::Enumeration(names) = &ty.body {
                for (position, name) in (0..).zip(names) {
                    let symbol = symbols.intern(name);
                    symbols.table[symbol].item.get_or_insert((index, position));
                    items.push((symbol, position));
                }
                items.sort_unstable();
            }
            symbols.items.push(items);
        }
        if data.schemas.len() > 1 {
            symbols.add_own_names(data);
        }
        symbols
    }

    fn add_own_names(&mut self, data: &Data) {
        let entities = data.entities.enumerated().filter(|(_, it)| !it.local);
        let entities = entities.map(|(index, it)| (it.schema, &it.name, Some(index), None));
        let types = data.types.enumerated().filter(|(_, it)| !it.local);
        let types = types.map(|(index, it)| (it.schema, &it.name, None, Some(index)));
        for (schema, name, entity, ty) in entities.chain(types) {
            let Some(shared) = self.find(name) else {
                continue;
            };
            let known = &self.table[shared];
            if entity.or(known.entity) != known.entity || ty.or(known.ty) != known.ty {
                let (upper, item) = (known.upper.clone(), None);
                let own = self.table.push(Symbol {
                    upper,
                    entity,
                    ty,
                    item,
                });
                self.own_names.insert((schema, shared), own);
            }
        }
    }

    /// Whether a schema declares any name that means something else in the unit.
    pub fn has_own_names(&self, schema: u32) -> bool {
        self.own_names.keys().any(|&(own, _)| own == schema)
    }

    /// What the name of an entity or a type means in one schema of the unit.
    pub fn within(&self, schema: u32, name: SymbolIndex) -> SymbolIndex {
        self.own_names.get(&(schema, name)).copied().unwrap_or(name)
    }

    /// Gives each name to one declaration, and gives the name that is written for each.
    ///
    /// A file names things as its schema does, so what a name means in the root schema comes first.
    fn declare<'d, I: Index + PartialEq>(
        &mut self,
        declarations: impl Iterator<Item = (&'d String, &'d Vec<String>, Option<u32>, bool)> + Clone,
        owner: fn(&mut Symbol) -> &mut Option<I>,
    ) -> Table<I, SymbolIndex> {
        let mut written = Table::default();
        for (index, (name, aliases, in_root, _)) in (0..).map(I::at).zip(declarations.clone()) {
            let position = in_root.unwrap_or(0) as usize;
            let name = [name]
                .into_iter()
                .chain(aliases)
                .nth(position)
                .unwrap_or(name);
            let symbol = self.intern(name);
            if in_root.is_some() {
                *owner(&mut self.table[symbol]) = Some(index);
            }
            written.push(symbol);
        }
        for (index, (name, aliases, in_root, is_local)) in (0..).map(I::at).zip(declarations) {
            let mut is_settled = in_root.is_some();
            if is_local || (is_settled && aliases.is_empty()) {
                continue;
            }
            for name in [name].into_iter().chain(aliases) {
                let symbol = self.intern(name);
                let is_own = *owner(&mut self.table[symbol]).get_or_insert(index) == index;
                if is_own && !is_settled {
                    (written[index], is_settled) = (symbol, true);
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
                })
            })
    }

    /// Every name.
    pub fn all(&self) -> &Table<SymbolIndex, Symbol> {
        &self.table
    }

    /// What a name stands for.
    #[inline]
    pub fn get(&self, symbol: SymbolIndex) -> &Symbol {
        &self.table[symbol]
    }

    /// Looks up a name that is in upper case already.
    #[inline]
    pub fn find_upper(&self, name: &[u8]) -> Option<SymbolIndex> {
        self.by_name.get(name).copied()
    }

    /// Looks up a name in any letter case.
    pub fn find(&self, name: &str) -> Option<SymbolIndex> {
        // Room for any ordinary name, so that it needs no allocation.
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
        let items = &self.items[enumeration];
        let found = items
            .binary_search_by_key(&item, |&(symbol, _)| symbol)
            .ok()?;
        Some(items[found].1)
    }
}
