//! Function 03: the registers that both maps have.

/// Declares the common tables. The arguments are the map's own rows of `Controller`.
macro_rules! hgm6100_registers {
    (model = $model:ty; $($controller:tt)*) => {
        tables! {
            model = $model;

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
                /// Transfer state. No codes are published: 1 may be a transfer rest, and idle units read 2.
                #[register(at = 38)]
                pub transfer_state: u16,
                /// Transfer countdown.
                #[register(at = 39)]
                #[countdown(of = transfer_state, idle = 2)]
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
                pub maintenance_hours: Reading<Hours>,
                /// Minutes to maintenance. They add to the hours.
                #[register(at = 31)]
                pub maintenance_minutes: Reading<Minutes>,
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
                $($controller)*
            }

            /// The generator's currents and powers to a tenth, named as on the HGM6100Z. It is not in the
            /// snapshot, and the word order is inferred.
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
    };
}
