//! One attempt: choosing it, the last check of a write, and taking its result.

use super::rounds::Polling;
use super::turns::{Auction, Job, Turn, is_new_stop};
use super::{Call, Failure, Scheduler, Storage, Tell, Ticket, Time, UnitSet, unit};
use crate::frame::{Reply, Request};
use crate::{Error, WriteError};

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
        use WriteError::*;
        match *self {
            Self::Read(Err(error), _) | Self::Write(Err(NotSent(error) | Unknown(error))) => {
                Some(error)
            }
            Self::Write(Err(Refused(code))) => Some(Error::Exception(code)),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    turn: Turn,
    request: Request,
    began: Time,
}

impl<S: Storage> Scheduler<S> {
    /// Chooses the next attempt. `guard` says how long a new request to a unit would have to wait.
    pub fn next(&mut self, now: Time, guard: &mut dyn FnMut(u8) -> Time, tell: Tell<'_>) -> Next {
        self.punctuality.turn(now, self.settings.limit);
        loop {
            self.queue.expire(&self.punctuality, now, tell);
            let retry = self.retry();
            let mut wait = |job, unit| {
                if retry == Some(job) {
                    Time::ZERO
                } else {
                    guard(unit)
                }
            };
            let turn = match self.choose(now, &mut wait, tell) {
                Ok(turn) => turn,
                Err(until) => {
                    self.punctuality.idle(until);
                    return Next::Idle(until);
                }
            };
            // A job can end without the line, as a toggle does that is held off.
            let Some(request) = self.begin(turn.job, now, tell) else {
                continue;
            };
            self.attempt = Some(Attempt {
                turn,
                request,
                began: now,
            });
            return match request.function().is_write() {
                true => Next::Write(request),
                false if retry == Some(turn.job) => Next::ReadAgain(request),
                false => Next::Read(request),
            };
        }
    }

    /// The call that the attempt is for, unless it is for a poll.
    pub fn serving(&self) -> Option<Ticket> {
        match self.attempt?.turn.job {
            Job::Call(ticket) => Some(ticket),
            Job::Poll(_) => None,
        }
    }

    /// The last check before the port is handed a write, or the read that learns echo for it.
    pub fn may_send(&mut self, now: Time) -> bool {
        self.punctuality.turn(now, self.settings.limit);
        let call = self.serving().and_then(|ticket| self.queue.get_mut(ticket));
        call.is_some_and(|call| self.guest.allows(call) && call.commit(&self.punctuality, now))
    }

    /// Takes the end of the attempt that [`next`](Self::next) asked for. Each must be reported.
    pub fn report(&mut self, report: Report<'_>, now: Time, tell: Tell<'_>) {
        let Some(Attempt {
            turn,
            request,
            began,
        }) = self.attempt
        else {
            return;
        };
        self.punctuality.turn(now, self.settings.limit);
        // A host that slept within the attempt was not using the line.
        let cost = (now - began).min(self.settings.limit);
        self.debts.charge(turn, cost, &self.settings);
        let unit = unit::find_mut(self.units.as_mut(), request.unit());
        let silence = unit.and_then(|unit| {
            if turn.is_units() {
                unit.served_at = now;
            }
            unit.note(report.error(), &self.settings)
        });

        match (turn.job, report) {
            (Job::Poll(address), Report::Read(reply, _)) => {
                self.polling(tell).report(address, reply, cost)
            }
            (Job::Poll(_), Report::Write(_)) => {}
            (Job::Call(ticket), Report::Read(reply, knows_echo)) => {
                self.read_ended(ticket, reply, knows_echo, (began, now), tell);
            }
            (Job::Call(ticket), Report::Write(result)) => {
                self.write_ended(ticket, result, turn, now, tell)
            }
        }
        // Calls can keep a silent unit guarded, so that no poll would ever find it so.
        if let Some(error) = silence {
            let failure = Failure {
                request: Some(request),
                ..error.into()
            };
            self.polling(tell)
                .fail(request.unit(), failure, began, cost);
        }
        self.queue.sweep(now);
    }

