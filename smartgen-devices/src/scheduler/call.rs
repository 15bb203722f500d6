//! One call, from its first read to its effect. A write is sent at most once, and never late.

use super::punctuality::Punctuality;
use super::{Ending, Notice, Outcome, Settings, Tell, Ticket};
use crate::__private::CommandKind;
use crate::control::access::Access;
use crate::control::aim::Aim;
use crate::control::check::{Check, Timing};
use crate::control::profile::Entry;
use crate::control::time::Time;
use crate::control::watch::Watch;
use crate::frame::{Reply, Request};
use crate::{ControlError, Error, WriteError};

/// A toggle that does not show keeps other toggles off for at least this long.
const TOGGLE_HOLD: Time = Time::millis(10_000);

/// A poll can fail in no time, so without a pause the driver would spin.
const SHORTEST_PAUSE: Time = Time::millis(1);

/// A Stop that could not be sent is tried again this often at least, whatever reads are allowed.
const STOP_RETRIES: u8 = 2;

/// How long a Stop that has found the link down leaves it before trying again.
const LINK_PAUSE: Time = Time::millis(50);

#[derive(Debug, Clone)]
pub struct Call {
    pub(super) ticket: Ticket,
    pub(super) unit: u8,
    /// The command that it is, if it is one of its unit's.
    pub(super) command: Option<Entry>,
    pub(super) is_guests: bool,
    /// Whether its caller is waiting to be told how it ends.
    pub(super) is_wanted: bool,
    /// It is a Stop, or must go out before one. It then outlasts its time limit, unless the driver
    /// is held up. The queue keeps this up to date.
    pub(super) is_for_stop: bool,
    /// How many of a guest's writes it has let go first.
    pub(super) yields: u8,
    /// When it was made, or when its next poll is due.
    pub(super) due: Time,
    pub(super) not_before: Time,
    /// How often an attempt for it has failed with nothing written.
    failures: u8,
    stage: Stage,
}

#[derive(Debug, Clone)]
enum Stage {
    /// A read of the guest's.
    Read {
        request: Request,
        retries: u8,
    },
    Unsent(Unsent),
    Watching {
        watch: Watch<Entry>,
        /// Until when it keeps other toggles off, even if nobody waits for it.
        held_until: Time,
    },
}

#[derive(Debug, Clone)]
struct Unsent {
    request: Request,
    /// How long its caller will wait for the effect, if at all.
    wait: Option<Time>,
    send_by: Time,
    step: Step,
}

#[derive(Debug, Clone)]
#[expect(
    clippy::large_enum_variant,
    reason = "there is no heap to box the check in"
)]
enum Step {
    /// A toggle, whose state has not been read.
    Unchecked,
    Checking(Check<Entry>),
    Ready {
        /// Until when the state that it depends on can be relied on.
        until: Time,
        /// What the goal's test gives once it has worked, if that is known.
        wanted: Option<bool>,
        /// The port may have been handed it.
        is_on_wire: bool,
    },
}

impl Step {
    const fn ready(until: Time, wanted: Option<bool>) -> Self {
        Self::Ready {
            until,
            wanted,
            is_on_wire: false,
        }
    }
}

impl Call {
    /// A command that is called by name, and has `limit` to go out.
    pub(super) fn command(
        ticket: Ticket,
        write: Request,
        command: Entry,
        wait: Option<Time>,
        limit: Time,
        now: Time,
    ) -> Self {
        let mut call = Self::write(ticket, write, Some(command), limit, now);
        call.is_guests = false;
        if let Stage::Unsent(unsent) = &mut call.stage {
            unsent.wait = wait;
            unsent.step = match command.flips() {
                true => Step::Unchecked,
                false => Step::ready(Time::NEVER, Some(true)),
            };
        }
        call
    }

    /// A write of the guest's, which makes its own checks and waits.
    pub(super) fn write(
        ticket: Ticket,
        request: Request,
        command: Option<Entry>,
        limit: Time,
        now: Time,
    ) -> Self {
        let unsent = Unsent {
            request,
            wait: None,
            send_by: now + limit,
            step: Step::ready(Time::NEVER, None),
        };
        Self::new(ticket, request, command, Stage::Unsent(unsent), now)
    }

    /// The same write, which must begin within `limit` if that is given.
    pub(super) fn within(mut self, limit: Option<Time>) -> Self {
        if let (Stage::Unsent(unsent), Some(limit)) = (&mut self.stage, limit) {
            unsent.send_by = self.due + limit;
            unsent.step = Step::ready(unsent.send_by, None);
        }
        self
    }

    pub(super) const fn read(ticket: Ticket, request: Request, retries: u8, now: Time) -> Self {
        Self::new(ticket, request, None, Stage::Read { request, retries }, now)
    }

    const fn new(
        ticket: Ticket,
        request: Request,
        command: Option<Entry>,
        stage: Stage,
        now: Time,
    ) -> Self {
        Self {
            ticket,
            unit: request.unit(),
            command,
            is_guests: true,
            is_wanted: true,
            is_for_stop: false,
            yields: 0,
            due: now,
            not_before: Time::ZERO,
            failures: 0,
            stage,
        }
    }

