use core::time::Duration;

use super::toggles::{self, Begun, Toggles};
use super::{Breaker, Switched};
use crate::bus::Port;
use crate::control::wire::block_on;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Device, Effect, Table};

/// Open and close for the [`Device`] of a model whose commands only [toggle](Toggles), such as an
/// HGM6120N, HGM6120CAN or HGM6120Z.
///
/// ```
/// # #[cfg(feature = "sim")] {
/// use std::time::Duration;
/// use smartgen_devices::genset::{Breaker, Switched};
/// use smartgen_devices::{GuardedBreakers, Hgm6120n, hgm6100n::Hgm6120nCommand, sim::Simulator};
///
/// let (genset, line) = (Hgm6120n::at(1), Simulator::new(Hgm6120n::LINE));
/// line.add(genset).press(Hgm6120nCommand::Manual);
/// let (mut bus, timeout) = (line.bus(), Duration::from_secs(5));
///
/// assert_eq!(genset.open(&mut bus, Breaker::Mains, timeout)?, Switched::Toggled);
/// assert_eq!(genset.open(&mut bus, Breaker::Mains, timeout)?, Switched::Already);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Generic code asks for it with `where Device<M>: GuardedBreakers`. The futures are `Send` only
/// where the model is known. For any genset, whether it toggles or not, send `"close-generator"`
/// through an [`AnyDevice`](crate::any::AnyDevice).
pub trait GuardedBreakers: Sealed {
    /// The table that is read before a toggle, and polled after it.
    type Overview: Table;

    /// Opens a breaker: does nothing if it is open, and else toggles it once and waits for it.
    ///
    /// The controller's coils are its own view, not a contact's, and can lag. So this refuses
    /// outside manual mode and during a transfer rest, when the breaker may be about to move. It
    /// decides only on a state that is [plausible](crate::Table::is_plausible), and whose mode and
    /// breakers the last read before the toggle shows unchanged.
    ///
    /// # Errors
    ///
    /// It refused, the toggle was not acknowledged, or the breaker was not seen to move within
    /// `timeout`. In the last case the outcome is unknown.
    fn open(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Self::Overview>>;

    /// Closes a breaker, with the guards of [`open`](Self::open).
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    fn close(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Self::Overview>>;

    /// As [`open`](Self::open).
    #[cfg(feature = "async")]
    fn open_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Result<Switched, ControlError<Self::Overview>>>;

    /// As [`close`](Self::close).
    #[cfg(feature = "async")]
    fn close_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Result<Switched, ControlError<Self::Overview>>>;

    /// [`open`](Self::open) in steps. It gives `None` if the breaker is open already.
    ///
    /// **Poll the wait to its end before another breaker call to this unit.** A `Device` remembers
    /// nothing, so while the flag lags a second call toggles again, and undoes the first. A site
    /// refuses that second toggle.
    ///
    /// # Errors
    ///
    /// It refused, or the toggle was not acknowledged.
    fn begin_open(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Begun<Self::Overview>;

    /// [`close`](Self::close) in steps. It gives `None` if the breaker is closed already.
    ///
    /// **Poll the wait to its end before another breaker call to this unit**, or that
    /// [toggles again](Self::begin_open).
    ///
    /// # Errors
    ///
    /// It refused, or the toggle was not acknowledged.
    fn begin_close(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Begun<Self::Overview>;

    /// As [`begin_open`](Self::begin_open).
    #[cfg(feature = "async")]
    fn begin_open_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Begun<Self::Overview>>;

    /// As [`begin_close`](Self::begin_close).
    #[cfg(feature = "async")]
    fn begin_close_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Begun<Self::Overview>>;
}

pub trait Sealed {}

impl<M: Toggles> Sealed for Device<M> {}

impl<M: Toggles> GuardedBreakers for Device<M> {
    type Overview = <M::Command as Effect>::State;

    fn open(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Self::Overview>> {
        block_on(toggles::switch(self, bus, breaker, false, timeout))
    }

    fn close(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Self::Overview>> {
        block_on(toggles::switch(self, bus, breaker, true, timeout))
    }

    #[cfg(feature = "async")]
    fn open_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Result<Switched, ControlError<Self::Overview>>> {
        toggles::switch(self, bus, breaker, false, timeout)
    }

    #[cfg(feature = "async")]
    fn close_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Result<Switched, ControlError<Self::Overview>>> {
        toggles::switch(self, bus, breaker, true, timeout)
    }

    fn begin_open(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Begun<Self::Overview> {
        block_on(toggles::begin_switch(self, bus, breaker, false, timeout))
    }

    fn begin_close(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Begun<Self::Overview> {
        block_on(toggles::begin_switch(self, bus, breaker, true, timeout))
    }

    #[cfg(feature = "async")]
    fn begin_open_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Begun<Self::Overview>> {
        toggles::begin_switch(self, bus, breaker, false, timeout)
    }

    #[cfg(feature = "async")]
    fn begin_close_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> impl Future<Output = Begun<Self::Overview>> {
        toggles::begin_switch(self, bus, breaker, true, timeout)
    }
}
