//! A command in steps: it is sent once, and then polled for while the bus is free for other work.

use core::fmt;
use core::time::Duration;

use super::goal::Typed;
use super::steps::{Order, Waiting};
use super::wire::{Wire, block_on};
use crate::bus::Port;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Device, Effect, Model, Table, WriteError};

/// A command that has been acknowledged, and whose effect is waited for. [`Device::begin`] makes one.
///
/// It sends nothing but reads, so it may be dropped at any time.
#[must_use = "the command is only seen to take effect if this is polled"]
pub struct Wait<T: Table>(pub(super) Waiting<Typed<T>>);

impl<T: Table> Wait<T> {
    /// Reads the state once. It gives the state if that shows the effect, and `None` to go on.
    ///
    /// A read that fails, or gives a state that is not [plausible](Table::is_plausible), does not
    /// end the wait. The timeout runs by the bus's clock, so poll at least once an hour.
    ///
    /// # Errors
    ///
    /// The command has failed, or this poll began after the timeout and did not see the effect.
    pub fn poll(&mut self, bus: &mut Bus<impl Port>) -> Result<Option<T>, ControlError<T>> {
        block_on(self.0.poll(bus))
    }

    /// As [`poll`](Self::poll).
    #[cfg(feature = "async")]
    pub async fn poll_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<Option<T>, ControlError<T>> {
        self.0.poll(bus).await
    }

    /// How long to leave before the next poll: the device's poll interval, or less near the timeout.
    #[must_use]
    pub fn until_next_poll(&self) -> Duration {
        self.0.until_next_poll()
    }
}

impl<T: Table> fmt::Debug for Wait<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wait")
            .field("unit", &self.0.unit())
            .finish_non_exhaustive()
    }
}

impl<M: Model> Device<M> {
    /// Sends a command, once, and gives the wait for its effect. `timeout` runs from the
    /// acknowledgement. Between polls the bus is free, even for another command to this unit.
    ///
    /// ```
    /// # #[cfg(feature = "sim")] {
    /// use std::time::Duration;
    /// use smartgen_devices::{Hsc941, hsc941::Command, sim::Simulator};
    ///
    /// let (genset, line) = (Hsc941::at(1), Simulator::new(Hsc941::LINE));
    /// line.add(genset).press(Command::Manual);
    /// let mut bus = line.bus();
    ///
    /// let mut wait = genset.begin(&mut bus, Command::Start, Duration::from_secs(60))?;
    /// while wait.poll(&mut bus)?.is_none() {
    ///     println!("{}", genset.snapshot(&mut bus)?.engine.speed);
    ///     bus.pause(wait.until_next_poll());
    /// }
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The command has no effect that can be read, or was not acknowledged.
    pub fn begin<C: Effect<Model = M>>(
        &self,
        bus: &mut Bus<impl Port>,
        command: C,
        timeout: Duration,
    ) -> Result<Wait<C::State>, ControlError<C::State>> {
        block_on(self.begin_on(bus, command, timeout))
    }

    /// As [`begin`](Self::begin).
    #[cfg(feature = "async")]
    pub async fn begin_async<C: Effect<Model = M>>(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: C,
        timeout: Duration,
    ) -> Result<Wait<C::State>, ControlError<C::State>> {
        self.begin_on(bus, command, timeout).await
    }

    /// Sends a command, once, and polls until the controller shows its effect: the mode, the
    /// running state or the breaker. It gives the state that showed it.
    ///
    /// This is [`begin`](Self::begin) and then [`Wait::poll`] in a loop, whose last poll begins as
    /// the timeout ends. A shutdown ends the wait for a start.
    ///
    /// # Errors
    ///
    /// The command was not acknowledged, or its effect did not show.
    pub fn send_and_wait<C: Effect<Model = M>>(
        &self,
        bus: &mut Bus<impl Port>,
        command: C,
        timeout: Duration,
    ) -> Result<C::State, ControlError<C::State>> {
        block_on(self.begin(bus, command, timeout)?.0.finish(bus))
    }

    /// As [`send_and_wait`](Self::send_and_wait).
    #[cfg(feature = "async")]
    pub async fn send_and_wait_async<C: Effect<Model = M>>(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: C,
        timeout: Duration,
    ) -> Result<C::State, ControlError<C::State>> {
        self.begin_async(bus, command, timeout)
            .await?
            .0
            .finish(bus)
            .await
    }

    async fn begin_on<C: Effect<Model = M>>(
        &self,
        wire: &mut impl Wire,
        command: C,
        timeout: Duration,
    ) -> Result<Wait<C::State>, ControlError<C::State>> {
        let aim = Typed::of(command).ok_or(ControlError::Unobservable)?;
        Ok(Wait(self.order(aim, command, timeout)?.begin(wire).await?))
    }

    pub(super) fn order<A>(
        &self,
        aim: A,
        command: impl Effect<Model = M>,
        timeout: Duration,
    ) -> Result<Order<A>, WriteError> {
        Ok(Order {
            aim,
            access: self.access,
            request: self.command(command)?,
            timeout,
        })
    }
}
