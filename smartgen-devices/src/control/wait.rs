//! A command in steps: it is sent once, and then polled for while the bus is free for other work.

use core::fmt;
use core::task::Poll;
use core::time::Duration;

use crate::bus::Port;
use crate::control::plausible::plausible;
use crate::control::steady::Steady;
use crate::control::wire::{Wire, block_on};
use crate::table::Reader;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Device, Effect, Error, Goal, Model, Table, WriteError};

/// How a poll ended: with the state that showed the effect, or with `None` to go on waiting.
pub(crate) type Polled<T> = Result<Option<T>, ControlError<T>>;

/// A command that has been acknowledged, and whose effect is waited for. [`Device::begin`] makes one.
///
/// It sends nothing but reads, so it may be dropped at any time.
#[must_use = "the command is only seen to take effect if this is polled"]
pub struct Wait<T: Table> {
    device: Device<T::Family>,
    goal: Goal<T>,
    /// What the goal's test gives once the command has worked.
    wanted: bool,
    /// What was left of the timeout when the clock read `clock`.
    left: Duration,
    clock: u32,
    /// The poll that is under way.
    reader: Option<Reader<T>>,
    /// The last plausible state.
    last: Option<T>,
}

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
        block_on(self.poll_on(bus))
    }

    /// As [`poll`](Self::poll).
    #[cfg(feature = "async")]
    pub async fn poll_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<Option<T>, ControlError<T>> {
        self.poll_on(bus).await
    }

    /// How long to leave before the next poll: the device's poll interval, or less near the timeout.
    #[must_use]
    pub fn until_next_poll(&self) -> Duration {
        self.device.poll_interval().min(self.left)
    }

    async fn poll_on(&mut self, wire: &mut impl Wire) -> Polled<T> {
        self.restart();
        loop {
            if let Poll::Ready(polled) = self.step(wire).await {
                return polled;
            }
        }
    }

    /// Forgets a poll that was dropped half way, whose values are old.
    pub(crate) fn restart(&mut self) {
        self.reader = None;
    }

    /// Makes the next request of a poll, and gives the poll's end if that was its last.
    pub(crate) async fn step(&mut self, wire: &mut impl Wire) -> Poll<Polled<T>> {
        if self.reader.is_none() {
            self.tick(wire.now_micros());
        }
        let Some(state) = self.read(wire).await.transpose() else {
            return Poll::Pending;
        };
        self.reader = None;
        let polled = self.judge(state.and_then(plausible));
        self.tick(wire.now_micros());
        Poll::Ready(polled)
    }

    /// Polls until the wait ends.
    pub(crate) async fn finish(mut self, wire: &mut impl Wire) -> Result<T, ControlError<T>> {
        loop {
            if let Some(state) = self.poll_on(wire).await? {
                return Ok(state);
            }
            // The pause is counted apart from the clock, which may wrap within it or stand still.
            let pause = self
                .until_next_poll()
                .max(Duration::from_micros(1))
                .min(self.left);
            wire.pause(pause).await;
            (self.left, self.clock) = (self.left - pause, wire.now_micros());
        }
    }

    async fn read(&mut self, wire: &mut impl Wire) -> Result<Option<T>, Error> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => none.insert(self.device.reader()?),
        };
        if let Some(request) = reader.next_request() {
            reader
                .accept(wire.read(request).await?)
                .map_err(|_| Error::WrongLength)?;
        }
        Ok(reader.finish())
    }

    /// `left` is as it was when the poll began.
    fn judge(&mut self, state: Result<T, Error>) -> Polled<T> {
        let is_last = self.left.is_zero();
        match state {
            Ok(state) if (self.goal.hopeless)(&state) => Err(ControlError::NoEffect(state)),
            Ok(state) if (self.goal.test)(&state) == self.wanted && (self.goal.settled)(&state) => {
                Ok(Some(state))
            }
            Ok(state) if is_last && self.goal.flips => Err(ControlError::Unconfirmed(state)),
            Ok(state) if is_last => Err(ControlError::TimedOut(state)),
            Ok(state) => {
                self.last = Some(state);
                Ok(None)
            }
            Err(error) if is_last => Err(ControlError::Lost {
                error,
                last: self.last.take(),
            }),
            Err(_) => Ok(None),
        }
    }

    fn tick(&mut self, now: u32) {
        let passed = Duration::from_micros(now.wrapping_sub(self.clock).into());
        (self.left, self.clock) = (self.left.saturating_sub(passed), now);
    }
}

impl<T: Table> fmt::Debug for Wait<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wait")
            .field("unit", &self.device.unit())
            .field("left", &self.left)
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
        block_on(self.begin_on(bus, command, None, timeout))
    }

    /// As [`begin`](Self::begin).
    #[cfg(feature = "async")]
    pub async fn begin_async<C: Effect<Model = M>>(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: C,
        timeout: Duration,
    ) -> Result<Wait<C::State>, ControlError<C::State>> {
        self.begin_on(bus, command, None, timeout).await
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
        block_on(self.begin(bus, command, timeout)?.finish(bus))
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
            .finish(bus)
            .await
    }

    /// `before` is the state, if the caller has just read it.
    pub(crate) async fn begin_on<C: Effect<Model = M>>(
        &self,
        wire: &mut impl Wire,
        command: C,
        before: Option<Steady<C::State>>,
        timeout: Duration,
    ) -> Result<Wait<C::State>, ControlError<C::State>> {
        let goal = command.goal().ok_or(ControlError::Unobservable)?;
        let request = self.command(command).map_err(WriteError::from)?;
        let wanted = if goal.flips {
            let before = match before {
                Some(before) => before,
                None => Steady::read(wire, self, goal.test)
                    .await
                    .map_err(WriteError::NotSent)?,
            };
            if !before.state.is_plausible() {
                return Err(WriteError::NotSent(Error::Implausible).into());
            }
            before.write(wire, request).await?;
            !(goal.test)(&before.state)
        } else {
            wire.write(request).await?;
            true
        };
        Ok(Wait {
            device: self.as_model(),
            goal,
            wanted,
            left: timeout,
            clock: wire.now_micros(),
            reader: None,
            last: None,
        })
    }
}
