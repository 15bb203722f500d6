//! Which unit is polled next: rounds of snapshots, short reads between them, and dead units' rest.

use super::poll::Poll;
use super::{Failure, Notice, Settings, Tell, Unit};
use crate::__private::Part;
use crate::Error;
use crate::control::time::Time;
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

#[derive(Debug, Clone, Copy)]
enum Health {
    Unknown,
    Alive {
        /// What its last snapshot took of the line.
        cost: Time,
        /// When its alarms were last read.
        seen_at: Time,
    },
    Dead {
        /// The back-off, in costs of a try.
        costs: u32,
        due: Time,
    },
}

/// A unit's place in the rounds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    health: Health,
    /// It has had its turn in this round.
    is_done: bool,
    /// A short read has shown a change, or has failed.
    is_urgent: bool,
}

impl Place {
    pub const NEW: Self = Self {
        health: Health::Unknown,
        is_done: false,
        is_urgent: false,
    };

    /// When it is to be tried again, if it is dead.
    const fn due(&self) -> Option<Time> {
        match self.health {
            Health::Dead { due, .. } => Some(due),
            _ => None,
        }
    }
}

/// How long the poll of the unit at this place in the list, and at this address, would wait.
type Wait<'a> = &'a mut dyn FnMut(usize, u8) -> Time;

#[derive(Debug, Clone, Default)]
pub(super) struct Rounds {
    round: u64,
    began: Time,
    /// No dead unit is tried before this.
    dead_rest_until: Time,
    /// How much of the line short reads may take before the next snapshot.
    short_time: Time,
    /// The poll that [`next`](Self::next) has offered is a short read.
    is_next_short: bool,
    /// A unit has just died, and the rest of its cable may have gone with it.
    is_failing: bool,
}

