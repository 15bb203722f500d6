//! Function 01: the coils that both maps have.

/// Declares `Status`, with the map's own coils after the common ones.
macro_rules! hgm6100_coils {
    (model = $model:ty; $($own:tt)*) => {
        tables! {
            model = $model;

            /// Every coil: the mode, the alarms, the inputs and the outputs.
            #[table(mode = Self::mode, plausible = Self::has_one_mode)]
            pub struct Status {
                /// Common alarm.
                #[coil(at = 0, common = any)]
                pub common_alarm: bool,
                /// Common warning.
                #[coil(at = 1, common = warning)]
                pub common_warning: bool,
                /// Common shutdown.
                #[coil(at = 2, common = shutdown)]
                pub common_shutdown: bool,
                /// Remote mode.
                #[coil(at = 3)]
                pub remote_mode: bool,
                /// Remote lock. The controller may ignore commands while it is on.
                #[coil(at = 4, lock)]
                pub remote_lock: bool,
                /// Mains on load.
                #[coil(at = 6, event)]
                pub mains_on_load: bool,
                /// Generator on load.
                #[coil(at = 7, event)]
                pub generator_on_load: bool,
                /// Emergency stop.
                #[coil(at = 8, alarm = shutdown)]
                pub emergency_stop: bool,
                /// Overspeed shutdown.
                #[coil(at = 9, alarm = shutdown)]
                pub overspeed_shutdown: bool,
                /// Underspeed shutdown.
                #[coil(at = 10, alarm = shutdown)]
                pub underspeed_shutdown: bool,
                /// Speed signal loss shutdown.
                #[coil(at = 11, alarm = shutdown)]
                pub speed_signal_loss_shutdown: bool,
                /// Overfrequency shutdown.
                #[coil(at = 12, alarm = shutdown)]
                pub overfrequency_shutdown: bool,
                /// Underfrequency shutdown.
                #[coil(at = 13, alarm = shutdown)]
                pub underfrequency_shutdown: bool,
                /// Overvoltage shutdown.
                #[coil(at = 14, alarm = shutdown)]
                pub overvoltage_shutdown: bool,
                /// Undervoltage shutdown.
                #[coil(at = 15, alarm = shutdown)]
                pub undervoltage_shutdown: bool,
                /// Overcurrent shutdown.
                #[coil(at = 16, alarm = shutdown)]
                pub overcurrent_shutdown: bool,
                /// Crank failure.
                #[coil(at = 17, alarm = shutdown)]
                pub crank_failure: bool,
                /// High water temperature shutdown.
                #[coil(at = 18, alarm = shutdown)]
                pub high_water_temperature_shutdown: bool,
                /// Low oil pressure shutdown.
                #[coil(at = 19, alarm = shutdown)]
                pub low_oil_pressure_shutdown: bool,
                /// Frequency loss.
                #[coil(at = 20, alarm = shutdown)]
                pub frequency_loss: bool,
                /// Input shutdown.
                #[coil(at = 21, alarm = shutdown)]
                pub input_shutdown: bool,
                /// Low fuel level shutdown.
                #[coil(at = 22, alarm = shutdown)]
                pub low_fuel_level_shutdown: bool,
                /// Low coolant level shutdown.
                #[coil(at = 23, alarm = shutdown)]
                pub low_coolant_level_shutdown: bool,
                /// High water temperature warning.
                #[coil(at = 24, alarm = warning)]
                pub high_water_temperature_warning: bool,
                /// Low oil pressure warning.
                #[coil(at = 25, alarm = warning)]
                pub low_oil_pressure_warning: bool,
                /// Overcurrent warning.
                #[coil(at = 26, alarm = warning)]
                pub overcurrent_warning: bool,
                /// Stop failure warning.
                #[coil(at = 27, alarm = warning)]
                pub stop_failure_warning: bool,
                /// Low fuel level warning.
                #[coil(at = 28, alarm = warning)]
                pub low_fuel_level_warning: bool,
                /// Charging failure warning.
                #[coil(at = 29, alarm = warning)]
                pub charging_failure_warning: bool,
                /// Battery undervoltage warning.
                #[coil(at = 30, alarm = warning)]
                pub battery_undervoltage_warning: bool,
                /// Battery overvoltage warning.
                #[coil(at = 31, alarm = warning)]
                pub battery_overvoltage_warning: bool,
                /// Input warning.
                #[coil(at = 32, alarm = warning)]
                pub input_warning: bool,
                /// Speed signal loss warning.
                #[coil(at = 33, alarm = warning)]
                pub speed_signal_loss_warning: bool,
                /// Low coolant level warning.
                #[coil(at = 34, alarm = warning)]
                pub low_coolant_level_warning: bool,
                /// Temperature sensor open warning.
                #[coil(at = 35, alarm = warning)]
                pub temperature_sensor_open_warning: bool,
                /// Oil pressure sensor open warning.
                #[coil(at = 36, alarm = warning)]
                pub oil_pressure_sensor_open_warning: bool,
                /// Maintenance due warning.
                #[coil(at = 37, alarm = warning)]
                pub maintenance_due_warning: bool,
                /// Charger failure warning.
                #[coil(at = 38, alarm = warning)]
                pub charger_failure_warning: bool,
                /// Overpower warning.
                #[coil(at = 39, alarm = warning)]
                pub overpower_warning: bool,
                /// Test mode.
                #[coil(at = 40)]
                pub test_mode: bool,
                /// Auto mode.
                #[coil(at = 41)]
                pub auto_mode: bool,
                /// Manual mode.
                #[coil(at = 42)]
                pub manual_mode: bool,
                /// Stop mode.
                #[coil(at = 43)]
                pub stop_mode: bool,
                /// Temperature sensor open shutdown.
                #[coil(at = 44, alarm = shutdown)]
                pub temperature_sensor_open_shutdown: bool,
                /// Oil pressure sensor open shutdown.
                #[coil(at = 45, alarm = shutdown)]
                pub oil_pressure_sensor_open_shutdown: bool,
                /// Maintenance due shutdown.
                #[coil(at = 46, alarm = shutdown)]
                pub maintenance_due_shutdown: bool,
                /// Overpower shutdown.
                #[coil(at = 47, alarm = shutdown)]
                pub overpower_shutdown: bool,
                /// Emergency stop input.
                #[coil(at = 48)]
                pub emergency_stop_input: bool,
                /// Auxiliary input 1.
                #[coil(at = 49)]
                pub aux_input_1: bool,
                /// Auxiliary input 2.
                #[coil(at = 50)]
                pub aux_input_2: bool,
                /// Auxiliary input 3.
                #[coil(at = 51)]
                pub aux_input_3: bool,
                /// Auxiliary input 4.
                #[coil(at = 52)]
                pub aux_input_4: bool,
                /// Auxiliary input 5.
                #[coil(at = 53)]
                pub aux_input_5: bool,
                /// Start relay output.
                #[coil(at = 56)]
                pub start_relay_output: bool,
                /// Fuel relay output.
                #[coil(at = 57)]
                pub fuel_relay_output: bool,
                /// Auxiliary output 1.
                #[coil(at = 58)]
                pub aux_output_1: bool,
                /// Auxiliary output 2.
                #[coil(at = 59)]
                pub aux_output_2: bool,
                /// Auxiliary output 3.
                #[coil(at = 60)]
                pub aux_output_3: bool,
                /// Auxiliary output 4.
                #[coil(at = 61)]
                pub aux_output_4: bool,
                /// Mains abnormal.
                #[coil(at = 64)]
                pub mains_abnormal: bool,
                /// Mains normal.
                #[coil(at = 65, event)]
                pub mains_normal: bool,
                /// Mains overvoltage.
                #[coil(at = 66)]
                pub mains_overvoltage: bool,
                /// Mains undervoltage.
                #[coil(at = 67)]
                pub mains_undervoltage: bool,
                /// Mains phase loss.
                #[coil(at = 68)]
                pub mains_phase_loss: bool,
                /// Mains blackout.
                #[coil(at = 69)]
                pub mains_blackout: bool,
                /// Generator normal.
                #[coil(at = 72)]
                pub generator_normal: bool,
                /// Generator overvoltage.
                #[coil(at = 73)]
                pub generator_overvoltage: bool,
                /// Generator undervoltage.
                #[coil(at = 74)]
                pub generator_undervoltage: bool,
                /// Generator overfrequency.
                #[coil(at = 75)]
                pub generator_overfrequency: bool,
                /// Generator underfrequency.
                #[coil(at = 76)]
                pub generator_underfrequency: bool,
                /// Generator overcurrent.
                #[coil(at = 77)]
                pub generator_overcurrent: bool,
                /// Scheduled not run.
                #[coil(at = 78)]
                pub scheduled_not_run: bool,
                $($own)*
                /// Mains switch failure warning. Only version 1.4 of the protocol has it.
                #[coil(at = 55, alarm = warning)]
                #[cfg_attr(feature = "serde", serde(default = "crate::models::gained::absent", with = "crate::models::gained"))]
                pub mains_switch_failure_warning: $crate::value::Reading<bool>,
            }
        }
    };
}
