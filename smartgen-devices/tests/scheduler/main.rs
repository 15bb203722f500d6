//! The guarantees, checked on the scheduler itself.
//!
//! `world` plays the line and the callers, and `judge` holds what happens there to the guarantees.
//! Neither looks inside the scheduler. `.ci/planted` shows that a fault against each is found.

mod dead_units;
mod exhaustive;
mod judge;
mod model;
mod seeded;
mod world;
