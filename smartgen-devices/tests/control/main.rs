//! Commands and settings, each test on both drivers. Expected bytes come from the manuals.

#![expect(clippy::result_large_err, reason = "the errors are the library's")]

mod acknowledgements;
mod blank;
mod breakers;
mod changing;
mod done;
mod frames;
mod hgm6100n;
mod rig;
mod settings;
mod spawning;
mod steps;
#[path = "../sim/support.rs"]
mod support;
mod waiting;
