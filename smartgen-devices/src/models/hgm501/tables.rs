//! Functions 01 and 03: tables 25 and 26 of the manual.

use core::fmt::Display;

use super::{Hgm501, Level, Limit, Protection};
use crate::value::Hours;

tables! {
    model = Hgm501;

    /// The coils, and the states of the protections.
    #[table(main_state = Self::state)]
    pub struct Status {
        /// Genset running.
        #[coil(at = 0x00, event)]
        pub running: bool,
        /// Low oil pressure input.
        #[coil(at = 0x01, active_low)]
        pub low_oil_pressure_input: bool,
        /// Shutdown.
        #[coil(at = 0x02, alarm = shutdown)]
        pub shutdown: bool,
        /// Automatic protection.
        #[register(at = 0x0B)]
        pub protection: Protection,
        /// Generator voltage state.
        #[register(at = 0x0C)]
        #[alarm(state = Under, severity = warning, name = "generator_undervoltage", when = running)]
        #[alarm(state = Over, severity = warning, name = "generator_overvoltage")]
        #[alarm(state = Unknown, severity = warning)]
        pub generator_voltage_state: Level,
        /// Generator power state (high is Overload).
        #[register(at = 0x0D)]
        #[alarm(state = High, severity = warning, name = "generator_overload")]
        #[alarm(state = Unknown, severity = warning)]
        pub generator_power_state: Limit,
        /// Generator frequency state.
        #[register(at = 0x0E)]
        #[alarm(state = Under, severity = warning, name = "generator_underfrequency", when = running)]
        #[alarm(state = Over, severity = warning, name = "generator_overfrequency")]
        #[alarm(state = Unknown, severity = warning)]
        pub generator_frequency_state: Level,
        /// Battery voltage state.
        #[register(at = 0x0F)]
        #[alarm(state = Under, severity = warning, name = "battery_undervoltage")]
        #[alarm(state = Over, severity = warning, name = "battery_overvoltage")]
        #[alarm(state = Unknown, severity = warning)]
        pub battery_voltage_state: Level,
        /// Engine temperature state.
        #[register(at = 0x10)]
        #[alarm(state = High, severity = warning, name = "high_engine_temperature")]
        #[alarm(state = Unknown, severity = warning)]
        pub engine_temperature_state: Limit,
        /// Generator temperature state.
        #[register(at = 0x11)]
        #[alarm(state = High, severity = warning, name = "high_generator_temperature")]
        #[alarm(state = Unknown, severity = warning)]
        pub generator_temperature_state: Limit,
    }

    /// The measurements. The manual gives no ratios, so all but the hours are plain numbers with no
    /// unit: compare them with the panel before you rely on them.
    #[table(plausible = Self::has_power)]
    pub struct Measurements {
        /// Generator voltage.
        #[register(at = 0x00)]
        pub generator_voltage: u16,
        /// Generator active power.
        #[register(at = 0x01)]
        pub generator_active_power: u16,
        /// Generator frequency.
        #[register(at = 0x02)]
        pub generator_frequency: u16,
        /// Battery voltage.
        #[register(at = 0x03)]
        pub battery_voltage: u16,
        /// Generator current.
        #[register(at = 0x04)]
        pub generator_current: u16,
        /// Engine temperature. It is in two's complement, so take it `as i16`, as `values` does.
        #[register(at = 0x05, shown_signed)]
        pub engine_temperature: u16,
        /// Generator temperature. It is in two's complement, so take it `as i16`, as `values` does.
        #[register(at = 0x06, shown_signed)]
        pub generator_temperature: u16,
        /// Running hours.
        #[register(at = 0x07, total)]
        pub running_hours: Hours,
        /// Software version.
        #[register(at = 0x08)]
        pub software_version: u16,
        /// Engine temperature sensor resistance.
        #[register(at = 0x09)]
        pub engine_temperature_resistance: u16,
        /// Generator temperature sensor resistance.
        #[register(at = 0x0A)]
        pub generator_temperature_resistance: u16,
    }
}

impl Status {
    fn state(&self) -> &dyn Display {
        if self.running { &"running" } else { &"stopped" }
    }
}

impl Measurements {
    /// A controller that answers has a battery, and software.
    const fn has_power(&self) -> bool {
        self.battery_voltage != 0 || self.software_version != 0
    }
}
