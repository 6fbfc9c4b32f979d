//! Whether instances meet the rules of a concept. What cannot be evaluated is neither true nor false.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use express_host::spelling::did_you_mean;
use express_runtime::{Dictionary, Instance, ToValue};
use foldhash::HashMap;

use super::{Check, Kind, Need, Node, Rule, Tolerance, Views};
use crate::template::Reference;
use crate::template::compare::Scope;
use crate::template::plan::{Column, Plan};
use crate::template::rows::{Cell, Row};
use crate::template::rule::{Connective, Expression, Metric, Operand, Test};

type Judged<T> = Result<T, String>;

/// The plans of a file's templates for one schema, each made when it is first needed.
pub(super) struct Plans<'v, 'm> {
    views: &'v Views,
    dictionary: &'m Dictionary,
    made: Mutex<HashMap<&'v Reference, Judged<Arc<Plan<'v, 'm>>>>>,
}

impl<'v, 'm> Plans<'v, 'm> {
    pub fn new(views: &'v Views, dictionary: &'m Dictionary) -> Self {
        Self {
            views,
            dictionary,
            made: Mutex::default(),
        }
    }

    fn get(&self, reference: &'v Reference) -> Judged<Arc<Plan<'v, 'm>>> {
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || Plan::new(&self.views.templates, reference, self.dictionary).map(Arc::new);
        made.entry(reference).or_insert_with(make).clone()
    }
}

pub(super) struct Verdict<'v, 'm> {
    pub holds: bool,
    /// The rules that decided it.
    pub reasons: Vec<Reason<'v, 'm>>,
}

pub(super) struct Reason<'v, 'm> {
    pub plan: Arc<Plan<'v, 'm>>,
    /// `None` if it is the template that must fit.
    pub rule: Option<&'v Rule>,
    pub holds: bool,
    /// Whether another outcome of this rule alone would do.
    pub is_alternative: bool,
    pub subjects: Vec<Instance<'m>>,
}

pub(super) struct Judge<'j, 'v, 'm> {
    plans: &'j Plans<'v, 'm>,
    /// The instances among which `[Unique]` looks.
    population: &'j [Instance<'m>],
    exchange: Option<&'j str>,
    /// For a parameter, how many instances have each value.
    counts: RefCell<HashMap<String, HashMap<String, usize>>>,
    notes: RefCell<BTreeSet<String>>,
}

/// One row, as a rule sees it.
pub(super) struct Bindings<'b, 'v, 'm> {
    pub judge: &'b Judge<'b, 'v, 'm>,
    pub plan: &'b Plan<'v, 'm>,
    pub subject: Cell<'m>,
    pub row: &'b Row<'m>,
    pub tolerance: Tolerance,
}

