//! What goes on a shared line next, and how each command ends. No I/O, no clock, no allocator.
//!
//! A driver gives the [`Scheduler`] calls, asks it what is [next](Scheduler::next), makes that one
//! attempt, and [reports](Scheduler::report) how it went. To check it against the guarantees in the
//! repository's `docs/site.md`, read it in this order:
//!
//! | File | Rules |
//! |---|---|
//! | `call.rs` | One call, from its first read to its effect. It is sent at most once, and never late |
//! | `queue.rs` | The order of a unit's writes, what a Stop drops, the hold on toggles, and the bound |
//! | `turns.rs` | Who gets the line: a Stop first, and then equal shares |
//! | `rounds.rs`, `poll.rs` | Which unit is polled, short reads, retries, and dead units |
//! | `record.rs` | What is known of a unit, and the events |
//! | `guest.rs` | A caller that makes its own requests |

mod call;
mod guest;
mod notice;
mod poll;
mod queue;
mod record;
mod rounds;
mod settings;
mod storage;
#[cfg(test)]
mod tests;
mod turns;
mod unit;

pub use call::{Call, Ticket};
pub use guest::Booking;
pub use notice::{Ending, Failure, News, Notice, Outcome, Tell};
pub use settings::{SEND_WITHIN, Settings};
#[cfg(any(feature = "site", test))]
pub use storage::heap::Heap;
pub use storage::{Fixed, List, Storage};
pub use unit::Unit;

use crate::control::profile::Entry;
use crate::control::time::Time;
use crate::frame::{Reply, Request};
use crate::{Error, WriteError};
use call::Punctuality;
use guest::Guest;
use queue::Queue;
use rounds::Rounds;
use turns::{Auction, Debts, Job, Turn};

/// What the driver does next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// Make one attempt at this read.
    Read(Request),
    /// Make one more attempt at the read that has just failed. That needs no guard.
    ReadAgain(Request),
    /// Make this write, if [`Scheduler::may_send`] allows it at the last moment.
    Write(Request),
    /// There is nothing to do until this time, unless a call comes.
    Idle(Time),
}

/// How an attempt ended.
#[derive(Debug)]
pub enum Report<'a> {
    /// With whether the bus knows if its adapter echoes.
    Read(Result<Reply<'a>, Error>, bool),
    Write(Result<(), WriteError>),
}

impl Report<'_> {
    const fn error(&self) -> Option<Error> {
        match *self {
            Self::Read(Err(error), _)
            | Self::Write(Err(WriteError::NotSent(error) | WriteError::Unknown(error))) => {
                Some(error)
            }
            Self::Write(Err(WriteError::Refused(code))) => Some(Error::Exception(code)),
            _ => None,
        }
    }
}

/// The attempt that is being made, or else the last one.
#[derive(Debug, Clone, Copy)]
struct Attempt {
    turn: Turn,
    unit: u8,
    began: Time,
}

#[derive(Debug, Clone)]
pub struct Scheduler<S: Storage> {
    settings: Settings,
    units: S::Units,
    queue: Queue<S::Calls>,
    rounds: Rounds,
    debts: Debts,
    guest: Guest,
    punctuality: Punctuality,
    attempt: Option<Attempt>,
}

impl<S: Storage> Scheduler<S> {
    /// The units have addresses of their own, and none has 0. Time begins at zero.
    pub fn new(settings: Settings, units: S::Units) -> Self {
        Self {
            settings,
            units,
            queue: Queue::default(),
            rounds: Rounds::default(),
            debts: Debts::default(),
            guest: Guest::default(),
            punctuality: Punctuality::new(settings.limit),
            attempt: None,
        }
    }

    pub const fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn unit(&self, address: u8) -> Option<&Unit<S::Words>> {
        self.units
            .as_ref()
            .iter()
            .find(|unit| unit.address() == address)
    }

    /// The name for a call that is about to be made.
    pub fn ticket(&mut self) -> Ticket {
        self.queue.issue()
    }

    /// Takes a command of the unit's model. With `wait`, its effect is waited for that long.
    pub fn command(
        &mut self,
        ticket: Ticket,
        (address, command): (u8, Entry),
        wait: Option<Time>,
        now: Time,
        tell: Tell<'_>,
    ) {
        self.punctuality.call(now);
        let call = Call::command(
            ticket,
            self.unit(address),
            command,
            wait,
            now + self.settings.limit,
            now,
        );
        match call {
            Ok(call) => self.queue.add(call, &self.settings, now, tell),
            Err(error) => tell(Notice::Ended(ticket, Err(error.into()))),
        }
    }

    /// Gives a caller that will make its own requests its place in the order of calls.
    pub fn book(&mut self, now: Time) -> Booking {
        self.punctuality.call(now);
        Booking::new(self.queue.issue(), now)
    }

