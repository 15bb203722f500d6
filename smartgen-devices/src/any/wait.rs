use core::task::Poll;
use core::time::Duration;

use super::AnyOverview;
use super::built_in::OverviewOf;
use super::state::Overview;
use crate::bus::Port;
use crate::control::wait::Polled;
use crate::control::wire::{Wire, block_on};
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Table, Wait};

macro_rules! waits {
    ($($model:ident)*) => {
        #[derive(Debug)]
        pub(super) enum Typed {
            $($model(Wait<OverviewOf<crate::$model>>),)*
        }

        impl AnyWait {
            /// As [`Wait::step`].
            pub(crate) async fn step(&mut self, wire: &mut impl Wire) -> Poll<Polled<AnyOverview>> {
                match &mut self.0 {
                    $(Typed::$model(wait) => wait.step(wire).await.map(|end| erase(end, Overview::$model)),)*
                }
            }

            pub(super) async fn finish(self, wire: &mut impl Wire) -> Result<AnyOverview, ControlError<AnyOverview>> {
                match self.0 {
                    $(Typed::$model(wait) => {
                        let wrap = |state| AnyOverview(Overview::$model(state));
                        wait.finish(wire).await.map(wrap).map_err(|error| error.map(wrap))
                    })*
                }
            }
        }
    };
}
built_in_models!(waits! {});

fn erase<T: Table>(polled: Polled<T>, variant: fn(T) -> Overview) -> Polled<AnyOverview> {
    let wrap = |state| AnyOverview(variant(state));
    polled
        .map(|state| state.map(wrap))
        .map_err(|error| error.map(wrap))
}

/// A [`Wait`] of any built-in model.
#[derive(Debug)]
#[must_use = "the command is only seen to take effect if this is polled"]
pub struct AnyWait(pub(super) Typed);

impl AnyWait {
    /// As [`Wait::poll`].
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

    /// As [`Wait::poll`].
    #[cfg(feature = "async")]
    pub async fn poll_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<Option<AnyOverview>, ControlError<AnyOverview>> {
        self.poll_on(bus).await
    }

    /// As [`Wait::until_next_poll`].
    #[must_use]
    pub fn until_next_poll(&self) -> Duration {
        with_inner!(Typed, &self.0, wait => wait.until_next_poll())
    }

    async fn poll_on(&mut self, wire: &mut impl Wire) -> Polled<AnyOverview> {
        with_inner!(Typed, &mut self.0, wait => wait.restart());
        loop {
            if let Poll::Ready(polled) = self.step(wire).await {
                return polled;
            }
        }
    }
}
