//! Runs WHERE rules and global rules. Only FALSE breaks one (ISO 10303-11, 9.2.2.2 and 9.6).

use express_dictionary::code::Rule;
use express_dictionary::{AlgorithmIndex, Named};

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
        let steps = self
            .rations
            .get(&std::ptr::from_ref(rule))
            .copied()
            .unwrap_or(self.evaluator.limits.steps);
        self.evaluator.begin(this, steps);
        let verdict = self.evaluator.test(&rule.expr);
        if matches!(verdict, Ok(Logical::True | Logical::Unknown)) {
            return None;
        }
        // An endless loop would otherwise cost the full limit on every instance.
        if self.evaluator.is_out_of_steps() {
            self.rations
                .insert(rule, (steps / 4).max(LEAST_RATION).min(steps));
        }
        let name = format!(
            "{}.{}",
            self.evaluator.dictionary.name_of(owner),
            rule.label
        );
        Some(failure(
            self.evaluator,
            (name, rule),
            None,
            &subject(),
            verdict,
        ))
    }

    pub(super) fn global(&mut self, index: usize) {
        let evaluator = &mut *self.evaluator;
        let (algorithm, rules) = &evaluator.code.globals[index];
        let name = &evaluator.code.algorithms[*algorithm].name;
        let steps = evaluator
            .limits
            .steps
            .saturating_add(evaluator.population.store.len as u64 * STEPS_PER_INSTANCE);
        let mut judge =
            |evaluator: &mut Evaluator<'m>, rule: &'m Rule, verdict: Outcome<Logical>| {
                if !matches!(verdict, Ok(Logical::True | Logical::Unknown)) {
                    let named = (format!("{name}.{}", rule.label), rule);
                    self.found.push((
                        None,
                        failure(evaluator, named, Some(*algorithm), "the model", verdict),
                    ));
                }
            };
        evaluator.begin(Datum::Unset, steps);
        let outcome = evaluator.invoke(*algorithm, &[], |evaluator, _| {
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

#[cold]
fn failure<'m>(
    evaluator: &mut Evaluator<'m>,
    (name, rule): (String, &'m Rule),
    global: Option<AlgorithmIndex>,
    subject: &str,
    verdict: Outcome<Logical>,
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
    Finding {
        expression: Some(printer.print(&rule.expr)),
        values,
        ..Finding::new(kind, Some(name), message)
    }
}
