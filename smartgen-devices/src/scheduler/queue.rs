//! The calls that have not ended, and the rules between those of one unit.

use super::call::Call;
use super::punctuality::Punctuality;
use super::{Ending, List, Settings, Tell, Ticket};
use crate::Error;
use crate::control::profile::Entry;
use crate::control::time::Time;

/// A set of addresses.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct UnitSet([u32; 8]);

impl UnitSet {
    pub fn insert(&mut self, unit: u8) {
        if let Some(word) = self.0.get_mut(usize::from(unit / 32)) {
            *word |= 1 << (unit % 32);
        }
    }

    pub fn contains(&self, unit: u8) -> bool {
        let word = self.0.get(usize::from(unit / 32));
        word.is_some_and(|word| word >> (unit % 32) & 1 == 1)
    }

    pub fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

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
        let (unit, mut room) = (call.unit, settings.depth);
        if call.is_stop() {
            self.clear_way_for_stop(unit, tell);
            self.sweep(now);
            // Each unit has one more place, which only a Stop can take.
            room += 1;
            if self.of(unit).count() >= room {
                self.drop_a_stop(&call, tell);
            }
        }
        self.sweep(now);
        if self.of(unit).count() < room {
            self.calls.add(call);
        } else {
            call.refuse(Error::Late, tell);
        }
    }

    /// Puts a write of the guest's ahead of the commands that were called after its booking. They
    /// yield only briefly, and a Stop not to what it would undo.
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
                && other.ticket > booked
                && other.ticket != ticket
        };
        let is_start = call.command.is_some_and(|command| command.is_start);
        let mut later = self.calls.iter().filter(|other| is_later(other));
        if later.any(|other| now >= yields_until(other, settings) || (is_start && other.is_stop()))
        {
            return call.refuse(Error::Late, tell);
        }
        self.add(call, settings, now, tell);
        let place = self.calls.iter().position(is_later);
        if let Some(tail) = place.and_then(|place| self.calls.get_mut(place..)) {
            if tail.last().is_some_and(|last| last.ticket == ticket) {
                tail.rotate_right(1);
            }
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

    /// Forgets the calls that have ended.
    pub fn sweep(&mut self, now: Time) {
        self.calls.keep(|call| call.is_alive(now));
    }

    /// The calls that may have the line. Of a unit's writes, only the first may.
    pub fn eligible(&self) -> impl Iterator<Item = &Call> {
        let mut passed = UnitSet::default();
        self.calls.iter().filter(move |call| {
            let is_behind = call.is_unsent() && passed.contains(call.unit);
            if call.is_unsent() {
                passed.insert(call.unit);
            }
            !is_behind
        })
    }

    /// The units that have a Stop waiting.
    pub fn stopping(&self) -> UnitSet {
        let mut units = UnitSet::default();
        let stops = self
            .calls
            .iter()
            .filter(|call| call.is_unsent() && call.is_stop());
        stops.for_each(|call| units.insert(call.unit));
        units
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

    /// A Stop was tried on the unit at `began`, so those called before then have the usual limit.
    pub fn settle_stops(&mut self, unit: u8, began: Time) {
        let calls = self
            .calls
            .iter_mut()
            .filter(|call| call.unit == unit && call.due <= began);
        calls.for_each(Call::settle);
    }

    /// Until when the oldest Stop lets an earlier guest go first.
    pub fn stop_waits_until(&self, settings: &Settings) -> Time {
        let stop = self
            .calls
            .iter()
            .find(|call| call.is_unsent() && call.is_stop());
        stop.map_or(Time::NEVER, |stop| yields_until(stop, settings))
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
        let mut seen = UnitSet::default();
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

/// Until when a command lets the writes of a guest that was booked before it go first.
fn yields_until(call: &Call, settings: &Settings) -> Time {
    call.due + settings.limit.share(3)
}
