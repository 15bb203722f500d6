//! An energy meter, which is invented. It has no state, no mode and no commands.

use smartgen_devices::table::Block;
use smartgen_devices::value::Decimal;
use smartgen_devices::{Line, Model, Reading, Table};

#[derive(Debug)]
pub struct Meter;

impl Model for Meter {
    type Family = Self;
    type Snapshot = Readings;
    const NAME: &'static str = "meter";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[
        Block::input_registers(0..=79),
        Block::discrete_inputs(0..=3),
    ];
}

#[derive(Debug, Table)]
#[table(model = Meter)]
pub struct Readings {
    /// Voltage.
    #[input_register(at = 0, words = high_first, unit = "V")]
    pub voltage: Reading<f32>,
    /// Reactive energy.
    #[input_register(at = 76, words = high_first, scale = 0.01, unit = "kvarh", total)]
    pub reactive_energy: Reading<Decimal>,
    /// Cover open.
    #[discrete_input(at = 0, alarm = warning)]
    pub cover_open: bool,
}
