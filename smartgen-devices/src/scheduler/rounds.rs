//! Which unit is polled next: rounds of snapshots, short reads between them, and dead units' rest.

use super::place::{Health, Place};
use super::poll::Poll;
use super::record::Urgency;
use super::unit::{find, find_mut};
use super::{Buffer, Failure, Notice, Settings, Tell, Unit};
use crate::__private::{Gaps, Part};
use crate::Error;
use crate::control::time::Time;
use crate::control::walk::Walk;
use crate::frame::{Reply, Request, RequestError};

/// A dead unit's back-off doubles until it is this many times what a try costs, or [`LONGEST`].
const MOST_COSTS: u32 = 16;
const LONGEST: Time = Time::millis(10_000);

/// Together, the dead units get one part in this many of the time.
const SHARES: u32 = 5;

/// Alarms that were read this recently need no short read.
const FRESH: Time = Time::millis(1000);

/// A round of dead units can take no time, so without a least length the driver would spin.
const SHORTEST_DEAD_ROUND: Time = Time::millis(100);

#[derive(Debug, Clone, Default)]
pub(super) struct Rounds {
    round: u64,
    began: Time,
    /// No dead unit is tried before this.
    dead_rest_until: Time,
    /// How much of the line short reads may take before the next snapshot.
    short_time: Time,
    /// The poll that [`Polling::next`] has offered is a short read.
    is_next_short: bool,
    /// A snapshot that was wanted [soon](Urgency::Soon) has been made since the last of the round.
    has_made_soon: bool,
    /// A unit has just died, and the rest of its cable may have gone with it.
    is_failing: bool,
}

/// Whether the unit at this address can be asked now.
type IsFree<'a> = &'a mut dyn FnMut(u8) -> bool;

/// The rounds, with all that they work on.
pub(super) struct Polling<'a, W> {
    pub rounds: &'a mut Rounds,
    pub units: &'a mut [Unit<W>],
    pub settings: &'a Settings,
    pub tell: Tell<'a>,
}

