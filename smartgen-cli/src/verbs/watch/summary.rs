//! The few values that a line or a row has room for.

use smartgen_devices::any::Description;

use crate::screen::is_main;

/// The values that sum a unit up, where its model has them: a heading, and the point's name.
const SUMMARY: [(&str, &str); 9] = [
    ("Voltage", "generator_voltage_a"),
    ("Voltage", "generator_voltage"),
    ("Freq.", "generator_frequency"),
    ("Power", "generator_active_power"),
    ("Battery", "battery_voltage"),
    ("S1", "s1_voltage_a"),
    ("Freq.", "s1_frequency"),
    ("S2", "s2_voltage_a"),
    ("Freq.", "s2_frequency"),
];

/// How many values sum up a model that has none of those.
const MOST: usize = 4;

/// The headings and names of a model's few values.
pub fn summary(model: Description) -> Vec<(&'static str, &'static str)> {
    let points = model.points().iter();
    let has = |name| points.clone().any(|point| point.name == name);
    let usual: Vec<_> = SUMMARY.into_iter().filter(|&(_, name)| has(name)).collect();
    if !usual.is_empty() {
        return usual;
    }
    // The state has a place of its own.
    let values = points.filter(|point| is_main(point) && point.states.is_empty());
    values
        .take(MOST)
        .map(|point| (point.label, point.name))
        .collect()
}