impl<'j, 'v, 'm> Judge<'j, 'v, 'm> {
    pub fn new(
        plans: &'j Plans<'v, 'm>,
        population: &'j [Instance<'m>],
        exchange: Option<&'j str>,
    ) -> Self {
        Self {
            plans,
            population,
            exchange,
            counts: RefCell::default(),
            notes: RefCell::default(),
        }
    }

    pub fn into_notes(self) -> BTreeSet<String> {
        self.notes.into_inner()
    }

    /// A rule holds if it does for one of the subjects.
    pub fn check(&self, check: &'v Check, subjects: &[Instance<'m>]) -> Judged<Verdict<'v, 'm>> {
        if let Some(Node {
            kind: Kind::Unknown(cause),
            ..
        }) = &check.rules
        {
            return Err(cause.clone());
        }
        let plan: Arc<Plan<'v, 'm>> = self.plans.get(&check.template)?;
        match check
            .rules
            .as_ref()
            .filter(|it| self.need(it) != Some(Need::NotRelevant))
        {
            Some(node) => self.node(node, &plan, subjects),
            None => fits(&plan, subjects),
        }
    }

    /// What the chosen exchange asks of one rule, if it says.
    fn need(&self, node: &Node) -> Option<Need> {
        let own = node
            .demands
            .iter()
            .filter(|it| self.exchange.is_none_or(|chosen| chosen == it.exchange));
        own.map(|it| it.need).min()
    }

    fn node(
        &self,
        node: &'v Node,
        plan: &Arc<Plan<'v, 'm>>,
        subjects: &[Instance<'m>],
    ) -> Judged<Verdict<'v, 'm>> {
        if let Some(condition) = &node.condition
            && let Verdict {
                holds: false,
                reasons,
            } = self.check(condition, subjects)?
        {
            return Ok(Verdict {
                holds: true,
                reasons,
            });
        }
        let verdict: Verdict<'v, 'm> = match &node.kind {
            Kind::Unknown(cause) => return Err(cause.clone()),
            Kind::Rule(rule) => self.rule(rule, plan, subjects)?,
            Kind::Group(connective, nodes) => self.group(*connective, nodes, plan, subjects)?,
        };
        Ok(Verdict {
            holds: verdict.holds != node.is_negated,
            ..verdict
        })
    }

    fn group(
        &self,
        mut connective: Connective,
        nodes: &'v [Node],
        plan: &Arc<Plan<'v, 'm>>,
        subjects: &[Instance<'m>],
    ) -> Judged<Verdict<'v, 'm>> {
        if connective == Connective::And
            && let Some(line) = contradiction(nodes, plan)
        {
            self.notes.borrow_mut().insert(format!(
                "the rules from line {line} exclude each other, so their `and` is read as `or`"
            ));
            connective = Connective::Or;
        }
        // The value of a member that settles the group.
        let settling: Option<bool> = match connective {
            Connective::And | Connective::Nand => Some(false),
            Connective::Or | Connective::Nor => Some(true),
            Connective::Xor | Connective::Nxor => None,
        };
        let asked = nodes
            .iter()
            .filter(|it| self.need(it) != Some(Need::NotRelevant));
        let (mut verdicts, mut unknown): (Vec<Verdict<'v, 'm>>, Option<String>) =
            (Vec::new(), None);
        asked.for_each(|it| {
            verdicts.extend(
                self.node(it, plan, subjects)
                    .map_err(|it| _ = unknown.get_or_insert(it)),
            )
        });
        let is_settled: bool = verdicts.iter().any(|it| Some(it.holds) == settling);
        let count: usize = verdicts.iter().filter(|it| it.holds).count();
        let holds: bool = match (connective, unknown) {
            (_, Some(cause)) if !is_settled => return Err(cause),
            (Connective::And | Connective::Nor, _) => !is_settled,
            (Connective::Or | Connective::Nand, _) => is_settled,
            (Connective::Xor, _) => count == 1,
            (Connective::Nxor, _) => count != 1,
        };
        verdicts.retain(|it| !is_settled || Some(it.holds) == settling);
        let is_alternative: bool = !is_settled && verdicts.len() > 1;
        let reasons = verdicts.into_iter().flat_map(|it| it.reasons);
        Ok(Verdict {
            holds,
            reasons: reasons
                .map(|it| Reason {
                    is_alternative: it.is_alternative || is_alternative,
                    ..it
                })
                .collect(),
        })
    }

    fn rule(
        &self,
        rule: &'v Rule,
        plan: &Arc<Plan<'v, 'm>>,
        subjects: &[Instance<'m>],
    ) -> Judged<Verdict<'v, 'm>> {
        let expression: Option<&Expression> = rule
            .parsed
            .as_ref()
            .map(|it| it.as_ref().map_err(String::clone))
            .transpose()?;
        if expression.is_none() && rule.nested.is_empty() {
            return fits(plan, subjects);
        }
        let (wanted, mut met): (Vec<Column>, Vec<Row<'m>>) = (rule.columns(plan)?, Vec::new());
        for &subject in subjects {
            let holds = |row: &Row<'m>| {
                expression.is_none_or(|it| it.holds(&self.bindings(plan, rule, subject, row)))
            };
            met.extend(rows(plan, subject, &wanted)?.into_iter().filter(holds));
        }
        let mut failed: Vec<Reason<'v, 'm>> = Vec::new();
        for (name, check) in rule.nested.iter().filter(|_| !met.is_empty()) {
            let bound = met
                .iter()
                .filter_map(|row| row.get(plan.column(name)?)?.value.as_instance());
            failed.extend(
                Some(self.check(check, &Vec::from_iter(bound))?)
                    .filter(|it| !it.holds)
                    .into_iter()
                    .flat_map(|it| it.reasons),
            );
        }
        if !failed.is_empty() {
            return Ok(Verdict {
                holds: false,
                reasons: failed,
            });
        }
        Ok(verdict(plan, Some(rule), subjects, !met.is_empty()))
    }

    pub fn bindings<'b>(
        &'b self,
        plan: &'b Plan<'v, 'm>,
        rule: &Rule,
        subject: Instance<'m>,
        row: &'b Row<'m>,
    ) -> Bindings<'b, 'v, 'm> {
        Bindings {
            judge: self,
            plan,
            subject: Cell::of(subject),
            row,
            tolerance: rule.tolerance,
        }
    }
}

fn verdict<'v, 'm>(
    plan: &Arc<Plan<'v, 'm>>,
    rule: Option<&'v Rule>,
    subjects: &[Instance<'m>],
    holds: bool,
) -> Verdict<'v, 'm> {
    Verdict {
        holds,
        reasons: vec![Reason {
            plan: plan.clone(),
            rule,
            holds,
            is_alternative: false,
            subjects: subjects.to_vec(),
        }],
    }
}

fn fits<'v, 'm>(plan: &Arc<Plan<'v, 'm>>, subjects: &[Instance<'m>]) -> Judged<Verdict<'v, 'm>> {
    let holds = subjects
        .iter()
        .try_fold(false, |any, &it| plan.matches(it).map(|it| any || it));
    Ok(verdict(
        plan,
        None,
        subjects,
        holds.map_err(|it| it.to_string())?,
    ))
}

/// An instance without rows has one without values, for which `[Exists]=FALSE` holds.
pub(super) fn rows<'m>(
    plan: &Plan<'_, 'm>,
    subject: Instance<'m>,
    wanted: &[Column],
) -> Judged<Vec<Row<'m>>> {
    let rows: Vec<Row<'m>> = plan.rows(subject, wanted).map_err(|it| it.to_string())?;
    Ok(if rows.is_empty() {
        vec![Row::default()]
    } else {
        rows
    })
}

