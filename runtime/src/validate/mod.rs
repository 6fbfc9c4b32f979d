//! Checks a model against everything that its schema says.

mod allowance;
mod baseline;
mod combination;
mod defined;
mod derived;
mod explain;
mod finding;
mod header;
mod instance;
mod options;
mod plan;
mod rule;
mod scope;
#[cfg(feature = "serde")]
mod serde;
mod unique;
mod validation;
mod value;

use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use express_dictionary::{DomainIndex, EntityIndex, TypeIndex};
use express_host::sort;
use express_host::threads;
use foldhash::HashMap;

use self::allowance::Allowance;
pub use self::finding::{Finding, FindingKind};
pub use self::options::ValidateOptions;
use self::plan::Plan;
use self::scope::Governing;
pub use self::validation::Validation;
use crate::Result;
use crate::error::{Error, ErrorKind};
use crate::eval::{Evaluator, Session};
use crate::model::{Instance, Model};
use crate::options::Progress;
use crate::population::{Handle, Population};
use crate::store::{ShapeIndex, Slot, State};

/// The records of one job. The jobs are the same for any number of threads, and so is the result.
const RECORDS_PER_JOB: usize = 4096;

enum Job {
    Global(usize),
    /// The UNIQUE rules of an entity.
    Unique(EntityIndex),
    /// Records of a segment, from a position on.
    Records(usize, usize),
}

impl Model {
    /// Everything in which the model breaks its schema: first what concerns the file, then each
    /// instance in the order of [`Self::instances`], then the global rules.
    pub fn validate(&self) -> Vec<Finding> {
        self.validate_with(&ValidateOptions::default())
    }

    /// [`Self::validate`] with options. Where [`Self::validation`] fails, this gives the error as its
    /// one finding.
    pub fn validate_with(&self, options: &ValidateOptions) -> Vec<Finding> {
        let failed = |error: Error| Finding::new(FindingKind::Unevaluated, None, error.to_string());
        let validation = self.validation(options);
        validation.map_or_else(|error| vec![failed(error)], |it| it.findings)
    }

    /// The findings, with what was left out and how long the rules took.
    ///
    /// # Errors
    /// If an allowed rule is not in the schema, or the validation is cancelled.
    pub fn validation(&self, options: &ValidateOptions) -> Result<Validation> {
        let run = Run {
            population: &self.population,
            options,
            session: options.session(),
            allowance: Allowance::new(self.dictionary(), &options.allowed)?,
            has_unknown: self.population.has_unknown(),
            governing: Governing::new(self),
        };
        let Done { mut found, times } = run.all_jobs()?;
        sort::by_key(&mut found, |(slot, finding)| {
            (slot.is_none(), *slot, finding.kind == FindingKind::Unique)
        });
        let notes = self.notes.iter().filter(|note| !note.is_from_conversion());
        let mut findings: Vec<Finding> = notes.cloned().map(Finding::from).collect();
        findings.extend(header::findings(self, options.edition));
        findings.extend(found.into_iter().map(|(_, finding)| finding));

        let all = findings.len();
        findings.retain(|finding| !run.allowance.excuses(finding));
        let unexcused = findings.len();
        baseline::keep_new(&mut findings, &options.baseline);
        let mut timings = Vec::from_iter(times);
        sort::by(&mut timings, |a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
        Ok(Validation {
            allowed_rules: run.allowance.rule_count(),
            allowed_findings: all - unexcused,
            known_findings: unexcused - findings.len(),
            findings,
            timings,
        })
    }
}

impl Model {
    /// The findings of some instances, but for UNIQUE rules, in a time that does not grow with the model.
    #[doc(hidden)]
    pub fn findings_of(&self, ids: &[u64]) -> Vec<Finding> {
        self.findings(false, |validator, population| {
            for instance in ids.iter().filter_map(|&id| population.find(id)) {
                validator.instance(instance);
            }
        })
    }

    fn findings(
        &self,
        has_unknown: bool,
        work: impl for<'v> Fn(&mut Validator<'_, 'v>, &'v Population) + Sync,
    ) -> Vec<Finding> {
        let run: Run<'_> = Run {
            population: &self.population,
            options: &ValidateOptions::default(),
            session: Session::default(),
            allowance: Allowance::default(),
            has_unknown,
            governing: Governing::new(self),
        };
        let done: Done = run.with_validator(|validator| work(validator, &self.population));
        done.found.into_iter().map(|(_, finding)| finding).collect()
    }
}

impl Instance<'_> {
    /// The findings of [`Model::validate`] that concern this instance.
    ///
    /// A UNIQUE rule looks at every instance of its entity, so for many instances validate the model.
    pub fn validate(&self) -> Vec<Finding> {
        self.model.findings(
            self.model.population.has_unknown(),
            |validator, population| {
                let instance: Handle<'_> = Handle::new(population, self.slot);
                validator.instance(instance);
                for &entity in &instance.shape().entities {
                    validator.unique(entity, Some(self.slot));
                }
            },
        )
    }
}

/// What the jobs of one validation share.
struct Run<'m> {
    population: &'m Population,
    options: &'m ValidateOptions,
    session: Session,
    allowance: Allowance,
    governing: Governing<'m>,
    /// Whether any record is of an unknown entity.
    has_unknown: bool,
}

