//! A value or a state in words.

use anstyle::Style;
use smartgen_devices::any::AnySnapshot;
use smartgen_devices::table::{Point, Severity, Value};
use smartgen_devices::value::Missing;

use crate::text::layout::paint;
use crate::text::{BAD, BOLD, DIM, PLAIN, WARN};

pub fn style(severity: Severity) -> Style {
    if severity == Severity::Warning {
        WARN
    } else {
        BAD
    }
}

/// A value without its unit.
pub fn words(value: Value) -> String {
    match value {
        Value::State { .. } => value.to_string().replace('_', " "),
        Value::DateTime(_) => value.to_string().replace('T', " "),
        _ => value.to_string(),
    }
}

/// A value with its unit, unless it is missing.
pub fn with_unit(point: &Point, value: Value) -> String {
    match (value, point.unit) {
        (Value::Number(number), Some(unit)) => format!("{number} {unit}"),
        _ => words(value),
    }
}

pub fn value_cell(point: &Point, value: Value) -> String {
    let style = match value {
        Value::Flag(true) => point.severity.or(point.common).map_or(BOLD, style),
        Value::Flag(false) | Value::Missing(Missing::NoData) => DIM,
        Value::FaultCode(code) if code.is_empty() => DIM,
        Value::Missing(_) => WARN,
        _ => PLAIN,
    };
    paint(style, words(value))
}

/// The snapshot's values, with no data for a countdown in a state that has none.
pub fn shown_values(snapshot: &AnySnapshot) -> impl Iterator<Item = (&'static Point, Value)> {
    snapshot.values().map(|(point, value)| {
        let is_idle = snapshot.is_idle_countdown(point.name);
        (
            point,
            if is_idle {
                Value::Missing(Missing::NoData)
            } else {
                value
            },
        )
    })
}

/// The value of the point called `name` with its unit, if this model has the point and it is no
/// idle countdown.
pub fn named_value(snapshot: &AnySnapshot, name: &str) -> Option<String> {
    let (point, value) = snapshot.values().find(|(point, _)| point.name == name)?;
    (!snapshot.is_idle_countdown(name)).then(|| with_unit(point, value))
}

pub fn is_on(snapshot: &AnySnapshot, name: &str) -> bool {
    snapshot.get(name) == Some(Value::Flag(true))
}

/// What the unit is doing, such as `standby`.
pub fn state(snapshot: &AnySnapshot) -> String {
    if snapshot.is_plausible() {
        snapshot.state().to_string()
    } else {
        "blank or impossible state".into()
    }
}

/// Names the addresses that the unit lacks, if there are any.
pub fn absent(snapshot: &AnySnapshot) -> Option<String> {
    let ranges = snapshot
        .absent()
        .map(|(space, addresses)| match addresses.into_inner() {
            (first, last) if first == last => format!("{space} {first}"),
            (first, last) => format!("{space}s {first} to {last}"),
        });
    let ranges = Vec::from_iter(ranges).join(" and ");
    (!ranges.is_empty()).then(|| format!("the unit lacks {ranges}, as older firmware may"))
}

/// What is on and may make the unit ignore commands, such as `remote lock`.
pub fn lock(snapshot: &AnySnapshot) -> Option<String> {
    snapshot.lock().map(str::to_lowercase)
}

/// The mode, what is on load, and a remote lock, as far as the model says.
pub fn mode_and_load(snapshot: &AnySnapshot) -> Vec<String> {
    let mode = snapshot.mode().map(|mode| format!("{mode} mode"));
    // A transfer switch's state says already which source has the load.
    let load = snapshot.genset().map(|genset| {
        match (genset.is_on_load(), is_on(snapshot, "mains_on_load")) {
            (true, true) => "generator and mains on load",
            (true, false) => "generator on load",
            (false, true) => "mains on load",
            (false, false) => "off load",
        }
    });
    let lock = lock(snapshot).map(|lock| format!("{lock} on"));
    let parts = mode.into_iter().chain(load.map(String::from)).chain(lock);
    parts.filter(|_| snapshot.is_plausible()).collect()
}
