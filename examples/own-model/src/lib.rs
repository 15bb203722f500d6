//! Two models from outside the library. `yard` is the command with them, and `yard-site` polls them
//! beside a genset.

#![expect(missing_docs, reason = "the page on adding a model explains these")]

pub mod day_tank;
pub mod meter;

pub use day_tank::DayTank;
pub use meter::Meter;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/adding-a-model.md")]
mod page {}
