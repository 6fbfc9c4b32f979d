//! Lowers expressions, algorithms and rules to the compiled form that the runtime evaluates.

mod expression;
mod names;
mod path;
mod statement;

use std::collections::HashMap;

use express_dictionary::code::{
    Algorithm, Code, Constant, Constraints, Place, Rule, Statement, Step, Subtyping, VariableIndex,
};
use express_dictionary::{AlgorithmIndex, Index};
use express_parser::schema::{self, AttributeKind, Declaration, SupertypeExpr, Unit, VariableId};

use self::names::Names;
use self::path::Known;
use super::Domains;
use crate::lower::Lowered;

/// All that a unit computes. The types that it mentions are added to `domains`.
pub(super) fn lower<'u>(unit: &'u Unit, domains: &mut Domains<'u>) -> Code {
    let mut lowering = Lowering {
        unit,
        domains,
        names: Names::new(unit),
        code: Code::default(),
        bindings: HashMap::new(),
        running: None,
        queries: Vec::new(),
        this: Known::Nothing,
    };
    lowering.algorithms();
    lowering.entities();
    lowering.types_and_constants();
    // Lowering a bound may add further ones.
    while let Some(&bound) = lowering.domains.computed.get(lowering.code.bounds.len()) {
        let bound = lowering.expr(bound);
        lowering.code.bounds.push(bound);
    }
    lowering.names.complete(lowering.code)
}

/// What a variable of an algorithm stands for.
#[derive(Clone)]
struct Binding<'u> {
    algorithm: AlgorithmIndex,
    variable: VariableIndex,
    /// For an ALIAS, the way to a part of that variable.
    steps: Vec<Step>,
    known: Known<'u>,
}

struct QueryVariable<'u> {
    id: VariableId,
    known: Known<'u>,
    /// How often the condition has named it so far.
    uses: usize,
}

struct Lowering<'u, 'd> {
    unit: &'u Unit,
    domains: &'d mut Domains<'u>,
    names: Names<'u>,
    code: Code,
    bindings: HashMap<VariableId, Binding<'u>>,
    /// The algorithm whose statements are being lowered.
    running: Option<AlgorithmIndex>,
    /// The variables of the queries around the current expression.
    queries: Vec<QueryVariable<'u>>,
    this: Known<'u>,
}

