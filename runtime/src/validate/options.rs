//! The choices of a validation.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Finding;
use crate::eval::Session;
use crate::eval::limits::Limits;
use crate::options::{Progress, usable_threads};

type Report = Arc<dyn Fn(Progress) + Send + Sync>;

/// How [`Model::validate_with`](crate::Model::validate_with) works.
///
/// ```
/// let options = express_runtime::ValidateOptions::new().rules(false).threads(1);
/// ```
#[derive(Clone)]
#[must_use]
pub struct ValidateOptions {
    pub(super) rules: bool,
    pub(super) threads: Option<usize>,
    limits: Limits,
    pub(super) allowed: Vec<String>,
    pub(super) baseline: Vec<Finding>,
    pub(super) edition: Option<(u32, u32)>,
    pub(super) timings: bool,
    pub(super) progress: Option<Arc<AssertUnwindSafe<Report>>>,
    cancelled: Option<Arc<AtomicBool>>,
    is_plain: bool,
}

impl ValidateOptions {
    /// The options of [`Model::validate`](crate::Model::validate).
    pub fn new() -> Self {
        Self {
            rules: true,
            threads: None,
            limits: Limits::default(),
            allowed: Vec::new(),
            baseline: Vec::new(),
            edition: None,
            timings: false,
            progress: None,
            cancelled: None,
            is_plain: false,
        }
    }

    /// Whether WHERE, UNIQUE and global rules run. By default they do.
    pub fn rules(self, rules: bool) -> Self {
        Self { rules, ..self }
    }

    /// Leaves out the rules that `pattern` matches, in any letter case: `Owner.Label` as findings have
    /// it, or `Owner` for all its rules, with `*` for any text. An exact `Entity.Attribute` leaves out
    /// the findings about that attribute's structure. A pattern that matches nothing is an error.
    pub fn allow(mut self, pattern: impl Into<String>) -> Self {
        self.allowed.push(pattern.into());
        self
    }

    /// Leaves out one finding for each of these that reads the same but for ids and lines.
    pub fn baseline(self, earlier: impl IntoIterator<Item = Finding>) -> Self {
        let baseline = earlier.into_iter().collect();
        Self { baseline, ..self }
    }

    /// Says which part of ISO 10303 the schema is, and which version of it. A file whose FILE_SCHEMA
    /// has another version gets a warning.
    pub fn edition(self, part: u32, version: u32) -> Self {
        let edition = Some((part, version));
        Self { edition, ..self }
    }

    /// Whether each rule is timed, which takes time itself. There must be a clock.
    pub fn timings(self, timings: bool) -> Self {
        Self { timings, ..self }
    }

    /// Calls `report` after each piece of work, from any thread but never from two at once.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let progress = Some(Arc::new(AssertUnwindSafe(Arc::new(report) as Report)));
        Self { progress, ..self }
    }

    /// Ends the validation with an error soon after `flag` is set.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        let cancelled = Some(flag);
        Self { cancelled, ..self }
    }

    /// Evaluates each rule just as it is written, to check the shortcuts against.
    #[doc(hidden)]
    pub fn plain(self, is_plain: bool) -> Self {
        Self { is_plain, ..self }
    }

    pub(super) fn session(&self) -> Session {
        Session::new(self.limits, self.is_plain, self.cancelled.clone())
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

impl fmt::Debug for ValidateOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ValidateOptions")
            .field("rules", &self.rules)
            .field("threads", &self.threads)
            .field("limits", &self.limits)
            .field("allowed", &self.allowed)
            .finish_non_exhaustive()
    }
}
