//! Reading the state that a toggle depends on, and deciding whether it may be sent. No I/O.
//!
//! A table can be several requests, and the unit can change between them. So the earlier requests
//! are made again after the last, and the facts that the toggle depends on must not have changed.

use super::access::Access;
use super::aim::{Aim, Pass};
use super::time::Time;
use crate::frame::{Reply, Request};
use crate::table::Mode;
use crate::{ControlError, Error, WriteError};

/// How often the state is read before it counts as unsteady.
const TRIES: u8 = 3;

/// How much longer the last read and the wait for the write may take than two reads do on this line.
const SLACK: Time = Time::millis(200);

/// What must not change between the reads.
type Facts = (bool, bool, Option<(Option<Mode>, bool)>);

/// How one read went.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub began: Time,
    pub ended: Time,
    /// Whether a write could follow it at once. After a retry it would wait for a guard.
    pub was_first_attempt: bool,
}

/// How the reads of one try went.
#[derive(Debug, Clone, Copy)]
struct Pace {
    last: Timing,
    /// The quickest, leaving out the first, which may not have had to wait for a gap.
    quickest: Option<Time>,
}

/// Leave to send one toggle, for a short while. The state may have changed by any later time.
#[derive(Debug, Clone, Copy)]
pub struct Leave {
    pub until: Time,
    /// What the goal's test gives once the toggle has worked.
    pub wanted: bool,
}

#[derive(Debug, Clone)]
pub struct Check<A: Aim> {
    pass: Pass<A>,
    /// What the first reading of this try showed.
    first: Option<Facts>,
    pace: Option<Pace>,
    tries: u8,
    /// The last request brought none of the state, so its time says nothing of a read's.
    was_search: bool,
}

impl<A: Aim> Check<A> {
    pub fn new(aim: A, access: Access) -> Self {
        Self {
            pass: Pass::new(aim, access),
            first: None,
            pace: None,
            tries: 1,
            was_search: false,
        }
    }

    pub fn request(&self) -> Option<Request> {
        self.pass.request()
    }

    pub fn accept(&mut self, reply: Result<Reply<'_>, Error>) -> Result<(), Error> {
        self.was_search = reply.is_err() || self.pass.is_searching();
        self.pass.accept(reply)
    }

    /// Takes the timing of the read whose reply was just accepted.
    pub fn time(&mut self, last: Timing) {
        if self.was_search {
            return;
        }
        let took = last.ended - last.began;
        let quickest = (self.pace).map(|pace| pace.quickest.map_or(took, |best| best.min(took)));
        self.pace = Some(Pace { last, quickest });
    }

    /// Once the state has been seen unchanged, gives until when it can be relied on. While this
    /// gives `None`, there is another request to make.
    pub fn conclude(&mut self, knows_echo: bool) -> Result<Option<Time>, Error> {
        if self.request().is_none() && self.first.is_none() {
            self.first = Some(self.facts());
            self.pass.look_again();
        }
        if self.request().is_some() {
            return Ok(None);
        }
        let is_unchanged = self.first.take() == Some(self.facts());
        // With echo unknown, the write would wait for a probe.
        let until = self.pace.take().and_then(Pace::until);
        if let Some(until) = until.filter(|_| is_unchanged && knows_echo) {
            return Ok(Some(until));
        }
        if self.tries == TRIES {
            return Err(if knows_echo {
                Error::Unsteady
            } else {
                Error::EchoUnknown
            });
        }
        self.tries += 1;
        self.pass.restart();
        Ok(None)
    }

    /// For a guarded command: whether the breaker must be toggled to end up as `close` says.
    pub fn is_needed(&self, close: bool) -> Result<bool, ControlError<A::State>> {
        let signs = self.pass.signs();
        if signs.is_plausible && signs.is_settled && signs.test == close {
            Ok(false)
        } else if !matches!(signs.guard, Some((Some(Mode::Manual), _))) {
            Err(ControlError::NotManual(self.pass.state()))
        } else if signs.is_plausible && !signs.is_settled {
            Err(ControlError::TransferRest(self.pass.state()))
        } else {
            Ok(true)
        }
    }

    /// A state that is not plausible allows no toggle.
    pub fn leave(&self, until: Time) -> Result<Leave, WriteError> {
        let signs = self.pass.signs();
        let wanted = !signs.test;
        (signs.is_plausible.then_some(Leave { until, wanted }))
            .ok_or(WriteError::NotSent(Error::Implausible))
    }

    fn facts(&self) -> Facts {
        let signs = self.pass.signs();
        (signs.is_plausible, signs.test, signs.guard)
    }
}

impl Pace {
    /// Until when the write may begin, unless it is too late already.
    fn until(self) -> Option<Time> {
        let Timing {
            began,
            ended,
            was_first_attempt,
        } = self.last;
        let until = began + self.quickest.unwrap_or(ended - began) * 2 + SLACK;
        (was_first_attempt && ended <= until).then_some(until)
    }
}
