//! Says in plain words what a broken rule asks for.

use express_runtime::{Dictionary, Finding, FindingKind};

include!("generated/rules.rs");

/// What the rule that a finding breaks asks for, in one to three sentences. `schema` is the validated model's.
///
/// `None` if the finding is no broken WHERE, UNIQUE or global rule, or the schema is none of this crate's releases.
/// The sentences are model-written and not normative: the rule's expression decides.
///
/// ```
/// # #[cfg(feature = "ifc4x3")] {
/// use ifc_schema::ifc4x3::{IfcQuantityLength, Model};
///
/// let mut model = Model::new();
/// model.add(IfcQuantityLength::new("Width".into(), (-1.0).into()));
/// let summary = ifc_schema::rule_summary(model.dictionary(), &model.validate()[0]);
/// assert!(summary.unwrap().contains("negative"));
/// # }
/// ```
pub fn rule_summary(schema: &Dictionary, finding: &Finding) -> Option<&'static str> {
    let name = match finding.kind() {
        FindingKind::Where | FindingKind::Unique => finding.rule()?,
        // A global rule has one summary for all its labels.
        FindingKind::Global => finding.rule()?.split('.').next()?,
        _ => return None,
    };
    let (_, rules) = RULES.iter().find(|(own, _)| *own == schema.name())?;
    rules
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix('\t'))
}