/// What jobs have found, and the time of each rule by name.
#[derive(Default)]
struct Done {
    found: Vec<(Option<Slot>, Finding)>,
    times: HashMap<String, Duration>,
}

impl Run<'_> {
    fn jobs(&self) -> Vec<Job> {
        let code = &self.population.dictionary.program().code;
        let mut jobs = Vec::new();
        if self.options.rules {
            let globals = (0..code.globals.len()).filter(|&it| self.governing.has_rule(it));
            jobs.extend(globals.map(Job::Global));
            let keyed = code
                .entities
                .enumerated()
                .filter(|(_, it)| !it.uniques.is_empty());
            jobs.extend(keyed.map(|(entity, _)| Job::Unique(entity)));
        }
        for (index, segment) in self.population.store.segments.iter().enumerate() {
            let firsts = (0..segment.records.len()).step_by(RECORDS_PER_JOB);
            jobs.extend(firsts.map(|first| Job::Records(index, first)));
        }
        jobs
    }

    fn all_jobs(&self) -> Result<Done> {
        let (jobs, finished) = (self.jobs(), Mutex::new(0));
        let total = jobs.len() as u64;
        let is_cancelled = || {
            self.session
                .cancelled
                .as_ref()
                .is_some_and(|it| it.load(Ordering::Relaxed))
        };
        // Built here, it has all threads; built in a job, it would hold the others up.
        self.population.links();
        let threads = self.options.threads.unwrap_or(self.population.threads);
        let parts = threads::map(threads, jobs.into_iter(), |job| {
            let part = (!is_cancelled()).then(|| self.with_validator(|it| it.job(&job)));
            if let Some(report) = &self.options.progress {
                let mut done = finished.lock().unwrap_or_else(PoisonError::into_inner);
                *done += 1;
                report.0(Progress { done: *done, total });
            }
            part
        });
        if is_cancelled() {
            return Err(Error::new(
                ErrorKind::Cancelled,
                "the validation was cancelled",
            ));
        }
        let mut all = Done::default();
        for part in parts.into_iter().flatten() {
            all.found.extend(part.found);
            for (name, time) in part.times {
                *all.times.entry(name).or_default() += time;
            }
        }
        Ok(all)
    }

    fn with_validator<'m>(&'m self, work: impl Fn(&mut Validator<'_, 'm>) + Sync) -> Done {
        self.session.run(self.population, |evaluator| {
            let mut validator = Validator {
                evaluator,
                runs_rules: self.options.rules,
                allowance: &self.allowance,
                governing: &self.governing,
                has_unknown: self.has_unknown,
                times: self.options.timings.then(HashMap::default),
                plans: HashMap::default(),
                rations: HashMap::default(),
                last_sound: None,
                found: Vec::new(),
            };
            work(&mut validator);
            let times = validator.times.into_iter().flatten();
            Done {
                found: validator.found,
                times: times
                    .map(|((owner, label), time)| (format!("{owner}.{label}"), time))
                    .collect(),
            }
        })
    }
}

/// Does one job.
struct Validator<'e, 'm> {
    evaluator: &'e mut Evaluator<'m>,
    runs_rules: bool,
    allowance: &'m Allowance,
    governing: &'m Governing<'m>,
    has_unknown: bool,
    /// The time of each rule by its owner and label, if that is wanted.
    times: Option<HashMap<(&'m str, &'m str), Duration>>,
    plans: HashMap<ShapeIndex, Rc<Plan<'m>>>,
    /// The steps that are left to rules and derivations which have run out of them, by address.
    rations: HashMap<usize, u64>,
    /// The latest derived integer that broke no rule, with its declared and its own type.
    last_sound: Option<(DomainIndex, TypeIndex, i64)>,
    found: Vec<(Option<Slot>, Finding)>,
}

impl<'m> Validator<'_, 'm> {
    /// Does `work`, and counts its time toward a rule.
    #[inline(always)]
    fn timed<T>(
        &mut self,
        name: impl FnOnce() -> (&'m str, &'m str),
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let start = self.times.is_some().then(Instant::now);
        let result = work(self);
        if let (Some(times), Some(start)) = (&mut self.times, start) {
            *times.entry(name()).or_default() += start.elapsed();
        }
        result
    }

    fn job(&mut self, job: &Job) {
        match *job {
            Job::Global(index) => self.global(index),
            Job::Unique(entity) => self.unique(entity, None),
            Job::Records(segment, first) => {
                let population = self.evaluator.population;
                let records = (first..)
                    .zip(&population.store.segments[segment].records[first..])
                    .take(RECORDS_PER_JOB);
                for (position, _) in records.filter(|(_, record)| record.state != State::Removed) {
                    if self.evaluator.heed_cancellation().is_err() {
                        break;
                    }
                    self.instance(Handle::new(population, Slot::new(segment, position)));
                }
            }
        }
    }

    /// Adds a finding about an instance.
    fn report(&mut self, instance: Handle<'m>, finding: Finding) {
        let key = self.key(instance);
        let finding = Finding {
            fingerprint: key.is_none().then(|| baseline::fingerprint(instance)),
            instance: Some(instance.id()),
            line: instance.line(),
            key,
            ..finding
        };
        self.found.push((Some(instance.slot), finding));
    }
}
