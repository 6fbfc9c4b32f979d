//! The choices of a validation.

use crate::eval::limits::Limits;
use crate::options::usable_threads;

/// How [`Model::validate_with`](crate::Model::validate_with) works.
///
/// ```
/// let options = express_runtime::ValidateOptions::new().rules(false).threads(1);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ValidateOptions {
    pub(super) rules: bool,
    pub(super) threads: Option<usize>,
    pub(super) limits: Limits,
}

impl ValidateOptions {
    /// The options of [`Model::validate`](crate::Model::validate).
    pub fn new() -> Self {
        Self {
            rules: true,
            threads: None,
            limits: Limits::default(),
        }
    }

    /// Whether WHERE, UNIQUE and global rules run. By default they do.
    pub fn rules(self, rules: bool) -> Self {
        Self { rules, ..self }
    }

    /// The most threads to use; 0 for all cores. By default, as many as the model was read with.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(usable_threads(threads)),
            ..self
        }
    }

    /// The steps that one rule may take on one instance. The default is 20 million.
    pub fn max_steps(self, steps: u64) -> Self {
        Self {
            limits: Limits {
                steps,
                ..self.limits
            },
            ..self
        }
    }

    /// How deep calls and derivations may lie in each other. The default is 5,000.
    pub fn max_depth(self, depth: u32) -> Self {
        Self {
            limits: Limits {
                depth,
                ..self.limits
            },
            ..self
        }
    }
}

impl Default for ValidateOptions {
    fn default() -> Self {
        Self::new()
    }
}
