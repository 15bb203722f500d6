//! Why a command was not seen to take effect.

use core::fmt;

use crate::{Error, Table, WriteError};

/// Why a command was not seen to take effect. `T` is the table that was polled, and its
/// [`alarms`](Table::alarms) are part of the message, as is a lock that is on.
///
/// With the overview of an HGM6100Z or an HGM6100CAN, it is over the 128 bytes of clippy's
/// `result_large_err`. Box it, or put `large-error-threshold = 176` in your `clippy.toml`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ControlError<T: Explains> {
    /// The command was not acknowledged, or the read that had to come before it failed.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The command has no effect that can be read. Nothing was written.
    #[error("nothing was written: this command has no effect to wait for")]
    Unobservable,
    /// A breaker helper found the controller in another mode than manual. Nothing was written.
    #[error("nothing was written: the controller is not in manual mode{}", if .0.could_be_true() { "" } else { "; its state is blank or impossible" })]
    NotManual(T),
    /// A breaker helper found a transfer under way. Nothing was written.
    #[error("nothing was written: a transfer rest is under way")]
    TransferRest(T),
    /// The command was acknowledged, and this last state does not show its effect yet. **It still
    /// may**: a set that is cranking will go on to run.
    #[error("the command was acknowledged and has not taken effect in time, though it still may{}", Causes(.0))]
    TimedOut(T),
    /// The command was acknowledged, and this last state shows that it failed, as when a starting
    /// set trips.
    #[error("the command was acknowledged and did not take effect{}", Causes(.0))]
    NoEffect(T),
    /// A toggle was acknowledged, and this last state does not show it. The coils can lag, so the
    /// outcome is unknown: another toggle might undo it.
    #[error("the toggle was acknowledged and has not shown, so its outcome is unknown{}", Causes(.0))]
    Unconfirmed(T),
    /// The command was acknowledged, and then the controller could not be read, or sent a state
    /// that is not [plausible](Table::is_plausible). The outcome is unknown.
    #[error("the command was acknowledged, but its outcome is unknown: {error}")]
    Lost {
        /// Why the last poll failed.
        error: Error,
        /// The last plausible state that was read after the command, if any was.
        last: Option<T>,
    },
}

impl<T: Explains> ControlError<T> {
    /// The last state that was read.
    pub const fn state(&self) -> Option<&T> {
        match self {
            Self::Write(_) | Self::Unobservable => None,
            Self::NotManual(state)
            | Self::TransferRest(state)
            | Self::TimedOut(state)
            | Self::NoEffect(state)
            | Self::Unconfirmed(state) => Some(state),
            Self::Lost { last, .. } => last.as_ref(),
        }
    }

    pub(crate) fn map<U: Explains>(self, wrap: impl FnOnce(T) -> U) -> ControlError<U> {
        match self {
            Self::Write(error) => ControlError::Write(error),
            Self::Unobservable => ControlError::Unobservable,
            Self::NotManual(state) => ControlError::NotManual(wrap(state)),
            Self::TransferRest(state) => ControlError::TransferRest(wrap(state)),
            Self::TimedOut(state) => ControlError::TimedOut(wrap(state)),
            Self::NoEffect(state) => ControlError::NoEffect(wrap(state)),
            Self::Unconfirmed(state) => ControlError::Unconfirmed(wrap(state)),
            Self::Lost { error, last } => ControlError::Lost {
                error,
                last: last.map(wrap),
            },
        }
    }

    /// Whether a write went out, and nobody knows what it did.
    pub const fn is_outcome_unknown(&self) -> bool {
        matches!(
            self,
            Self::Write(WriteError::Unknown(_)) | Self::Unconfirmed(_) | Self::Lost { .. }
        )
    }
}

/// What in a state may explain why a command did nothing.
struct Causes<'a, T>(&'a T);

impl<T: Explains> fmt::Display for Causes<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(label) = self.0.lock_label() {
            // The label goes within a sentence, where only a name such as "S1" keeps its capital.
            let mut letters = label.chars();
            let first = letters.next().unwrap_or_default();
            let rest = letters.as_str();
            let is_word = rest.starts_with(|second: char| second.is_ascii_lowercase());
            let first = if is_word {
                first.to_ascii_lowercase()
            } else {
                first
            };
            write!(f, "; {first}{rest} is on, which may block commands")?;
        }
        self.0.write_alarms(f)
    }
}

/// What a [`ControlError`] can carry: any [`Table`], or an [`AnyOverview`](crate::any::AnyOverview).
///
/// You need not implement it, and its methods are internal.
pub trait Explains {
    #[doc(hidden)]
    fn could_be_true(&self) -> bool;
    #[doc(hidden)]
    fn is_locked(&self) -> bool;
    #[doc(hidden)]
    fn lock_label(&self) -> Option<&'static str> {
        self.is_locked().then_some("Remote lock")
    }
    #[doc(hidden)]
    fn write_alarms(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<T: Table> Explains for T {
    fn could_be_true(&self) -> bool {
        self.is_plausible()
    }

    fn is_locked(&self) -> bool {
        self.lock_shown().is_some()
    }

    fn lock_label(&self) -> Option<&'static str> {
        self.lock_shown()
    }

    fn write_alarms(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.alarms().try_for_each(|alarm| write!(f, "; {alarm}"))
    }
}
