//! What a declaration brings with it (11.4).

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::resolve::reachable;
use crate::schema::layout::{Reference, Role};
use crate::schema::{AttributeId, Declaration, Named, SchemaId, Type, TypeId, Underlying, Unit};
use crate::syntax::lexer::{self, Lexed};
use crate::syntax::token::Kind;
use crate::{NotFound, Span};

pub(super) struct Needs<'u> {
    unit: &'u Unit,
    nodes: HashMap<Declaration, Node<'u>>,
}

struct Node<'u> {
    references: &'u [Reference],
    /// The selects that its strings name, as a test of TYPEOF does.
    tested: Vec<TypeId>,
    /// The names, in lower case, by which it may read an INVERSE attribute.
    read: Vec<String>,
}

#[derive(Default)]
pub(super) struct Kept {
    pub declarations: BTreeSet<Declaration>,
    /// The INVERSE attributes of these entities that a subset does without.
    pub dropped: HashSet<AttributeId>,
}

/// A search for all that some declarations need.
struct Search<'n, 'u> {
    needs: &'n Needs<'u>,
    is_subset: bool,
    kept: Kept,
    pending: Vec<Declaration>,
    /// The selects that something kept lists or tests for. Each counts once it has a member.
    mentioned: HashSet<TypeId>,
    read: HashSet<&'n str>,
}

impl<'u> Needs<'u> {
    pub fn new(unit: &'u Unit) -> Self {
        let node = |&(extent, id): &(Span, Declaration)| (id, Node::new(unit, id, extent));
        let nodes: HashMap<Declaration, Node<'u>> = unit.layout.extents.iter().map(node).collect();
        Self { unit, nodes }
    }

    pub fn imported_by(&self, roots: &[SchemaId]) -> Kept {
        let unit: &Unit = self.unit;
        let reach = |&root: &SchemaId| reachable(root, |id| unit[id].imports.iter().copied());
        let schemas: HashSet<SchemaId> = roots.iter().flat_map(reach).collect();
        let all = unit.layout.extents.iter().map(|it| it.1);
        let within: Vec<Declaration> = all
            .filter(|&it| schemas.contains(&unit.schema_of(it)))
            .collect();
        let named = roots.iter().flat_map(|&root| &unit[root].names);
        self.search(named.map(|it| it.target).collect(), within, false)
    }

    /// Some of what is imported. It is cut tighter than an import, as the schema of a model view is:
    /// neither an optional INVERSE attribute nor a group qualifier brings an entity with it.
    pub fn subset(&self, names: &[&str], imported: &Kept) -> Result<Kept, NotFound> {
        let within: &BTreeSet<Declaration> = &imported.declarations;
        let find = |name: &&str| {
            let found: Option<Declaration> = self.unit.find(name).filter(|it| within.contains(it));
            found.ok_or_else(|| {
                NotFound::among(name, within.iter().map(|&it| self.unit.name_of(it)))
            })
        };
        let seeds: Vec<Declaration> = names.iter().map(find).collect::<Result<_, _>>()?;
        Ok(self.search(seeds, within.iter().copied().collect(), true))
    }

    /// `others` are those that may come along without being needed, as a rule does with its entities.
    fn search(
        &self,
        seeds: Vec<Declaration>,
        mut others: Vec<Declaration>,
        is_subset: bool,
    ) -> Kept {
        let mut search: Search<'_, 'u> = Search {
            needs: self,
            is_subset,
            kept: Kept::default(),
            pending: seeds,
            mentioned: HashSet::new(),
            read: HashSet::new(),
        };
        others.retain(|it| {
            matches!(
                it,
                Declaration::Type(_) | Declaration::Rule(_) | Declaration::Constraint(_)
            )
        });
        while !search.pending.is_empty() {
            while let Some(next) = search.pending.pop() {
                search.keep(next);
            }
            let along: Vec<Declaration> = others
                .extract_if(.., |it| search.comes_along(*it))
                .collect();
            search.pending = along;
            search.restore_inverses();
        }
        search.kept
    }
}

impl<'u> Node<'u> {
    fn new(unit: &'u Unit, id: Declaration, extent: Span) -> Self {
        let lexed: Lexed<'_> = lexer::lex_text(unit.sources.slice(extent), extent.start);
        let (mut tested, mut read): (Vec<TypeId>, Vec<String>) = (Vec::new(), Vec::new());
        for pair in lexed.tokens.windows(2) {
            let text: &str = lexed.slice(pair[1].span);
            let is_own_inverse = || match id {
                Declaration::Entity(id) => {
                    let mut inverses = unit[id].inverses.iter();
                    inverses.any(|&it| unit[it].name.eq_ignore_ascii_case(text))
                }
                _ => false,
            };
            match pair[1].kind {
                Kind::StringLiteral => {
                    let last: &str = text.trim_matches('\'').rsplit('.').next().unwrap_or("");
                    tested.extend(unit.find_type(last).filter(|&it| is_select(unit, it)));
                }
                Kind::Name
                    if (pair[0].kind == Kind::Dot || is_own_inverse())
                        && unit.layout.inverse_at(pair[1].span).is_none() =>
                {
                    read.push(text.to_ascii_lowercase());
                }
                _ => {}
            }
        }
        Self {
            references: unit.layout.references_in(extent),
            tested,
            read,
        }
    }
}

