use core::fmt;

use crate::value::pad;

/// How grave an alarm is. The order is from the mildest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
}

impl Severity {
    pub(crate) const GRAVEST_FIRST: [Self; 3] = [Self::Shutdown, Self::Fault, Self::Warning];
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Fault => "fault",
            Self::Shutdown => "shutdown",
        })
    }
}

/// An active alarm. It prints as `shutdown: Emergency stop`.
///
/// Its names are borrowed, so it deserializes only from text that is `'static`. Store the table
/// instead, and ask that for its [`alarms`](super::Table::alarms).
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