impl<'u> Lowering<'u, '_> {
    /// Functions come first, then procedures, then global rules.
    fn algorithm_index(&self, declaration: Declaration) -> AlgorithmIndex {
        let functions = self.unit.functions().len();
        AlgorithmIndex::at(match declaration {
            Declaration::Procedure(id) => functions + id.index(),
            Declaration::Rule(id) => functions + self.unit.procedures().len() + id.index(),
            Declaration::Function(id) => id.index(),
            _ => unreachable!("only algorithms have statements"),
        })
    }

    fn algorithms(&mut self) {
        let unit = self.unit;
        let functions = unit.functions().map(|(_, it)| {
            (
                (&it.name, it.local_to),
                &it.parameters[..],
                Some(&it.returns),
                &it.body,
            )
        });
        let procedures = unit
            .procedures()
            .map(|(_, it)| ((&it.name, it.local_to), &it.parameters[..], None, &it.body));
        let rules = unit
            .rules()
            .map(|(_, it)| ((&it.name, None), &[][..], None, &it.body));
        let all = (0..)
            .map(AlgorithmIndex::at)
            .zip(functions.chain(procedures).chain(rules));
        // All variables are placed first, since an inner algorithm may use those of an outer one.
        for (index, ((name, outer), parameters, returns, body)) in all.clone() {
            let returns = returns.map(|ty| self.domains.intern(ty));
            self.code.algorithms.push(Algorithm {
                name: name.clone(),
                variables: Vec::new(),
                local: outer.is_some(),
                returns,
                body: Vec::new(),
            });
            for &variable in parameters.iter().chain(&body.locals) {
                self.declare(index, variable);
            }
        }
        for (index, (.., body)) in all {
            self.running = Some(index);
            let mut statements = Vec::new();
            for &local in &body.locals {
                if let Some(initial) = &unit[local].initial {
                    let place = Place {
                        outer: None,
                        variable: self.bindings[&local].variable,
                        steps: Vec::new(),
                    };
                    statements.push(Statement::Assign(place, self.expr(initial)));
                }
            }
            statements.extend(self.block(&body.statements));
            self.code.algorithms[index].body = statements;
        }
        for (id, rule) in unit.rules() {
            let index = self.algorithm_index(id.into());
            self.running = Some(index);
            let rules = self.rules(&rule.where_rules);
            self.code.globals.push((index, rules));
        }
        self.running = None;
    }

    fn declare(&mut self, algorithm: AlgorithmIndex, id: VariableId) -> VariableIndex {
        let schema::Variable { name, ty, .. } = &self.unit[id];
        let variables = &mut self.code.algorithms[algorithm].variables;
        let variable = variables.len() as VariableIndex;
        variables.push((name.clone(), ty.as_ref().map(|ty| self.domains.intern(ty))));
        let known = ty.as_ref().map_or(Known::Nothing, Known::Type);
        self.bindings.insert(
            id,
            Binding {
                algorithm,
                variable,
                steps: Vec::new(),
                known,
            },
        );
        variable
    }

    fn entities(&mut self) {
        let unit = self.unit;
        for (_, attribute) in unit.attributes() {
            self.this = Known::Entity(attribute.entity);
            let derivation = match &attribute.kind {
                AttributeKind::Derived(expr) => Some(self.expr(expr)),
                _ => None,
            };
            self.code.derivations.push(derivation);
        }
        for (id, entity) in unit.entities() {
            self.this = Known::Entity(id);
            let uniques = entity
                .unique_rules
                .iter()
                .enumerate()
                .map(|(position, rule)| {
                    let origins = rule
                        .attributes
                        .iter()
                        .map(|&attribute| unit[attribute].original.lowered());
                    (label(rule.label.as_ref(), position), origins.collect())
                });
            let constraints = Constraints {
                rules: self.rules(&entity.where_rules),
                uniques: uniques.collect(),
                subtypings: entity.supertype_of.iter().map(subtyping).collect(),
                totals: Vec::new(),
            };
            self.code.entities.push(constraints);
        }
        for (_, constraint) in unit
            .constraints()
            .filter(|(_, constraint)| constraint.local_to.is_none())
        {
            let constraints = &mut self.code.entities[constraint.entity.lowered()];
            constraints
                .subtypings
                .extend(constraint.expr.iter().map(subtyping));
            if !constraint.total_over.is_empty() {
                constraints.totals.push(
                    constraint
                        .total_over
                        .iter()
                        .copied()
                        .map(Lowered::lowered)
                        .collect(),
                );
            }
        }
    }

    fn types_and_constants(&mut self) {
        let unit = self.unit;
        for (_, ty) in unit.types() {
            self.this = match &ty.underlying {
                schema::Underlying::Type(underlying) => Known::Type(underlying),
                _ => Known::Nothing,
            };
            let rules = self.rules(&ty.where_rules);
            self.code.types.push(rules);
        }
        self.this = Known::Nothing;
        for (_, constant) in unit.constants() {
            let (domain, value) = (
                self.domains.intern(&constant.ty),
                self.expr(&constant.value),
            );
            let local = constant.local_to.is_some();
            self.code.constants.push(Constant {
                name: constant.name.clone(),
                domain,
                value,
                local,
            });
        }
    }

    fn rules(&mut self, rules: &'u [schema::WhereRule]) -> Vec<Rule> {
        let rules = rules.iter().enumerate();
        rules
            .map(|(position, rule)| Rule {
                label: label(rule.label.as_ref(), position),
                expr: self.expr(&rule.expr),
            })
            .collect()
    }
}

fn label(label: Option<&String>, position: usize) -> String {
    label.cloned().unwrap_or_else(|| (position + 1).to_string())
}

fn subtyping(expr: &SupertypeExpr) -> Subtyping {
    let all = |operands: &[SupertypeExpr]| operands.iter().map(subtyping).collect();
    match expr {
        SupertypeExpr::Entity(entity) => Subtyping::Entity(entity.lowered()),
        SupertypeExpr::OneOf(operands) => Subtyping::OneOf(all(operands)),
        SupertypeExpr::And(operands) => Subtyping::And(all(operands)),
        SupertypeExpr::AndOr(operands) => Subtyping::AndOr(all(operands)),
    }
}
