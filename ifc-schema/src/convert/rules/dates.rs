//! Dates and times: instances in IFC2X3, and ISO 8601 text from IFC4 on.

use std::collections::HashMap;

use express_runtime::convert::ChangeKind::{Lost, Replaced};
use express_runtime::convert::Step;
use express_runtime::reflect::{AttributeDef, Type};
use express_runtime::{Instance, Value};

use super::read::Read;
use super::write::{Write, item};
use crate::query::ModelQuery;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;

/// The entities of IFC2X3, each with the type that holds its text.
const KINDS: [(&str, &str); 3] = [
    ("IfcCalendarDate", "IfcDate"),
    ("IfcLocalTime", "IfcTime"),
    ("IfcDateAndTime", "IfcDateTime"),
];

/// The name of an attribute's entity or TYPE declaration.
pub(super) fn type_name(attribute: AttributeDef<'_>) -> &str {
    match attribute.data_type() {
        Type::Defined(ty) => ty.name(),
        Type::Entity(entity) => entity.name(),
        _ => "",
    }
}

pub(super) fn dates_as_text(step: &mut Step<'_>) {
    for (owner, old, new) in
        step.pairs(|_, new| matches!(type_name(new), "IfcDate" | "IfcDateTime"))
    {
        let Some(date) = owner.one(old.name()) else {
            continue;
        };
        let text = match type_name(new) {
            "IfcDate" => day(date),
            _ => date_and_time(date),
        };
        if text.is_some() && type_name(new) == "IfcDate" && date.is_a("IfcDateAndTime") {
            step.tell(
                Lost,
                owner,
                &format!(".{} keeps its day, but not its time", old.name()),
            );
        }
        text.inspect(|text| step.set(owner, new.name(), text));
    }
    for (entity, ty) in KINDS {
        for date in step.all(entity) {
            let text = match ty {
                "IfcDate" => day(date),
                "IfcTime" => time(date),
                _ => date_and_time(date),
            };
            if let Some(text) = text {
                // A select, such as that of a metric's value, takes the text with its type.
                step.dissolve(date);
                step.substitute(date, Value::typed(ty, text));
                step.tell(Replaced, date, " became text");
            }
        }
    }
    for zone in step.all("IfcCoordinatedUniversalTimeOffset") {
        step.dissolve(zone);
        step.tell(Replaced, zone, " became text");
    }
    for property in step.all("IfcPropertyReferenceValue") {
        if property
            .one("PropertyReference")
            .is_some_and(|it| KINDS.iter().any(|(entity, _)| it.is_a(entity)))
        {
            let date = step.take(property, "PropertyReference");
            step.retype(property, "IfcPropertySingleValue");
            step.set(property, "NominalValue", date);
        }
    }
}

/// `2001-02-03`.
fn day(date: Instance<'_>) -> Option<String> {
    let date = date.one("DateComponent").unwrap_or(date);
    let [year, month, day] =
        ["YearComponent", "MonthComponent", "DayComponent"].map(|it| date.number(it));
    Some(format!("{:04}-{:02}-{:02}", year?, month?, day?))
}

/// `04:05:06.5+01:00`. Daylight saving is part of the offset.
fn time(time: Instance<'_>) -> Option<String> {
    let (minute, second) = (
        time.number("MinuteComponent").unwrap_or(0.0),
        time.number("SecondComponent").unwrap_or(0.0),
    );
    let padding = if second < 10.0 { "0" } else { "" };
    let mut text = format!(
        "{:02}:{minute:02}:{padding}{second}",
        time.number("HourComponent")?
    );
    if let Some(zone) = time.one("Zone") {
        let sign = if zone.word("Sense") == Some("BEHIND") {
            -1.0
        } else {
            1.0
        };
        let minutes =
            sign * (zone.number("HourOffset")? * 60.0 + zone.number("MinuteOffset").unwrap_or(0.0));
        let minutes = (minutes + time.number("DaylightSavingOffset").unwrap_or(0.0) * 60.0) as i64;
        text += &format!(
            "{}{:02}:{:02}",
            if minutes < 0 { '-' } else { '+' },
            (minutes / 60).abs(),
            (minutes % 60).abs()
        );
    }
    Some(text)
}

/// `2001-02-03T04:05:06`. A day alone begins at midnight; a time alone has no such text.
pub(super) fn date_and_time(date: Instance<'_>) -> Option<String> {
    let time = date
        .one("TimeComponent")
        .map_or(Some("00:00:00".to_owned()), time)?;
    Some(format!("{}T{time}", day(date)?))
}

pub(super) fn dates_as_instances(step: &mut Step<'_>) {
    let mut made = HashMap::new();
    let is_instance = |name: &str| {
        matches!(
            name,
            "IfcCalendarDate" | "IfcDateAndTime" | "IfcDateTimeSelect"
        )
    };
    for (owner, old, new) in step.pairs(|_, new| is_instance(type_name(new))) {
        let Some(text) = owner.word(old.name()) else {
            continue;
        };
        let text = match (type_name(new), text.split_once('T')) {
            ("IfcCalendarDate", Some((day, _))) => {
                step.tell(
                    Lost,
                    owner,
                    &format!(".{} keeps its day, but not its time", old.name()),
                );
                day.to_owned()
            }
            ("IfcDateAndTime", None) => format!("{text}T00:00:00"),
            _ => text.to_owned(),
        };
        if let Some(date) = made
            .entry(text)
            .or_insert_with_key(|text| date_instance(step, text))
            .clone()
        {
            step.set(owner, new.name(), date);
            step.tell(
                Replaced,
                owner,
                &format!(".{} became an instance", old.name()),
            );
        }
    }
}

