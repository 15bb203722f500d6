//! The `smartgen` command as a library, so that it can be built with models of your own.
//!
//! ```no_run
//! # use smartgen_devices::{Hat360 as DayTank, Hgm501 as Meter};
//! use smartgen_cli::OwnModel;
//!
//! fn main() -> std::process::ExitCode {
//!     smartgen_cli::main_with(&[OwnModel::simulated::<DayTank>(), OwnModel::of::<Meter>()])
//! }
//! ```
//!
//! That program has every verb and every built-in model, and takes `--model day-tank` as well.

// Each verb is a module of `verbs`, and uses no other verb. The modules beside it are what the
// verbs share, and know none of them.
mod failure;
mod interrupt;
mod json;
mod link;
mod models;
mod output;
mod parse;
mod prompt;
mod screen;
mod text;
mod units;
mod verbs;

use std::process::ExitCode;

use clap::Parser;

pub use models::OwnModel;

/// Runs the command on the process's arguments, with `models` beside the built-in ones.
///
/// Make it the whole of `main`: it may catch Ctrl-C, and may end the process. It fails before it
/// reads the arguments if two models share a name or an alias, or one cannot be named or read.
#[must_use = "it is the exit status"]
pub fn main_with(models: &[OwnModel]) -> ExitCode {
    match models::install(models).and_then(|()| verbs::Cli::parse().run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::report(&failure);
            ExitCode::from(failure.status as u8)
        }
    }
}
