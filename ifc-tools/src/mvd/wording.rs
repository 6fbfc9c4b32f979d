//! What a concept expected and what it found, in words.

use express_runtime::Instance;

use super::Rule;
use super::judge::{Judge, Reason, Verdict, rows};
use crate::answer::some_of;
use crate::template::plan::Column;
use crate::template::rule::{Metric, Test};

/// How many rules a failure names.
const RULES_SHOWN: usize = 3;

impl<'v, 'm> Judge<'_, 'v, 'm> {
    /// For a verdict that is not the wanted one.
    pub(super) fn explain(&self, verdict: &Verdict<'v, 'm>) -> (String, String) {
        let (mut expected, mut found): (String, Vec<String>) = (String::new(), Vec::new());
        for reason in verdict.reasons.iter().take(RULES_SHOWN) {
            if !expected.is_empty() {
                expected += if reason.is_alternative {
                    ", or "
                } else {
                    ", and "
                };
            }
            let way: String = format!("what the template `{}` describes", reason.plan.name);
            let asked: &str = reason.rule.map_or(&way, |it| it.text.trim_end_matches(';'));
            expected += &if reason.holds {
                format!("not {asked}")
            } else {
                asked.to_owned()
            };
            let instead: String = match reason.rule {
                Some(rule) => self.nearest(rule, reason),
                None => if reason.holds {
                    "just that"
                } else {
                    "nothing that fits it"
                }
                .to_owned(),
            };
            found.extend(Some(instead).filter(|it| !found.contains(it)));
        }
        if verdict.reasons.len() > RULES_SHOWN {
            expected += &format!(", and {} more", verdict.reasons.len() - RULES_SHOWN);
        }
        (expected, found.join("; "))
    }

    /// In the rows that pass most of a rule's tests in their order, the values on which the next one fails.
    fn nearest(&self, rule: &Rule, reason: &Reason<'v, 'm>) -> String {
        let (tests, wanted): (Vec<&Test>, Vec<Column>) =
            (rule.tests(), rule.columns(&reason.plan).unwrap_or_default());
        let (mut best, mut values): (usize, Vec<String>) = (0, Vec::new());
        let of = |&subject: &Instance<'m>| {
            rows(&reason.plan, subject, &wanted)
                .unwrap_or_default()
                .into_iter()
                .map(move |it| (subject, it))
        };
        for (subject, row) in reason.subjects.iter().flat_map(of) {
            let scope = self.bindings(&reason.plan, rule, subject, &row);
            let passed: usize = tests.iter().take_while(|it| it.holds(&scope)).count();
            if passed > best {
                (best, values) = (passed, Vec::new());
            }
            let value: Option<String> = tests
                .get(passed)
                .or(tests.last())
                .map(|it| it.left.measure(&scope).quoted());
            values.extend(
                value.filter(|it| passed == best && values.len() < 100 && !values.contains(it)),
            );
        }
        let Some(test) = tests.get(best).or(tests.last()) else {
            return "nothing that fits".to_owned();
        };
        values.retain(|it| it != "none");
        match test.left.metric {
            _ if values.is_empty() => format!("no {}", test.left.name),
            Metric::Value => format!("{} {}", test.left.name, some_of(values.into_iter())),
            metric => format!(
                "{}[{metric:?}] {}",
                test.left.name,
                some_of(values.into_iter())
            ),
        }
    }
}
