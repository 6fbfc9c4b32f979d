//! Whether one instance can be of two entities (9.2.5, annex B).

use crate::schema::{EntityId, SupertypeExpr, Unit};

pub(super) struct Overlaps {
    /// For each entity, a number that it shares with all that SUBTYPE OF joins it to.
    families: Vec<usize>,
    /// For each entity, the places where a ONEOF names it.
    mentions: Vec<Vec<Mention>>,
    one_ofs: usize,
}

#[derive(Clone, Copy, PartialEq)]
struct Mention {
    one_of: usize,
    operand: usize,
}

impl Overlaps {
    pub fn new(unit: &Unit) -> Self {
        let mut overlaps: Self = Self {
            families: families(unit),
            mentions: vec![Vec::new(); unit.entities().len()],
            one_ofs: 0,
        };
        let own = unit.entities().flat_map(|(_, it)| &it.supertype_of);
        let constraints = unit.constraints().filter(|(_, it)| it.local_to.is_none());
        for expr in own.chain(constraints.flat_map(|(_, it)| &it.expr)) {
            overlaps.note(expr, &mut Vec::new());
        }
        overlaps
    }

    fn note(&mut self, expr: &SupertypeExpr, within: &mut Vec<Mention>) {
        match expr {
            SupertypeExpr::Entity(id) => self.mentions[id.index()].extend(&*within),
            SupertypeExpr::And(operands) | SupertypeExpr::AndOr(operands) => {
                operands.iter().for_each(|it| self.note(it, within));
            }
            SupertypeExpr::OneOf(operands) => {
                let one_of: usize = self.one_ofs;
                self.one_ofs += 1;
                for (operand, inner) in operands.iter().enumerate() {
                    within.push(Mention { one_of, operand });
                    self.note(inner, within);
                    within.pop();
                }
            }
        }
    }

    /// It can, unless nothing joins the two, or a ONEOF parts them or their supertypes.
    pub fn allow(&self, unit: &Unit, a: EntityId, b: EntityId) -> bool {
        if unit.is_subtype(a, b) || unit.is_subtype(b, a) {
            return true;
        }
        let are_parted = |&x: &EntityId| unit[b].lineage.iter().any(|&y| self.are_parted(x, y));
        self.families[a.index()] == self.families[b.index()]
            && !unit[a].lineage.iter().any(are_parted)
    }

    /// Whether a ONEOF names both, and never in one operand, as `ONEOF (a, a AND b)` does.
    fn are_parted(&self, a: EntityId, b: EntityId) -> bool {
        let (of_a, of_b): (&[Mention], &[Mention]) =
            (&self.mentions[a.index()], &self.mentions[b.index()]);
        let is_shared = |one_of: usize| {
            of_a.iter()
                .any(|it| it.one_of == one_of && of_b.contains(it))
        };
        of_a.iter()
            .any(|x| of_b.iter().any(|y| x.one_of == y.one_of) && !is_shared(x.one_of))
    }
}

fn families(unit: &Unit) -> Vec<usize> {
    let mut families: Vec<Option<usize>> = vec![None; unit.entities().len()];
    for (first, _) in unit.entities() {
        let mut pending: Vec<EntityId> = vec![first];
        while let Some(id) = pending.pop() {
            if families[id.index()].is_none() {
                families[id.index()] = Some(first.index());
                pending.extend(unit[id].supertypes.iter().chain(&unit[id].subtypes));
            }
        }
    }
    families.into_iter().flatten().collect()
}