    pub(super) const fn is_unsent(&self) -> bool {
        matches!(self.stage, Stage::Unsent(_))
    }

    pub(super) const fn is_watching(&self) -> bool {
        matches!(self.stage, Stage::Watching { .. })
    }

    pub(super) const fn is_failed_read(&self) -> bool {
        matches!(self.stage, Stage::Read { .. }) && self.failures > 0
    }

    pub(super) const fn is_on_wire(&self) -> bool {
        matches!(
            self.step(),
            Some(Step::Ready {
                is_on_wire: true,
                ..
            })
        )
    }

    const fn step(&self) -> Option<&Step> {
        match &self.stage {
            Stage::Unsent(unsent) => Some(&unsent.step),
            _ => None,
        }
    }

    /// Whether it depends on a state that has just been read.
    pub(super) fn is_pressing(&self) -> bool {
        match self.step() {
            Some(Step::Checking(_)) => true,
            Some(Step::Ready { until, .. }) => *until < Time::NEVER,
            _ => false,
        }
    }

    pub(super) fn is_stop(&self) -> bool {
        self.command.is_some_and(|command| command.is_stop)
    }

    pub(super) fn is_toggle(&self) -> bool {
        self.command.is_some_and(|command| command.flips())
    }

    /// The guest's read.
    pub(super) const fn own_read(&self) -> Option<Request> {
        match self.stage {
            Stage::Read { request, .. } => Some(request),
            _ => None,
        }
    }

    /// The time limit of a write that has not gone out.
    pub(super) const fn send_by(&self) -> Option<Time> {
        match &self.stage {
            Stage::Unsent(unsent) => Some(unsent.send_by),
            _ => None,
        }
    }

    /// Whether the queue still needs it.
    pub(super) fn is_alive(&self, now: Time) -> bool {
        let is_held = matches!(self.stage, Stage::Watching { held_until, .. } if now < held_until);
        self.is_wanted || self.is_on_wire() || is_held
    }

    pub(super) fn is_late(&self, punctuality: &Punctuality, now: Time) -> bool {
        // A write that depends on a state cannot wait, whatever comes after it.
        let may_wait = self.is_for_stop
            && !(self.is_guests && self.is_pressing())
            && !punctuality.was_held_up_since(self.due);
        !may_wait && self.send_by().is_some_and(|send_by| now >= send_by)
    }

    /// Says what the goal's test will give once the guest's toggle has worked.
    pub(super) fn expect(&mut self, test: Option<bool>) {
        if let Stage::Unsent(Unsent {
            step: Step::Ready { wanted, .. },
            ..
        }) = &mut self.stage
        {
            *wanted = test;
        }
    }

    /// Ends its hold on other toggles, if `words` show its effect.
    pub(super) fn confirm(&mut self, words: &[u16]) {
        if let Stage::Watching { watch, held_until } = &mut self.stage {
            if watch.is_shown_by(words) {
                *held_until = Time::ZERO;
            }
        }
    }

    /// Tells the caller, if it is still there.
    pub(super) fn end(&mut self, outcome: Outcome, tell: Tell<'_>) {
        if core::mem::take(&mut self.is_wanted) {
            let Self {
                ticket,
                unit,
                command,
                ..
            } = *self;
            tell(Notice::Ended {
                ticket,
                unit,
                command,
                outcome,
            });
        }
    }

    pub(super) fn refuse(&mut self, error: Error, tell: Tell<'_>) {
        self.end(Err(WriteError::NotSent(error).into()), tell);
    }

    /// Its next request. If it gives none, it has ended. `is_held` says that its unit has a toggle
    /// that is not confirmed.
    pub(super) fn request(
        &mut self,
        access: Option<Access>,
        is_held: bool,
        now: Time,
        tell: Tell<'_>,
    ) -> Option<Request> {
        if is_held && self.is_unsent() && self.is_toggle() {
            self.refuse(Error::ToggleUnconfirmed, tell);
            return None;
        }
        let request = match &mut self.stage {
            Stage::Read { request, .. } => Some(*request),
            Stage::Unsent(Unsent { request, step, .. }) => {
                if let (Step::Unchecked, Some((command, access))) =
                    (&step, self.command.zip(access))
                {
                    *step = Step::Checking(Check::new(command, access));
                }
                match step {
                    Step::Unchecked => None,
                    Step::Checking(check) => check.request(),
                    Step::Ready { .. } => Some(*request),
                }
            }
            Stage::Watching { watch, held_until } => {
                let request = watch.request(now);
                if request.is_none() {
                    *held_until = Time::ZERO;
                }
                request
            }
        };
        if request.is_none() {
            // The model's table for its commands has nothing to read.
            self.end(Err(ControlError::Unobservable.into()), tell);
        }
        request
    }