    /// Makes that caller the guest, in place of the one before.
    pub fn admit(&mut self, booking: Booking, now: Time) {
        self.punctuality.call(now);
        self.guest = Guest::new(booking, &self.punctuality, now);
    }

    /// The guest's own caller has gone, so none of its writes is sent from now on.
    pub fn dismiss(&mut self) {
        self.guest.dismiss();
    }

    /// Takes the guest's request. A write must begin within `limit`, if that is given.
    pub fn request(
        &mut self,
        ticket: Ticket,
        request: Request,
        (retries, limit): (u8, Option<Time>),
        now: Time,
        tell: Tell<'_>,
    ) {
        self.punctuality.call(now);
        if !request.function().is_write() {
            let call = Call::read(ticket, request, retries, now);
            return self.queue.add(call, &self.settings, now, tell);
        }
        let unit = self.unit(request.unit());
        let command = unit.and_then(|unit| unit.profile.command_of(&request));
        let mut call =
            Call::write(ticket, request, command, now + self.settings.limit, now).within(limit);
        match () {
            () if !self.guest.allows(&call) => call.refuse(Error::Late, tell),
            // A Stop is sent even after a command that was called later than the guest.
            () if call.is_stop() => self.queue.add(call, &self.settings, now, tell),
            () if unit.is_some_and(|unit| unit.last_served > self.guest.booked) => {
                call.refuse(Error::Late, tell)
            }
            () => self
                .queue
                .insert(call, self.guest.booked, &self.settings, now, tell),
        }
    }

    /// How long the driver may leave the line idle for the guest's next request. That lets a write
    /// follow the read that it depends on, and keep its place before a later command.
    pub fn patience(&self, now: Time) -> Time {
        guest::PATIENCE.min(self.queue.stop_waits_until(&self.settings) - now)
    }

    /// The caller has gone. A write that has not begun never does.
    pub fn withdraw(&mut self, ticket: Ticket, now: Time) {
        self.queue.withdraw(ticket, now);
    }

    /// Whether the call's write may have reached the line.
    pub fn may_have_sent(&self, ticket: Ticket) -> bool {
        self.queue.get(ticket).is_some_and(Call::may_have_been_sent)
    }

    /// Whether the port is being handed the call's write, or is waiting for its answer.
    pub fn is_on_wire(&self, ticket: Ticket) -> bool {
        self.queue.get(ticket).is_some_and(Call::is_on_wire)
    }

    /// The call that the attempt is for, unless it is for a poll.
    pub fn serving(&self) -> Option<Ticket> {
        match self.attempt?.turn.job {
            Job::Call(ticket) => Some(ticket),
            Job::Poll(_) => None,
        }
    }

    /// Chooses the next attempt. `guard` says how long a new request to a unit would have to wait.
    pub fn next(&mut self, now: Time, guard: &mut dyn FnMut(u8) -> Time, tell: Tell<'_>) -> Next {
        self.punctuality.turn(now);
        loop {
            self.queue.expire(&self.punctuality, now, tell);
            let turn = match self.choose(now, guard, tell) {
                Ok(turn) => turn,
                Err(until) => {
                    self.punctuality.idle(until);
                    return Next::Idle(until);
                }
            };
            // A job can end without the line, as a toggle does that is held off.
            if let Some(
                next @ (Next::Read(request) | Next::ReadAgain(request) | Next::Write(request)),
            ) = self.begin(turn.job, now, tell)
            {
                self.attempt = Some(Attempt {
                    turn,
                    unit: request.unit(),
                    began: now,
                });
                return next;
            }
        }
    }

    /// The last check before the port is handed a write, or the read that learns echo for it.
    pub fn may_send(&mut self, now: Time) -> bool {
        self.punctuality.turn(now);
        let call = self.serving().and_then(|ticket| self.queue.get_mut(ticket));
        call.is_some_and(|call| self.guest.allows(call) && call.commit(&self.punctuality, now))
    }

    /// Takes the end of the attempt that [`next`](Self::next) asked for.
    pub fn report(&mut self, report: Report<'_>, now: Time, tell: Tell<'_>) {
        let Some(attempt) = self.attempt else {
            return;
        };
        // A host that slept within the attempt was not using the line.
        let cost = (now - attempt.began).min(self.settings.limit);
        let units = self.units.as_mut();
        self.debts.charge(units, attempt.turn, cost, &self.settings);
        let index = units.iter().position(|unit| unit.address() == attempt.unit);
        let unit = index.and_then(|index| units.get_mut(index));
        let silence = unit.and_then(|unit| unit.note(report.error(), &self.settings));

        match (attempt.turn.job, report) {
            (Job::Poll(index), Report::Read(reply, _)) => {
                self.rounds
                    .report(units, index, reply, cost, &self.settings, tell);
            }
            (Job::Poll(_), Report::Write(_)) => {}
            (Job::Call(ticket), report) => {
                // Calls can keep a silent unit guarded, so that no poll ever finds it so.
                if let Some((index, error)) = index.zip(silence) {
                    self.rounds.fail(
                        units,
                        index,
                        error,
                        (attempt.began, cost),
                        &self.settings,
                        tell,
                    );
                }
                self.report_call(ticket, report, attempt.began, now, tell);
            }
        }
        self.queue.sweep(now);
    }