    /// The job that gets the line, or else when to look again.
    fn choose(
        &mut self,
        now: Time,
        wait: &mut dyn FnMut(Job, u8) -> Time,
        tell: Tell<'_>,
    ) -> Result<Turn, Time> {
        // The time that polling a silent unit would take is better spent on a Stop to one.
        let (units, mut resting) = (self.units.as_ref(), UnitSet::EMPTY);
        let is_new = |call: &Call| {
            unit::find(units, call.unit).is_some_and(|unit| is_new_stop(call, unit, &self.settings))
        };
        if self.queue.eligible().any(is_new) {
            units
                .iter()
                .filter(|unit| unit.is_silent())
                .for_each(|unit| resting.insert(unit.access.unit));
        }
        let mut poll_wait = |unit| {
            if resting.contains(unit) {
                Time::NEVER
            } else {
                wait(Job::Poll(unit), unit)
            }
        };
        let poll = self.polling(tell).next(now, &mut poll_wait);

        let mut auction = Auction::new(&self.debts, self.units.as_ref(), &self.settings, now);
        auction.offer_poll(poll);
        let read = self.attempt.map(|attempt| attempt.request);
        let read = read.filter(|read| self.serving().is_some() && !read.function().is_write());
        for call in self.queue.eligible() {
            let follows_read = read.is_some_and(|read| read.unit() == call.unit);
            auction.offer_call(call, wait(Job::Call(call.ticket), call.unit), follows_read);
        }
        auction
            .close()
            .map_err(|until| until.min(self.queue.next_expiry(now)))
    }

    /// The job that may repeat its read at once. That keeps its unit guarded for longer, so it is
    /// not done while a write waits for the unit.
    fn retry(&self) -> Option<Job> {
        let Attempt { turn, request, .. } = self.attempt?;
        let has_failed = match turn.job {
            Job::Poll(address) => self.unit(address)?.poll.as_ref()?.has_failed(),
            Job::Call(ticket) => self.queue.get(ticket)?.is_failed_read(),
        };
        (has_failed && !self.queue.has_write_for(request.unit())).then_some(turn.job)
    }

    /// The job's next request, unless the job has ended without one.
    fn begin(&mut self, job: Job, now: Time, tell: Tell<'_>) -> Option<Request> {
        let ticket = match job {
            Job::Poll(address) => return self.polling(tell).request(address, now),
            Job::Call(ticket) => ticket,
        };
        let is_held = self
            .queue
            .has_unconfirmed_toggle(self.queue.get(ticket)?.unit);
        let call = self.queue.get_mut(ticket)?;
        let mut unit = unit::find_mut(self.units.as_mut(), call.unit);
        if let (Some(unit), true) = (&mut unit, call.is_unsent() && !call.is_guests) {
            unit.last_command = ticket;
        }
        call.request(unit.map(|unit| unit.access), is_held, now, tell)
    }

    fn read_ended(
        &mut self,
        ticket: Ticket,
        reply: Result<Reply<'_>, Error>,
        knows_echo: bool,
        times: (Time, Time),
        tell: Tell<'_>,
    ) {
        let Some(call) = self.queue.get_mut(ticket) else {
            return;
        };
        let address = call.unit;
        let seen = self
            .guest
            .glimpse(call, unit::find(self.units.as_ref(), address), reply.ok());
        call.read_ended(reply, knows_echo, times, &self.settings, tell);
        if let Some(words) = seen {
            self.queue.confirm(address, words);
        }
    }

    fn write_ended(
        &mut self,
        ticket: Ticket,
        result: Result<(), WriteError>,
        turn: Turn,
        now: Time,
        tell: Tell<'_>,
    ) {
        let Some(call) = self.queue.get_mut(ticket) else {
            return;
        };
        let (address, was_wanted, mut access) = (call.unit, call.is_wanted, None);
        if let Some(unit) = unit::find_mut(self.units.as_mut(), address) {
            access = Some(unit.access);
            // A Stop that got no answer needs repeating, unless its unit is known to be silent.
            let needs_repeat =
                matches!(result, Err(WriteError::NotSent(_) | WriteError::Unknown(_)))
                    && !unit.is_silent();
            if call.is_stop() && !needs_repeat {
                unit.stopped_at = Some(now);
            } else if !call.is_stop() && !turn.is_for_stop {
                unit.stopped_at = None;
            }
        }
        self.guest.wrote(call);
        let went_out = call.write_ended(result, access, now, &self.settings, tell);
        let has_stop_ended = call.is_stop() && (went_out || (was_wanted && !call.is_wanted));
        if let Some(command) = call.command.filter(|_| went_out) {
            self.queue.supersede(address, ticket, command, tell);
        }
        if has_stop_ended {
            self.queue.drop_stale_stops(address, now, tell);
        }
    }

    fn polling<'a>(&'a mut self, tell: Tell<'a>) -> Polling<'a, S::Words> {
        Polling {
            rounds: &mut self.rounds,
            units: self.units.as_mut(),
            settings: &self.settings,
            tell,
        }
    }
}
