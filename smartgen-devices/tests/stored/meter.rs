//! A user's own model, with a point of every kind and no `serde` of its own.

use smartgen_devices::table::Block;
use smartgen_devices::value::{Date, DateTime, FaultCode, LongVersion, Reading, Volts};
use smartgen_devices::{Line, Model, State, Table};

pub struct Meter;

impl Model for Meter {
    type Family = Self;
    type Snapshot = Snapshot;
    const NAME: &'static str = "meter";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[Block::coils(0..=0), Block::registers(0..=17)];
}

#[derive(Debug, Clone, Copy, PartialEq, State)]
pub enum Tariff {
    #[state(value = 1)]
    Night,
    Unknown(u16),
}

#[derive(Debug, Table)]
#[table(model = Meter)]
pub struct Snapshot {
    /// Cover open.
    #[coil(at = 0, alarm = warning)]
    pub cover_open: bool,
    /// Voltage.
    #[register(at = 0, scale = 0.1, sensor)]
    pub voltage: Reading<Volts>,
    /// Tariff.
    #[register(at = 1)]
    pub tariff: Tariff,
    /// Pulses.
    #[register(at = 2)]
    pub pulses: u16,
    /// Last tested.
    #[register(at = 3)]
    pub tested: Reading<Date>,
    /// Clock.
    #[register(at = 6)]
    pub clock: Reading<DateTime>,
    /// Last fault.
    #[register(at = 13)]
    pub fault: FaultCode,
    /// Firmware.
    #[register(at = 16)]
    pub firmware: LongVersion,
}
