//! How a site's calls fail.

use core::fmt;

use crate::any::{AnyCommand, AnyOverview, Description, NoSuchCommand};
use crate::frame::Request;
use crate::link::{Cause, Fault, Transport};
use crate::scheduler::{Ending, Failure};
use crate::{Bus, ControlError, Error, WriteError};

/// The site's thread has ended, as it does if something on it panics.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the site has stopped")]
#[non_exhaustive]
pub struct Stopped;

/// Why a unit could not be read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outage {
    /// What the bus saw.
    pub error: Error,
    /// The request that failed.
    pub request: Option<Request>,
    /// Whether the unit had just answered another request, which proves the wiring and settings.
    pub has_answered: bool,
    /// What the link saw, if that is more.
    pub fault: Option<Fault>,
}

impl Outage {
    /// What is known of a call on `bus` that has just ended in `error`. It leaves `has_answered`
    /// false.
    pub fn of(bus: &Bus<impl Transport>, error: Error) -> Self {
        let failure = Failure {
            request: bus.last_request(),
            ..error.into()
        };
        Self::new(failure, || bus.port().fault())
    }

    /// The link is asked only if the unit has not answered.
    pub(super) fn new(failure: Failure, fault: impl FnOnce() -> Option<Fault>) -> Self {
        let Failure {
            error,
            request,
            has_answered,
        } = failure;
        let is_answer = matches!(
            error,
            Error::Exception(_) | Error::Implausible | Error::Unsteady
        );
        let fault = if is_answer { None } else { fault() };
        Self {
            error,
            request,
            has_answered,
            fault,
        }
    }
}

impl From<Error> for Outage {
    fn from(error: Error) -> Self {
        Self::new(error.into(), || None)
    }
}

/// The best account that there is, after the request that failed if others did not.
impl fmt::Display for Outage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(request) = self.request.filter(|_| self.has_answered) {
            write!(f, "{request} failed: ")?;
        }
        match self.fault.as_ref().map(|fault| (fault, &fault.cause)) {
            // `NeedsGap` is only a guess, so the error stands.
            None | Some((_, Cause::NeedsGap)) => self.error.fmt(f),
            Some((fault, Cause::Open(_))) => write!(f, "the link is disconnected: {fault}"),
            Some((_, cause)) => cause.fmt(f),
        }
    }
}

impl core::error::Error for Outage {}

/// Why a unit has no current snapshot.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Unavailable {
    /// The site has no unit at this address.
    #[error("the site has no unit {0}")]
    NoSuchUnit(u8),
    /// Its first poll has not ended.
    #[error("the unit has not been read yet")]
    NotYet,
    /// Its last poll failed, or gave a state that is not plausible.
    #[error(transparent)]
    Failed(Outage),
    /// Nothing polls it any more.
    #[error(transparent)]
    Stopped(Stopped),
}

/// Why a command through a site was not seen to take effect.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CommandError {
    /// Nothing was written.
    #[error("nothing was written: the site has no unit {0}")]
    NoSuchUnit(u8),
    /// Nothing was written.
    #[error("nothing was written: {0}")]
    NoSuchCommand(#[from] NoSuchCommand),
    /// An earlier toggle has not shown yet, and another might undo it. Nothing was written.
    #[error("nothing was written: an earlier toggle on this unit is not confirmed yet")]
    ToggleUnconfirmed,
    /// As for a [`Device`](crate::Device). A command that could not go out in time, found its
    /// unit's queue full or gave way to a Stop is [`Error::Late`], and was not sent.
    #[error(transparent)]
    Control(#[from] ControlError<AnyOverview>),
    /// The command was acknowledged, and then this one went to the same unit before it showed.
    #[error("the command was acknowledged, and `{0}` was sent before it took effect")]
    Superseded(AnyCommand),
    /// The site's thread has ended.
    #[error("the site has stopped, {}", if *.was_sent { "and the command's outcome is unknown" } else { "so nothing was written" })]
    Stopped {
        /// Whether the command may have gone out first.
        was_sent: bool,
    },
}

impl CommandError {
    pub(super) fn new(model: Description, ending: Ending) -> Self {
        match ending {
            Ending::Control(ControlError::Write(WriteError::NotSent(Error::ToggleUnconfirmed))) => {
                Self::ToggleUnconfirmed
            }
            Ending::Control(error) => Self::Control(AnyOverview::within(model, error)),
            Ending::Superseded(entry) => Self::Superseded(AnyCommand::new(model, entry)),
        }
    }

    /// Whether a write went out, and nobody knows what it did.
    #[must_use]
    pub const fn is_outcome_unknown(&self) -> bool {
        match self {
            Self::Control(error) => error.is_outcome_unknown(),
            Self::Superseded(_) => true,
            Self::Stopped { was_sent } => *was_sent,
            Self::NoSuchUnit(_) | Self::NoSuchCommand(_) | Self::ToggleUnconfirmed => false,
        }
    }
}