impl Search<'_, '_> {
    fn has(&self, declaration: impl Into<Declaration>) -> bool {
        self.kept.declarations.contains(&declaration.into())
    }

    fn keep(&mut self, declaration: Declaration) {
        let unit: &Unit = self.needs.unit;
        // A local declaration has no node: its text is part of its algorithm's.
        let Some(node) = self.needs.nodes.get(&declaration) else {
            return;
        };
        if !self.kept.declarations.insert(declaration) {
            return;
        }
        self.mentioned.extend(&node.tested);
        self.read.extend(node.read.iter().map(String::as_str));
        for reference in node.references {
            let inverse: Option<AttributeId> = unit.layout.inverse_at(reference.span);
            match (reference.role, reference.target) {
                // An entity inside an algorithm is left as it is.
                _ if !matches!(
                    declaration,
                    Declaration::Entity(_) | Declaration::Type(_) | Declaration::Constraint(_)
                ) && reference.role != Role::Group =>
                {
                    self.pending.push(reference.target)
                }
                _ if self.is_subset && inverse.is_some() => self.kept.dropped.extend(inverse),
                (Role::Member, Declaration::Type(id)) => drop(self.mentioned.insert(id)),
                (Role::Member | Role::Subtype, _) => {}
                (Role::Group, _) if self.is_subset => {}
                (Role::Needed | Role::Group, target) => self.pending.push(target),
            }
        }
    }

    fn comes_along(&self, declaration: Declaration) -> bool {
        let unit: &Unit = self.needs.unit;
        match declaration {
            // A rule whose entities did not resolve has none.
            Declaration::Rule(id) => {
                !unit[id].entities.is_empty() && unit[id].entities.iter().all(|&it| self.has(it))
            }
            Declaration::Constraint(id) => self.has(unit[id].entity),
            Declaration::Type(id) => {
                let is_mentioned: bool = self.mentioned.contains(&id);
                match unit.select_of(Named::Type(id)) {
                    // A subset keeps the defined types that its selects list.
                    None => is_mentioned && self.is_subset,
                    Some(select) if is_mentioned => select.leaves.iter().any(|&it| self.counts(it)),
                    Some(_) => self.extends_kept(id) && self.lists_kept(id),
                }
            }
            _ => false,
        }
    }

    /// Whether a leaf is a member of the selects that list it.
    fn counts(&self, leaf: Named) -> bool {
        self.has(leaf) || self.is_subset && matches!(leaf, Named::Type(_))
    }

    fn extends_kept(&self, select: TypeId) -> bool {
        let base = |id: &TypeId| match &self.needs.unit[*id].underlying {
            Underlying::Select(it) => it.based_on,
            _ => None,
        };
        std::iter::successors(base(&select), base).any(|it| self.has(it))
    }

    /// Whether a select's own list, without those of its bases, leads to something that is kept.
    fn lists_kept(&self, select: TypeId) -> bool {
        let references = self.needs.nodes[&select.into()].references.iter();
        let members = references.filter(|it| it.role == Role::Member);
        members.filter_map(|it| it.target.named()).any(|member| {
            match self.needs.unit.select_of(member) {
                Some(nested) => nested.leaves.iter().any(|&it| self.counts(it)),
                None => self.counts(member),
            }
        })
    }

    /// Takes back each INVERSE attribute that a rule reads, that is mandatory, or that costs nothing.
    fn restore_inverses(&mut self) {
        let unit: &Unit = self.needs.unit;
        for &(extent, id) in &unit.layout.inverses {
            if !self.kept.dropped.contains(&id) {
                continue;
            }
            let targets = unit.layout.references_in(extent).iter().map(|it| it.target);
            let is_optional: bool = matches!(&unit[id].ty, Type::Aggregate(of)
                if of.bounds.as_ref().is_none_or(|it| unit.constant_integer(&it.lower) == Some(0)));
            if !is_optional
                || self
                    .read
                    .contains(unit[id].name.to_ascii_lowercase().as_str())
                || targets.clone().all(|it| self.has(it))
            {
                self.kept.dropped.remove(&id);
                self.pending.extend(targets);
            }
        }
    }
}

fn is_select(unit: &Unit, id: TypeId) -> bool {
    unit.select_of(Named::Type(id)).is_some()
}
