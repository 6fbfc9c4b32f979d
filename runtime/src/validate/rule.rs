//! Runs WHERE rules and global rules. Only FALSE breaks one (ISO 10303-11, 9.2.2.2 and 9.6).

use express_dictionary::code::Rule;
use express_dictionary::{AlgorithmIndex, Named};

use super::allowance::address;
use super::explain::explain;
use super::{Finding, FindingKind, Validator};
use crate::eval::datum::Datum;
use crate::eval::print::Printer;
use crate::eval::{Evaluator, Outcome};
use crate::value::Logical;

/// The steps that a rule keeps however often it runs out.
const LEAST_RATION: u64 = 10_000;
/// What each instance of the model adds to the steps of a global rule.
const STEPS_PER_INSTANCE: u64 = 1_000;

impl<'m> Validator<'_, 'm> {
    /// Runs a rule of an entity or a type on `this`, which `subject` names.
    #[inline]
    pub(super) fn rule(
        &mut self,
        owner: Named,
        rule: &'m Rule,
        this: Datum<'m>,
        subject: &dyn Fn() -> String,
    ) -> Option<Finding> {
        if self.allowance.skips(rule) {
            return None;
        }
        let (dictionary, (key, steps)) = (self.evaluator.dictionary, self.ration(rule));
        self.evaluator.begin(this, steps);
        let name = || (dictionary.name_of(owner), rule.label.as_str());
        let verdict = self.timed(name, |it| it.evaluator.test(&rule.expr));
        if holds(&verdict) {
            return None;
        }
        self.cut_ration(key, steps);
        let name = format!(
            "{}.{}",
            self.evaluator.dictionary.name_of(owner),
            rule.label
        );
        let doubted = self.has_unknown.then_some(steps);
        Some(failure(
            self.evaluator,
            (name, rule),
            None,
            &subject(),
            (verdict, doubted),
        ))
    }

    /// The key and the steps of a rule or a derivation.
    #[inline]
    pub(super) fn ration<T>(&self, of: &T) -> (usize, u64) {
        let left = self.rations.get(&address(of)).copied();
        (address(of), left.unwrap_or(self.evaluator.limits.steps))
    }

    /// An endless loop would otherwise cost the full limit on every instance.
    #[inline]
    pub(super) fn cut_ration(&mut self, key: usize, steps: u64) {
        if self.evaluator.is_out_of_steps() {
            self.rations
                .insert(key, (steps / 4).max(LEAST_RATION).min(steps));
        }
    }

    pub(super) fn global(&mut self, index: usize) {
        let (code, allowance) = (self.evaluator.code, self.allowance);
        let (algorithm, rules) = &code.globals[index];
        let rules: Vec<&Rule> = rules.iter().filter(|it| !allowance.skips(it)).collect();
        let label = match rules[..] {
            [] => return,
            [only] => only.label.as_str(),
            // They share the work of the body.
            _ => "*",
        };
        let name = || (code.algorithms[*algorithm].name.as_str(), label);
        self.timed(name, |it| it.global_rules(*algorithm, &rules));
    }

    fn global_rules(&mut self, algorithm: AlgorithmIndex, rules: &[&'m Rule]) {
        let evaluator = &mut *self.evaluator;
        let name = &evaluator.code.algorithms[algorithm].name;
        let steps = evaluator
            .limits
            .steps
            .saturating_add(evaluator.population.store.len as u64 * STEPS_PER_INSTANCE);
        let doubted = self.has_unknown.then_some(steps);
        let mut judge =
            |evaluator: &mut Evaluator<'m>, rule: &'m Rule, verdict: Outcome<Logical>| {
                if !holds(&verdict) {
                    let named = (format!("{name}.{}", rule.label), rule);
                    let finding = failure(
                        evaluator,
                        named,
                        Some(algorithm),
                        "the model",
                        (verdict, doubted),
                    );
                    self.found.push((None, finding));
                }
            };
        evaluator.begin(Datum::Unset, steps);
        let outcome = evaluator.invoke(algorithm, &[], |evaluator, _| {
            for rule in rules {
                evaluator.begin(Datum::Unset, steps);
                let verdict = evaluator.test(&rule.expr);
                judge(evaluator, rule, verdict);
            }
            Ok(())
        });
        if let Err(failure) = outcome {
            rules
                .iter()
                .for_each(|rule| judge(evaluator, rule, Err(failure.clone())));
        }
    }
}

/// Whether there is nothing to report.
#[inline]
fn holds(verdict: &Outcome<Logical>) -> bool {
    match verdict {
        Ok(verdict) => *verdict != Logical::False,
        Err(failure) => failure.is_other_member(),
    }
}

/// `doubted` has the steps for a second look, if the model has records of unknown entities.
#[cold]
fn failure<'m>(
    evaluator: &mut Evaluator<'m>,
    (name, rule): (String, &'m Rule),
    global: Option<AlgorithmIndex>,
    subject: &str,
    (verdict, doubted): (Outcome<Logical>, Option<u64>),
) -> Finding {
    let mut printer = Printer::new(evaluator.dictionary, global);
    let (kind, message, values) = match verdict {
        Ok(_) => {
            let kind = if global.is_some() {
                FindingKind::Global
            } else {
                FindingKind::Where
            };
            (
                kind,
                format!("{subject} breaks {name}"),
                explain(evaluator, &mut printer, &rule.expr),
            )
        }
        Err(failure) => (
            FindingKind::Unevaluated,
            format!(
                "{subject} cannot be checked against {name}: {}",
                failure.reason()
            ),
            Vec::new(),
        ),
    };
    let mut finding = Finding {
        expression: Some(printer.print(&rule.expr)),
        values,
        ..Finding::new(kind, Some(name), message)
    };
    if kind != FindingKind::Unevaluated
        && doubted.is_some_and(|steps| evaluator.hangs_on_unknown(&rule.expr, steps))
    {
        finding.follow_from_unknown_entity();
    }
    finding
}
