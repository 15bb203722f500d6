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
