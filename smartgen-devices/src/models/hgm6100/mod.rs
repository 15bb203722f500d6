//! What the HGM6100N and the HGM6100CAN have in common.
//!
//! They are two maps, and a table belongs to one map, so that neither can be read as the other.
//! The common rows are therefore macros, which each of the two modules expands.

#[macro_use]
mod coils;
#[macro_use]
mod commands;
#[macro_use]
mod registers;

use crate::genset::{NO_AUTO_DELAY, NO_MAINS_DELAY, NO_STATE_DELAY};

pub(crate) const BAUD_RATES: &[u32] = &[2400, 4800, 9600, 19_200, 115_200];

/// The transfer state has no published codes, and idle units read 2.
pub(crate) const NO_COUNTDOWN: &[(&str, &[u16])] = &[
    NO_STATE_DELAY,
    NO_AUTO_DELAY,
    ("transfer_state", &[2]),
    NO_MAINS_DELAY,
];
