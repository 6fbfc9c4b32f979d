//! Checks a model against everything that its schema says.

mod combination;
mod defined;
mod explain;
mod finding;
mod header;
mod instance;
mod options;
mod plan;
mod rule;
#[cfg(feature = "serde")]
mod serde;
mod unique;
mod value;

use std::rc::Rc;

use express_dictionary::EntityIndex;
use express_dictionary::code::Rule;
use express_host::threads;
use foldhash::HashMap;

pub use self::finding::{Finding, FindingKind};
pub use self::options::ValidateOptions;
use self::plan::Plan;
use crate::eval::Evaluator;
use crate::model::{Instance, Model};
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

    /// [`Self::validate`] with options.
    pub fn validate_with(&self, options: &ValidateOptions) -> Vec<Finding> {
        let population = &self.population;
        let code = &population.dictionary.program().code;
        let mut jobs = Vec::new();
        if options.rules {
            jobs.extend((0..code.globals.len()).map(Job::Global));
            let keyed = code
                .entities
                .enumerated()
                .filter(|(_, entity)| !entity.uniques.is_empty());
            jobs.extend(keyed.map(|(entity, _)| Job::Unique(entity)));
        }
        for (index, segment) in population.store.segments.iter().enumerate() {
            jobs.extend(
                (0..segment.records.len())
                    .step_by(RECORDS_PER_JOB)
                    .map(|first| Job::Records(index, first)),
            );
        }
        // Built here, it has all threads; built in a job, it would hold the others up.
        population.links();
        let threads = options.threads.unwrap_or(population.threads);
        let found = threads::map(threads, jobs.into_iter(), |job| {
            Validator::run(population, options, |it| it.job(&job))
        });
        let mut found: Vec<_> = found.into_iter().flatten().collect();
        found.sort_by_key(|(slot, finding)| {
            (slot.is_none(), *slot, finding.kind == FindingKind::Unique)
        });
        let about_the_file = self
            .notes
            .iter()
            .filter(|note| !note.is_from_conversion())
            .cloned()
            .map(Finding::from)
            .chain(header::findings(self));
        about_the_file
            .chain(found.into_iter().map(|(_, finding)| finding))
            .collect()
    }
}

impl Instance<'_> {
    /// The findings of [`Model::validate`] that concern this instance.
    ///
    /// A UNIQUE rule looks at every instance of its entity, so for many instances validate the model.
    pub fn validate(&self) -> Vec<Finding> {
        let found = Validator::run(
            &self.model.population,
            &ValidateOptions::default(),
            |validator| {
                validator.instance(self.handle());
                for &entity in &self.handle().shape().entities {
                    validator.unique(entity, Some(self.slot));
                }
            },
        );
        found.into_iter().map(|(_, finding)| finding).collect()
    }
}

/// Does one job.
struct Validator<'e, 'm> {
    evaluator: &'e mut Evaluator<'m>,
    runs_rules: bool,
    plans: HashMap<ShapeIndex, Rc<Plan<'m>>>,
    /// The steps that are left to rules which have run out of them before.
    rations: HashMap<*const Rule, u64>,
    found: Vec<(Option<Slot>, Finding)>,
}

impl<'m> Validator<'_, 'm> {
    fn run(
        population: &'m Population,
        options: &ValidateOptions,
        work: impl Fn(&mut Validator<'_, 'm>) + Sync,
    ) -> Vec<(Option<Slot>, Finding)> {
        Evaluator::run(population, options.limits, |evaluator| {
            let (plans, rations, found) = Default::default();
            let mut validator = Validator {
                evaluator,
                runs_rules: options.rules,
                plans,
                rations,
                found,
            };
            work(&mut validator);
            validator.found
        })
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
                    self.instance(Handle::new(population, Slot::new(segment, position)));
                }
            }
        }
    }

    /// Adds a finding about an instance.
    fn report(&mut self, instance: Handle<'m>, finding: Finding) {
        let key = self.key(instance);
        let finding = Finding {
            instance: Some(instance.id()),
            line: instance.line(),
            key,
            ..finding
        };
        self.found.push((Some(instance.slot), finding));
    }
}
