//! The HGM6120Z has `open` and `close` of [`GuardedBreakers`] as its own, so
//! they need no import, and a call to one can infer the model.

use core::time::Duration;

use super::{Breaker, Hgm6120z, Overview, Switched};
use crate::bus::Port;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Device, GuardedBreakers};

#[expect(
    clippy::result_large_err,
    reason = "there is no heap to box the state in"
)]
impl Device<Hgm6120z> {
    /// As [`GuardedBreakers::open`].
    ///
    /// # Errors
    ///
    /// It refused, the toggle was not acknowledged, or the breaker was not seen to move.
    pub fn open(
        &self,
        bus: &mut Bus<impl Port>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        GuardedBreakers::open(self, bus, breaker, timeout)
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
        GuardedBreakers::close(self, bus, breaker, timeout)
    }

    /// As [`open`](Self::open).
    #[cfg(feature = "async")]
    pub async fn open_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        GuardedBreakers::open_async(self, bus, breaker, timeout).await
    }

    /// As [`close`](Self::close).
    #[cfg(feature = "async")]
    pub async fn close_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        breaker: Breaker,
        timeout: Duration,
    ) -> Result<Switched, ControlError<Overview>> {
        GuardedBreakers::close_async(self, bus, breaker, timeout).await
    }
}
