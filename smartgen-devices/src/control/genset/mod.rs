//! What the genset controllers have in common, apart from the HGM501.

#[macro_use]
mod states;
mod view;

pub use crate::control::breaker::{Breaker, Switched};
pub use crate::table::Mode;
pub use states::*;
pub use view::GensetView;

use core::fmt;

use crate::value::{
    Amps, Celsius, Hertz, Hours, Kilopascals, KilowattHours, Kilowatts, Percent, Reading, Rpm,
    Volts,
};
use crate::{Effect, Table};

/// The view that the genset controllers' snapshots share. The alarms come from [`Table::alarms`].
///
/// ```
/// use smartgen_devices::Genset;
///
/// fn report(now: &impl Genset) {
///     println!("{} in {} mode, {}", now.state(), now.mode(), now.active_power());
///     now.alarms().for_each(|alarm| println!("{alarm}"));
/// }
/// ```
///
/// It cannot be `dyn`. To keep mixed models in one collection, keep a [`GensetView`] of each, or see
/// [`any`](crate::any).
pub trait Genset: Table {
    /// The step of the start and stop sequence.
    fn state(&self) -> GensetState;
    /// The mode.
    fn mode(&self) -> Mode;
    /// Whether the controller has the generator on load. It is not a contact, and can lag.
    fn is_on_load(&self) -> bool;
    /// The generator's voltages to neutral: A, B, C.
    fn phase_voltages(&self) -> [Reading<Volts>; 3];
    /// The generator's voltages between phases: AB, BC, CA.
    fn line_voltages(&self) -> [Reading<Volts>; 3];
    /// The generator's currents: A, B, C.
    fn currents(&self) -> [Reading<Amps>; 3];
    /// The generator's frequency.
    fn frequency(&self) -> Reading<Hertz>;
    /// The generator's active power.
    fn active_power(&self) -> Reading<Kilowatts>;
    /// The engine's speed.
    fn speed(&self) -> Reading<Rpm>;
    /// The starter battery's voltage.
    fn battery_voltage(&self) -> Reading<Volts>;
    /// The whole hours that the engine has run.
    fn running_hours(&self) -> Reading<Hours>;

    /// Whether the engine turns under its own power, by the controller's state.
    fn is_running(&self) -> bool {
        self.state().is_running()
    }
    /// The coolant's temperature.
    fn water_temperature(&self) -> Reading<Celsius> {
        Reading::NoData
    }
    /// The oil pressure.
    fn oil_pressure(&self) -> Reading<Kilopascals> {
        Reading::NoData
    }
    /// The fuel level. The HSC941 has none.
    fn fuel_level(&self) -> Reading<Percent> {
        Reading::NoData
    }
    /// How often the engine has started.
    fn starts(&self) -> Reading<u32> {
        Reading::NoData
    }
    /// The energy that the generator has given.
    fn energy(&self) -> Reading<KilowattHours> {
        Reading::NoData
    }
}

/// The view that the genset controllers' overviews share.
pub trait GensetOverview: Table + fmt::Debug {
    /// The step of the start and stop sequence.
    fn state(&self) -> GensetState;
    /// The mode.
    fn mode(&self) -> Mode;
    /// As [`Genset::is_on_load`].
    fn is_on_load(&self) -> bool;
}

/// The commands that every genset controller has.
///
/// ```
/// use std::time::Duration;
/// use smartgen_devices::genset::{GensetCommand, GensetOverview};
/// use smartgen_devices::{Bus, ControlError, Device, bus::Port};
///
/// fn start<C: GensetCommand>(genset: Device<C::Model>, bus: &mut Bus<impl Port>) -> Result<(), ControlError<C::State>> {
///     genset.send_and_wait(bus, C::MANUAL, Duration::from_secs(5))?;
///     let now = genset.send_and_wait(bus, C::START, Duration::from_secs(60))?;
///     println!("{} in {} mode", now.state(), now.mode());
///     Ok(())
/// }
/// ```
pub trait GensetCommand: Effect<State: GensetOverview> {
    /// Start the engine. Select manual mode first.
    const START: Self;
    /// Stop the engine. This also selects stop mode.
    const STOP: Self;
    /// Select auto mode.
    const AUTO: Self;
    /// Select manual mode.
    const MANUAL: Self;
}

impl GensetState {
    /// Whether the set has finished starting, and can take load or has it. The engine also
    /// turns in other states, so to know that it does not, ask [`is_stopped`](Self::is_stopped).
    #[must_use]
    pub const fn is_ready_for_load(self) -> bool {
        matches!(self, Self::WaitForLoad | Self::NormalRunning)
    }

    /// Whether the engine turns under its own power: from the end of cranking until the stop
    /// begins, and after a stop that has failed.
    #[must_use]
    pub const fn is_running(self) -> bool {
        use GensetState::*;
        matches!(
            self,
            SafetyDelay
                | StartIdle
                | WarmingUp
                | WaitForLoad
                | NormalRunning
                | Cooling
                | StopIdle
                | StopFailure
        )
    }

    /// Whether the engine is at rest, with no start under way.
    #[must_use]
    pub const fn is_stopped(self) -> bool {
        matches!(self, Self::Standby | Self::AfterStop)
    }
}
