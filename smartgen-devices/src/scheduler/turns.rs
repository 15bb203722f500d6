//! Who gets the line next.
//!
//! Each kind of work has a lane, and each lane a debt: what it has had of the line while others
//! waited. The lane with the least debt goes next, so lanes with work get equal shares. Within the
//! commands' lane, the units take turns. A Stop goes ahead of all that.

use super::call::Call;
use super::unit::find;
use super::{Settings, Ticket, Time, Unit};

/// An attempt can fail in no time, and must still cost its lane a turn.
const LEAST_COST: Time = Time::millis(1);

/// Beyond this many misses, one offline unit is no less likely to answer than another.
const HOPELESS: u8 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Call(Ticket),
    /// The poll of the unit at this address.
    Poll(u8),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Lane {
    /// The commands, and the guest's requests.
    Commands,
    /// All calls to units that are silent.
    Silent,
    /// The reads of the commands that wait for their effect.
    Watches,
    Polls,
}

/// What goes ahead of the debts, in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A Stop, or a command that must go before it. The unit that is likeliest to answer is first.
    Stop {
        misses: u8,
    },
    /// What must follow the read that has just been made: the rest of a check, or its write.
    Pressing,
    Ordinary,
}

/// A job's claim on the line. The least wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bid {
    rank: Rank,
    /// With a handicap, for the lanes that give way to a burst of commands.
    lane_debt: Time,
    /// In the silent lane, the unit that is likeliest to answer is first.
    misses: u8,
    /// In the commands' lane, the unit that has gone longest without a turn is first.
    served_at: Time,
    due: Time,
}

/// The job that has been given the line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Turn {
    pub job: Job,
    pub is_for_stop: bool,
    lane: Lane,
    /// The least debt among the lanes that had work. Every lane is let off this much.
    floor: Time,
}

impl Turn {
    /// Whether it is its unit's turn in the commands' lane.
    pub fn is_units(&self) -> bool {
        self.lane == Lane::Commands
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Debts {
    commands: Time,
    silent: Time,
    watches: Time,
    polls: Time,
}

impl Debts {
    /// Takes an attempt, which took `cost` of the line.
    pub fn charge(&mut self, turn: Turn, cost: Time, settings: &Settings) {
        let Self {
            commands,
            silent,
            watches,
            polls,
        } = self;
        for debt in [&mut *commands, silent, watches, polls] {
            *debt = *debt - turn.floor;
        }
        let debt = match turn.lane {
            Lane::Commands => commands,
            Lane::Silent => silent,
            Lane::Watches => watches,
            Lane::Polls => polls,
        };
        // Stops can run up more than this. Paying all of it would make other commands expire.
        *debt = (*debt + cost.max(LEAST_COST)).min(burst(settings) * 2);
    }

    const fn of(&self, lane: Lane) -> Time {
        match lane {
            Lane::Commands => self.commands,
            Lane::Silent => self.silent,
            Lane::Watches => self.watches,
            Lane::Polls => self.polls,
        }
    }
}

/// How much of the line commands may take before they have to share it.
fn burst(settings: &Settings) -> Time {
    settings.limit.quarter()
}

/// Finds the job with the best claim among those that it is offered.
pub(super) struct Auction<'a, W> {
    debts: &'a Debts,
    units: &'a [Unit<W>],
    settings: &'a Settings,
    now: Time,
    best: Option<(Bid, Job, Lane)>,
    floor: Time,
    /// When a job that is not ready will be.
    until: Time,
}

impl<'a, W> Auction<'a, W> {
    pub const fn new(
        debts: &'a Debts,
        units: &'a [Unit<W>],
        settings: &'a Settings,
        now: Time,
    ) -> Self {
        Self {
            debts,
            units,
            settings,
            now,
            best: None,
            floor: Time::NEVER,
            until: Time::NEVER,
        }
    }

    /// Offers a call whose unit is guarded for `wait`. `follows_read` says that the last attempt was
    /// a call's read of that unit.
    pub fn offer_call(&mut self, call: &Call, wait: Time, follows_read: bool) {
        let ready_at = call.not_before.max(self.now + wait);
        if ready_at > self.now {
            self.until = self.until.min(ready_at);
            return;
        }
        let unit = find(self.units, call.unit);
        let misses = unit.map_or(0, |unit| unit.misses.min(HOPELESS));
        let mut bid = Bid {
            due: call.due,
            ..Bid::ORDINARY
        };
        let lane = if unit.is_some_and(Unit::is_silent) {
            bid.misses = misses;
            Lane::Silent
        } else if call.is_watching() {
            Lane::Watches
        } else {
            if unit.is_some_and(|unit| is_new_stop(call, unit, self.settings)) {
                bid.rank = Rank::Stop { misses };
            } else if follows_read && call.is_pressing() {
                bid.rank = Rank::Pressing;
            }
            // A guest's request to a unit that is not in the list goes by when it was made.
            bid.served_at = unit.map_or(call.due, |unit| unit.served_at);
            Lane::Commands
        };
        self.offer(Job::Call(call.ticket), lane, bid);
    }

    /// Offers the unit that can be polled now, or else when one may be.
    pub fn offer_poll(&mut self, poll: Result<u8, Time>) {
        match poll {
            Ok(unit) => self.offer(Job::Poll(unit), Lane::Polls, Bid::ORDINARY),
            Err(until) => self.until = self.until.min(until),
        }
    }

    /// The winner, or else when to look again.
    pub fn close(self) -> Result<Turn, Time> {
        let (bid, job, lane) = self.best.ok_or(self.until)?;
        let is_for_stop = matches!(bid.rank, Rank::Stop { .. });
        Ok(Turn {
            job,
            is_for_stop,
            lane,
            floor: self.floor,
        })
    }

    fn offer(&mut self, job: Job, lane: Lane, mut bid: Bid) {
        bid.lane_debt = self.debts.of(lane);
        self.floor = self.floor.min(bid.lane_debt);
        if lane != Lane::Commands {
            bid.lane_debt += burst(self.settings);
        }
        if self.best.is_none_or(|(best, ..)| bid < best) {
            self.best = Some((bid, job, lane));
        }
    }
}

impl Bid {
    const ORDINARY: Self = Self {
        rank: Rank::Ordinary,
        lane_debt: Time::ZERO,
        misses: 0,
        served_at: Time::ZERO,
        due: Time::NEVER,
    };
}

/// Whether a call is for a Stop that does not just repeat the last. Repeats take their turns, or a
/// flood of them would leave nothing to the others.
pub(super) fn is_new_stop<W>(call: &Call, unit: &Unit<W>, settings: &Settings) -> bool {
    call.is_for_stop
        && unit
            .stopped_at
            .is_none_or(|at| call.due >= at + settings.limit)
}
