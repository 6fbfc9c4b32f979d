//! The rules of a target that are stricter than the data, where no mechanical change is right.
//! Each reason was worked out from the schemas' text (model-labelled).

/// The target's module and the rule, and why the finding stays.
pub const RULES: &[(&str, &str)] = &[];
