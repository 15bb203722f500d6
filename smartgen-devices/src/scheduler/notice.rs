//! What a scheduler tells its driver.

use crate::__private::Gaps;
use crate::control::change::Change;
use crate::control::profile::{Entry, Overview};
use crate::frame::Request;
use crate::{ControlError, Error, WriteError};

/// The name of a call. A later call has a greater one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub struct Ticket(pub(super) u64);

/// Where notices go. It must not call the scheduler.
pub type Tell<'a> = &'a mut dyn FnMut(Notice<'_>);

#[derive(Debug)]
pub enum Notice<'a> {
    /// A call has ended. Each is told once, unless it was withdrawn.
    Ended {
        ticket: Ticket,
        unit: u8,
        command: Option<Entry>,
        outcome: Outcome,
    },
    /// News of the unit at this address.
    News(u8, News),
    /// A unit's turn in a round has ended, with the words that it sent, plausible or not.
    Polled {
        unit: u8,
        round: u64,
        result: Result<&'a [u16], Failure>,
        /// What the words lack.
        gaps: Gaps,
    },
}

/// The state that showed the effect, if that was waited for and something was sent.
pub type Outcome = Result<Option<Overview>, Ending>;

/// Why a call was not seen to take effect.
#[derive(Debug)]
pub enum Ending {
    Control(ControlError<Overview>),
    /// It was acknowledged, and then this command went to the same unit before it showed.
    Superseded(Entry),
}

impl From<ControlError<Overview>> for Ending {
    fn from(error: ControlError<Overview>) -> Self {
        Self::Control(error)
    }
}

impl From<WriteError> for Ending {
    fn from(error: WriteError) -> Self {
        Self::Control(error.into())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum News {
    Online,
    Offline(Failure),
    Change(Change),
}

/// Why a unit has no values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Failure {
    pub error: Error,
    /// The request that failed.
    pub request: Option<Request>,
    /// Whether the unit had just answered another request.
    pub has_answered: bool,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            error,
            request: None,
            has_answered: false,
        }
    }
}
