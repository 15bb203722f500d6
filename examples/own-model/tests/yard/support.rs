//! The command's own test rig, on this program.

#![allow(dead_code, reason = "these tests need only some of it")]

#[path = "../../../../smartgen-cli/tests/cli/support/background.rs"]
mod background;
#[path = "../../../../smartgen-cli/tests/cli/support/broker.rs"]
mod broker;
#[path = "../../../../smartgen-cli/tests/cli/support/run.rs"]
mod run;

pub use background::Background;
pub use broker::bridge;
use run::{PATIENCE, command};
pub use run::{smartgen as yard, smartgen_fed as yard_fed};

const PROGRAM: &str = env!("CARGO_BIN_EXE_yard");
