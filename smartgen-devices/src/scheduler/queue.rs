//! The calls that have not ended, and the rules between those of one unit.

use super::call::Call;
use super::punctuality::Punctuality;
use super::{Ending, List, Settings, Tell, Ticket, UnitSet};
use crate::Error;
use crate::control::profile::Entry;
use crate::control::time::Time;

/// How many of a guest's writes a command lets go first.
const MOST_YIELDS: u8 = 4;

#[derive(Debug, Clone, Default)]
pub(super) struct Queue<L> {
    /// In the order in which they came.
    calls: L,
    issued: Ticket,
}

impl<L: List> Queue<L> {
    pub fn issue(&mut self) -> Ticket {
        self.issued.0 += 1;
        self.issued
    }

    pub fn len(&self) -> usize {
        self.calls.len()
    }

    pub fn get(&self, ticket: Ticket) -> Option<&Call> {
        self.calls.iter().find(|call| call.ticket == ticket)
    }

    pub fn get_mut(&mut self, ticket: Ticket) -> Option<&mut Call> {
        self.calls.iter_mut().find(|call| call.ticket == ticket)
    }

    /// Puts a call at the end. One that finds no room ends at once, and a Stop makes room.
    pub fn add(&mut self, mut call: Call, settings: &Settings, now: Time, tell: Tell<'_>) {
        let (unit, is_stop) = (call.unit, call.is_stop());
        // Each unit has one more place, which only a Stop can take.
        let has_room = |queue: &Self| {
            let has_stop = is_stop || queue.of(unit).any(Call::is_stop);
            queue.of(unit).count() < settings.depth + usize::from(has_stop)
        };
        if is_stop {
            self.clear_way_for_stop(unit, tell);
        }
        self.sweep(now);
        if is_stop && !has_room(self) {
            self.drop_a_stop(&call, tell);
            self.sweep(now);
        }
        if has_room(self) {
            self.calls.add(call);
            self.sweep(now);
        } else {
            call.refuse(Error::Late, tell);
        }
    }

    /// Puts a write of the guest's ahead of the commands that were called after its booking. They
    /// yield to only a few, and a Stop not to what it would undo. The guest's own Stop goes behind
    /// those that do not yield.
    pub fn insert(
        &mut self,
        mut call: Call,
        booked: Ticket,
        settings: &Settings,
        now: Time,
        tell: Tell<'_>,
    ) {
        let (unit, ticket) = (call.unit, call.ticket);
        let is_later = |other: &Call| {
            other.unit == unit
                && other.is_unsent()
                && booked < other.ticket
                && other.ticket < ticket
        };
        let is_start = call.command.is_some_and(|command| command.is_start);
        let mut later = self.calls.iter().filter(|other| is_later(other));
        let may_pass =
            later.all(|other| other.yields < MOST_YIELDS && !(is_start && other.is_stop()));
        if !may_pass && !call.is_stop() {
            return call.refuse(Error::Late, tell);
        }
        self.add(call, settings, now, tell);
        let is_added = self.calls.last().is_some_and(|last| last.ticket == ticket);
        let place = self
            .calls
            .iter()
            .position(is_later)
            .filter(|_| may_pass && is_added);
        if let Some(tail) = place.and_then(|place| self.calls.get_mut(place..)) {
            tail.iter_mut()
                .filter(|other| is_later(other))
                .for_each(|other| other.yields += 1);
            tail.rotate_right(1);
            self.sweep(now);
        }
    }

    pub fn withdraw(&mut self, ticket: Ticket, now: Time) {
        if let Some(call) = self.get_mut(ticket) {
            call.is_wanted = false;
        }
        self.sweep(now);
    }

    /// Ends the writes whose time is up.
    pub fn expire(&mut self, punctuality: &Punctuality, now: Time, tell: Tell<'_>) {
        for call in self
            .calls
            .iter_mut()
            .filter(|call| call.is_late(punctuality, now))
        {
            call.refuse(Error::Late, tell);
        }
        self.sweep(now);
    }

    /// When the next time limit ends.
    pub fn next_expiry(&self, now: Time) -> Time {
        let limits = self.calls.iter().filter_map(Call::send_by);
        limits
            .filter(|&limit| limit > now)
            .min()
            .unwrap_or(Time::NEVER)
    }

    /// Forgets the calls that have ended, and marks each unit's writes up to its last Stop. It
    /// follows every change.
    pub fn sweep(&mut self, now: Time) {
        self.calls.keep(|call| call.is_alive(now));
        let mut stopping = UnitSet::EMPTY;
        for call in self.calls.iter_mut().rev() {
            if call.is_unsent() && call.is_stop() && call.is_wanted {
                stopping.insert(call.unit);
            }
            call.is_for_stop = call.is_unsent() && stopping.contains(call.unit);
        }
    }

