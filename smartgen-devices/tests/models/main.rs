//! The models against their manuals. Every expected value is a literal from a manual or from the
//! second-hand sources, or from a ruling in docs/manuals.md or docs/hgm6100n.md.

mod alarms;
mod countdowns;
mod examples;
mod facts;
mod genset;
mod names;
mod outlines;
mod pages;
mod partial;
mod requests;
mod round_trip;
mod rows;
mod rulings;
#[cfg(feature = "serde")]
mod serialized;
mod support;
mod version_1_4;
