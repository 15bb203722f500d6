//! Whether the driver has kept up.

use super::Time;

/// Tells waiting on a busy line from being held up, as a host is that sleeps.
#[derive(Debug, Clone, Copy)]
pub(super) struct Punctuality {
    pub limit: Time,
    /// If the driver is not back by then, it was held up.
    expected_by: Time,
    /// When the last hold-up ended.
    woke_at: Time,
}

impl Punctuality {
    pub const fn new(limit: Time) -> Self {
        Self {
            limit,
            expected_by: limit,
            woke_at: Time::ZERO,
        }
    }

    /// The driver is here.
    pub fn turn(&mut self, now: Time) {
        if now > self.expected_by {
            self.woke_at = now;
        }
        self.expected_by = now + self.limit;
    }

    /// The driver may stay away until then.
    pub fn idle(&mut self, until: Time) {
        self.expected_by = until + self.limit;
    }

    /// A call has come, so the driver should be here soon.
    pub fn call(&mut self, now: Time) {
        if now > self.expected_by {
            self.turn(now);
        }
        self.expected_by = self.expected_by.min(now + self.limit);
    }

    pub fn was_held_up_since(&self, time: Time) -> bool {
        time < self.woke_at
    }
}
