//! Function 03: table 7 of the manual.

use super::{Energy, Hsc941};
use crate::genset::{AutoState, GensetState};
use crate::value::*;

tables! {
    model = Hsc941;

    /// The generator's output.
    #[table(prefix = "generator")]
    pub struct Generator {
        /// Generator voltage A.
        #[register(at = 7)]
        pub voltage_a: Reading<Volts>,
        /// Generator voltage B.
        #[register(at = 8)]
        pub voltage_b: Reading<Volts>,
        /// Generator voltage C.
        #[register(at = 9)]
        pub voltage_c: Reading<Volts>,
        /// Generator voltage AB.
        #[register(at = 10)]
        pub voltage_ab: Reading<Volts>,
        /// Generator voltage BC.
        #[register(at = 11)]
        pub voltage_bc: Reading<Volts>,
        /// Generator voltage CA.
        #[register(at = 12)]
        pub voltage_ca: Reading<Volts>,
        /// Generator frequency.
        #[register(at = 13, scale = 0.01)]
        pub frequency: Reading<Hertz>,
        /// Generator current A.
        #[register(at = 14, scale = 0.1)]
        pub current_a: Reading<Amps>,
        /// Generator current B.
        #[register(at = 15, scale = 0.1)]
        pub current_b: Reading<Amps>,
        /// Generator current C.
        #[register(at = 16, scale = 0.1)]
        pub current_c: Reading<Amps>,
        /// Generator angle A.
        #[register(at = 52, signed)]
        pub angle_a: Reading<Degrees>,
        /// Generator angle B.
        #[register(at = 53, signed)]
        pub angle_b: Reading<Degrees>,
        /// Generator angle C.
        #[register(at = 54, signed)]
        pub angle_c: Reading<Degrees>,
        /// Generator active power A.
        #[register(at = 55, scale = 0.1, signed)]
        pub active_power_a: Reading<Kilowatts>,
        /// Generator active power B.
        #[register(at = 56, scale = 0.1, signed)]
        pub active_power_b: Reading<Kilowatts>,
        /// Generator active power C.
        #[register(at = 57, scale = 0.1, signed)]
        pub active_power_c: Reading<Kilowatts>,
        /// Generator active power.
        #[register(at = 58, scale = 0.1, signed)]
        pub active_power: Reading<Kilowatts>,
        /// Generator reactive power.
        #[register(at = 59, scale = 0.1, signed)]
        pub reactive_power: Reading<Kilovars>,
        /// Generator apparent power.
        #[register(at = 60, scale = 0.1, signed)]
        pub apparent_power: Reading<KilovoltAmps>,
        /// Generator power factor.
        #[register(at = 61, scale = 0.01, signed)]
        pub power_factor: Reading<PowerFactor>,
        /// Generator load.
        #[register(at = 62)]
        pub load: Reading<Percent>,
    }

    /// The engine's own sensors, and the battery.
    pub struct Engine {
        /// Water temperature.
        #[register(at = 17, signed)]
        pub water_temperature: Reading<Celsius>,
        /// Water temperature sensor resistance.
        #[register(at = 18, scale = 0.1)]
        pub water_temperature_resistance: Reading<Ohms>,
        /// Oil pressure.
        #[register(at = 19)]
        pub oil_pressure: Reading<Kilopascals>,
        /// Oil pressure sensor resistance.
        #[register(at = 20, scale = 0.1)]
        pub oil_pressure_resistance: Reading<Ohms>,
        /// Auxiliary sensor. It is in °C, kPa or %, by the sensor type set in the controller.
        #[register(at = 21, signed)]
        pub aux_sensor: Reading<i16>,
        /// Auxiliary sensor resistance.
        #[register(at = 22, scale = 0.1)]
        pub aux_sensor_resistance: Reading<Ohms>,
        /// Engine speed.
        #[register(at = 23)]
        pub speed: Reading<Rpm>,
        /// Battery voltage.
        #[register(at = 24, scale = 0.1)]
        pub battery_voltage: Reading<Volts>,
        /// Charger voltage (D+).
        #[register(at = 25, scale = 0.1)]
        pub charger_voltage: Reading<Volts>,
    }

    /// Where the set is in its start and stop sequence.
    pub struct Sequence {
        /// Genset state.
        #[register(at = 34, last_state = 14, main_state)]
        pub state: GensetState,
        /// Genset state countdown.
        #[register(at = 35)]
        #[countdown(of = state, idle = Standby | FuelOutput | WaitForLoad | NormalRunning | StopFailure)]
        pub state_delay: Seconds,
        /// Automatic start and stop.
        #[register(at = 36)]
        pub auto_state: AutoState,
        /// Automatic start and stop countdown.
        #[register(at = 37)]
        #[countdown(of = auto_state, idle = NoDelay)]
        pub auto_delay: Seconds,
    }

    /// What the set has done so far.
    pub struct Totals {
        /// Running hours.
        #[register(at = 42, words = base_10000, max_first_word = 99, total)]
        pub running_hours: Reading<Hours>,
        /// Running minutes. They add to the hours.
        #[register(at = 44)]
        pub running_minutes: Minutes,
        /// Running seconds. They add to the minutes.
        #[register(at = 45)]
        pub running_seconds: Seconds,
        /// Starts.
        #[register(at = 46, words = base_10000, max_first_word = 99, total)]
        pub starts: Reading<u32>,
        /// Energy.
        #[register(at = 48, total)]
        pub energy: Energy,
    }

    /// The controller itself.
    pub struct Controller {
        /// Clock.
        #[register(at = 26)]
        pub clock: Reading<DateTime>,
        /// Software version.
        #[register(at = 50, scale = 0.1)]
        pub software_version: Version,
        /// Hardware version.
        #[register(at = 51, scale = 0.1)]
        pub hardware_version: Version,
        /// Release date.
        #[register(at = 63)]
        pub release_date: Reading<Date>,
    }
}