impl<W: Buffer> Polling<'_, W> {
    /// The unit to poll now, or else when to look again. `wait` says how long a unit is guarded.
    /// Such a one is passed over, and keeps its turn.
    pub fn next(&mut self, now: Time, wait: &mut dyn FnMut(u8) -> Time) -> Result<u8, Time> {
        let mut until = Time::NEVER;
        let is_free = &mut |address| {
            let wait = wait(address);
            until = until.min(if wait.is_zero() {
                Time::NEVER
            } else {
                now + wait
            });
            wait.is_zero()
        };
        let begun = self.first(is_free, |unit| unit.poll.is_some());
        let pressing = begun.or_else(|| self.brought_forward(is_free));
        let short = pressing
            .is_none()
            .then(|| self.next_short(now, is_free))
            .flatten();
        self.rounds.is_next_short = short.is_some();
        if let Some(address) = pressing.or(short) {
            return Ok(address);
        }

        let are_all_dead = self.units.iter().all(|unit| unit.place.due().is_some());
        let least = if are_all_dead {
            SHORTEST_DEAD_ROUND
        } else {
            Time::ZERO
        };
        let interval = self.settings.interval.max(least);
        loop {
            if let Some(address) = self.next_in_round(now, are_all_dead, is_free) {
                return Ok(address);
            }
            // What is left of this round is guarded. The next need not wait for that, if it has a
            // unit to poll.
            let due = self.rounds.began + interval;
            let has_turn =
                |unit: &Unit<W>| unit.place.is_done && (are_all_dead || unit.place.due().is_none());
            if now < due && self.units.iter().any(has_turn) {
                return Err(until.min(due));
            }
            if self.first(is_free, has_turn).is_none() {
                return Err(until);
            }
            self.begin_round(due, now, interval);
        }
    }

    /// The next request of the poll that [`next`](Self::next) has offered.
    pub fn request(&mut self, address: u8, now: Time) -> Option<Request> {
        let (unit, is_short) = (find_mut(self.units, address)?, self.rounds.is_next_short);
        let first = Poll::new(walk(unit, is_short), is_short, now);
        let poll = unit.poll.get_or_insert(first);
        let request = poll.request(&unit.profile.snapshot, &unit.access);
        if request.is_none() {
            // The model has nothing to read.
            let failure = Error::Request(RequestError::Count).into();
            self.finish(address, Err(failure), now, Time::ZERO);
        }
        request
    }

    /// Takes an attempt of a poll, which took `cost` of the line.
    pub fn report(&mut self, address: u8, reply: Result<Reply<'_>, Error>, cost: Time) {
        let has_others = self.units.len() > 1;
        let unit = find_mut(self.units, address);
        let Some((mut poll, unit)) = unit.and_then(|unit| Some((unit.poll.take()?, unit))) else {
            return;
        };
        let may_be_dead = has_others && (self.rounds.is_failing || unit.place.due().is_some());
        poll.cost += cost;
        match poll.report(
            reply,
            (
                &unit.profile.snapshot,
                &mut unit.access,
                unit.record.reading(),
            ),
            self.settings.retries,
            may_be_dead,
        ) {
            Ok(false) => unit.poll = Some(poll),
            // The unit may just have changed between two requests.
            Ok(true) if !(poll.is_short || poll.is_repeated) && unit.record.has_new_conflict() => {
                unit.poll = Some(poll.repeated(walk(unit, false)));
            }
            result if poll.is_short => {
                self.rounds.short_time = self.rounds.short_time - poll.cost;
                unit.place.urgency = result.map_or(Urgency::Now, |_| unit.record.urgency());
                if let Health::Alive { seen_at, .. } = &mut unit.place.health {
                    *seen_at = poll.began;
                }
            }
            result => self.finish(address, result.map(drop), poll.began, poll.cost),
        }
    }

    /// The unit has missed as many attempts as make a poll fail, whatever they were for.
    pub fn fail(&mut self, address: u8, failure: Failure, began: Time, cost: Time) {
        if find(self.units, address).is_some_and(|unit| unit.place.due().is_none()) {
            self.finish(address, Err(failure), began, cost);
        }
    }

    /// Ends a snapshot that began at `began`, and took `cost` of the line.
    fn finish(&mut self, address: u8, result: Result<(), Failure>, began: Time, cost: Time) {
        let Some(unit) = find_mut(self.units, address) else {
            return;
        };
        let mut tell = |news| (self.tell)(Notice::News(address, news));
        match result {
            Ok(()) => unit.record.read(began, unit.access.gaps, &mut tell),
            Err(failure) => unit.record.failed(failure, &mut tell),
        }
        (self.tell)(Notice::Polled {
            unit: address,
            round: self.rounds.round,
            result: result.map(|()| &*unit.record.reading()),
            gaps: unit.access.gaps,
        });
        unit.poll = None;
        if !unit.record.is_online() {
            // It may come back with other firmware.
            unit.access.gaps = Gaps::NONE;
        }
        let (rounds, settings) = (&mut *self.rounds, self.settings);
        rounds.set_health(&mut unit.place, result.is_ok(), began, cost, settings);

        // A unit that is brought forward keeps its turn, or its next snapshot could be two rounds
        // off.
        let urgency = match core::mem::replace(&mut unit.place.urgency, Urgency::None) {
            // It had to wait, and this was its turn in the round.
            Urgency::Soon if rounds.has_made_soon => Urgency::None,
            urgency => urgency,
        };
        unit.place.is_done |= urgency == Urgency::None;
        if urgency != Urgency::Now {
            rounds.has_made_soon = urgency == Urgency::Soon;
        }
        // Short reads would only delay the news that the rest of the cable has gone.
        let may_read_short =
            settings.short_reads && !rounds.is_failing && is_crowded(self.units, settings);
        rounds.short_time = match urgency {
            _ if !may_read_short => Time::ZERO,
            Urgency::None => cost,
            Urgency::Soon => rounds.short_time,
            // It is paid for by the short reads. Otherwise units that keep changing would starve
            // the others.
            Urgency::Now => rounds.short_time - cost,
        };
    }

    fn first(&self, is_free: IsFree<'_>, is_wanted: impl Fn(&Unit<W>) -> bool) -> Option<u8> {
        let wanted = self.units.iter().filter(|unit| is_wanted(unit));
        wanted
            .map(|unit| unit.access.unit)
            .find(|&address| is_free(address))
    }

    /// The free unit with the earliest time, among those that have one.
    fn earliest(&self, is_free: IsFree<'_>, time: impl Fn(&Unit<W>) -> Option<Time>) -> Option<u8> {
        let timed = self
            .units
            .iter()
            .filter_map(|unit| Some((time(unit)?, unit.access.unit)));
        let earliest = timed.filter(|&(_, address)| is_free(address)).min();
        earliest.map(|(_, address)| address)
    }

    /// A unit whose snapshot a short read has called for.
    fn brought_forward(&self, is_free: IsFree<'_>) -> Option<u8> {
        let now = self.first(is_free, |unit| unit.place.urgency == Urgency::Now);
        // The round works from the front of the list, so these are taken from the back.
        let soon = self
            .units
            .iter()
            .rev()
            .filter(|unit| unit.place.urgency == Urgency::Soon);
        let mut soon = soon
            .map(|unit| unit.access.unit)
            .filter(|_| !self.rounds.has_made_soon);
        now.or_else(|| soon.find(|&address| is_free(address)))
    }

    /// The unit whose alarms are the oldest, if short reads have time left.
    fn next_short(&mut self, now: Time, is_free: IsFree<'_>) -> Option<u8> {
        if self.rounds.short_time.is_zero() {
            return None;
        }
        let oldest = self.earliest(is_free, |unit| match unit.place.health {
            _ if unit.profile.short_plan.is_empty() => None,
            Health::Alive { seen_at, .. } if seen_at + FRESH <= now => Some(seen_at),
            _ => None,
        });
        if oldest.is_none() {
            self.rounds.short_time = Time::ZERO;
        }
        oldest
    }

    /// The first unit that can have its turn. That of a dead unit which is resting passes.
    fn next_in_round(&mut self, now: Time, are_all_dead: bool, is_free: IsFree<'_>) -> Option<u8> {
        // Of the dead, the one that is longest overdue is tried, or the first in the list would
        // take every turn.
        let rest_until = self.rounds.dead_rest_until;
        let overdue = self.earliest(is_free, |unit| {
            unit.place.due().filter(|&due| now >= due.max(rest_until))
        });
        let waiting = self
            .units
            .iter_mut()
            .filter(|unit| !unit.place.is_done && unit.poll.is_none());
        for unit in waiting {
            let address = unit.access.unit;
            let is_resting =
                unit.place.due().is_some() && !are_all_dead && overdue != Some(address);
            if let (true, Some(Err(failure))) = (is_resting, unit.latest()) {
                unit.place.is_done = true;
                (self.tell)(Notice::Polled {
                    unit: address,
                    round: self.rounds.round,
                    result: Err(failure),
                    gaps: Gaps::NONE,
                });
            } else if is_free(address) {
                return Some(address);
            }
        }
        None
    }

    fn begin_round(&mut self, due: Time, now: Time, interval: Time) {
        self.rounds.round += 1;
        // A small delay does not shift the rounds, and a round that ran late is not made up for.
        self.rounds.began = if (now - due) * 8 < interval { due } else { now };
        self.rounds.is_failing = false;
        self.units
            .iter_mut()
            .for_each(|unit| unit.place.is_done = false);
    }
}

