//! A table's lists of alarms, built at compile time.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use super::same_text;
use crate::table::{Alarm, Severity};

/// A flag that speaks for the whole unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Summary {
    /// Some alarm of this severity is on.
    Common(Severity),
    /// Some alarm is on.
    AnyAlarm,
    /// A word of alarms of this severity has a bit on that has no name.
    Unnamed(Severity),
}

impl Summary {
    /// Which `unspecified` alarm it can give.
    pub const fn bit(self) -> u16 {
        match self {
            Self::AnyAlarm => 1,
            Self::Common(severity) => 2 << severity as u8,
            Self::Unnamed(severity) => 0x100 << severity as u8,
        }
    }
}

/// The [`bit`](Summary::bit) of every [`Summary::Unnamed`].
pub const UNNAMED: u16 = 0xFF00;

/// An alarm of this name for each of the `N` severities that has unnamed bits among `summaries`.
pub const fn unnamed_alarms<const N: usize>(
    summaries: u16,
    name: &'static str,
    label: &'static str,
) -> [Alarm; N] {
    let (mut alarms, mut len) = ([NO_ALARM; N], 0);
    let mut severities = Severity::GRAVEST_FIRST.as_slice();
    while let [severity, milder @ ..] = severities {
        if summaries & Summary::Unnamed(*severity).bit() != 0 {
            alarms[len] = alarm(name, label, *severity);
            len += 1;
        }
        severities = milder;
    }
    alarms
}

pub const NO_ALARM: Alarm = alarm("", "", Severity::Warning);

/// How many of a table's alarms can be `unspecified`.
pub const UNSPECIFIED: usize = Severity::GRAVEST_FIRST.len();

pub const fn alarm(name: &'static str, label: &'static str, severity: Severity) -> Alarm {
    Alarm {
        name,
        label,
        severity,
    }
}

/// Up to `N` alarms, no two of them equal.
pub struct AllAlarms<const N: usize> {
    alarms: [Alarm; N],
    len: usize,
}

impl<const N: usize> AllAlarms<N> {
    /// See `Layout::ALL_ALARMS`.
    pub const fn new(declared: &[Alarm], summaries: u16) -> Self {
        let mut all = Self {
            alarms: [NO_ALARM; N],
            len: 0,
        };
        let mut severities = Severity::GRAVEST_FIRST.as_slice();
        while let [severity, milder @ ..] = severities {
            let mut rest = declared;
            while let [alarm, later @ ..] = rest {
                if alarm.severity as u8 == *severity as u8 {
                    all.insert(*alarm);
                }
                rest = later;
            }
            if summaries & (Summary::Common(*severity).bit() | Summary::Unnamed(*severity).bit())
                != 0
            {
                all.insert(Alarm::unspecified(*severity));
            }
            severities = milder;
        }
        if summaries & Summary::AnyAlarm.bit() != 0 {
            all.insert(Alarm::unspecified(Severity::Warning));
        }
        all
    }

    const fn insert(&mut self, alarm: Alarm) {
        let mut rest = self.as_slice();
        while let [known, later @ ..] = rest {
            if known.severity as u8 == alarm.severity as u8
                && same_text(known.name, alarm.name)
                && same_text(known.label, alarm.label)
            {
                return;
            }
            rest = later;
        }
        self.alarms[self.len] = alarm;
        self.len += 1;
    }

    pub const fn as_slice(&self) -> &[Alarm] {
        self.alarms.split_at(self.len).0
    }
}
