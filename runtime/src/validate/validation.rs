//! The outcome of a validation.

use std::time::Duration;

use super::Finding;

/// What [`Model::validation`](crate::Model::validation) found, and what it left out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Validation {
    /// The findings, in the order of [`Model::validate`](crate::Model::validate).
    pub findings: Vec<Finding>,
    /// How many rules [`allow`](crate::ValidateOptions::allow) kept from running.
    pub allowed_rules: usize,
    /// How many findings about attributes it left out.
    pub allowed_findings: usize,
    /// How many findings the [`baseline`](crate::ValidateOptions::baseline) had already.
    pub known_findings: usize,
    /// With [`timings`](crate::ValidateOptions::timings), each rule that ran and its time on all
    /// threads together, the slowest first.
    pub timings: Vec<(String, Duration)>,
}
