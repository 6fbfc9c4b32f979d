//! Finds out whether a change has broken a rule, by validating only the instances near it.

use std::collections::{BTreeSet, HashMap};

use express_runtime::{Error, ErrorKind, Finding, FindingKind, Instance, Model, Result, Value};

use crate::query::value::number;

/// The instances whose findings a change may have altered.
#[derive(Default)]
pub(super) struct Watch {
    ids: BTreeSet<u64>,
    /// For each copy its original, whose findings it may have.
    originals: HashMap<u64, u64>,
}

/// Findings after a change, each with the instance that may have had it before.
pub(super) struct Suspicion(Vec<(u64, Finding)>);

impl Watch {
    /// An instance that comes or goes, and those that it refers to.
    pub fn around(&mut self, instance: Instance<'_>) {
        self.ids.insert(instance.instance_id());
        self.ids
            .extend(instance.referents().map(|it| it.instance_id()));
    }

    /// An instance, what it begins or ceases to refer to, and what it refers to outside aggregates.
    pub fn changed(&mut self, instance: Instance<'_>, old: &Value, new: &Value) {
        let [old, new] = [old, new].map(|value| {
            let mut ids: BTreeSet<u64> = BTreeSet::new();
            each_reference(value, &mut |id| _ = ids.insert(id));
            ids
        });
        self.ids.insert(instance.instance_id());
        self.ids.extend(old.symmetric_difference(&new));
        for (_, value) in instance.explicit_values() {
            if let Value::Reference(id) = value {
                self.ids.insert(id);
            }
        }
    }

    pub fn copied(&mut self, original: u64, copy: u64) {
        let first: u64 = self.originals.get(&original).copied().unwrap_or(original);
        self.originals.insert(copy, first);
    }

    pub fn suspicion(self, model: &Model) -> Option<Suspicion> {
        let mut findings: Vec<Finding> = model.findings_of(&Vec::from_iter(self.ids));
        findings.retain(|it| !is_of_a_negative_quantity(model, it));
        let with_original = |finding: Finding| {
            let id: u64 = finding.instance_id().unwrap_or(0);
            (self.originals.get(&id).copied().unwrap_or(id), finding)
        };
        (!findings.is_empty()).then(|| Suspicion(findings.into_iter().map(with_original).collect()))
    }
}

impl Suspicion {
    /// Fails unless `before` has each of the findings.
    pub fn clear(&self, before: &Model) -> Result<()> {
        let ids: BTreeSet<u64> = self.0.iter().map(|&(id, _)| id).collect();
        let old: Vec<Finding> = before.findings_of(&Vec::from_iter(ids));
        let known: BTreeSet<(u64, String)> = old
            .iter()
            .map(|it| (it.instance_id().unwrap_or(0), gist(it)))
            .collect();
        let new: Option<usize> = self
            .0
            .iter()
            .position(|(id, it)| !known.contains(&(*id, gist(it))));
        new.map_or(Ok(()), |index| Err(self.refusal(index)))
    }

    pub fn refusal(&self, index: usize) -> Error {
        let finding: &Finding = &self.0[index].1;
        let rule: String = finding
            .rule()
            .map_or(String::new(), |rule| format!(" ({rule})"));
        let message: String = format!(
            "the change would make the model invalid{rule}: {}",
            finding.message()
        );
        Error::new(ErrorKind::Fault, message).about(finding.instance_id(), finding.line())
    }
}

/// Take-offs write deductions that way, and programs rely on being able to.
fn is_of_a_negative_quantity(model: &Model, finding: &Finding) -> bool {
    let is_negative = |quantity: Instance<'_>| {
        let numbers = quantity
            .explicit_values()
            .filter_map(|(_, value)| number(&value));
        quantity.is_a("IfcPhysicalSimpleQuantity") && numbers.fold(0.0, f64::min) < 0.0
    };
    let instance: Option<Instance<'_>> =
        finding.instance_id().and_then(|id| model.instance(id).ok());
    finding.kind() == FindingKind::Where && instance.is_some_and(is_negative)
}

/// What a finding says, without the ids and counts that a change may alter.
fn gist(finding: &Finding) -> String {
    match finding
        .rule()
        .filter(|_| finding.kind() == FindingKind::Where)
    {
        Some(rule) => rule.to_owned(),
        None => finding.message().replace(|c: char| c.is_ascii_digit(), ""),
    }
}

pub(super) fn each_reference(value: &Value, visit: &mut dyn FnMut(u64)) {
    match value {
        Value::Reference(id) => visit(*id),
        Value::Typed(_, inner) => each_reference(inner, visit),
        Value::List(members) => members.iter().for_each(|it| each_reference(it, visit)),
        _ => {}
    }
}
