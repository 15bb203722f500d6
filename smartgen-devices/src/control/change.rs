//! A change in a unit that is worth an event.

use core::fmt;

use crate::table::{Alarm, Value};

/// A change that a person would want to be told of. Measurements are not among these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Change {
    /// An alarm has come on.
    AlarmRaised(Alarm),
    /// An alarm has gone off.
    AlarmCleared(Alarm),
    /// The mode, the state, a breaker or a supply is different.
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

/// As it displays.
#[cfg(feature = "defmt")]
impl defmt::Format for Change {
    fn format(&self, f: defmt::Formatter<'_>) {
        struct Plain(Value);

        impl defmt::Format for Plain {
            fn format(&self, f: defmt::Formatter<'_>) {
                match self.0 {
                    Value::Flag(true) => defmt::write!(f, "on"),
                    Value::Flag(false) => defmt::write!(f, "off"),
                    Value::State {
                        name: Some(name), ..
                    } => defmt::write!(f, "{=str}", name),
                    value => defmt::write!(f, "{}", value),
                }
            }
        }

        match *self {
            Self::AlarmRaised(alarm) => defmt::write!(f, "{}: {=str}", alarm.severity, alarm.label),
            Self::AlarmCleared(alarm) => {
                defmt::write!(f, "cleared {}: {=str}", alarm.severity, alarm.label)
            }
            Self::Changed { name, from, to } => {
                defmt::write!(f, "{=str}: {} to {}", name, Plain(from), Plain(to))
            }
        }
    }
}
