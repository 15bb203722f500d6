//! One snapshot or short read of a unit, an attempt at a time.

use super::Failure;
use crate::__private::Gauge;
use crate::Error;
use crate::control::access::Access;
use crate::control::time::Time;
use crate::control::walk::Walk;
use crate::frame::{Reply, Request};

#[derive(Debug, Clone, Copy)]
pub(super) struct Poll {
    walk: Walk,
    /// It has been begun again, to see whether what it showed lasts.
    pub is_repeated: bool,
    pub is_short: bool,
    /// When its first request was made.
    pub began: Time,
    /// What it has taken of the line.
    pub cost: Time,
    has_answered: bool,
    /// How often the present request has failed.
    failures: u8,
}

impl Poll {
    pub const fn new(walk: Walk, is_short: bool, now: Time) -> Self {
        Self {
            walk,
            is_repeated: false,
            is_short,
            began: now,
            cost: Time::ZERO,
            has_answered: false,
            failures: 0,
        }
    }

    pub fn request(&self, gauge: &Gauge, access: &Access) -> Option<Request> {
        self.walk.request(gauge, access)
    }

    /// The same poll, from its first request.
    pub const fn repeated(self, walk: Walk) -> Self {
        Self {
            walk,
            is_repeated: true,
            ..self
        }
    }

    pub const fn has_failed(&self) -> bool {
        self.failures > 0
    }

    /// Takes an attempt, and says whether the poll is complete. A unit that `may_be_dead` gets its
    /// retries only once it has given some data, since they would keep the others waiting.
    pub fn report(
        &mut self,
        reply: Result<Reply<'_>, Error>,
        (gauge, access, words): (&Gauge, &mut Access, &mut [u16]),
        retries: u8,
        may_be_dead: bool,
    ) -> Result<bool, Failure> {
        let request = self.request(gauge, access);
        let Err(error) = self.walk.take(reply, gauge, access, words) else {
            (self.has_answered, self.failures) = (true, 0);
            return Ok(self.request(gauge, access).is_none());
        };
        let is_doubtful = (may_be_dead || self.is_short) && !self.has_answered;
        let retries = match error {
            _ if !error.is_worth_retrying() => 0,
            // A link that was found closed says nothing of the unit.
            Error::Disconnected(_) if is_doubtful => retries.min(1),
            _ if is_doubtful => 0,
            _ => retries,
        };
        if self.failures >= retries {
            let has_answered = self.has_answered;
            return Err(Failure {
                error,
                request,
                has_answered,
            });
        }
        self.failures += 1;
        Ok(false)
    }
}
