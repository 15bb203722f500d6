//! The two drivers. They share all but the waiting.

use core::fmt;
use core::time::Duration;

use super::remote::{Order, Source};
use super::{CommandError, Event, EventKind, Remote};
use crate::__private::{CommandKind, Part, from_words};
use crate::bus::Port;
use crate::scheduler::{
    Access, Fixed, Next, Notice, Profile, Report, Scheduler, Settings, Time, Unit, words_for,
};
use crate::transaction::Machine;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, Device, Error, Model, WriteError};

/// The bus's clock wraps after 71 minutes, and the site gives no longer pause than this.
const LONGEST_IDLE: Time = Time::millis(60_000);

/// A unit's address is 0, or is listed twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("unit {0} is the broadcast address, or is listed twice")]
pub struct BadAddress(pub u8);

/// A unit for [`Site::new`]. A [`Device`] of any model converts into one.
#[derive(Debug, Clone, Copy)]
pub struct Member<const WORDS: usize>(&'static Profile, Access);

impl<M: Model, const WORDS: usize> From<Device<M>> for Member<WORDS> {
    fn from(device: Device<M>) -> Self {
        const {
            assert!(
                words_for(Profile::of::<M>()) <= WORDS,
                "this model needs a site with more `WORDS`"
            );
        }
        Self(Profile::of::<M>(), device.access)
    }
}

/// The units of one line, and the commands that are under way.
///
/// | Size | Meaning |
/// |---|---|
/// | `UNITS` | How many units it has |
/// | `WORDS` | The room for each: twice the registers of its snapshot, and a few more. Too few do not compile, and the default holds any built-in model |
/// | `CALLS` | How many commands may be under way. Each unit gets an equal share, of at least two, and one of those is kept for its Stop |
pub struct Site<const UNITS: usize, const WORDS: usize = 512, const CALLS: usize = 8> {
    scheduler: Scheduler<Fixed<UNITS, WORDS, CALLS>>,
    remote: &'static dyn Source,
    /// The attempt that has not been reported. One outlasts its step if that is dropped.
    attempt: Option<Next>,
}

impl<const UNITS: usize, const WORDS: usize, const CALLS: usize> Site<UNITS, WORDS, CALLS> {
    /// A site that asks for a round of snapshots each second, and takes the commands of `remote`.
    ///
    /// # Errors
    ///
    /// A unit's address is 0, or is listed twice.
    pub fn new<const ORDERS: usize>(
        members: [Member<WORDS>; UNITS],
        remote: &'static Remote<ORDERS>,
    ) -> Result<Self, BadAddress> {
        let depth = const {
            assert!(
                UNITS > 0 && CALLS >= 2 * UNITS,
                "a site needs a unit, and two `CALLS` for each"
            );
            assert!(
                ORDERS >= 2 * UNITS,
                "a site's remote needs two `ORDERS` for each unit"
            );
            CALLS / UNITS - 1
        };
        for Member(_, Access { unit, .. }) in &members {
            if *unit == 0 || members.iter().filter(|other| other.1.unit == *unit).count() > 1 {
                return Err(BadAddress(*unit));
            }
        }
        let units = members
            .map(|Member(profile, access)| Unit::new(profile, access, Part::Whole, [0; WORDS]));
        Ok(Self {
            scheduler: Scheduler::new(Settings::new(Duration::from_secs(1), depth), units),
            remote,
            attempt: None,
        })
    }

    /// Sets the time from one round of snapshots to the next.
    pub fn set_interval(&mut self, interval: Duration) {
        self.scheduler.settings().interval = interval.into();
    }

    /// The unit's snapshot, if its last poll gave a plausible one. It is as old as the site's steps
    /// let it be.
    #[must_use]
    pub fn latest<M: Model>(&self, device: Device<M>) -> Option<M::Snapshot> {
        let (words, _) = self
            .member(device.unit(), Profile::of::<M>())?
            .latest()?
            .ok()?;
        Some(from_words(words))
    }

    /// Makes at most one attempt on the line, and gives its events to `handle`. It says how long
    /// the program may sleep before the next step, unless it gives the site a command.
    ///
    /// When that is zero, step again at once. A toggle must follow its last read within 0.2 s, and
    /// a command that is kept waiting for its whole time limit is not sent, even a Stop.
    ///
    /// Always give it the same bus. Between steps you may use that for other units. Commands to
    /// the site's own units keep its guarantees only if they go through the [`Remote`].
    pub fn step(&mut self, bus: &mut Bus<impl Port>, mut handle: impl FnMut(Event)) -> Duration {
        self.begin(bus.machine(), &mut handle);
        let next = self.next(&mut |unit| bus.guard(unit).into(), &mut handle);
        let retries = bus.retries();
        bus.set_retries(0);
        let mut written = None;
        match next {
            Next::Idle(_) => {}
            Next::ReadAgain(request) if bus.last_request() == Some(request) => _ = bus.read_again(),
            Next::Read(request) | Next::ReadAgain(request) => _ = bus.read(request),
            Next::Write(request) => {
                written = Some(bus.write_if(request, |_| self.may_send().then_some(())))
            }
        }
        bus.set_retries(retries);
        self.end(written, bus.machine(), &mut handle)
    }

    /// As [`step`](Self::step), but it sleeps by itself, until there is work or a command comes.
    ///
    /// If it is dropped, its attempt counts as unanswered, and a write that had begun ends with its
    /// outcome unknown.
    #[cfg(feature = "async")]
    pub async fn step_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
        mut handle: impl FnMut(Event),
    ) {
        self.begin(bus.machine(), &mut handle);
        let next = self.next(&mut |unit| bus.guard(unit).into(), &mut handle);
        let mut written = None;
        {
            let one = OneAttempt::on(bus);
            let bus = &mut *one.0;
            match next {
                Next::Idle(_) => {}
                Next::ReadAgain(request) if bus.last_request() == Some(request) => {
                    _ = bus.read_again().await
                }
                Next::Read(request) | Next::ReadAgain(request) => _ = bus.read(request).await,
                Next::Write(request) => {
                    written = Some(bus.write_if(request, |_| self.may_send()).await)
                }
            }
        }
        let idle = self.end(written, bus.machine(), &mut handle);

        let mut pause = core::pin::pin!(bus.pause(idle));
        core::future::poll_fn(|context| match self.remote.waiting(Some(context.waker())) {
            0 => pause.as_mut().poll(context),
            _ => core::task::Poll::Ready(()),
        })
        .await;
    }

    /// Ends an attempt that was dropped, and takes the remote's commands.
    fn begin(&mut self, machine: &Machine, handle: Handler<'_>) {
        self.scheduler.settings().follow(machine.config());
        if let Some(attempt) = self.attempt.take() {
            let report = match attempt {
                // The state machine knows how far the write had come.
                Next::Write(write) if machine.last_request() == Some(write) => {
                    Report::Write(machine.acknowledgement())
                }
                Next::Write(_) => Report::Write(Err(WriteError::Unknown(Error::Silence))),
                _ => Report::Read(Err(Error::Silence), false),
            };
            self.scheduler
                .report(report, self.remote.now(), &mut told(handle));
        }
        // The handler may send more, which wait for the next step.
        for _ in 0..self.remote.waiting(None) {
            if let Some(order) = self.remote.take() {
                self.order(order, handle);
            }
        }
    }

    fn order(&mut self, order: Order, handle: Handler<'_>) {
        let Order {
            unit,
            profile,
            command,
            timeout,
            called,
        } = order;
        let member = self.member(unit, profile);
        let Some(write) = member.and_then(|member| command.request(profile, &member.access).ok())
        else {
            let kind = EventKind::Ended(command.listed().name, Err(CommandError::NoSuchUnit));
            return handle(Event { unit, kind });
        };
        let wait = (command.kind != CommandKind::Unobservable).then_some(timeout);
        let ticket = self.scheduler.ticket();
        self.scheduler
            .command(ticket, (write, command), wait, called, &mut told(handle));
    }

    fn next(&mut self, guard: &mut dyn FnMut(u8) -> Time, handle: Handler<'_>) -> Next {
        let next = self
            .scheduler
            .next(self.remote.now(), guard, &mut told(handle));
        *self.attempt.insert(next)
    }

    fn may_send(&mut self) -> bool {
        self.scheduler.may_send(self.remote.now())
    }

    /// Reports the attempt, or else gives how long there is nothing to do.
    fn end(
        &mut self,
        written: Option<Result<(), WriteError>>,
        machine: &Machine,
        handle: Handler<'_>,
    ) -> Duration {
        let now = self.remote.now();
        let report = match (self.attempt.take(), written) {
            // The handler may have sent a command.
            (Some(Next::Idle(_)), _) if self.remote.waiting(None) > 0 => return Duration::ZERO,
            (Some(Next::Idle(until)), _) => return (until - now).min(LONGEST_IDLE).into(),
            (_, Some(result)) => Report::Write(result),
            (_, None) => Report::Read(machine.reply(), machine.echoes().is_some()),
        };
        self.scheduler.report(report, now, &mut told(handle));
        Duration::ZERO
    }

    fn member(&self, address: u8, profile: &Profile) -> Option<&Unit<[u16; WORDS]>> {
        self.scheduler
            .unit(address)
            .filter(|unit| unit.profile.is_same(profile))
    }
}

/// A bus that makes no retries, and gets them back when this is dropped.
#[cfg(feature = "async")]
struct OneAttempt<'a, P: AsyncPort>(&'a mut AsyncBus<P>, u8);

#[cfg(feature = "async")]
impl<'a, P: AsyncPort> OneAttempt<'a, P> {
    const fn on(bus: &'a mut AsyncBus<P>) -> Self {
        let retries = bus.retries();
        bus.set_retries(0);
        Self(bus, retries)
    }
}

#[cfg(feature = "async")]
impl<P: AsyncPort> Drop for OneAttempt<'_, P> {
    fn drop(&mut self) {
        self.0.set_retries(self.1);
    }
}

type Handler<'a> = &'a mut dyn FnMut(Event);

fn told(handle: Handler<'_>) -> impl FnMut(Notice<'_>) {
    |notice| Event::of(notice).into_iter().for_each(&mut *handle)
}

impl<const UNITS: usize, const WORDS: usize, const CALLS: usize> fmt::Debug
    for Site<UNITS, WORDS, CALLS>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Site")
            .field("calls", &self.scheduler.calls())
            .finish_non_exhaustive()
    }
}
