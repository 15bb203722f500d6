//! The simulated controllers, and the state that they begin in.

use std::time::Duration;

use smartgen_devices::any::{AnyDevice, Description};
use smartgen_devices::sim::{AnyUnit, NoSuchAddress, Simulator};
use smartgen_devices::table::Mode;
use smartgen_devices::{Hgm6120z, Line};

use crate::failure::{Failure, Result};
use crate::models;
use crate::parse::{self, Parsed};

/// Long enough for any model to start its set and give it the load.
const RUN_UP: Duration = Duration::from_secs(60);

#[derive(Debug, Clone, Default, clap::Args)]
pub struct Stage {
    /// Begin with the set running on load; a transfer switch has lost source 1
    #[arg(long)]
    running: bool,

    /// Begin in manual mode, where start and breaker commands work
    #[arg(long)]
    pub manual: bool,

    /// Hold a coil at 0 or 1, to raise an alarm for instance; `points` lists the addresses
    #[arg(long, value_name = "ADDRESS=BIT", value_parser = coil)]
    coil: Vec<(u16, bool)>,

    /// Hold a register at this number on the wire
    #[arg(long, value_name = "ADDRESS=VALUE", value_parser = register)]
    register: Vec<(u16, u16)>,
}

fn register(text: &str) -> Parsed<(u16, u16)> {
    let (address, value) = text
        .split_once('=')
        .ok_or("expected two numbers, such as 8=1")?;
    Ok((parse::word(address)?, parse::word(value)?))
}

fn coil(text: &str) -> Parsed<(u16, bool)> {
    match register(text)? {
        (address, bit @ 0..=1) => Ok((address, bit == 1)),
        _ => Err("a coil is 0 or 1".into()),
    }
}

impl Stage {
    /// What `--sim` is for a verb that needs no `--model`.
    pub const DEFAULT_MODEL: Description = Description::of::<Hgm6120z>();

    /// A line with each of `devices` on it.
    pub fn build(&self, line: Line, devices: &[AnyDevice]) -> Result<Simulator> {
        let simulator = Simulator::new(line);
        let units: Vec<_> = devices
            .iter()
            .map(|&device| models::simulate(&simulator, device))
            .collect();
        if self.running {
            units.iter().for_each(AnyUnit::call_for_power);
            simulator.advance(RUN_UP);
        }
        for unit in units.iter().filter(|_| self.manual) {
            // A model with no modes has no such key.
            let _ = unit.press(Mode::Manual.name());
        }
        for &(address, on) in &self.coil {
            hold(&units, |unit| unit.set_coil(address, on))?;
        }
        for &(address, value) in &self.register {
            hold(&units, |unit| unit.set_register(address, value))?;
        }
        Ok(simulator)
    }
}

/// Holds a point on each unit that has it. It fails if none has.
fn hold(
    units: &[AnyUnit],
    set: impl Fn(&AnyUnit) -> std::result::Result<(), NoSuchAddress>,
) -> Result {
    let held = units.iter().map(set).reduce(std::result::Result::or);
    held.unwrap_or(Ok(())).map_err(Failure::usage)
}
