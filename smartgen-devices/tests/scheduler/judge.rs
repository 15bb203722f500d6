//! The guarantees, as assertions on what the callers and the line see. Each message begins with the
//! guarantee that it holds.

use smartgen_devices::any::Change;
use smartgen_devices::frame::Request;
use smartgen_devices::scheduler::{Ending, News, Next, Notice, Outcome, Ticket, Time};
use smartgen_devices::{Command as _, ControlError, Error, WriteError};

use crate::model::Command::{self, *};
use crate::world::{LIMIT, Plant, TIMEOUT, WAIT};

const TOGGLE_HOLD: Time = Time::millis(10_000);

/// A call that has been made.
#[derive(Debug, Clone, Copy)]
pub struct Made {
    ticket: Ticket,
    /// Its place in the order of calls: its guest's booking, or else its own ticket.
    place: Ticket,
    pub is_guests: bool,
    pub unit: u8,
    /// A guest's read has none.
    command: Option<Command>,
    at: Time,
    is_sent: bool,
    is_acknowledged: bool,
    /// It has been told how it ended, or has been withdrawn.
    is_over: bool,
}

impl Made {
    pub fn new(
        ticket: Ticket,
        place: Ticket,
        unit: u8,
        command: Option<Command>,
        at: Time,
    ) -> Self {
        let is_guests = ticket != place;
        Self {
            ticket,
            place,
            is_guests,
            unit,
            command,
            at,
            is_sent: false,
            is_acknowledged: false,
            is_over: false,
        }
    }

    pub const fn is_open(&self) -> bool {
        !self.is_over
    }

    fn is_waiting(&self, unit: u8, command: Command) -> bool {
        self.is_open() && !self.is_sent && (self.unit, self.command) == (unit, Some(command))
    }
}

/// What the line has seen of a unit.
#[derive(Debug, Clone, Copy, Default)]
pub struct Seen {
    /// The place of its last write in the order of calls.
    last_write: Ticket,
    stopped_at: Option<Time>,
    /// It has been sent a Start since then.
    was_started: bool,
    is_offline: bool,
    /// When its last toggle went out, and where the breaker was, until it is seen to have moved.
    toggle: Option<(Time, bool)>,
    misses: u32,
    coils: [bool; 4],
    value: u16,
    /// What it sent in its last snapshot, if that was whole and plausible.
    values: Option<u16>,
    pub polled_at: Time,
    pub is_alarm_told: bool,
    /// Since its alarm was told, it has sent a plausible state without it.
    was_alarm_seen_off: bool,
    /// How many of its calls have run out of time.
    pub expired: u32,
}

#[derive(Debug, Clone)]
pub struct Judge {
    /// The calls that are open, or on the wire.
    pub calls: Vec<Made>,
    pub units: Vec<Seen>,
    depth: usize,
    woke_at: Time,
    on_wire: Option<Ticket>,
    /// The call that is being made.
    arriving: Option<Made>,
}

impl Judge {
    pub fn new(units: usize, depth: usize) -> Self {
        Self {
            calls: Vec::new(),
            units: vec![Seen::default(); units],
            depth,
            woke_at: Time::ZERO,
            on_wire: None,
            arriving: None,
        }
    }

    pub fn called(&mut self, call: Made) {
        let on_wire = self.on_wire;
        self.calls
            .retain(|call| call.is_open() || Some(call.ticket) == on_wire);
        self.calls.push(call);
        self.arriving = Some(call);
    }

    pub fn withdraw(&mut self, place: usize) -> Ticket {
        self.calls[place].is_over = true;
        self.calls[place].ticket
    }

    pub fn slept(&mut self, now: Time) {
        self.woke_at = now;
    }

    /// The scheduler has taken a call, and holds this many.
    pub fn holds(&mut self, calls: usize) {
        let unit = self.arriving.take().map(|call| call.unit);
        let open = self
            .calls
            .iter()
            .filter(|call| call.is_open() && Some(call.unit) == unit);
        let is_bounded =
            open.count() <= self.depth + 1 && calls <= self.units.len() * (self.depth + 1);
        assert!(is_bounded, "Bounded: too many calls are held");
    }

