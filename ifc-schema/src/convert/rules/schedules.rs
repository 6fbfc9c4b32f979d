//! The times of tasks: a control beside the task in IFC2X3, and a part of it from IFC4 on.

use express_runtime::convert::ChangeKind::{Moved, Replaced};
use express_runtime::convert::Step;
use express_runtime::{Instance, ToValue, Value};

use super::dates::{date_and_time, date_instance, duration_measure, duration_text};
use super::read::Read;
use super::write::{Write, item};
use crate::query::InstanceQuery;

/// What `IfcScheduleTimeControl` and `IfcTaskTime` both have.
const DATES: [&str; 9] = [
    "ActualStart",
    "EarlyStart",
    "LateStart",
    "ScheduleStart",
    "ActualFinish",
    "EarlyFinish",
    "LateFinish",
    "ScheduleFinish",
    "StatusTime",
];
const DURATIONS: [&str; 5] = [
    "ScheduleDuration",
    "ActualDuration",
    "RemainingTime",
    "FreeFloat",
    "TotalFloat",
];
const PLAIN: [&str; 3] = ["Name", "IsCritical", "Completion"];

/// More tasks inside each other than a real schedule has; it ends a search through a cycle.
const DEEPEST_NESTING: usize = 64;

pub(super) fn task_times(step: &mut Step<'_>) {
    for relation in step.all("IfcRelAssignsTasks") {
        let (Some(control), [task]) = (
            relation.one("TimeForTask"),
            &relation.many("RelatedObjects")[..],
        ) else {
            continue;
        };
        if !task.is_a("IfcTask") {
            continue;
        }
        step.retype(control, "IfcTaskTime");
        for name in DATES {
            control
                .one(name)
                .and_then(date_and_time)
                .inspect(|text| step.set(control, name, text));
        }
        for name in DURATIONS {
            control
                .number(name)
                .inspect(|&measure| step.set(control, name, duration_text(step, measure)));
        }
        // An `IfcTaskTime` is no object, and the task's own owner and GlobalId serve for it.
        step.mark_taken(control, "OwnerHistory");
        let time = step.take(relation, "TimeForTask");
        step.set(*task, "TaskTime", time);
        step.tell(Moved, relation, ".TimeForTask is now the task's TaskTime");
    }
}

pub(super) fn time_controls(step: &mut Step<'_>) {
    for task in step.all("IfcTask") {
        let Some((time, schedule)) = task.one("TaskTime").zip(schedule_of(task)) else {
            continue;
        };
        let mut values: Vec<(&str, Value)> = Vec::from(PLAIN.map(|name| (name, time.value(name))));
        values.extend(
            DATES
                .into_iter()
                .filter_map(|name| Some((name, date_instance(step, time.word(name)?)?))),
        );
        values.extend(
            DURATIONS.into_iter().filter_map(|name| {
                Some((name, duration_measure(step, time.word(name)?)?.to_value()))
            }),
        );
        values
            .iter()
            .for_each(|(name, _)| step.mark_taken(time, name));
        let named: Vec<(&str, &dyn ToValue)> = values
            .iter()
            .map(|(name, value)| (*name, value as &dyn ToValue))
            .collect();
        let control = step.make_root(task, "IfcScheduleTimeControl", &named);
        step.make_root(
            task,
            "IfcRelAssignsTasks",
            &[
                ("RelatedObjects", &[task.link()]),
                ("RelatingControl", &schedule.link()),
                ("TimeForTask", &control),
            ],
        );
        step.mark_taken(task, "TaskTime");
        step.substitute(time, control);
        step.tell(Replaced, time, " became IfcScheduleTimeControl");
    }
}

/// The work schedule or plan of a task, or of one that it is a part of.
fn schedule_of(task: Instance<'_>) -> Option<Instance<'_>> {
    let upward = std::iter::successors(Some(task), |it| it.whole().ok()?).take(DEEPEST_NESTING);
    let mut controls = upward
        .flat_map(|it| it.many("HasAssignments"))
        .filter_map(|it| it.one("RelatingControl"));
    controls.find(|it| it.is_a("IfcWorkControl"))
}

pub(super) fn time_lags(step: &mut Step<'_>) {
    for sequence in step.all("IfcRelSequence") {
        let Some(measure) = sequence.number("TimeLag") else {
            continue;
        };
        let value = Value::typed("IfcDuration", duration_text(step, measure));
        let lag = step.make(
            "IfcLagTime",
            &[("LagValue", &value), ("DurationType", &item("NOTDEFINED"))],
        );
        step.set(sequence, "TimeLag", lag);
        step.tell(Replaced, sequence, ".TimeLag became an IfcLagTime");
    }
}

pub(super) fn lags_as_measures(step: &mut Step<'_>) {
    for lag in step.all("IfcLagTime") {
        if let Some(measure) = lag
            .word("LagValue")
            .and_then(|text| duration_measure(step, text))
        {
            step.mark_taken(lag, "LagValue");
            step.substitute(lag, measure);
            step.tell(Replaced, lag, " became a measure");
        }
    }
}
