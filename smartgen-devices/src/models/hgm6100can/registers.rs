//! Function 03: the registers of this map alone. The rest are in `hgm6100/registers.rs`.

use super::Hgm6100can;
use crate::genset::{AutoState, GensetState};
use crate::hgm6100z::MainsState;
use crate::value::*;

hgm6100_registers! {
    model = Hgm6100can;

    /// PC software version.
    #[register(at = 203)]
    pub pc_software_version: LongVersion,
}

tables! {
    model = Hgm6100can;

    /// What the engine's ECU reports. A value whose meaning depends on the ECU type, which no
    /// register gives, is a plain number.
    pub struct Ecu {
        /// Ignition advance. It is in degrees on ECU types 51 and 73, and else in tenths of a
        /// degree. No source gives its sign.
        #[register(at = 32)]
        pub ignition_advance: Reading<u16>,
        /// Gas valve opening.
        #[register(at = 33, scale = 0.01, signed)]
        pub gas_valve_opening: Reading<Percent>,
        /// Air-fuel ratio.
        #[register(at = 56, scale = 0.01, signed)]
        pub air_fuel_ratio: Reading<Scalar>,
        /// Throttle.
        #[register(at = 57, scale = 0.1, signed)]
        pub throttle: Reading<Percent>,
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
        /// Intake pressure.
        #[register(at = 67, signed)]
        pub intake_pressure: Reading<Kilopascals>,
        /// Total fuel used.
        #[register(at = 68, signed, words = low_first, total)]
        pub total_fuel: Reading<Litres>,
        /// Ignition speed.
        #[register(at = 82)]
        pub ignition_speed: Reading<Rpm>,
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
        pub mtu_fc: Reading<Rpm>,
        /// MTU droop.
        #[register(at = 89, scale = 0.1)]
        pub mtu_droop: Reading<Percent>,
        /// MTU demand source.
        #[register(at = 90)]
        pub mtu_demand_source: Reading<u16>,
        /// MTU SSD.
        #[register(at = 91)]
        pub mtu_ssd: Reading<u16>,
        /// Instant fuel economy.
        #[register(at = 160, scale = 0.1)]
        pub fuel_economy: Reading<KilometresPerLitre>,
        /// Gas pressure. It is in hundredths of a kPa on ECU type 46, and else in kPa. No source
        /// gives its sign.
        #[register(at = 161)]
        pub gas_pressure: Reading<u16>,
        /// Exhaust oxygen.
        #[register(at = 162, scale = 0.01)]
        pub exhaust_oxygen: Reading<Percent>,
        /// Turbine inlet temperature.
        #[register(at = 163, signed)]
        pub turbine_inlet_temperature: Reading<Celsius>,
        /// Fuel valve position.
        #[register(at = 164, scale = 0.1)]
        pub fuel_valve_position: Reading<Percent>,
        /// Gas temperature.
        #[register(at = 169, signed)]
        pub gas_temperature: Reading<Celsius>,
        /// Throttle 2.
        #[register(at = 171, scale = 0.1, signed)]
        pub throttle_2: Reading<Percent>,
        /// Torque.
        #[register(at = 176, signed)]
        pub torque: Reading<Percent>,
        /// Fuel valve position 2.
        #[register(at = 182)]
        pub fuel_valve_position_2: Reading<Percent>,
        /// Crankcase pressure.
        #[register(at = 183, signed)]
        pub crankcase_pressure: Reading<Kilopascals>,
        /// Intercooler temperature.
        #[register(at = 184, signed)]
        pub intercooler_temperature: Reading<Celsius>,
        /// Exhaust port temperature.
        #[register(at = 185, signed)]
        pub exhaust_port_temperature: [Reading<Celsius>; 16],
        /// Gas pressure 2.
        #[register(at = 201, scale = 0.1, signed)]
        pub gas_pressure_2: Reading<Kilopascals>,
        /// Neutral gear icon code.
        #[register(at = 218)]
        pub neutral_gear_icon: u16,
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

    /// The exhaust's urea dosing and diesel particulate filter. What a code shows on the panel can
    /// depend on the ECU type, so the codes are plain numbers.
    pub struct Aftertreatment {
        /// Urea level.
        #[register(at = 83, scale = 0.1)]
        pub urea_level: Reading<Percent>,
        /// Urea temperature.
        #[register(at = 165, signed)]
        pub urea_temperature: Reading<Celsius>,
        /// Urea temperature 2.
        #[register(at = 166, signed)]
        pub urea_temperature_2: Reading<Celsius>,
        /// Urea concentration.
        #[register(at = 167, scale = 0.1)]
        pub urea_concentration: Reading<Percent>,
        /// Urea rate.
        #[register(at = 168, scale = 0.1)]
        pub urea_rate: Reading<LitresPerHour>,
        /// SCR temperature.
        #[register(at = 170, signed)]
        pub scr_temperature: Reading<Celsius>,
        /// DPF soot.
        #[register(at = 172, signed)]
        pub dpf_soot: Reading<Percent>,
        /// DPF ash.
        #[register(at = 173, signed)]
        pub dpf_ash: Reading<Percent>,
        /// SCR outlet temperature.
        #[register(at = 174, signed)]
        pub scr_outlet_temperature: Reading<Celsius>,
        /// Carbon deposit code.
        #[register(at = 175)]
        pub carbon_deposit: Reading<u16>,
        /// Regeneration reminder icon code.
        #[register(at = 177)]
        pub regeneration_reminder_icon: u16,
        /// Regeneration inhibit icon code.
        #[register(at = 178)]
        pub regeneration_inhibit_icon: u16,
        /// Regeneration icon code.
        #[register(at = 179)]
        pub regeneration_icon: u16,
        /// DPF icon code.
        #[register(at = 180)]
        pub dpf_icon: u16,
        /// Driver alarm icon code.
        #[register(at = 181)]
        pub driver_alarm_icon: u16,
        /// SCR icon code.
        #[register(at = 202)]
        pub scr_icon: u16,
        /// Low DEF icon code.
        #[register(at = 219)]
        pub low_def_icon: u16,
    }

    /// The generator's currents and powers again, to a tenth. The word order is inferred.
    #[table(prefix = "precise", no_data_32 = usual | 32766)]
    pub struct Precise {
        /// Precise current A.
        #[register(at = 206, scale = 0.1, words = low_first)]
        pub current_a: Reading<Amps>,
        /// Precise current B.
        #[register(at = 208, scale = 0.1, words = low_first)]
        pub current_b: Reading<Amps>,
        /// Precise current C.
        #[register(at = 210, scale = 0.1, words = low_first)]
        pub current_c: Reading<Amps>,
        /// Precise active power.
        #[register(at = 212, scale = 0.1, signed, words = low_first)]
        pub active_power: Reading<Kilowatts>,
        /// Precise reactive power.
        #[register(at = 214, scale = 0.1, signed, words = low_first)]
        pub reactive_power: Reading<Kilovars>,
        /// Precise apparent power.
        #[register(at = 216, scale = 0.1, signed, words = low_first)]
        pub apparent_power: Reading<KilovoltAmps>,
    }
}
