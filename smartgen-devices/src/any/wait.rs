use core::fmt;
use core::time::Duration;

use super::{AnyOverview, Description};
use crate::bus::Port;
use crate::control::profile::Entry;
use crate::control::steps::Waiting;
use crate::control::watch::Polled;
use crate::control::wire::{Wire, block_on};
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError};

/// A [`Wait`](crate::Wait) of any model.
#[must_use = "the command is only seen to take effect if this is polled"]
pub struct AnyWait {
    pub(super) description: Description,
    pub(super) waiting: Waiting<Entry>,
}

impl AnyWait {
    /// As [`Wait::poll`](crate::Wait::poll).
    ///
    /// # Errors
    ///
    /// The command has failed, or this poll began after the timeout and did not see the effect.
    pub fn poll(
        &mut self,
        bus: &mut Bus<impl Port>,
    ) -> Result<Option<AnyOverview>, ControlError<AnyOverview>> {
        block_on(self.poll_on(bus))
    }

    /// As [`Wait::poll`](crate::Wait::poll).
    #[cfg(feature = "async")]
    pub async fn poll_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<Option<AnyOverview>, ControlError<AnyOverview>> {
        self.poll_on(bus).await
    }

    /// As [`Wait::until_next_poll`](crate::Wait::until_next_poll).
    #[must_use]
    pub fn until_next_poll(&self) -> Duration {
        self.waiting.until_next_poll()
    }

    pub(super) async fn finish(
        self,
        wire: &mut impl Wire,
    ) -> Result<AnyOverview, ControlError<AnyOverview>> {
        match self.waiting.finish(wire).await {
            Ok(state) => Ok(AnyOverview::new(self.description, state)),
            Err(error) => Err(AnyOverview::within(self.description, error)),
        }
    }

    async fn poll_on(&mut self, wire: &mut impl Wire) -> Polled<AnyOverview> {
        match self.waiting.poll(wire).await {
            Ok(state) => Ok(state.map(|state| AnyOverview::new(self.description, state))),
            Err(error) => Err(AnyOverview::within(self.description, error)),
        }
    }
}

impl fmt::Debug for AnyWait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyWait")
            .field("unit", &self.waiting.unit())
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for AnyWait {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "a wait for {} at {=u8}",
            self.description,
            self.waiting.unit()
        );
    }
}
