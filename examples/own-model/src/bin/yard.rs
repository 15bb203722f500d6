//! The whole `smartgen` command, with two more models.

use own_model::{DayTank, Meter};
use smartgen_cli::OwnModel;

fn main() -> std::process::ExitCode {
    smartgen_cli::main_with(&[OwnModel::simulated::<DayTank>(), OwnModel::of::<Meter>()])
}
