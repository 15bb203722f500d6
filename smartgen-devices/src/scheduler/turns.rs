//! Who gets the line next.
//!
//! Each kind of work has a lane, and each lane a debt: what it has had of the line while others
//! waited. The lane with the least debt goes next, so lanes with work get equal shares. A Stop
//! goes ahead of that.

use super::call::Call;
use super::queue::UnitSet;
use super::unit::{find, find_mut};
use super::{Settings, Ticket, Unit};
use crate::control::time::Time;

/// A unit that has left this many attempts in a row unanswered is not expected to answer a Stop.
const SILENT_AFTER: u8 = 2;

/// An attempt can fail in no time, and must still cost its lane a turn.
const LEAST_COST: Time = Time::millis(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Call(Ticket),
    /// The poll of the unit at this address.
    Poll(u8),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Lane {
    /// The calls to the unit at this address.
    Unit(u8),
    /// The guest's requests to units that are not in the list.
    Guest,
    /// The calls to all the units that left their last attempt unanswered, oldest first.
    Silent,
    /// The reads of the commands that wait for their effect.
    Watches,
    Polls,
}

/// What goes ahead of the lanes' debts, in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A Stop, or a command that must go before it. The unit that is likeliest to answer is first.
    Stop {
        misses: u8,
    },
    /// A write that depends on a state which has just been read.
    Pressing,
    Ordinary,
}

/// The job that has been given the line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    pub job: Job,
    lane: Lane,
    /// The least debt among the lanes that had work. Every lane is let off this much.
    floor: Time,
    /// How many lanes had calls.
    rivals: u32,
}

/// The debts of the lanes that are not a unit's.
#[derive(Debug, Clone, Default)]
pub(super) struct Debts {
    guest: Time,
    silent: Time,
    watches: Time,
    polls: Time,
}

impl Debts {
    pub fn charge<W>(
        &mut self,
        units: &mut [Unit<W>],
        turn: Turn,
        cost: Time,
        settings: &Settings,
    ) {
        let Self {
            guest,
            silent,
            watches,
            polls,
        } = self;
        let all = units.iter_mut().map(|unit| &mut unit.debt);
        for debt in all.chain([&mut *guest, silent, watches, polls]) {
            *debt = *debt - turn.floor;
        }
        // A link that is slow to reconnect must not use up the credit of a Stop.
        let cost = cost.min(settings.limit.share(3)).max(LEAST_COST);
        match turn.lane {
            Lane::Unit(address) => find_mut(units, address)
                .into_iter()
                .for_each(|unit| unit.debt += cost),
            Lane::Guest => *guest += cost,
            Lane::Silent => *silent += cost,
            // However many units have calls, together they get no more than either of these.
            Lane::Watches => *watches += cost.share(turn.rivals),
            Lane::Polls => *polls += cost.share(turn.rivals),
        }
    }
}

/// The rank, the debt with any handicap, and since when the job has been due. The least wins.
type Bid = (Rank, Time, Time);

/// Finds the job with the best claim among those that it is offered.
pub(super) struct Auction<'a, W> {
    debts: &'a Debts,
    units: &'a [Unit<W>],
    settings: &'a Settings,
    now: Time,
    best: Option<(Bid, Job, Lane)>,
    floor: Time,
    /// The units that have calls. The silent ones share the place of unit 0.
    rivals: UnitSet,
    /// When a job that is not ready will be.
    until: Time,
}

impl<'a, W> Auction<'a, W> {
    pub fn new(debts: &'a Debts, units: &'a [Unit<W>], settings: &'a Settings, now: Time) -> Self {
        Self {
            debts,
            units,
            settings,
            now,
            best: None,
            floor: Time::NEVER,
            rivals: UnitSet::default(),
            until: Time::NEVER,
        }
    }

    /// Offers a call whose unit is guarded for `wait`.
    pub fn offer_call(&mut self, call: &Call, is_for_stop: bool, wait: Time) {
        let ready_at = call.not_before().max(self.now + wait);
        if ready_at > self.now {
            self.until = self.until.min(ready_at);
            return;
        }
        let unit = find(self.units, call.unit);
        let (own, misses) = unit.map_or((Lane::Guest, 0), |unit| {
            (Lane::Unit(call.unit), unit.misses)
        });
        // Only a flood of such calls can use up this credit, and they then take their turns.
        let has_credit = self.debt(own) < self.settings.limit.share(2);
        let (rank, lane) = if is_for_stop && has_credit && misses < SILENT_AFTER {
            (Rank::Stop { misses }, own)
        } else if misses > 0 {
            (Rank::Ordinary, Lane::Silent)
        } else if call.is_watching() {
            (Rank::Ordinary, Lane::Watches)
        } else if call.is_pressing() && has_credit {
            (Rank::Pressing, own)
        } else {
            (Rank::Ordinary, own)
        };
        match lane {
            Lane::Unit(_) | Lane::Guest => self.rivals.insert(call.unit),
            Lane::Silent => self.rivals.insert(0),
            Lane::Watches | Lane::Polls => {}
        }
        self.offer(Job::Call(call.ticket), rank, lane, call.due);
    }

    /// Offers the unit that can be polled now, or else when one may be.
    pub fn offer_poll(&mut self, poll: Result<u8, Time>) {
        match poll {
            Ok(unit) => self.offer(Job::Poll(unit), Rank::Ordinary, Lane::Polls, Time::NEVER),
            Err(until) => self.until = self.until.min(until),
        }
    }

    /// The winner, or else when to look again.
    pub fn close(self) -> Result<Turn, Time> {
        let (_, job, lane) = self.best.ok_or(self.until)?;
        Ok(Turn {
            job,
            lane,
            floor: self.floor,
            rivals: self.rivals.len(),
        })
    }

    fn offer(&mut self, job: Job, rank: Rank, lane: Lane, due: Time) {
        // A few calls in a row go out with no poll between them.
        let handicap = match lane {
            Lane::Unit(_) | Lane::Guest => Time::ZERO,
            Lane::Silent | Lane::Watches | Lane::Polls => self.settings.limit.share(10),
        };
        let bid = (rank, self.debt(lane) + handicap, due);
        self.floor = self.floor.min(self.debt(lane));
        if self.best.is_none_or(|(best, ..)| bid < best) {
            self.best = Some((bid, job, lane));
        }
    }

    fn debt(&self, lane: Lane) -> Time {
        match lane {
            Lane::Unit(address) => find(self.units, address).map_or(Time::ZERO, |unit| unit.debt),
            Lane::Guest => self.debts.guest,
            Lane::Silent => self.debts.silent,
            Lane::Watches => self.debts.watches,
            Lane::Polls => self.debts.polls,
        }
    }
}
