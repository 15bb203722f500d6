//! Tells waiting on a busy line from being held up, as a host is that sleeps.

use super::Time;

/// The driver counts as held up if it is a command's time limit later than it should be.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Punctuality {
    /// When the driver should be back.
    due: Time,
    /// When the last hold-up ended.
    woke_at: Time,
}

impl Punctuality {
    /// The driver is here.
    pub fn turn(&mut self, now: Time, limit: Time) {
        self.call(now, limit);
        self.due = now;
    }

    /// The driver may stay away until then.
    pub const fn idle(&mut self, until: Time) {
        self.due = until;
    }

    /// A call has come, so the driver should be here soon.
    pub fn call(&mut self, now: Time, limit: Time) {
        if now > self.due + limit {
            (self.woke_at, self.due) = (now, now);
        }
        self.due = self.due.min(now);
    }

    pub fn was_held_up_since(&self, time: Time) -> bool {
        time < self.woke_at
    }
}
