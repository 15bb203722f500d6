//! The options that set a serial line up.

use smartgen_devices::any::Description;
use smartgen_devices::{Line, Parity, StopBits};

use crate::failure::{Failure, Result};
use crate::parse::choice;

/// The settings of the serial line.
#[derive(Debug, Clone, clap::Args)]
pub struct LineArgs {
    /// Bits a second [default: the model's]
    #[arg(short, long, value_name = "RATE", value_delimiter = ',',
        value_parser = clap::value_parser!(u32).range(50..))]
    pub baud: Vec<u32>,

    /// The parity bit [default: the model's]
    #[arg(long, ignore_case = true,
        value_parser = choice(&[("none", Parity::None), ("even", Parity::Even), ("odd", Parity::Odd)]))]
    parity: Option<Parity>,

    /// Stop bits [default: the model's]
    #[arg(long, value_name = "N", value_parser = choice(&[("1", StopBits::One), ("2", StopBits::Two)]))]
    stop_bits: Option<StopBits>,
}

impl LineArgs {
    /// The model's line with these overrides, at the first rate given.
    pub fn first(&self, model: Option<Description>) -> Line {
        let line = model.map(Description::line).unwrap_or_default();
        line.with_baud(self.baud.first().copied().unwrap_or(line.baud()))
            .with_parity(self.parity.unwrap_or(line.parity()))
            .with_stop_bits(self.stop_bits.unwrap_or(line.stop_bits()))
    }

    /// The line, for a verb that takes one rate.
    pub fn only(&self, model: Option<Description>) -> Result<Line> {
        if self.baud.len() > 1 {
            return Err(Failure::usage("only `scan` takes several baud rates"));
        }
        Ok(self.first(model))
    }
}
