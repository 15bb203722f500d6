//! The HGM6120Z has `open` and `close` of [`GuardedBreakers`](crate::GuardedBreakers) as its own, so
//! they need no import, and a call to one can infer the model.

use core::time::Duration;

use super::{Breaker, Hgm6120z, Overview, Switched};
use crate::bus::Port;
use crate::control::breaker::guard;
use crate::control::wire::block_on;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Device};

#[expect(
    clippy::result_large_err,
    reason = "there is no heap to box the state in"
)]
impl Device<Hgm6120z> {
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
    pub fn open(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        block_on(guard::switch(self, bus, breaker, false, timeout))
    }

    /// Closes a breaker, with the guards of [`open`](Self::open).
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    pub fn close(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        block_on(guard::switch(self, bus, breaker, true, timeout))
    }

    /// As [`open`](Self::open).
    #[cfg(feature = "async")]
    pub async fn open_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        guard::switch(self, bus, breaker, false, timeout).await
    }

    /// As [`close`](Self::close).
    #[cfg(feature = "async")]
    pub async fn close_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        guard::switch(self, bus, breaker, true, timeout).await
    }
}