    /// Says whether its write may begin, and if so counts it as begun.
    pub(super) fn commit(&mut self, punctuality: &Punctuality, now: Time) -> bool {
        let is_due = self.is_wanted && !self.is_late(punctuality, now);
        match &mut self.stage {
            Stage::Unsent(Unsent {
                step: Step::Ready {
                    until, is_on_wire, ..
                },
                ..
            }) if is_due && now < *until => {
                *is_on_wire = true;
                true
            }
            _ => false,
        }
    }

    pub(super) fn read_ended(
        &mut self,
        reply: Result<Reply<'_>, Error>,
        knows_echo: bool,
        (began, now): (Time, Time),
        settings: &Settings,
        tell: Tell<'_>,
    ) {
        match &mut self.stage {
            &mut Stage::Read { retries, .. } => match reply {
                Ok(_) => self.end(Ok(None), tell),
                Err(error) => self.failed(error, retries, now, tell),
            },
            Stage::Unsent(Unsent {
                step: Step::Checking(check),
                ..
            }) => {
                let timing = Timing {
                    began,
                    ended: now,
                    was_first_attempt: true,
                };
                let accepted = check.accept(reply);
                check.time(timing);
                match accepted.and_then(|()| check.conclude(knows_echo)) {
                    Ok(None) => {}
                    Ok(Some(until)) => self.checked(until, tell),
                    Err(error) => self.failed(error, settings.retries, now, tell),
                }
            }
            Stage::Unsent(_) => {}
            Stage::Watching { watch, held_until } => {
                let read = watch.accept(reply);
                if read == Ok(false) {
                    return;
                }
                let polled = watch.conclude(read.map(drop));
                if let Ok(Some(_)) = polled {
                    *held_until = Time::ZERO;
                }
                // A toggle that outlives its caller's timeout is polled at the usual pace.
                let pause = match polled {
                    Ok(None) if self.is_wanted => watch.pause(now),
                    _ => watch.access().poll_interval.into(),
                };
                self.due = now + pause.max(SHORTEST_PAUSE);
                self.not_before = self.due;
                if !matches!(polled, Ok(None)) {
                    self.end(polled.map_err(Ending::from), tell);
                }
            }
        }
    }

    /// Takes how its write ended, and says whether the unit may have acted on it.
    pub(super) fn write_ended(
        &mut self,
        result: Result<(), WriteError>,
        access: Option<Access>,
        now: Time,
        settings: &Settings,
        tell: Tell<'_>,
    ) -> bool {
        let Stage::Unsent(Unsent {
            wait,
            step: Step::Ready {
                wanted, is_on_wire, ..
            },
            ..
        }) = &mut self.stage
        else {
            return false;
        };
        *is_on_wire = false;
        let (wait, wanted) = (*wait, *wanted);
        if let Err(WriteError::NotSent(error)) = result {
            self.failed(error, settings.retries, now, tell);
            return false;
        }
        if result.is_err() || wait.is_none() {
            self.end(result.map(|()| None).map_err(Ending::from), tell);
        }
        if let Err(WriteError::Refused(_)) = result {
            return false;
        }
        if let Some((command, access)) = self.command.zip(access) {
            let hold = TOGGLE_HOLD.max(settings.limit);
            self.due = now;
            self.stage = Stage::Watching {
                watch: Watch::new(command, access, wanted, now + wait.unwrap_or(Time::NEVER)),
                held_until: if command.flips() {
                    now + hold
                } else {
                    Time::ZERO
                },
            };
        }
        true
    }

    /// The state before a toggle has been seen unchanged, and can be relied on `until` then.
    fn checked(&mut self, until: Time, tell: Tell<'_>) {
        let Stage::Unsent(Unsent { step, .. }) = &mut self.stage else {
            return;
        };
        let Step::Checking(check) = step else {
            return;
        };
        let is_needed = match self.command.map(|command| command.kind) {
            Some(CommandKind::Guarded { close }) => check.is_needed(close),
            _ => Ok(true),
        };
        match is_needed
            .and_then(|is_needed| Ok(is_needed.then(|| check.leave(until)).transpose()?))
        {
            Ok(Some(leave)) => *step = Step::ready(leave.until, Some(leave.wanted)),
            outcome => self.end(outcome.map(|_| None).map_err(Ending::from), tell),
        }
    }

    /// An attempt has failed with nothing written.
    fn failed(&mut self, error: Error, retries: u8, now: Time, tell: Tell<'_>) {
        // A toggle whose state has grown old needs only to read it again.
        let must_check = !self.is_guests && self.is_toggle();
        let may_retry = error.is_worth_retrying() || (must_check && error == Error::Late);
        let retries = retries.max(if self.is_for_stop { STOP_RETRIES } else { 0 });
        // A link that is down may be between two tries to reconnect.
        let waits_for_link = self.is_for_stop
            && matches!(error, Error::Disconnected(_))
            && self.send_by().is_some_and(|send_by| now < send_by);
        if waits_for_link {
            self.not_before = now + LINK_PAUSE;
        } else if may_retry && self.failures < retries {
            self.failures += 1;
        } else {
            return self.refuse(error, tell);
        }
        if let (Stage::Unsent(unsent), true) = (&mut self.stage, must_check) {
            unsent.step = Step::Unchecked;
        }
    }
}
