//! Function 03: table 6 of the manual.

use super::{DriverAlarm, Hgm6100z, Icon, MainsState};
use crate::genset::{AutoState, GensetState, TransferState};
use crate::value::*;

tables! {
    model = Hgm6100z;

    /// The mains supply.
    #[table(prefix = "mains")]
    pub struct Mains {
        /// Mains voltage A.
        #[register(at = 0)]
        pub voltage_a: Reading<Volts>,
        /// Mains voltage B.
        #[register(at = 1)]
        pub voltage_b: Reading<Volts>,
        /// Mains voltage C.
        #[register(at = 2)]
        pub voltage_c: Reading<Volts>,
        /// Mains voltage AB.
        #[register(at = 3)]
        pub voltage_ab: Reading<Volts>,
        /// Mains voltage BC.
        #[register(at = 4)]
        pub voltage_bc: Reading<Volts>,
        /// Mains voltage CA.
        #[register(at = 5)]
        pub voltage_ca: Reading<Volts>,
        /// Mains frequency.
        #[register(at = 6, scale = 0.1)]
        pub frequency: Reading<Hertz>,
        /// Mains angle A.
        #[register(at = 95, signed)]
        pub angle_a: Reading<Degrees>,
        /// Mains angle B.
        #[register(at = 96, signed)]
        pub angle_b: Reading<Degrees>,
        /// Mains angle C.
        #[register(at = 97, signed)]
        pub angle_c: Reading<Degrees>,
    }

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
        #[register(at = 14)]
        pub current_a: Reading<Amps>,
        /// Generator current B.
        #[register(at = 15)]
        pub current_b: Reading<Amps>,
        /// Generator current C.
        #[register(at = 16)]
        pub current_c: Reading<Amps>,
        /// Generator active power.
        #[register(at = 26, signed)]
        pub active_power: Reading<Kilowatts>,
        /// Generator reactive power.
        #[register(at = 27, signed)]
        pub reactive_power: Reading<Kilovars>,
        /// Generator apparent power.
        #[register(at = 28, signed)]
        pub apparent_power: Reading<KilovoltAmps>,
        /// Generator power factor.
        #[register(at = 29, scale = 0.01, signed)]
        pub power_factor: Reading<PowerFactor>,
        /// Generator active power A.
        #[register(at = 52, signed)]
        pub active_power_a: Reading<Kilowatts>,
        /// Generator active power B.
        #[register(at = 53, signed)]
        pub active_power_b: Reading<Kilowatts>,
        /// Generator active power C.
        #[register(at = 54, signed)]
        pub active_power_c: Reading<Kilowatts>,
        /// Generator load.
        #[register(at = 55)]
        pub load: Reading<Percent>,
        /// Generator angle A.
        #[register(at = 92, signed)]
        pub angle_a: Reading<Degrees>,
        /// Generator angle B.
        #[register(at = 93, signed)]
        pub angle_b: Reading<Degrees>,
        /// Generator angle C.
        #[register(at = 94, signed)]
        pub angle_c: Reading<Degrees>,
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
        /// Fuel level.
        #[register(at = 21)]
        pub fuel_level: Reading<Percent>,
        /// Fuel level sensor resistance.
        #[register(at = 22, scale = 0.1)]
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
    }

    /// Where the set is in its start and stop sequence.
    pub struct Sequence {
        /// Genset state.
        #[register(at = 34, main_state)]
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
        /// Mains state.
        #[register(at = 40)]
        pub mains_state: MainsState,
        /// Mains state countdown.
        #[register(at = 41)]
        #[countdown(of = mains_state, idle = NoDelay)]
        pub mains_delay: Seconds,
    }

    /// What the set has done so far.
    pub struct Totals {
        /// Hours to maintenance.
        #[register(at = 30)]
        pub maintenance_hours: Hours,
        /// Minutes to maintenance. They add to the hours.
        #[register(at = 31)]
        pub maintenance_minutes: Minutes,
        /// Running hours.
        #[register(at = 42, words = base_10000, max_first_word = 9999, total)]
        pub running_hours: Reading<Hours>,
        /// Running minutes. They add to the hours.
        #[register(at = 44)]
        pub running_minutes: Minutes,
        /// Running seconds. They add to the minutes.
        #[register(at = 45)]
        pub running_seconds: Seconds,
        /// Starts.
        #[register(at = 46, words = base_10000, max_first_word = 9999, total)]
        pub starts: Reading<u32>,
        /// Energy.
        #[register(at = 48, words = base_10000, max_first_word = 9999, total)]
        pub energy: Reading<KilowattHours>,
    }

    /// What the engine's ECU reports. A set without one has no data here.
    pub struct Ecu {
        /// Coolant level.
        #[register(at = 58, signed)]
        pub coolant_level: Reading<Percent>,
        /// Oil temperature.
        #[register(at = 59, signed)]
        pub oil_temperature: Reading<Celsius>,
        /// Coolant pressure.
        #[register(at = 60, signed)]
        pub coolant_pressure: Reading<Kilopascals>,
        /// Fuel pressure.
        #[register(at = 61, signed)]
        pub fuel_pressure: Reading<Kilopascals>,
        /// Fuel temperature.
        #[register(at = 62, signed)]
        pub fuel_temperature: Reading<Celsius>,
        /// Inlet temperature.
        #[register(at = 63, signed)]
        pub inlet_temperature: Reading<Celsius>,
        /// Exhaust temperature.
        #[register(at = 64, signed)]
        pub exhaust_temperature: Reading<Celsius>,
        /// Turbo pressure.
        #[register(at = 65, signed)]
        pub turbo_pressure: Reading<Kilopascals>,
        /// Fuel consumption.
        #[register(at = 66, scale = 0.1, signed)]
        pub fuel_consumption: Reading<LitresPerHour>,
        /// Total fuel used.
        #[register(at = 68, signed, words = low_first, total)]
        pub total_fuel: Reading<Litres>,
        /// ECU temperature.
        #[register(at = 84, signed)]
        pub ecu_temperature: Reading<Celsius>,
        /// Ambient pressure.
        #[register(at = 85, signed)]
        pub ambient_pressure: Reading<Kilopascals>,
        /// ECU running time.
        #[register(at = 86, scale = 0.1, signed, words = low_first, total)]
        pub ecu_running_time: Reading<Hours>,
        /// MTU FC.
        #[register(at = 88)]
        pub mtu_fc: Reading<u16>,
        /// MTU droop.
        #[register(at = 89, scale = 0.1)]
        pub mtu_droop: Reading<Scalar>,
        /// MTU demand source.
        #[register(at = 90)]
        pub mtu_demand_source: Reading<u16>,
        /// MTU SSD.
        #[register(at = 91)]
        pub mtu_ssd: Reading<u16>,
        /// Ambient temperature.
        #[register(at = 166, signed)]
        pub ambient_temperature: Reading<Celsius>,
    }

    /// The ECU's fault lists.
    pub struct FaultCodes {
        /// Active fault code.
        #[register(at = 98)]
        pub dm1: [FaultCode; 10],
        /// Earlier fault code.
        #[register(at = 128)]
        pub dm2: [FaultCode; 10],
        /// ECU shutdown count.
        #[register(at = 158)]
        pub ecu_shutdown_count: u16,
        /// ECU warning count.
        #[register(at = 159)]
        pub ecu_warning_count: u16,
    }

    /// The exhaust's urea dosing and diesel particulate filter, as the panel's icons show them.
    pub struct Aftertreatment {
        /// Urea level.
        #[register(at = 167, scale = 0.1)]
        pub urea_level: Reading<Percent>,
        /// Urea temperature.
        #[register(at = 168, signed)]
        pub urea_temperature: Reading<Celsius>,
        /// Regeneration reminder icon.
        #[register(at = 170)]
        pub regeneration_reminder_icon: Icon,
        /// Regeneration inhibit icon.
        #[register(at = 171, last_state = 1)]
        pub regeneration_inhibit_icon: Icon,
        /// Driver alarm icon.
        #[register(at = 172)]
        pub driver_alarm_icon: DriverAlarm,
        /// Regeneration icon.
        #[register(at = 173, last_state = 1)]
        pub regeneration_icon: Icon,
        /// DPF icon.
        #[register(at = 174)]
        pub dpf_icon: Icon,
        /// Carbon deposit. It is on the controller's own scale.
        #[register(at = 175)]
        pub carbon_deposit: Reading<u16>,
    }

    /// The controller itself.
    pub struct Controller {
        /// Software version.
        #[register(at = 50, scale = 0.1)]
        pub software_version: Version,
        /// Hardware version.
        #[register(at = 51, scale = 0.1)]
        pub hardware_version: Version,
        /// Internal temperature.
        #[register(at = 70, scale = 0.1, signed)]
        pub internal_temperature: Reading<Celsius>,
        /// Model code.
        #[register(at = 71)]
        pub model_code: u16,
        /// Clock.
        #[register(at = 72)]
        pub clock: Reading<DateTime>,
        /// Release date.
        #[register(at = 79)]
        pub release_date: Reading<Date>,
        /// LCD temperature.
        #[register(at = 82, signed)]
        pub lcd_temperature: Reading<Celsius>,
        /// LCD heating.
        #[register(at = 83)]
        pub lcd_heating: Reading<Percent>,
        /// MCU ID H1.
        #[register(at = 160, words = low_first)]
        pub mcu_id_h1: u32,
        /// MCU ID H2.
        #[register(at = 162, words = low_first)]
        pub mcu_id_h2: u32,
        /// MCU ID L.
        #[register(at = 164, words = low_first)]
        pub mcu_id_l: u32,
    }

    /// The generator's currents and powers again, to a tenth. The word order is inferred.
    #[table(prefix = "precise", no_data_32 = usual | 32766)]
    pub struct Precise {
        /// Precise current A.
        #[register(at = 176, scale = 0.1, words = low_first)]
        pub current_a: Reading<Amps>,
        /// Precise current B.
        #[register(at = 178, scale = 0.1, words = low_first)]
        pub current_b: Reading<Amps>,
        /// Precise current C.
        #[register(at = 180, scale = 0.1, words = low_first)]
        pub current_c: Reading<Amps>,
        /// Precise active power.
        #[register(at = 182, scale = 0.1, signed, words = low_first)]
        pub active_power: Reading<Kilowatts>,
        /// Precise reactive power.
        #[register(at = 184, scale = 0.1, signed, words = low_first)]
        pub reactive_power: Reading<Kilovars>,
        /// Precise apparent power.
        #[register(at = 186, scale = 0.1, signed, words = low_first)]
        pub apparent_power: Reading<KilovoltAmps>,
    }

    /// The values of [`Precise`] at a second address. It is not in the snapshot.
    #[table(prefix = "mirror", no_data_32 = usual | 32766)]
    pub struct Mirror {
        /// Mirror current A.
        #[register(at = 2500, scale = 0.1, words = low_first)]
        pub current_a: Reading<Amps>,
        /// Mirror current B.
        #[register(at = 2502, scale = 0.1, words = low_first)]
        pub current_b: Reading<Amps>,
        /// Mirror current C.
        #[register(at = 2504, scale = 0.1, words = low_first)]
        pub current_c: Reading<Amps>,
        /// Mirror active power.
        #[register(at = 2506, scale = 0.1, signed, words = low_first)]
        pub active_power: Reading<Kilowatts>,
        /// Mirror reactive power.
        #[register(at = 2508, scale = 0.1, signed, words = low_first)]
        pub reactive_power: Reading<Kilovars>,
        /// Mirror apparent power.
        #[register(at = 2510, scale = 0.1, signed, words = low_first)]
        pub apparent_power: Reading<KilovoltAmps>,
    }
}
