//! The two drivers. They share all but the waiting.

use core::fmt;
use core::time::Duration;

use super::remote::Order;
use super::{CommandError, Event, EventKind, Remote};
use crate::__private::{CommandKind, Part, from_words};
use crate::bus::Port;
use crate::control::time::Stopwatch;
use crate::scheduler::{
    Access, Fixed, Next, Notice, Profile, Report, Scheduler, Settings, Time, Unit, words_for,
};
use crate::transaction::Machine;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, Device, Model, WriteError};

/// An interrupt has no clock, so a command counts as called at the step before the one that finds
/// it. Steps this close together leave it most of its time limit.
const LONGEST_IDLE: Time = Time::millis(500);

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
    remote: &'static Remote,
    /// It starts at the first step.
    clock: Option<Stopwatch>,
    /// When the remote was last emptied.
    looked_at: Time,
}

impl<const UNITS: usize, const WORDS: usize, const CALLS: usize> Site<UNITS, WORDS, CALLS> {
    /// A site that asks for a round of snapshots each second, and takes the commands of `remote`.
    ///
    /// # Errors
    ///
    /// A unit's address is 0, or is listed twice.
    pub fn new(
        members: [Member<WORDS>; UNITS],
        remote: &'static Remote,
    ) -> Result<Self, BadAddress> {
        let depth = const {
            assert!(
                UNITS > 0 && CALLS >= 2 * UNITS,
                "a site needs a unit, and two `CALLS` for each"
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
            clock: None,
            looked_at: Time::ZERO,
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
    /// Always give it the same bus. Between steps you may use that for other units. Commands to
    /// the site's own units keep its guarantees only if they go through the [`Remote`].
    pub fn step(&mut self, bus: &mut Bus<impl Port>, mut handle: impl FnMut(Event)) -> Duration {
        let now = self.begin(bus.port_mut().now_micros(), bus.machine(), &mut handle);
        let next = self.next(now, &mut |unit| bus.guard(unit).into(), &mut handle);
        let retries = bus.retries();
        bus.set_retries(0);
        let mut written = None;
        match next {
            Next::Idle(_) => {}
            Next::ReadAgain(request) if bus.last_request() == Some(request) => _ = bus.read_again(),
            Next::Read(request) | Next::ReadAgain(request) => _ = bus.read(request),
            Next::Write(request) => {
                written = Some(bus.write_if(request, |port| {
                    self.may_send(port.now_micros()).then_some(())
                }));
            }
        }
        bus.set_retries(retries);
        self.end(
            next,
            written,
            bus.port_mut().now_micros(),
            bus.machine(),
            &mut handle,
        )
    }

    /// As [`step`](Self::step), but it sleeps by itself, until there is work or a command comes.
    ///
    /// If it is dropped within a write, that command ends with its outcome unknown.
    #[cfg(feature = "async")]
    pub async fn step_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
        mut handle: impl FnMut(Event),
    ) {
        let now = self.begin(bus.port_mut().now_micros(), bus.machine(), &mut handle);
        let next = self.next(now, &mut |unit| bus.guard(unit).into(), &mut handle);
        let retries = self.scheduler.settings().retries;
        bus.set_retries(0);
        let mut written = None;
        match next {
            Next::Idle(_) => {}
            Next::ReadAgain(request) if bus.last_request() == Some(request) => {
                _ = bus.read_again().await
            }
            Next::Read(request) | Next::ReadAgain(request) => _ = bus.read(request).await,
            Next::Write(request) => {
                written = Some(
                    bus.write_if(request, |port| self.may_send(port.now_micros()))
                        .await,
                );
            }
        }
        bus.set_retries(retries);
        let idle = self.end(
            next,
            written,
            bus.port_mut().now_micros(),
            bus.machine(),
            &mut handle,
        );

        let (remote, mut pause) = (self.remote, core::pin::pin!(bus.pause(idle)));
        core::future::poll_fn(|context| match remote.poll(context.waker()) {
            core::task::Poll::Pending => pause.as_mut().poll(context),
            ready => ready,
        })
        .await;
    }

    /// Takes the remote's commands, and gives the time.
    fn begin(&mut self, reading: u32, machine: &Machine, handle: Handler<'_>) -> Time {
        if self.clock.is_none() {
            self.scheduler.settings().follow(machine.config());
        }
        let now = self.now(reading);
        let stops = loop {
            match self.remote.take() {
                Ok(order) => self.order(order, handle),
                Err(stops) => break stops,
            }
        };
        for unit in (1..=u8::MAX).filter(|&unit| stops.contains(unit)) {
            let profile = self.scheduler.unit(unit).map(|known| known.profile);
            let stop = profile.and_then(|profile| {
                Some((profile, profile.commands().find(|command| command.is_stop)?))
            });
            if let Some((profile, command)) = stop {
                let timeout = command.usual_timeout().into();
                self.order(
                    Order {
                        unit,
                        profile,
                        command,
                        timeout,
                    },
                    handle,
                );
            }
        }
        self.looked_at = now;
        now
    }

    fn order(&mut self, order: Order, handle: Handler<'_>) {
        let Order {
            unit,
            profile,
            command,
            timeout,
        } = order;
        let member = self.member(unit, profile);
        let Some(write) = member.and_then(|member| command.request(profile, &member.access).ok())
        else {
            let kind = EventKind::Ended(command.listed().name, Err(CommandError::NoSuchUnit));
            return handle(Event { unit, kind });
        };
        let wait = (command.kind != CommandKind::Unobservable).then_some(timeout);
        let ticket = self.scheduler.ticket();
        self.scheduler.command(
            ticket,
            (write, command),
            wait,
            self.looked_at,
            &mut told(handle),
        );
    }

    fn next(&mut self, now: Time, guard: &mut dyn FnMut(u8) -> Time, handle: Handler<'_>) -> Next {
        self.scheduler.next(now, guard, &mut told(handle))
    }

    fn may_send(&mut self, reading: u32) -> bool {
        let now = self.now(reading);
        self.scheduler.may_send(now)
    }

    /// Reports the attempt, or else gives how long there is nothing to do.
    fn end(
        &mut self,
        next: Next,
        written: Option<Result<(), WriteError>>,
        reading: u32,
        machine: &Machine,
        handle: Handler<'_>,
    ) -> Duration {
        let now = self.now(reading);
        let report = match (next, written) {
            (Next::Idle(until), _) => return (until - now).min(LONGEST_IDLE).into(),
            (_, Some(result)) => Report::Write(result),
            (_, None) => Report::Read(machine.reply(), machine.echoes().is_some()),
        };
        self.scheduler.report(report, now, &mut told(handle));
        Duration::ZERO
    }

    fn now(&mut self, reading: u32) -> Time {
        self.clock
            .get_or_insert(Stopwatch::started_at(reading))
            .read(reading)
    }

    fn member(&self, address: u8, profile: &Profile) -> Option<&Unit<[u16; WORDS]>> {
        self.scheduler
            .unit(address)
            .filter(|unit| unit.profile.is_same(profile))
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
