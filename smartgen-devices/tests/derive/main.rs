//! The derives as a user's crate meets them. What must not compile is tested in smartgen-derive.

#![deny(warnings, unreachable_pub, unused_qualifications, unused_results)]
#![deny(trivial_casts, trivial_numeric_casts, clippy::pedantic)]

mod bits;
mod commands;
mod flags;
mod hygiene;
mod inputs;
mod markers;
mod numbers;
mod repeated;
mod severities;
mod sixth_model;
mod structure;
#[path = "../models/support.rs"]
#[expect(
    unreachable_pub,
    unused_results,
    clippy::pedantic,
    reason = "these are for generated code"
)]
mod support;
mod units;
mod writable;

use smartgen_devices::Table;

/// Each point as `name=value`.
fn values(table: &impl Table) -> Vec<String> {
    let values = table.values();
    values
        .map(|(point, value)| format!("{}={value}", point.name))
        .collect()
}

/// The start and the count of each read.
fn plan<T: Table>() -> Vec<(u16, u16)> {
    T::PLAN
        .iter()
        .map(|read| (read.start, read.count))
        .collect()
}
