//! Function 01: the coils of this map alone. The rest are in `hgm6100/coils.rs`.

use super::Hgm6100can;
use crate::value::Reading;

hgm6100_coils! {
    model = Hgm6100can;

    /// Fuel 1 output control.
    #[coil(at = 62)]
    pub fuel_1_output: bool,
    /// Liquid leak warning.
    #[coil(at = 63, alarm = warning)]
    pub liquid_leak_warning: bool,
    /// ECU warning.
    #[coil(at = 79, alarm = warning)]
    pub ecu_warning: bool,
    /// ECU shutdown.
    #[coil(at = 80, alarm = shutdown)]
    pub ecu_shutdown: bool,
    /// ECU communication failure.
    #[coil(at = 81, alarm = shutdown)]
    pub ecu_communication_failure: bool,
    /// High temperature shutdown, from the analogue sensor.
    #[coil(at = 82, alarm = shutdown)]
    pub analogue_high_temperature_shutdown: bool,
    /// Low oil pressure shutdown, from the analogue sensor.
    #[coil(at = 83, alarm = shutdown)]
    pub analogue_low_oil_pressure_shutdown: bool,
    /// Liquid leak shutdown.
    #[coil(at = 84, alarm = shutdown)]
    pub liquid_leak_shutdown: bool,
    /// DPF regeneration.
    #[coil(at = 88)]
    pub dpf_regeneration: bool,
    /// Severe limit imminent.
    #[coil(at = 89, alarm = warning)]
    pub severe_limit_imminent: bool,
    /// DPF overloaded, needs service.
    #[coil(at = 90, alarm = warning)]
    pub dpf_overloaded: bool,
    /// DPF full, needs parked regeneration.
    #[coil(at = 91, alarm = warning)]
    pub dpf_full: bool,
    /// DPF regenerating, keep running.
    #[coil(at = 92)]
    pub dpf_regenerating_keep_running: bool,
    /// DPF regeneration inhibit.
    #[coil(at = 93)]
    pub dpf_regeneration_inhibit: bool,
    /// Regeneration needed, keep running.
    #[coil(at = 94)]
    pub regeneration_needed_keep_running: bool,
    /// Engine warning fault.
    #[coil(at = 95, alarm = warning)]
    pub engine_warning_fault: bool,
    /// Regeneration while running.
    #[coil(at = 96)]
    pub regeneration_while_running: bool,
    /// Parked regeneration needed.
    #[coil(at = 97, alarm = warning)]
    pub parked_regeneration_needed: bool,
    /// Workshop regeneration needed.
    #[coil(at = 98, alarm = warning)]
    pub workshop_regeneration_needed: bool,
    /// Parked regeneration needed (2). Both sources give this coil the meaning of coil 97.
    #[coil(at = 99, alarm = warning)]
    pub parked_regeneration_needed_2: bool,
    /// High exhaust temperature. It is that of the aftertreatment.
    #[coil(at = 100, alarm = warning)]
    pub high_exhaust_temperature: bool,
    /// No closing on load during regeneration.
    #[coil(at = 101)]
    pub regeneration_blocks_load: bool,
    /// Regeneration only with the coolant above 50 °C.
    #[coil(at = 102)]
    pub regeneration_needs_warm_coolant: bool,
    /// Active regeneration needed.
    #[coil(at = 103)]
    pub active_regeneration_needed: bool,
    /// HEST lamp.
    #[coil(at = 104)]
    pub hest_lamp: bool,
    /// DPF inhibit lamp.
    #[coil(at = 105)]
    pub dpf_inhibit_lamp: bool,
    /// NCD alarm.
    #[coil(at = 106, alarm = warning)]
    pub ncd_alarm: bool,
    /// NCD limit imminent.
    #[coil(at = 107, alarm = warning)]
    pub ncd_limit_imminent: bool,
    /// NCD first limit.
    #[coil(at = 108, alarm = warning)]
    pub ncd_first_limit: bool,
    /// NCD severe limit.
    #[coil(at = 109, alarm = warning)]
    pub ncd_severe_limit: bool,
    /// Service regeneration needed.
    #[coil(at = 110, alarm = warning)]
    pub service_regeneration_needed: bool,
    /// Parked regeneration under way.
    #[coil(at = 111)]
    pub parked_regeneration: bool,
    /// MIL lamp.
    #[coil(at = 112)]
    pub mil_lamp: bool,
    /// SVS lamp.
    #[coil(at = 113)]
    pub svs_lamp: bool,
    /// Cruise.
    #[coil(at = 114)]
    pub cruise: bool,
    /// Water in fuel.
    #[coil(at = 115, alarm = warning)]
    pub water_in_fuel: bool,
    /// Exhaust brake.
    #[coil(at = 116)]
    pub exhaust_brake: bool,
    /// Low urea level.
    #[coil(at = 117, alarm = warning)]
    pub low_urea_level: bool,
    /// Driver alarm.
    #[coil(at = 118, alarm = warning)]
    pub driver_alarm: bool,
    /// DPF lamp.
    #[coil(at = 119)]
    pub dpf_lamp: bool,
    /// Engine shutdown fault.
    #[coil(at = 120, alarm = shutdown)]
    pub engine_shutdown_fault: bool,
    /// Generator switch failure warning. Only version 1.4 of the protocol has it.
    #[coil(at = 54, alarm = warning)]
    #[cfg_attr(feature = "serde", serde(default = "crate::models::gained::absent", with = "crate::models::gained"))]
    pub generator_switch_failure_warning: Reading<bool>,
}
