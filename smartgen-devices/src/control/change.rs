//! A change in a unit that is worth an event.

use core::fmt;

use crate::table::{Alarm, Value};

/// A change that a person would want to be told of. Measurements are not among these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Change {
    /// An alarm has come on.
    AlarmRaised(Alarm),
    /// An alarm has gone off.
    AlarmCleared(Alarm),
    /// The mode, the state or a breaker is different.
    Changed {
        /// `mode`, or the name of a point, such as `state` or `generator_on_load`.
        name: &'static str,
        /// What it was. A mode is a [`Value::State`], whose number means nothing.
        from: Value,
        /// What it is.
        to: Value,
    },
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AlarmRaised(alarm) => write!(f, "{alarm}"),
            Self::AlarmCleared(alarm) => write!(f, "cleared {alarm}"),
            Self::Changed { name, from, to } => write!(f, "{name}: {from} to {to}"),
        }
    }
}
