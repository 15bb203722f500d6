//! One unit's screen: the state and the alarms first, then the values by group.

use smartgen_devices::any::AnySnapshot;
use smartgen_devices::table::{Alarm, Point, Value};
use smartgen_devices::value::Seconds;

use super::group;
use super::selection::{MAIN_GROUPS, STATUS, Selection};
use super::words::{is_on, mode_and_load, shown_values, state, style, words};
use crate::text::layout::{arrange, hang, paint};
use crate::text::{BOLD, DIM, GOOD, WARN, capitalised};

pub fn title(model: impl std::fmt::Display, about: impl std::fmt::Display) -> String {
    format!("{} {about}", paint(BOLD, model))
}

/// Everything under the title, for a screen `room` columns wide.
pub fn body(snapshot: &AnySnapshot, selection: &Selection, room: usize) -> Vec<String> {
    let mut lines = hang("", &state_line(snapshot), room);
    lines.extend(alarm_lines(snapshot, room));
    lines.push(String::new());

    let mut shown: Vec<_> = shown_values(snapshot).collect();
    shown.retain(|(point, _)| selection.shows(point));
    shown.retain(|(point, _)| !(selection.is_main() && snapshot.is_idle_countdown(point.name)));
    let points = snapshot.description().points();
    shown.sort_by_cached_key(|(point, _)| {
        let rank = MAIN_GROUPS.iter().position(|group| *group == point.group);
        // A nested table may stand between the points of one group.
        let first = points.iter().position(|other| other.group == point.group);
        (point.group == STATUS, rank.unwrap_or(usize::MAX), first)
    });
    let groups = shown.chunk_by(|a, b| a.0.group == b.0.group);
    let blocks: Vec<_> = groups
        .map(|values| group::block(values[0].0.group, values))
        .collect();
    lines.extend(arrange(&blocks, room));
    // An HGM501's values have no units, for the reason that follows.
    let is_unscaled = |point: &Point| point.name == "generator_voltage" && point.unit.is_none();
    if shown.iter().any(|(point, _)| is_unscaled(point)) {
        let caveat = "The manual gives no ratios, so these are the registers' own numbers.";
        lines.extend([String::new(), paint(DIM, caveat)]);
    }
    lines
}

/// Such as `Cooling (12 s left), auto mode, mains on load`.
fn state_line(snapshot: &AnySnapshot) -> String {
    let state = capitalised(&state(snapshot));
    if !snapshot.is_plausible() {
        let state = paint(WARN, state);
        return format!(
            "{state}: the unit or its gateway may be starting up. Do not rely on these values."
        );
    }
    let mut state = paint(BOLD, state);
    if let Some(left) = snapshot.countdown().filter(|&left| left > Seconds::new(0)) {
        state += &format!(" ({left} left)");
    }
    let mut parts = vec![state];
    parts.extend(mode_and_load(snapshot));
    for (flag, words) in [
        ("s1_master", "S1 is master"),
        ("s2_master", "S2 is master"),
        ("mains_abnormal", "mains abnormal"),
        ("battle_mode", "battle mode"),
    ] {
        parts.extend(is_on(snapshot, flag).then(|| words.into()));
    }
    for (name, subject) in [("genset_state", "genset"), ("protection", "protection")] {
        parts.extend(
            snapshot
                .get(name)
                .map(|value| format!("{subject} {}", words(value))),
        );
    }
    parts.join(", ")
}

/// A paragraph for each severity, so that a few alarms do not push the values off the screen.
fn alarm_lines(snapshot: &AnySnapshot, room: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let alarms: Vec<_> = snapshot.alarms().collect();
    for alarms in alarms.chunk_by(|a, b| a.severity == b.severity) {
        let severity = alarms[0].severity;
        let lead = paint(
            style(severity),
            format_args!("{:10}", severity.to_string().to_uppercase()),
        );
        let labels: Vec<_> = alarms.iter().map(short_label).collect();
        lines.extend(hang(&lead, &labels.join(", "), room));
    }
    if lines.is_empty() && snapshot.is_plausible() {
        lines.push(paint(GOOD, "No alarms"));
    }
    let active_codes = snapshot.values().filter_map(|(point, value)| match value {
        Value::FaultCode(code) if point.name.starts_with("dm1") && !code.is_empty() => {
            Some(code.to_string())
        }
        _ => None,
    });
    let active_codes: Vec<_> = active_codes.collect();
    if !active_codes.is_empty() {
        lines.extend(hang(
            &paint(WARN, "ECU CODES "),
            &active_codes.join(", "),
            room,
        ));
    }
    lines
}

/// An alarm's label less its severity, for a place that shows that already.
fn short_label(alarm: &Alarm) -> &'static str {
    let rest = alarm.label.strip_suffix(&format!(" {}", alarm.severity));
    rest.unwrap_or(alarm.label)
}