    /// The scheduler has chosen what to do next.
    pub fn chose(
        &mut self,
        next: Next,
        serving: Option<Ticket>,
        plants: &[Plant],
        interval: Time,
        now: Time,
    ) {
        let is_free = |unit: u8| plants[usize::from(unit) - 1].guarded_until <= now;
        if let Next::Read(request) | Next::Write(request) = next {
            assert!(is_free(request.unit()), "Fair: the line waits for a guard");
        }
        self.check_stops_go_first(serving, is_free);
        for call in self.calls.iter().filter(|call| call.is_open()) {
            // At worst it waits behind an unanswered attempt for each place in the queue.
            let attempts = (self.units.len() * (self.depth + 1)) as u32;
            let longest = LIMIT * 2 + WAIT + TIMEOUT * 4 * attempts;
            assert!(
                now - call.at.max(self.woke_at) < longest,
                "Bounded: {call:?} does not end"
            );
        }
        let Next::Idle(until) = next else {
            return;
        };
        assert!(until > now, "Bounded: the driver spins");
        let ready = self
            .calls
            .iter()
            .find(|call| call.is_open() && !call.is_sent && is_free(call.unit));
        assert!(
            ready.is_none(),
            "Fair: the line is idle while {ready:?} waits"
        );
        for (unit, seen) in (1..).zip(&self.units) {
            let is_live = seen.misses == 0 && seen.values.is_some() && is_free(unit);
            let is_overdue = now > seen.polled_at + interval;
            assert!(
                !(is_live && is_overdue),
                "Fair: the line is idle while unit {unit} is overdue"
            );
        }
    }

    /// While a Stop can go to a unit that answers, the line is for the writes of such units alone.
    fn check_stops_go_first(&mut self, serving: Option<Ticket>, is_free: impl Fn(u8) -> bool) {
        let has_stop = |unit| self.calls.iter().any(|call| call.is_waiting(unit, Stop));
        let owed = (1..).zip(&self.units).filter(|&(unit, seen)| {
            // Stops that are repeated without pause take their turns.
            let mut calls = self
                .calls
                .iter()
                .filter(|call| call.unit == unit && call.is_open());
            let is_repeat = seen
                .stopped_at
                .is_some_and(|at| calls.any(|call| call.at < at + LIMIT));
            let is_silent = seen.is_offline && seen.misses > 0;
            has_stop(unit) && is_free(unit) && !is_silent && (!is_repeat || seen.was_started)
        });
        if let Some(fewest_misses) = owed.map(|(_, seen)| seen.misses).min() {
            let served = self.calls.iter().find(|call| Some(call.ticket) == serving);
            let is_right = served.is_some_and(|call| {
                let misses = self.units[usize::from(call.unit) - 1].misses.min(4);
                has_stop(call.unit)
                    && call.command.is_some()
                    && !call.is_sent
                    && misses <= fewest_misses
            });
            assert!(is_right, "Stop: it waits for {served:?}");
        }
    }

    /// The port is handed a write.
    pub fn writes(&mut self, ticket: Ticket, request: Request, now: Time) {
        let has_stop = self
            .calls
            .iter()
            .any(|call| call.is_waiting(request.unit(), Stop));
        let call = self.calls.iter_mut().find(|call| call.ticket == ticket);
        let call = call
            .filter(|call| call.is_open())
            .expect("Once: it goes out after its call is over");
        let command = call.command.unwrap();
        assert!(!call.is_sent, "Once: {call:?} goes out twice");
        assert_eq!(
            (request.unit(), request.address()),
            (call.unit, command.address())
        );
        let is_in_time =
            now < call.at + LIMIT || (has_stop && command != Start && call.at >= self.woke_at);
        assert!(is_in_time, "Once: {call:?} goes out late");
        (call.is_sent, self.on_wire) = (true, Some(ticket));

        let seen = &mut self.units[usize::from(call.unit) - 1];
        // A guest's Stop is called when the guest makes it.
        let place = if command == Stop { ticket } else { call.place };
        assert!(
            place >= seen.last_write,
            "In order: {call:?} goes out after a later call"
        );
        seen.last_write = seen.last_write.max(call.place);
        if command == Stop {
            (seen.stopped_at, seen.was_started) = (Some(now), false);
        }
        seen.was_started |= command == Start && !has_stop;
        if command == Toggle {
            let earlier = seen.toggle.replace((now, seen.coils[2]));
            assert!(
                earlier.is_none_or(|(at, _)| now >= at + TOGGLE_HOLD),
                "One toggle: {call:?} follows {earlier:?}"
            );
        }
    }

    pub fn exchanged(&mut self, request: Request, is_answered: bool, now: Time) {
        let seen = self.seen(request.unit());
        if request.function().is_write() && request.address() == Stop.address() {
            seen.stopped_at = Some(now);
        }
        seen.misses = if is_answered { 0 } else { seen.misses + 1 };
        let on_wire = self.on_wire.take();
        if let Some(call) = self
            .calls
            .iter_mut()
            .find(|call| Some(call.ticket) == on_wire)
        {
            call.is_acknowledged = is_answered;
        }
    }

