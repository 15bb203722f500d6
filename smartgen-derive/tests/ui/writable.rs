//! Mistakes in a setting.

use smartgen_devices::hgm501::{Level, Protection};
use smartgen_devices::value::{Amps, Volts};
use smartgen_devices::{Hgm6120z, Table, Writable};

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Limits {
    #[register(at = 0, scale = 0.5)]
    voltage: [Volts; 5],
    #[register(at = 5)]
    level: Level,
    #[register(at = 6, words = low_first)]
    wide: u32,
    #[register(at = 8)]
    count: u16,
}

#[derive(Clone, Copy, Writable)]
#[table(of = Limits)]
enum AgainstTheTable {
    #[setting(allowed = 0..=1)]
    NoSuchPoint(u16),
    #[setting(allowed = 0..=1)]
    Wide(u32),
    #[setting(allowed = 0..=1, name = "voltage_1")]
    OtherUnit(Amps),
    #[setting(allowed = 0..=1, name = "level")]
    OtherStates(Protection),
    #[setting(allowed = 0..=1.2, name = "voltage_2")]
    BetweenSteps(Volts),
    #[setting(allowed = -1..=1, name = "voltage_3")]
    BeyondTheRegister(Volts),
    #[setting(allowed = 0..=256, name = "count")]
    BeyondTheType(u8),
    #[setting(allowed = 1 | 2, name = "voltage_4")]
    ListWithARatio(Volts),
    #[setting(allowed = 0..=1, default = 2, name = "voltage_5")]
    DefaultNotAllowed(Volts),
}

#[derive(Clone, Copy, Writable)]
#[table(of = Limits)]
enum Misspelt {
    NoValue,
    NoRange(u16),
    #[setting(allowed = 0..=1 | 5)]
    RangeInAList(u16),
    #[setting(allowed = 0..=1)]
    Count(u16),
    #[setting(allowed = 0..=1, name = "count")]
    SamePoint(u16),
}

fn main() {}
