//! Function 03: table 5 of the manual.

use super::Hgm4100lt;
use crate::genset::{AutoState, GensetState, TransferState};
use crate::value::*;

tables! {
    model = Hgm4100lt;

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
        #[register(at = 13, scale = 0.1)]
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
        /// Generator active power.
        #[register(at = 26, scale = 0.1, signed)]
        pub active_power: Reading<Kilowatts>,
        /// Generator reactive power.
        #[register(at = 27, scale = 0.1, signed)]
        pub reactive_power: Reading<Kilovars>,
        /// Generator apparent power.
        #[register(at = 28, scale = 0.1)]
        pub apparent_power: Reading<KilovoltAmps>,
        /// Generator power factor.
        #[register(at = 29, scale = 0.01, signed)]
        pub power_factor: Reading<PowerFactor>,
        /// Generator active power A.
        #[register(at = 52, scale = 0.1, signed)]
        pub active_power_a: Reading<Kilowatts>,
        /// Generator active power B.
        #[register(at = 53, scale = 0.1, signed)]
        pub active_power_b: Reading<Kilowatts>,
        /// Generator active power C.
        #[register(at = 54, scale = 0.1, signed)]
        pub active_power_c: Reading<Kilowatts>,
        /// Generator load.
        #[register(at = 55, signed)]
        pub load: Reading<Percent>,
        /// Generator angle A.
        #[register(at = 92)]
        pub angle_a: Reading<Degrees>,
        /// Generator angle B.
        #[register(at = 93)]
        pub angle_b: Reading<Degrees>,
        /// Generator angle C.
        #[register(at = 94)]
        pub angle_c: Reading<Degrees>,
    }

    /// The engine's own sensors, and the battery.
    pub struct Engine {
        /// Water temperature.
        #[register(at = 17, signed, sensor)]
        pub water_temperature: Reading<Celsius>,
        /// Water temperature sensor resistance.
        #[register(at = 18, scale = 0.1, sensor)]
        pub water_temperature_resistance: Reading<Ohms>,
        /// Oil pressure.
        #[register(at = 19, sensor)]
        pub oil_pressure: Reading<Kilopascals>,
        /// Oil pressure sensor resistance.
        #[register(at = 20, scale = 0.1, sensor)]
        pub oil_pressure_resistance: Reading<Ohms>,
        /// Fuel level.
        #[register(at = 21, sensor)]
        pub fuel_level: Reading<Percent>,
        /// Fuel level sensor resistance.
        #[register(at = 22, scale = 0.1, sensor)]
        pub fuel_level_resistance: Reading<Ohms>,
        /// Engine speed.
        #[register(at = 23)]
        pub speed: Reading<Rpm>,
        /// Battery voltage.
        #[register(at = 24, scale = 0.1)]
        pub battery_voltage: Reading<Volts>,
        /// Charger voltage (D+).
        #[register(at = 25, scale = 0.1)]
        pub charger_voltage: Reading<Volts>,
        /// Auxiliary sensor. Its unit is that of the sensor type set in the controller.
        #[register(at = 30, signed, sensor)]
        pub aux_sensor: Reading<i16>,
        /// Auxiliary sensor resistance.
        #[register(at = 31, scale = 0.1, sensor)]
        pub aux_sensor_resistance: Reading<Ohms>,
    }

    /// Where the set is in its start and stop sequence.
    pub struct Sequence {
        /// Genset state.
        #[register(at = 34, last_state = 14, main_state)]
        pub state: GensetState,
        /// Genset state countdown.
        #[register(at = 35)]
        #[countdown(of = state, idle = Standby | WaitForLoad | NormalRunning | StopFailure)]
        pub state_delay: Seconds,
        /// Automatic start and stop.
        #[register(at = 36)]
        pub auto_state: AutoState,
        /// Automatic start and stop countdown.
        #[register(at = 37)]
        #[countdown(of = auto_state, idle = NoDelay)]
        pub auto_delay: Seconds,
        /// Transfer state.
        #[register(at = 38)]
        pub transfer_state: TransferState,
        /// Transfer countdown.
        #[register(at = 39)]
        #[countdown(of = transfer_state, idle = NoDelay | Unknown(2))]
        pub transfer_delay: Seconds,
    }

    /// What the set has done so far.
    pub struct Totals {
        /// Hours to maintenance.
        #[register(at = 32)]
        pub maintenance_hours: Hours,
        /// Minutes to maintenance. They add to the hours.
        #[register(at = 33)]
        pub maintenance_minutes: Minutes,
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
        #[register(at = 48, words = base_10000, max_first_word = 9000, total)]
        pub energy: Reading<KilowattHours>,
    }

    /// What the engine's ECU reports. A set without one has no data here.
    pub struct Ecu {
        /// Coolant level.
        #[register(at = 58, signed, sensor)]
        pub coolant_level: Reading<Percent>,
        /// Oil temperature.
        #[register(at = 59, signed, sensor)]
        pub oil_temperature: Reading<Celsius>,
        /// Coolant pressure.
        #[register(at = 60, sensor)]
        pub coolant_pressure: Reading<Kilopascals>,
        /// Fuel pressure.
        #[register(at = 61, sensor)]
        pub fuel_pressure: Reading<Kilopascals>,
        /// Fuel temperature.
        #[register(at = 62, signed, sensor)]
        pub fuel_temperature: Reading<Celsius>,
        /// Inlet temperature.
        #[register(at = 63, signed, sensor)]
        pub inlet_temperature: Reading<Celsius>,
        /// Exhaust temperature.
        #[register(at = 64, signed, sensor)]
        pub exhaust_temperature: Reading<Celsius>,
        /// Turbo pressure.
        #[register(at = 65, sensor)]
        pub turbo_pressure: Reading<Kilopascals>,
        /// Fuel consumption.
        #[register(at = 66, scale = 0.1)]
        pub fuel_consumption: Reading<LitresPerHour>,
        /// Total fuel used.
        #[register(at = 68, scale = 0.1, words = low_first, total)]
        pub total_fuel: Reading<Litres>,
    }

    /// The controller itself.
    pub struct Controller {
        /// Software version.
        #[register(at = 50, scale = 0.1)]
        pub software_version: Version,
        /// Hardware version.
        #[register(at = 51, scale = 0.1)]
        pub hardware_version: Version,
        /// Model code.
        #[register(at = 71)]
        pub model_code: u16,
        /// Clock.
        #[register(at = 72)]
        pub clock: Reading<DateTime>,
        /// Release date.
        #[register(at = 79)]
        pub release_date: Reading<Date>,
        /// Internal temperature.
        #[register(at = 107, scale = 0.1, signed, sensor)]
        pub internal_temperature: Reading<Celsius>,
        /// LCD temperature.
        #[register(at = 108, scale = 0.1, signed, sensor)]
        pub lcd_temperature: Reading<Celsius>,
    }
}