    /// A Stop has been tried on the unit. Its overdue copies straight behind it end, all but the
    /// last, or a flood of them would go on for minutes.
    pub fn drop_stale_stops(&mut self, unit: u8, now: Time, tell: Tell<'_>) {
        let waiting = self
            .calls
            .iter_mut()
            .filter(|call| call.unit == unit && call.is_unsent() && call.is_wanted);
        let mut copies = waiting.take_while(|call| call.is_stop()).peekable();
        while let Some(copy) = copies.next() {
            if copies.peek().is_some() && copy.send_by().is_some_and(|send_by| now >= send_by) {
                copy.refuse(Error::Late, tell);
            }
        }
    }

    /// The calls that may have the line. Of a unit's writes, only the first may.
    pub fn eligible(&self) -> impl Iterator<Item = &Call> {
        let mut passed = UnitSet::EMPTY;
        self.calls.iter().filter(move |call| {
            let is_behind = call.is_unsent() && passed.contains(call.unit);
            if call.is_unsent() {
                passed.insert(call.unit);
            }
            !is_behind
        })
    }

    pub fn has_write_for(&self, unit: u8) -> bool {
        self.of(unit).any(Call::is_unsent)
    }

    /// A toggle stays in the queue until it shows, or until its hold and its caller's wait are over.
    pub fn has_unconfirmed_toggle(&self, unit: u8) -> bool {
        self.of(unit)
            .any(|call| call.is_watching() && call.is_toggle())
    }

    /// Takes a state of `unit` that the guest has read.
    pub fn confirm(&mut self, unit: u8, words: &[u16]) {
        let calls = self.calls.iter_mut().filter(|call| call.unit == unit);
        calls.for_each(|call| call.confirm(words));
    }

    /// The unit may have acted on the command of `ticket`, so its state no longer speaks for an
    /// earlier one.
    pub fn supersede(&mut self, unit: u8, ticket: Ticket, command: Entry, tell: Tell<'_>) {
        let waits = self
            .calls
            .iter_mut()
            .filter(|call| call.unit == unit && call.is_watching());
        for call in waits.filter(|call| call.ticket != ticket) {
            call.end(Err(Ending::Superseded(command)), tell);
        }
    }

    /// Until when the oldest Stop leaves the line idle for a guest. Each write that it yields to
    /// earns the guest time for its next.
    pub fn stop_waits_until(&self, settings: &Settings) -> Time {
        let stop = self
            .calls
            .iter()
            .find(|call| call.is_unsent() && call.is_stop());
        stop.map_or(Time::NEVER, |stop| {
            stop.due + settings.limit.quarter() * (1 + 2 * u32::from(stop.yields))
        })
    }

    fn of(&self, unit: u8) -> impl Iterator<Item = &Call> {
        self.calls.iter().filter(move |call| call.unit == unit)
    }

    /// Ends the earlier commands that a Stop need not wait for: those that it would undo, and those
    /// that stand between two copies of themselves. So at most two of each are left.
    fn clear_way_for_stop(&mut self, unit: u8, tell: Tell<'_>) {
        let waiting = |call: &Call| {
            let is_waiting = call.unit == unit && call.is_unsent() && !call.is_on_wire();
            call.command
                .filter(|command| is_waiting && !command.is_stop)
        };
        let mut rest = &mut *self.calls;
        let mut seen = UnitSet::EMPTY;
        while let [call, later @ ..] = rest {
            if let Some(command) = waiting(call) {
                let mut copies = later.iter().filter_map(waiting);
                let is_repeat = seen.contains(command.index())
                    && copies.any(|copy| copy.index() == command.index());
                seen.insert(command.index());
                if command.is_start || is_repeat {
                    call.refuse(Error::Late, tell);
                }
            }
            rest = later;
        }
    }

    /// Ends the unit's newest Stop that is not on the wire, so that `stop` can take its place.
    fn drop_a_stop(&mut self, stop: &Call, tell: Tell<'_>) {
        let mut stops = self
            .calls
            .iter_mut()
            .filter(|call| call.unit == stop.unit && call.is_stop());
        match (stops.rfind(|call| !call.is_on_wire()), stop.command) {
            (Some(call), Some(command)) if call.is_watching() => {
                call.end(Err(Ending::Superseded(command)), tell)
            }
            (Some(call), _) => call.refuse(Error::Late, tell),
            (None, _) => {}
        }
    }
}
