//! Unfolds a concept's graph into a tree, from the node that its first step leaves.

use std::collections::BTreeSet;

use express_codegen::__concepts::{Graph, Node, Step};
use express_runtime::Dictionary;
use express_runtime::reflect::EntityDef;

/// An entity or a type.
#[derive(Default)]
pub(super) struct Entity {
    pub name: String,
    pub attributes: Vec<Attribute>,
    /// The names of other concepts.
    pub references: Vec<String>,
    pub constraints: Vec<String>,
}

pub(super) struct Attribute {
    pub name: String,
    pub column: Option<String>,
    pub entities: Vec<Entity>,
}

/// A node's name without the number that tells two of one entity apart.
pub(super) fn stem(node: &str) -> &str {
    node.rsplit_once('_')
        .filter(|it| it.1.parse::<u32>().is_ok())
        .map_or(node, |it| it.0)
}

fn key(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric(), "")
        .to_lowercase()
}

pub(super) struct Builder<'g> {
    graph: &'g Graph,
    /// The steps as they are taken: from, to.
    edges: Vec<(&'g Node, &'g Node)>,
    /// The names of the concepts with a graph, and of all.
    concepts: &'g [&'g str],
    titles: &'g [String],
    dictionary: &'g Dictionary,
    /// The nodes on the way from the root.
    open: Vec<&'g str>,
    faults: BTreeSet<String>,
}

impl<'g> Builder<'g> {
    /// The tree, and what is wrong with the graph.
    pub fn build(
        graph: &'g Graph,
        concepts: &'g [&'g str],
        titles: &'g [String],
        dictionary: &'g Dictionary,
    ) -> (Entity, Vec<String>) {
        let nodes = graph
            .steps
            .iter()
            .map(|it| &it.from)
            .chain(graph.bindings.iter().map(|it| &it.0));
        let root: &str = nodes.map(|it| it.name.as_str()).next().unwrap_or_default();
        let mut builder: Self = Self {
            graph,
            edges: Vec::new(),
            concepts,
            titles,
            dictionary,
            open: Vec::new(),
            faults: BTreeSet::new(),
        };
        builder.orient(root);
        (builder.entity(root), Vec::from_iter(builder.faults))
    }

    /// A step from a node that the root does not reach is taken backwards, if it names the way back.
    fn orient(&mut self, root: &'g str) {
        let (mut reached, mut pending): (Vec<&str>, Vec<&'g Step>) =
            (vec![root], self.graph.steps.iter().collect());
        loop {
            let forward = pending
                .iter()
                .position(|it| reached.contains(&it.from.name.as_str()));
            let backward = || {
                pending.iter().position(|it| {
                    reached.contains(&it.to.name.as_str()) && it.to.attribute.is_some()
                })
            };
            let Some(Step { from, to }) = forward.or_else(backward).map(|it| pending.remove(it))
            else {
                break;
            };
            if forward.is_none() {
                self.faults.insert(format!(
                    "{} is a second root, and is reached from {}",
                    from.name, to.name
                ));
            }
            let edge: (&Node, &Node) = if forward.is_some() {
                (from, to)
            } else {
                (to, from)
            };
            reached.push(&edge.1.name);
            self.edges.push(edge);
        }
        let strays = pending
            .iter()
            .map(|it| &it.from)
            .chain(self.graph.bindings.iter().map(|it| &it.0));
        self.faults.extend(
            strays
                .filter(|it| !reached.contains(&it.name.as_str()))
                .map(|it| format!("no step leads to {}, so it is left out", it.name)),
        );
    }

    fn entity(&mut self, node: &'g str) -> Entity {
        let mut entity: Entity = Entity {
            name: stem(node).to_owned(),
            ..Entity::default()
        };
        let declared: Option<EntityDef<'_>> = self.dictionary.entity(&entity.name);
        if declared.is_none() && self.dictionary.defined_type(&entity.name).is_none() {
            self.faults.insert(format!(
                "the schema has no {node}, so nothing fits that step"
            ));
        }
        if self.open.contains(&node) {
            return entity;
        }
        self.open.push(node);
        let edges: Vec<(&Node, &Node)> = self
            .edges
            .iter()
            .copied()
            .filter(|it| it.0.name == node)
            .collect();
        let bound = self
            .graph
            .bindings
            .iter()
            .map(|it| &it.0)
            .filter(|it| it.name == node);
        for name in edges
            .iter()
            .map(|it| it.0)
            .chain(bound)
            .filter_map(|it| it.attribute.as_deref())
        {
            if !declared.is_some_and(|it| has(it, name)) {
                self.faults.insert(format!(
                    "{} has no attribute {name}, so that step is left out",
                    entity.name
                ));
            } else if entity.attributes.iter().all(|it| it.name != name) {
                let targets = edges
                    .iter()
                    .filter(|it| it.0.attribute.as_deref() == Some(name));
                let entities: Vec<Entity> = targets.map(|it| self.entity(&it.1.name)).collect();
                entity.attributes.push(Attribute {
                    name: name.to_owned(),
                    column: self.column(node, name, &entities),
                    entities,
                });
            }
        }
        edges
            .iter()
            .filter(|it| it.0.attribute.is_none())
            .for_each(|it| self.qualify(&mut entity, &it.1.name));
        self.open.pop();
        entity
    }

    /// Adds a constraint, or a reference to another concept.
    fn qualify(&mut self, entity: &mut Entity, node: &str) {
        let is_it = |name: &str| [node, stem(node)].iter().any(|it| key(it) == key(name));
        if let Some((_, rule)) = self.graph.constraints.iter().find(|it| it.0 == node) {
            entity.constraints.push(format!(
                "[Value]='{}'",
                rule.trim_start_matches('=').trim_matches('\'')
            ));
        } else if let Some(name) = self.concepts.iter().find(|it| is_it(it)) {
            entity.references.push((*name).to_owned());
        } else {
            let why: &str = if self.titles.iter().any(|it| is_it(it)) {
                "has no graph"
            } else {
                "is no concept"
            };
            self.faults
                .insert(format!("{node} {why}, so that reference is left out"));
        }
    }

    /// Its binding; or `Entity.Attribute`, if the tree ends there or another attribute has that binding.
    fn column(&mut self, node: &str, name: &str, below: &[Entity]) -> Option<String> {
        let is_it = |it: &Node| it.attribute.as_deref() == Some(name);
        let implied: String = format!("{}.{name}", stem(node));
        let Some((_, binding)) = self
            .graph
            .bindings
            .iter()
            .find(|it| it.0.name == node && is_it(&it.0))
        else {
            return (below.is_empty()
                || below
                    .iter()
                    .any(|it| it.attributes.is_empty() && it.references.is_empty()))
            .then_some(implied);
        };
        let first: &Node = &self.graph.bindings.iter().find(|it| it.1 == *binding)?.0;
        if stem(&first.name) == stem(node) && is_it(first) {
            return Some(binding.clone());
        }
        self.faults.insert(format!(
            "{binding} is bound twice, so the second is called {implied}"
        ));
        Some(implied)
    }
}

/// An attribute of a subtype counts.
fn has(entity: EntityDef<'_>, attribute: &str) -> bool {
    entity.attribute(attribute).is_some() || entity.subtypes().any(|it| has(it, attribute))
}