/// The IFC2X3 instance for a day, with or without a time.
pub(super) fn date_instance(step: &mut Step<'_>, text: &str) -> Option<Value> {
    let (day, time) = text
        .split_once('T')
        .map_or((text, None), |(day, time)| (day, Some(time)));
    let numbers = |text: &str, mark: char| {
        text.split(mark)
            .map(|it| it.trim().parse::<f64>().ok().filter(|it| it.is_finite()))
            .collect::<Option<Vec<f64>>>()
    };
    let [year, month, day] = numbers(day, '-')?.try_into().ok()?;
    let clock = time.map(|time| time.split_at(time.find(['+', '-', 'Z']).unwrap_or(time.len())));
    let clock = match clock {
        Some((clock, "")) => Some((numbers(clock, ':')?, None)),
        Some((clock, "Z")) => Some((numbers(clock, ':')?, Some(("AHEAD", vec![0.0])))),
        Some((clock, zone)) => Some((
            numbers(clock, ':')?,
            Some((
                if zone.starts_with('-') {
                    "BEHIND"
                } else {
                    "AHEAD"
                },
                numbers(&zone[1..], ':')?,
            )),
        )),
        None => None,
    };
    let whole = |number: Option<&f64>| number.map(|&it| it as i64);
    let date = step.make(
        "IfcCalendarDate",
        &[
            ("DayComponent", &(day as i64)),
            ("MonthComponent", &(month as i64)),
            ("YearComponent", &(year as i64)),
        ],
    );
    let Some((clock, zone)) = clock else {
        return Some(date);
    };
    let zone = zone.map(|(sense, offset)| {
        step.make(
            "IfcCoordinatedUniversalTimeOffset",
            &[
                ("HourOffset", &whole(offset.first())),
                ("MinuteOffset", &whole(offset.get(1))),
                ("Sense", &item(sense)),
            ],
        )
    });
    let time = step.make(
        "IfcLocalTime",
        &[
            ("HourComponent", &whole(clock.first())),
            ("MinuteComponent", &whole(clock.get(1))),
            ("SecondComponent", &clock.get(2)),
            ("Zone", &zone),
        ],
    );
    Some(step.make(
        "IfcDateAndTime",
        &[("DateComponent", &date), ("TimeComponent", &time)],
    ))
}

pub(super) fn durations_as_text(step: &mut Step<'_>) {
    for (owner, old, new) in step.pairs(|_, new| type_name(new) == "IfcDuration") {
        if let Some(measure) = owner.number(old.name()) {
            step.set(owner, new.name(), duration_text(step, measure));
            step.tell(Replaced, owner, &format!(".{} became text", old.name()));
        }
    }
}

pub(super) fn durations_as_measures(step: &mut Step<'_>) {
    for (owner, old, new) in step.pairs(|old, _| type_name(old) == "IfcDuration") {
        if let Some(measure) = owner
            .word(old.name())
            .and_then(|text| duration_measure(step, text))
        {
            step.set(owner, new.name(), measure);
            step.tell(
                Replaced,
                owner,
                &format!(".{} became a measure", old.name()),
            );
        }
    }
}

/// The seconds in the project's unit of time.
fn time_unit(step: &Step<'_>) -> f64 {
    let unit = step.source().unit("TIMEUNIT").ok().flatten();
    unit.and_then(|it| it.factor)
        .filter(|it| it.is_normal())
        .unwrap_or(1.0)
}

/// `P1DT2H3M4S`, for a measure in the project's unit.
pub(super) fn duration_text(step: &Step<'_>, measure: f64) -> String {
    let seconds = (measure * time_unit(step)).abs();
    let [days, hours, minutes] =
        [seconds / DAY, seconds % DAY / HOUR, seconds % HOUR / MINUTE].map(f64::floor);
    format!(
        "{}P{days}DT{hours}H{minutes}M{}S",
        if measure < 0.0 { "-" } else { "" },
        seconds % MINUTE
    )
}

/// The measure in the project's unit. Months and years have no fixed length, and so no measure.
pub(super) fn duration_measure(step: &Step<'_>, text: &str) -> Option<f64> {
    let (sign, text) = text
        .strip_prefix('-')
        .map_or((1.0, text), |rest| (-1.0, rest));
    let (mut seconds, mut is_time) = (0.0, false);
    for part in text
        .strip_prefix('P')?
        .split_inclusive(|c: char| c.is_ascii_alphabetic())
    {
        if part == "T" {
            is_time = true;
            continue;
        }
        let (number, letter) = part.split_at_checked(part.len() - 1)?;
        let number: f64 = number.replace(',', ".").parse().ok()?;
        seconds += number
            * match (letter, is_time) {
                ("Y" | "M", false) if number == 0.0 => 0.0,
                ("W", false) => 7.0 * DAY,
                ("D", false) => DAY,
                ("H", true) => HOUR,
                ("M", true) => MINUTE,
                ("S", true) => 1.0,
                _ => return None,
            };
    }
    Some(sign * seconds / time_unit(step)).filter(|it| it.is_finite())
}