impl Rounds {
    /// The unit to poll now, or else when to look again. A guarded unit is passed over, and keeps
    /// its turn.
    pub fn next<W: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        units: &mut [Unit<W>],
        now: Time,
        wait: Wait<'_>,
        settings: &Settings,
        tell: Tell<'_>,
    ) -> Result<usize, Time> {
        let mut until = Time::NEVER;
        let mut is_free = |index, unit: &Unit<W>| {
            let wait = wait(index, unit.address());
            if !wait.is_zero() {
                until = until.min(now + wait);
            }
            wait.is_zero()
        };
        let mut first = |is_wanted: fn(&Unit<W>) -> bool| {
            (0..units.len()).find(|&index| {
                units
                    .get(index)
                    .is_some_and(|unit| is_wanted(unit) && is_free(index, unit))
            })
        };
        self.is_next_short = false;
        if let Some(index) =
            first(|unit| unit.poll.is_some()).or_else(|| first(|unit| unit.place.is_urgent))
        {
            return Ok(index);
        }
        if let Some(index) = self.next_short(units, now, &mut is_free) {
            self.is_next_short = true;
            return Ok(index);
        }

        let are_all_dead = units.iter().all(|unit| unit.place.due().is_some());
        let interval = settings.interval.max(if are_all_dead {
            SHORTEST_DEAD_ROUND
        } else {
            Time::ZERO
        });
        loop {
            if let Some(index) = self.next_in_round(units, now, are_all_dead, &mut is_free, tell) {
                return Ok(index);
            }
            // What is left of this round is guarded. The next need not wait for that.
            let due = self.began + interval;
            let mut done = units
                .iter()
                .enumerate()
                .filter(|(_, unit)| unit.place.is_done);
            let would_poll = done.any(|(index, unit)| {
                (are_all_dead || unit.place.due().is_none()) && (now < due || is_free(index, unit))
            });
            if !would_poll || now < due {
                return Err(if would_poll { until.min(due) } else { until });
            }
            self.begin_round(units, due, now, interval);
        }
    }

    /// The next request of the poll that [`next`](Self::next) has offered.
    pub fn request<W: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        units: &mut [Unit<W>],
        index: usize,
        now: Time,
        settings: &Settings,
        tell: Tell<'_>,
    ) -> Option<Request> {
        let (unit, is_short) = (units.get_mut(index)?, self.is_next_short);
        let poll = unit.poll.get_or_insert_with(|| {
            let route = unit.profile.snapshot.route;
            let mut cursor = unit.access.cursor(route);
            cursor.set_part(
                route,
                if is_short {
                    Part::Reads(unit.profile.short_plan)
                } else {
                    unit.part
                },
            );
            Poll::new(cursor, is_short, now)
        });
        let request = poll.request();
        if request.is_none() {
            // The model has nothing to read.
            let failure = Error::Request(RequestError::Count).into();
            self.finish(
                units,
                index,
                Err(failure),
                (now, Time::ZERO),
                settings,
                tell,
            );
        }
        request
    }

    /// Takes an attempt of a poll, which took `cost` of the line.
    pub fn report<W: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        units: &mut [Unit<W>],
        index: usize,
        reply: Result<Reply<'_>, Error>,
        cost: Time,
        settings: &Settings,
        tell: Tell<'_>,
    ) {
        let has_others = units.len() > 1;
        let Some((unit, mut poll)) = units
            .get_mut(index)
            .and_then(|unit| unit.poll.take().map(|poll| (unit, poll)))
        else {
            return;
        };
        let may_be_dead = has_others && (self.is_failing || unit.place.due().is_some());
        poll.cost += cost;
        match poll.report(reply, unit.record.reading(), settings.retries, may_be_dead) {
            Ok(false) => unit.poll = Some(poll),
            result if poll.is_short => {
                self.short_time = self.short_time - poll.cost;
                unit.place.is_urgent = result.is_err() || unit.record.is_outdated();
                if let Health::Alive { seen_at, .. } = &mut unit.place.health {
                    *seen_at = poll.began;
                }
            }
            result => self.finish(
                units,
                index,
                result.map(drop),
                (poll.began, poll.cost),
                settings,
                tell,
            ),
        }
    }

    /// A unit that was thought alive has been silent to other work, as if to a poll.
    pub fn fail<W: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        units: &mut [Unit<W>],
        index: usize,
        error: Error,
        (began, cost): (Time, Time),
        settings: &Settings,
        tell: Tell<'_>,
    ) {
        if units
            .get(index)
            .is_some_and(|unit| unit.place.due().is_none())
        {
            self.finish(
                units,
                index,
                Err(error.into()),
                (began, cost),
                settings,
                tell,
            );
        }
    }

    /// Ends a snapshot that began at `began`, and took `cost` of the line.
    fn finish<W: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        units: &mut [Unit<W>],
        index: usize,
        result: Result<(), Failure>,
        (began, cost): (Time, Time),
        settings: &Settings,
        tell: Tell<'_>,
    ) {
        let Some(unit) = units.get_mut(index) else {
            return;
        };
        let address = unit.address();
        let mut tell_news = |news| tell(Notice::News(address, news));
        match result {
            Ok(()) => unit.record.read(began, &mut tell_news),
            Err(failure) => unit.record.failed(failure, &mut tell_news),
        }
        tell(Notice::Polled {
            unit: address,
            round: self.round,
            result: result.map(|()| &*unit.record.reading()),
        });
        unit.poll = None;
        self.set_health(&mut unit.place, result.is_ok(), began, cost, settings);

        // A unit that is brought forward keeps its turn, or its next snapshot could be two rounds
        // off.
        let was_urgent = core::mem::take(&mut unit.place.is_urgent);
        unit.place.is_done |= !was_urgent;
        // Short reads would only delay the news that the rest of the cable has gone.
        self.short_time =
            if self.is_failing || !settings.short_reads || !is_crowded(units, settings) {
                Time::ZERO
            } else if was_urgent {
                // A snapshot that was brought forward earns no short reads. Otherwise units that keep
                // changing would starve the others.
                self.short_time - cost
            } else {
                cost
            };
    }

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

    /// The unit whose alarms are the oldest, if short reads have time left.
    fn next_short<W: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        units: &[Unit<W>],
        now: Time,
        is_free: &mut impl FnMut(usize, &Unit<W>) -> bool,
    ) -> Option<usize> {
        if self.short_time.is_zero() {
            return None;
        }
        let stale = units
            .iter()
            .enumerate()
            .filter_map(|(index, unit)| match unit.place.health {
                Health::Alive { seen_at, .. }
                    if seen_at + FRESH <= now && !unit.profile.short_plan.is_empty() =>
                {
                    is_free(index, unit).then_some((seen_at, index))
                }
                _ => None,
            });
        let oldest = stale.min();
        if oldest.is_none() {
            self.short_time = Time::ZERO;
        }
        oldest.map(|(_, index)| index)
    }

    /// The first unit that can have its turn. That of a dead unit which is resting passes.
    fn next_in_round<W: AsRef<[u16]> + AsMut<[u16]>>(
        &self,
        units: &mut [Unit<W>],
        now: Time,
        are_all_dead: bool,
        is_free: &mut impl FnMut(usize, &Unit<W>) -> bool,
        tell: Tell<'_>,
    ) -> Option<usize> {
        for index in 0..units.len() {
            let unit = units.get(index)?;
            if unit.place.is_done || unit.poll.is_some() {
                continue;
            }
            if are_all_dead || unit.place.due().is_none() {
                if is_free(index, unit) {
                    return Some(index);
                }
            } else if self.dead_unit_to_try(units, now, is_free) == Some(index) {
                return Some(index);
            } else {
                let unit = units.get_mut(index)?;
                unit.place.is_done = true;
                if let Some(Err(failure)) = unit.latest() {
                    tell(Notice::Polled {
                        unit: unit.address(),
                        round: self.round,
                        result: Err(failure),
                    });
                }
            }
        }
        None
    }

    /// The one that is longest overdue, or the first dead one in the list would take every turn.
    fn dead_unit_to_try<W>(
        &self,
        units: &[Unit<W>],
        now: Time,
        is_free: &mut impl FnMut(usize, &Unit<W>) -> bool,
    ) -> Option<usize> {
        let overdue = units.iter().enumerate().filter_map(|(index, unit)| {
            let due = unit
                .place
                .due()
                .filter(|&due| now >= due.max(self.dead_rest_until))?;
            is_free(index, unit).then_some((due, index))
        });
        overdue.min().map(|(_, index)| index)
    }

    fn begin_round<W>(&mut self, units: &mut [Unit<W>], due: Time, now: Time, interval: Time) {
        self.round += 1;
        // A small delay does not shift the rounds, and a round that ran late is not made up for.
        self.began = if (now - due) * 8 < interval { due } else { now };
        self.is_failing = false;
        units.iter_mut().for_each(|unit| unit.place.is_done = false);
    }
}

/// Whether the live units' snapshots take longer than the interval.
fn is_crowded<W>(units: &[Unit<W>], settings: &Settings) -> bool {
    let costs = units.iter().map(|unit| match unit.place.health {
        Health::Alive { cost, .. } => cost,
        _ => Time::ZERO,
    });
    costs.fold(Time::ZERO, |sum, cost| sum + cost) > settings.interval
}