impl Rounds {
    fn set_health(
        &mut self,
        place: &mut Place,
        is_alive: bool,
        began: Time,
        cost: Time,
        settings: &Settings,
    ) {
        let was_dead = place.due().is_some();
        if was_dead && !is_alive {
            // The dead units may save up their share of the pause between two rounds, and use it in
            // the next.
            let saved_from = self
                .dead_rest_until
                .max(began - settings.interval)
                .min(began);
            self.dead_rest_until = saved_from + cost * SHARES;
        }
        let costs = match place.health {
            Health::Dead { costs, .. } => MOST_COSTS.min(2 * costs),
            _ => 2,
        };
        place.health = if is_alive {
            Health::Alive {
                cost,
                seen_at: began,
            }
        } else {
            let due = began + cost + (cost * costs).min(LONGEST);
            Health::Dead { costs, due }
        };
        self.is_failing = !is_alive && (self.is_failing || !was_dead);
    }
}

/// The reads of a unit's snapshot, or of its short read.
fn walk<W: Buffer>(unit: &Unit<W>, is_short: bool) -> Walk {
    let part = if is_short {
        Part::Reads(unit.profile.short_plan)
    } else {
        unit.part
    };
    let route = unit.profile.snapshot.route;
    let mut cursor = unit.access.cursor(route);
    cursor.set_part(route, part);
    // A map does not shrink under a unit that is online, so a refusal is then a failure.
    let reach = if unit.record.is_online() {
        0
    } else {
        Gaps::BLOCKS
    };
    Walk::new(cursor, reach)
}

/// Whether the live units' snapshots take longer than the interval.
fn is_crowded<W>(units: &[Unit<W>], settings: &Settings) -> bool {
    let costs = units.iter().map(|unit| match unit.place.health {
        Health::Alive { cost, .. } => cost,
        _ => Time::ZERO,
    });
    costs.fold(Time::ZERO, |sum, cost| sum + cost) > settings.interval
}
