//! Functions 03 and 06: table 27 of the manual.

use super::{AcSystem, Curve, FlexibleInput, Hgm501, Protection, READ_LIMIT};
use crate::Line;
use crate::table::{Block, Model};
use crate::value::*;

/// The address space of the [`Settings`]. It is a family of its own, and is not exported, so
/// that they are not read without their offset, which would give the measurements instead.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Eeprom {}

impl Model for Eeprom {
    type Family = Self;
    type Snapshot = Settings;
    const NAME: &'static str = Hgm501::NAME;
    const LINE: Line = Hgm501::LINE;
    const BLOCKS: &'static [Block] = &[Block::registers(0x00..=0x18).with_limit(READ_LIMIT)];
}

tables! {
    model = Eeprom;

    /// The stored settings, at the addresses where they are written. They are read at an offset, by
    /// [`Device::settings`](crate::Device::settings).
    pub struct Settings {
        /// Rated voltage.
        #[register(at = 0x00)]
        pub rated_voltage: Volts,
        /// Rated power.
        #[register(at = 0x01)]
        pub rated_power: Kilowatts,
        /// Rated frequency.
        #[register(at = 0x02)]
        pub rated_frequency: Hertz,
        /// Automatic protection.
        #[register(at = 0x03)]
        pub auto_protection: Protection,
        /// CT ratio.
        #[register(at = 0x04)]
        pub ct_ratio: u16,
        /// Module address.
        #[register(at = 0x05)]
        pub module_address: u16,
        /// AC system.
        #[register(at = 0x06)]
        pub ac_system: AcSystem,
        /// Engine temperature curve.
        #[register(at = 0x07)]
        pub engine_temperature_curve: Curve,
        /// Generator temperature curve.
        #[register(at = 0x08)]
        pub generator_temperature_curve: Curve,
        /// Voltage calibration.
        #[register(at = 0x09)]
        pub voltage_calibration: u16,
        /// Current calibration.
        #[register(at = 0x0A)]
        pub current_calibration: u16,
        /// Power calibration.
        #[register(at = 0x0B)]
        pub power_calibration: u16,
        /// Battery voltage calibration.
        #[register(at = 0x0C)]
        pub battery_voltage_calibration: u16,
        /// Engine temperature calibration.
        #[register(at = 0x0D)]
        pub engine_temperature_calibration: u16,
        /// Generator temperature calibration.
        #[register(at = 0x0E)]
        pub generator_temperature_calibration: u16,
        /// Engine temperature correction.
        #[register(at = 0x0F, signed)]
        pub engine_temperature_correction: i16,
        /// Generator temperature correction.
        #[register(at = 0x10, signed)]
        pub generator_temperature_correction: i16,
        /// Phase correction.
        #[register(at = 0x11)]
        pub phase_correction: u16,
        /// Safety on delay.
        #[register(at = 0x12)]
        pub safety_on_delay: Seconds,
        /// Overload delay. It applies at 10 % over the rated power.
        #[register(at = 0x13)]
        pub overload_delay: u16,
        /// Engine temperature threshold.
        #[register(at = 0x14)]
        pub engine_temperature_threshold: u16,
        /// Flexible input.
        #[register(at = 0x15)]
        pub flexible_input: FlexibleInput,
        /// Running time, hours. Read only.
        #[register(at = 0x17)]
        pub running_time_hours: Hours,
        /// Running time, minutes. Read only.
        #[register(at = 0x18)]
        pub running_time_minutes: Minutes,
    }
}
