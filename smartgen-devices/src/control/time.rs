//! Time for the code that has no clock of its own.

use core::ops::{Add, AddAssign, Mul, Sub};
use core::time::Duration;

/// A moment or a length of time, in microseconds. It saturates, so no sum can overflow.
///
/// A `Duration` would do, but its arithmetic is several times the code on a Cortex-M0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
#[doc(hidden)]
pub struct Time(pub u64);

impl Time {
    pub const ZERO: Self = Self(0);
    pub const NEVER: Self = Self(u64::MAX);

    pub const fn millis(millis: u32) -> Self {
        Self(millis as u64 * 1000)
    }

    pub const fn is_zero(self) -> bool {
        self.0 == 0
    }

    pub const fn quarter(self) -> Self {
        Self(self.0 / 4)
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<u32> for Time {
    type Output = Self;

    fn mul(self, times: u32) -> Self {
        Self(self.0.saturating_mul(times.into()))
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Self {
        Self(duration.as_secs()) * 1_000_000 + Self(duration.subsec_nanos().div_ceil(1000).into())
    }
}

impl From<Time> for Duration {
    fn from(time: Time) -> Self {
        Self::from_micros(time.0)
    }
}

/// Makes a time that does not wrap out of a port's clock, which does.
#[derive(Debug, Clone, Copy)]
pub struct Stopwatch {
    now: Time,
    /// What the port's clock read at `now`.
    reading: u32,
}

impl Stopwatch {
    pub const fn started_at(reading: u32) -> Self {
        Self {
            now: Time::ZERO,
            reading,
        }
    }

    /// The time at the last reading.
    pub const fn now(&self) -> Time {
        self.now
    }

    /// Takes a reading, which must come within 71 minutes of the last.
    pub fn read(&mut self, reading: u32) -> Time {
        self.skip(Time(reading.wrapping_sub(self.reading).into()), reading)
    }

    /// Takes a reading after `passed`, which was measured in some other way.
    pub fn skip(&mut self, passed: Time, reading: u32) -> Time {
        (self.now, self.reading) = (self.now + passed, reading);
        self.now
    }
}
