use core::cmp::Ordering;
use core::fmt;

use crate::value::pad;

/// How grave an alarm is. From the mildest, they compare as warning, fault, trip and shutdown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Severity {
    /// The unit carries on.
    Warning,
    /// A transfer switch has failed to do its job.
    Fault,
    /// The controller has stopped the engine.
    Shutdown,
    /// The controller has opened the breaker, and the set may run on.
    Trip,
}

impl Severity {
    pub(crate) const GRAVEST_FIRST: [Self; 4] =
        [Self::Shutdown, Self::Trip, Self::Fault, Self::Warning];

    /// The variants cannot be declared in this order, since stored data has their numbers.
    const fn rank(self) -> u8 {
        match self {
            Self::Warning => 0,
            Self::Fault => 1,
            Self::Trip => 2,
            Self::Shutdown => 3,
        }
    }
}

impl Ord for Severity {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Severity {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Fault => "fault",
            Self::Shutdown => "shutdown",
            Self::Trip => "trip",
        })
    }
}

/// An active alarm. It prints as `shutdown: Emergency stop`.
///
/// Its names are borrowed, so it deserializes only from text that is `'static`. Store the table
/// instead, and ask that for its [`alarms`](super::Table::alarms), or read it as the owned
/// `smartgen_devices::stored::Alarm`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Alarm {
    /// Its name for programs, such as `emergency_stop`, or `unspecified`.
    pub name: &'static str,
    /// Its name for people.
    pub label: &'static str,
    /// How grave it is.
    pub severity: Severity,
}

impl Alarm {
    pub(crate) const fn unspecified(severity: Severity) -> Self {
        Self {
            name: "unspecified",
            label: "Unspecified",
            severity,
        }
    }
}

impl fmt::Display for Alarm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pad(f, format_args!("{}: {}", self.severity, self.label))
    }
}