impl Rule {
    pub(super) fn tests(&self) -> Vec<&Test> {
        self.parsed
            .iter()
            .flatten()
            .flat_map(Expression::tests)
            .collect()
    }

    /// Those that it speaks of, which the template must all bind.
    pub(super) fn columns(&self, plan: &Plan<'_, '_>) -> Judged<Vec<Column>> {
        let mut names: Vec<&str> = self.nested.iter().map(|it| it.0.as_str()).collect();
        for test in self.tests() {
            names.push(&test.left.name);
            match &test.right {
                Operand::Parameter(it) => names.push(&it.name),
                Operand::Bare(name) if plan.column(name).is_some() => names.push(name),
                _ => {}
            }
        }
        let column = |name: &str| {
            let advice = || did_you_mean(name, plan.columns.iter().map(String::as_str));
            plan.column(name).ok_or_else(|| {
                format!(
                    "line {}: the template has no parameter `{name}`{}",
                    self.line,
                    advice()
                )
            })
        };
        names
            .into_iter()
            .filter(|it| !is_self(it))
            .map(column)
            .collect()
    }
}

fn is_self(name: &str) -> bool {
    matches!(name, "" | "SELF")
}

/// The first line of rules that are a table of alternatives: each wants a parameter, which has only one
/// value, to be something else than the first does. Published views join those with `and`.
fn contradiction(nodes: &[Node], plan: &Plan<'_, '_>) -> Option<u64> {
    fn equalities<'n>(
        node: &'n Node,
        plan: &Plan<'_, '_>,
    ) -> Option<(u64, Vec<(&'n str, &'n str)>)> {
        let (Kind::Rule(rule), false) = (&node.kind, node.is_negated) else {
            return None;
        };
        let expression: &Expression = rule
            .parsed
            .as_ref()?
            .as_ref()
            .ok()
            .filter(|it| it.is_conjunction())?;
        let is_single = |test: &&Test| {
            plan.column(&test.left.name)
                .is_some_and(|it| plan.is_single[it])
        };
        let equality = |test: &'n Test| match (&test.right, test.allowed, test.left.metric) {
            (
                Operand::Bare(text) | Operand::Quoted(text),
                [Ordering::Equal],
                Metric::Value | Metric::Type,
            ) => {
                // A value and its type may both be asked for.
                (test.left.metric == Metric::Value || plan.dictionary.entity(text).is_some())
                    .then_some((test.left.name.as_str(), text.as_str()))
            }
            _ => None,
        };
        Some((
            rule.line,
            expression
                .tests()
                .into_iter()
                .filter(is_single)
                .filter_map(equality)
                .collect(),
        ))
    }
    let ([first, rest @ ..], 2..) = (nodes, nodes.len()) else {
        return None;
    };
    let (line, own) = equalities(first, plan)?;
    let differs = |other: &(&str, &str)| own.iter().any(|it| it.0 == other.0 && it.1 != other.1);
    rest.iter()
        .all(|it| equalities(it, plan).is_some_and(|it| it.1.iter().any(differs)))
        .then_some(line)
}

impl<'m> Scope<'m> for Bindings<'_, '_, 'm> {
    fn dictionary(&self) -> &'m Dictionary {
        self.plan.dictionary
    }

    fn binds(&self, name: &str) -> bool {
        self.plan.column(name).is_some()
    }

    fn cell(&self, name: &str) -> Option<&Cell<'m>> {
        if is_self(name) {
            Some(&self.subject)
        } else {
            self.row.get(self.plan.column(name)?)
        }
    }

    fn is_unique(&self, name: &str, value: &Cell<'m>) -> bool {
        let key = |cell: &Cell<'m>| cell.value.untyped().to_value().to_string();
        let count = || {
            let mut counts: HashMap<String, usize> = HashMap::default();
            for (column, &instance) in self
                .plan
                .column(name)
                .into_iter()
                .cycle()
                .zip(self.judge.population)
            {
                // An instance that cannot be read is reported when it is judged itself.
                let rows: Vec<Row<'m>> = self.plan.rows(instance, &[column]).unwrap_or_default();
                rows.iter()
                    .filter_map(|it| it.get(column))
                    .for_each(|it| *counts.entry(key(it)).or_default() += 1);
            }
            counts
        };
        let mut counts = self.judge.counts.borrow_mut();
        counts
            .entry(name.to_owned())
            .or_insert_with(count)
            .get(&key(value))
            .is_none_or(|&it| it == 1)
    }

    fn tolerance(&self, number: f64) -> f64 {
        self.tolerance.size
            * if self.tolerance.is_absolute {
                1.0
            } else {
                number.abs()
            }
    }
}
