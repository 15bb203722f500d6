//! One snapshot or short read of a unit, an attempt at a time.

use super::Failure;
use crate::__private::Cursor;
use crate::Error;
use crate::control::time::Time;
use crate::frame::{Reply, Request};

#[derive(Debug, Clone, Copy)]
pub(super) struct Poll {
    cursor: Cursor,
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
    pub const fn new(cursor: Cursor, is_short: bool, now: Time) -> Self {
        Self {
            cursor,
            is_short,
            began: now,
            cost: Time::ZERO,
            has_answered: false,
            failures: 0,
        }
    }

    pub fn request(&self) -> Option<Request> {
        self.cursor.next_request()
    }

    pub const fn has_failed(&self) -> bool {
        self.failures > 0
    }

    /// Takes an attempt, and says whether the poll is complete. A unit that `may_be_dead` gets its
    /// retries only once it has given some data, since they would keep the others waiting.
    pub fn report(
        &mut self,
        reply: Result<Reply<'_>, Error>,
        words: &mut [u16],
        retries: u8,
        may_be_dead: bool,
    ) -> Result<bool, Failure> {
        let request = self.request();
        let accepted = reply.and_then(|reply| {
            self.cursor
                .accept(reply, words)
                .map_err(|_| Error::WrongLength)
        });
        let Err(error) = accepted else {
            (self.has_answered, self.failures) = (true, 0);
            return Ok(self.cursor.is_complete());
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
