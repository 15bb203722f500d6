//! Function 01: the coils of this map alone. The rest are in `hgm6100/coils.rs`.

use super::Hgm6100n;

hgm6100_coils! {
    model = Hgm6100n;

    /// Liquid leak shutdown. In version 1.4 of the protocol it is a generator switch failure, which
    /// is a warning, so it counts as a shutdown only while the common shutdown is on.
    #[coil(at = 54, alarm = shutdown, when = common_shutdown, else_warning = "Generator switch failure or liquid leak")]
    pub liquid_leak_shutdown: bool,
    /// Overcurrent input shutdown.
    #[coil(at = 62, alarm = shutdown)]
    pub overcurrent_input_shutdown: bool,
    /// Overspeed input shutdown.
    #[coil(at = 63, alarm = shutdown)]
    pub overspeed_input_shutdown: bool,
    /// High temperature shutdown, from the analogue sensor.
    #[coil(at = 70, alarm = shutdown)]
    pub analogue_high_temperature_shutdown: bool,
    /// Low oil pressure shutdown, from the analogue sensor.
    #[coil(at = 71, alarm = shutdown)]
    pub analogue_low_oil_pressure_shutdown: bool,
    /// Liquid leak or ECU warning. It is the second in version 1.4 of the protocol.
    #[coil(at = 79, alarm = warning)]
    pub liquid_leak_warning: bool,
}