    pub fn saw_coils(&mut self, unit: u8, coils: [bool; 4]) {
        let (seen, [is_awake, _, is_closed, alarm]) = (self.seen(unit), coils);
        if is_awake {
            seen.toggle
                .take_if(|(_, was_closed)| is_closed != *was_closed);
            seen.coils = coils;
            seen.was_alarm_seen_off |= seen.is_alarm_told && !alarm;
        }
    }

    pub fn saw_value(&mut self, unit: u8, value: u16) {
        self.seen(unit).value = value;
    }

    /// What the scheduler gives as the unit's latest snapshot.
    pub fn shows(&mut self, unit: u8, words: Option<&[u16]>) {
        let seen = self.seen(unit);
        assert_eq!(
            words.map(|words| words[1]),
            seen.values,
            "Fresh: unit {unit}"
        );
        assert!(
            words.is_none() || seen.misses < 3,
            "Fresh: unit {unit} is silent and has values"
        );
    }

    pub fn told(&mut self, notice: Notice<'_>, now: Time) {
        match notice {
            Notice::Ended {
                ticket, outcome, ..
            } => self.ended(ticket, &outcome, now),
            Notice::Polled { unit, result, .. } => {
                let seen = self.seen(unit);
                seen.values = result
                    .ok()
                    .filter(|words| words[0] & 1 == 1)
                    .map(|_| seen.value);
                (seen.polled_at, seen.is_offline) = (now, result.is_err());
            }
            Notice::News(unit, News::Change(Change::AlarmRaised(_))) => {
                self.seen(unit).is_alarm_told = true
            }
            Notice::News(unit, News::Change(Change::AlarmCleared(_))) => {
                let seen = self.seen(unit);
                assert!(
                    core::mem::take(&mut seen.was_alarm_seen_off),
                    "Fresh: a blank clears an alarm"
                );
                seen.is_alarm_told = false;
            }
            Notice::News(..) => {}
        }
    }

    fn ended(&mut self, ticket: Ticket, outcome: &Outcome, now: Time) {
        let call = self
            .calls
            .iter_mut()
            .find(|call| call.ticket == ticket && call.is_open());
        let call = call.expect("Once: a call is told twice");
        call.is_over = true;
        let call = *call;
        let Some(command) = call.command else {
            return;
        };
        match outcome {
            Err(Ending::Control(ControlError::Write(WriteError::NotSent(error)))) => {
                assert!(
                    !call.is_sent,
                    "Once: {call:?} was sent, and is told that it was not"
                );
                self.check_reason(call, command, *error, now);
            }
            Err(Ending::Control(ControlError::Write(_))) => {
                assert!(call.is_sent, "Once: {call:?} was not sent")
            }
            _ => assert!(call.is_acknowledged, "Once: {call:?} was not acknowledged"),
        }
    }

    /// A call that ends as not sent must have a reason to.
    fn check_reason(&mut self, call: Made, command: Command, error: Error, now: Time) {
        let is_refused = self
            .arriving
            .is_some_and(|arriving| arriving.ticket == call.ticket);
        let gives_way = !is_refused
            && self
                .arriving
                .is_some_and(|arriving| arriving.is_waiting(call.unit, Stop));
        let has_copy = self
            .calls
            .iter()
            .any(|other| other.is_waiting(call.unit, command));
        let is_before_stop = self
            .calls
            .iter()
            .any(|other| other.is_waiting(call.unit, Stop) && other.place > call.ticket);
        let is_overdue = now >= call.at + LIMIT;
        let (has_slept, seen) = (
            call.at < self.woke_at,
            self.units[usize::from(call.unit) - 1],
        );
        if command == Stop {
            let is_on_wire = |other: &Made| {
                Some(other.ticket) == self.on_wire
                    && other.unit == call.unit
                    && other.command == Some(Stop)
            };
            let is_covered = (gives_way && has_copy)
                || (is_refused && self.calls.iter().any(is_on_wire))
                || (is_overdue && has_copy && seen.stopped_at >= Some(call.at));
            assert!(has_slept || is_covered, "Stop: {call:?} is lost");
        } else if error == Error::Late
            && !is_refused
            && !has_slept
            && (!is_overdue || is_before_stop)
            && command != Toggle
        {
            assert!(
                gives_way && (command == Start || has_copy),
                "In order: {call:?} is dropped"
            );
        }
        self.seen(call.unit).expired += u32::from(is_overdue && !has_slept);
    }

    fn seen(&mut self, unit: u8) -> &mut Seen {
        &mut self.units[usize::from(unit) - 1]
    }
}