    fn report_call(
        &mut self,
        ticket: Ticket,
        report: Report<'_>,
        began: Time,
        now: Time,
        tell: Tell<'_>,
    ) {
        let Some(call) = self.queue.get_mut(ticket) else {
            return;
        };
        let address = call.unit;
        let unit = self
            .units
            .as_ref()
            .iter()
            .find(|unit| unit.address() == address);
        match report {
            Report::Read(reply, knows_echo) => {
                let seen = self.guest.glimpse(call, unit, reply.ok());
                call.read_ended(reply, knows_echo, (began, now), &self.settings, tell);
                if let Some(words) = seen {
                    self.queue.confirm(address, words);
                }
            }
            Report::Write(result) => {
                self.guest.wrote(call);
                let access = unit.map(|unit| unit.access);
                let was_wanted = call.is_wanted;
                let went_out = call.write_ended(result, access, now, &self.settings, tell);
                let has_stop_ended = call.is_stop() && (went_out || call.is_wanted != was_wanted);
                if let Some(command) = call.command.filter(|_| went_out) {
                    self.queue.supersede(address, ticket, command, tell);
                }
                if has_stop_ended {
                    self.queue.settle_stops(address, began);
                }
            }
        }
    }

    /// The job that gets the line, or else when to look again.
    fn choose(
        &mut self,
        now: Time,
        guard: &mut dyn FnMut(u8) -> Time,
        tell: Tell<'_>,
    ) -> Result<Turn, Time> {
        let (retry, writers) = (self.retry(), self.queue.writers());
        let mut wait = |job, unit| {
            if retry == Some(job) {
                Time::ZERO
            } else {
                guard(unit)
            }
        };
        let units = self.units.as_mut();
        let poll = self.rounds.next(
            units,
            now,
            &mut |index, unit| wait(Job::Poll(index), unit),
            &self.settings,
            tell,
        );

        let mut auction = Auction::new(&self.debts, units, &self.settings, now);
        for call in self.queue.eligible() {
            let is_for_stop = call.is_unsent() && writers.stopping.contains(call.unit);
            auction.offer_call(call, is_for_stop, wait(Job::Call(call.ticket), call.unit));
        }
        auction.offer_poll(poll);
        let turn = auction.close();
        turn.map_err(|until| until.min(self.queue.next_expiry(now)))
    }

    /// The job that may repeat its read at once. That keeps its unit guarded for longer, so it is
    /// not done while a write waits for the unit.
    fn retry(&self) -> Option<Job> {
        let attempt = self.attempt?;
        let has_failed = match attempt.turn.job {
            Job::Poll(index) => self.units.as_ref().get(index)?.poll.as_ref()?.has_failed(),
            Job::Call(ticket) => self.queue.get(ticket)?.is_failed_read(),
        };
        (has_failed && !self.queue.writers().waiting.contains(attempt.unit))
            .then_some(attempt.turn.job)
    }

    /// The job's next request, unless the job has ended without one.
    fn begin(&mut self, job: Job, now: Time, tell: Tell<'_>) -> Option<Next> {
        let is_retry = self.retry() == Some(job);
        let request = match job {
            Job::Poll(index) => {
                self.rounds
                    .request(self.units.as_mut(), index, now, &self.settings, tell)?
            }
            Job::Call(ticket) => {
                let is_held = self
                    .queue
                    .has_unconfirmed_toggle(self.queue.get(ticket)?.unit);
                let call = self.queue.get_mut(ticket)?;
                let mut unit = self
                    .units
                    .as_mut()
                    .iter_mut()
                    .find(|unit| unit.address() == call.unit);
                if let Some(unit) = unit
                    .as_mut()
                    .filter(|_| call.is_unsent() && !call.is_guests)
                {
                    unit.last_served = ticket;
                }
                call.request(unit.map(|unit| unit.access), is_held, now, tell)?
            }
        };
        Some(match request.function().is_write() {
            true => Next::Write(request),
            false if is_retry => Next::ReadAgain(request),
            false => Next::Read(request),
        })
    }
}
