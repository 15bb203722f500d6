//! What a site tells its program.

use core::fmt;

use crate::__private::CommandKind;
use crate::control::change::Change;
use crate::control::profile::Overview;
use crate::scheduler::{Ending, News, Notice};
use crate::{ControlError, Error, Explains};

/// News of one unit. It prints as `unit 1: shutdown: Emergency stop`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Event {
    /// The unit's address.
    pub unit: u8,
    /// What happened.
    pub kind: EventKind,
}

/// What happened to a unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum EventKind {
    /// It answers, for the first time or again. Each alarm that is on is raised after this.
    Online,
    /// It has stopped answering, never has, or has been blank for three polls.
    Offline(Error),
    /// An alarm, its mode, its state or a breaker has changed.
    Change(Change),
    /// The command of this name has ended.
    Ended(&'static str, Result<Done, CommandError>),
}

/// How a command ended well.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Done {
    /// Its effect has shown.
    TookEffect,
    /// A guarded command found its breaker there already, and sent nothing.
    Already,
    /// It was acknowledged, and has no effect that can be read.
    Acknowledged,
}

/// Why a command was not seen to take effect.
#[derive(Debug, Clone, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum CommandError {
    /// Nothing was written.
    #[error("nothing was written: the site has no unit of that model at that address")]
    NoSuchUnit,
    /// As for a [`Device`](crate::Device). A command that could not go out in time, found its
    /// unit's queue full or gave way to a Stop is [`Error::Late`], and was not sent.
    #[error(transparent)]
    Control(ControlError<LastState>),
    /// The command was acknowledged, and then this one went to the same unit before it showed.
    #[error("the command was acknowledged, and `{0}` was sent before it took effect")]
    Superseded(&'static str),
}

/// The state that a command's wait read last. It gives the alarms in the error's message.
#[derive(Debug, Clone)]
pub struct LastState(Overview);

impl Explains for LastState {
    fn could_be_true(&self) -> bool {
        self.0.could_be_true()
    }

    fn is_locked(&self) -> bool {
        self.0.is_locked()
    }

    fn lock_label(&self) -> Option<&'static str> {
        self.0.lock_label()
    }

    fn write_alarms(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write_alarms(f)
    }
}

impl Event {
    pub(super) fn of(notice: Notice<'_>) -> Option<Self> {
        let (unit, kind) = match notice {
            Notice::News(unit, News::Online) => (unit, EventKind::Online),
            Notice::News(unit, News::Offline(failure)) => (unit, EventKind::Offline(failure.error)),
            Notice::News(unit, News::Change(change)) => (unit, EventKind::Change(change)),
            Notice::Polled { .. } => return None,
            Notice::Ended {
                unit,
                command,
                outcome,
                ..
            } => {
                let command = command?;
                let result = match outcome {
                    Ok(Some(_)) => Ok(Done::TookEffect),
                    Ok(None) if command.kind == CommandKind::Unobservable => Ok(Done::Acknowledged),
                    Ok(None) => Ok(Done::Already),
                    Err(Ending::Control(error)) => Err(CommandError::Control(error.map(LastState))),
                    Err(Ending::Superseded(by)) => Err(CommandError::Superseded(by.listed().name)),
                };
                (unit, EventKind::Ended(command.listed().name, result))
            }
        };
        Some(Self { unit, kind })
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unit {}: ", self.unit)?;
        match &self.kind {
            EventKind::Online => f.write_str("online"),
            EventKind::Offline(error) => write!(f, "offline: {error}"),
            EventKind::Change(change) => change.fmt(f),
            EventKind::Ended(name, Ok(Done::Acknowledged)) => write!(f, "{name}: acknowledged"),
            EventKind::Ended(name, Ok(_)) => write!(f, "{name}: done"),
            EventKind::Ended(name, Err(error)) => write!(f, "{name}: {error}"),
        }
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Event {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "unit {=u8}: {}", self.unit, self.kind);
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for EventKind {
    fn format(&self, f: defmt::Formatter<'_>) {
        match self {
            Self::Online => defmt::write!(f, "online"),
            Self::Offline(error) => defmt::write!(f, "offline: {}", error),
            Self::Change(change) => change.format(f),
            Self::Ended(name, Ok(done)) => defmt::write!(f, "{=str}: {}", name, done),
            Self::Ended(name, Err(error)) => defmt::write!(f, "{=str}: {}", name, error),
        }
    }
}

/// Its lock, if that is on, and its alarms.
#[cfg(feature = "defmt")]
impl defmt::Format for LastState {
    fn format(&self, f: defmt::Formatter<'_>) {
        let mut say = |label: &str| defmt::write!(f, "{=str}. ", label);
        self.lock_label().into_iter().for_each(&mut say);
        self.0.alarms(&mut |alarm| say(alarm.label));
    }
}
