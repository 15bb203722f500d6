//! Watching for the effect of a command that has gone out. No I/O.

use core::fmt;

use super::access::Access;
use super::aim::{Aim, Pass};
use super::time::Time;
use crate::__private::Signs;
use crate::frame::{Reply, Request};
use crate::{ControlError, Error};

/// How a poll ended: with the state that showed the effect, or with `None` to go on waiting.
pub type Polled<T> = Result<Option<T>, ControlError<T>>;

pub struct Watch<A: Aim> {
    pass: Pass<A>,
    /// What the goal's test gives once the command has worked. A toggle from a state that is not
    /// known has none, and never shows.
    wanted: Option<bool>,
    /// The last poll is the one that begins at this time or later.
    until: Time,
    /// When the poll that is under way began.
    began: Option<Time>,
    /// The last plausible state.
    last: Option<A::Words>,
}

impl<A: Aim> Watch<A> {
    pub fn new(aim: A, access: Access, wanted: Option<bool>, until: Time) -> Self {
        Self {
            pass: Pass::new(aim, access),
            wanted,
            until,
            began: None,
            last: None,
        }
    }

    pub const fn access(&self) -> &Access {
        &self.pass.access
    }

    /// How long to leave before the next poll: the poll interval, or less near the timeout.
    pub fn pause(&self, now: Time) -> Time {
        Time::from(self.access().poll_interval).min(self.until - now)
    }

    /// Forgets a poll that is under way.
    pub fn restart(&mut self) {
        self.pass.restart();
        self.began = None;
    }

    /// The next request, which is made `now`, or `None` once the poll is complete.
    pub fn request(&mut self, now: Time) -> Option<Request> {
        self.began.get_or_insert(now);
        self.pass.request()
    }

    /// Says whether the poll is complete.
    pub fn accept(&mut self, reply: Result<Reply<'_>, Error>) -> Result<bool, Error> {
        self.pass.accept(reply)?;
        Ok(self.pass.request().is_none())
    }

    /// Ends a poll that is complete, or has failed. Only the last poll's failure ends the wait.
    pub fn conclude(&mut self, read: Result<(), Error>) -> Polled<A::State> {
        let is_last = self.began.is_some_and(|began| began >= self.until);
        self.restart();
        let signs = self.pass.signs();
        let state = || self.pass.state();
        match read.and(signs.is_plausible.then_some(()).ok_or(Error::Implausible)) {
            Ok(()) if signs.is_hopeless => Err(ControlError::NoEffect(state())),
            Ok(()) if self.is_met(signs) => Ok(Some(state())),
            Ok(()) if is_last && self.pass.aim.flips() => Err(ControlError::Unconfirmed(state())),
            Ok(()) if is_last => Err(ControlError::TimedOut(state())),
            Ok(()) => {
                self.last = Some(self.pass.keep());
                Ok(None)
            }
            Err(error) if is_last => Err(ControlError::Lost {
                error,
                last: self
                    .last
                    .as_ref()
                    .map(|words| self.pass.aim.state(words.as_ref(), &self.access().gaps)),
            }),
            Err(_) => Ok(None),
        }
    }

    /// Whether a state that someone else has read shows the effect.
    pub fn is_shown_by(&self, words: &[u16]) -> bool {
        self.is_met(self.pass.signs_of(words))
    }

    fn is_met(&self, signs: Signs) -> bool {
        signs.is_plausible && signs.is_settled && Some(signs.test) == self.wanted
    }
}

impl<A: Aim<Words: Copy>> Clone for Watch<A> {
    fn clone(&self) -> Self {
        Self {
            pass: self.pass.clone(),
            ..*self
        }
    }
}

impl<A: Aim> fmt::Debug for Watch<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch")
            .field("pass", &self.pass)
            .field("wanted", &self.wanted)
            .field("until", &self.until)
            .field("began", &self.began)
            .finish_non_exhaustive()
    }
}
