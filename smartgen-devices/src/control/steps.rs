//! A command on a bus of the caller's own: `check` and `watch`, with the waiting that they ask for.

use core::time::Duration;

use super::access::Access;
use super::aim::Aim;
use super::check::{Check, Timing};
use super::time::{Stopwatch, Time};
use super::watch::{Polled, Watch};
use super::wire::Wire;
use crate::frame::Request;
use crate::{ControlError, Error, WriteError};

/// A command that has not been sent.
pub struct Order<A> {
    pub aim: A,
    pub access: Access,
    pub request: Request,
    /// How long to wait for the effect, from the acknowledgement.
    pub timeout: Duration,
}

/// A command that has been acknowledged.
pub struct Waiting<A: Aim> {
    watch: Watch<A>,
    clock: Stopwatch,
}

/// A state that was seen unchanged, and until when it can be relied on.
struct Steady<A: Aim> {
    check: Check<A>,
    until: Time,
    clock: Stopwatch,
}

impl<A: Aim> Order<A> {
    /// Sends it, once.
    pub async fn begin(self, wire: &mut impl Wire) -> Result<Waiting<A>, WriteError> {
        if self.aim.flips() {
            let steady = self.read(wire).await.map_err(WriteError::NotSent)?;
            return self.toggle(wire, steady).await;
        }
        wire.write(self.request).await?;
        Ok(self.sent(wire, true))
    }

    /// Sends a toggle, once, unless the breaker is as `close` says already.
    pub async fn begin_guarded(
        self,
        wire: &mut impl Wire,
        close: bool,
    ) -> Result<Option<Waiting<A>>, ControlError<A::State>> {
        let steady = self.read(wire).await.map_err(WriteError::NotSent)?;
        // The breaker may then be anywhere, whatever its flag says.
        if wire.knows_of_toggle(self.access.unit) {
            return Err(WriteError::NotSent(Error::ToggleUnconfirmed).into());
        }
        if !steady.check.is_needed(close)? {
            return Ok(None);
        }
        Ok(Some(self.toggle(wire, steady).await?))
    }

    async fn read(&self, wire: &mut impl Wire) -> Result<Steady<A>, Error> {
        let mut check = Check::new(self.aim, self.access);
        let mut clock = Stopwatch::started_at(wire.now_micros());
        loop {
            if let Some(request) = check.request() {
                let (began, retries) = (clock.read(wire.now_micros()), wire.stats().retries);
                check.accept(wire.read(request).await)?;
                check.time(Timing {
                    began,
                    ended: clock.read(wire.now_micros()),
                    was_first_attempt: wire.stats().retries == retries,
                });
            }
            if let Some(until) = check.conclude(wire.echoes().is_some())? {
                return Ok(Steady {
                    check,
                    until,
                    clock,
                });
            }
        }
    }

    async fn toggle(
        self,
        wire: &mut impl Wire,
        mut steady: Steady<A>,
    ) -> Result<Waiting<A>, WriteError> {
        let leave = steady.check.leave(steady.until)?;
        let left = leave.until - steady.clock.read(wire.now_micros());
        if left.is_zero() {
            return Err(WriteError::NotSent(Error::Late));
        }
        wire.write_within(self.request, left.into()).await?;
        Ok(self.sent(wire, leave.wanted))
    }

    fn sent(self, wire: &mut impl Wire, wanted: bool) -> Waiting<A> {
        Waiting {
            watch: Watch::new(self.aim, self.access, Some(wanted), self.timeout.into()),
            clock: Stopwatch::started_at(wire.now_micros()),
        }
    }
}

impl<A: Aim> Waiting<A> {
    pub const fn unit(&self) -> u8 {
        self.watch.access().unit
    }

    pub fn until_next_poll(&self) -> Duration {
        self.watch.pause(self.clock.now()).into()
    }

    /// Reads the state once.
    pub async fn poll(&mut self, wire: &mut impl Wire) -> Polled<A::State> {
        // A poll that was dropped half way has left old values.
        self.watch.restart();
        let read = self.read(wire).await;
        self.clock.read(wire.now_micros());
        self.watch.conclude(read)
    }

    /// Polls until the wait ends.
    pub async fn finish(
        mut self,
        wire: &mut impl Wire,
    ) -> Result<A::State, ControlError<A::State>> {
        loop {
            if let Some(state) = self.poll(wire).await? {
                return Ok(state);
            }
            // The pause is counted apart from the clock, which may wrap within it or stand still.
            let pause = self.watch.pause(self.clock.now()).max(Time(1));
            wire.pause(pause.into()).await;
            self.clock.skip(pause, wire.now_micros());
        }
    }

    async fn read(&mut self, wire: &mut impl Wire) -> Result<(), Error> {
        let now = self.clock.read(wire.now_micros());
        while let Some(request) = self.watch.request(now) {
            self.watch.accept(wire.read(request).await)?;
        }
        Ok(())
    }
}
