//! A limit on how late a write may begin.

use core::time::Duration;

use crate::transaction::Config;
use crate::{Error, WriteError};

pub(super) struct SendBy {
    since: u32,
    limit: u32,
    is_missed: bool,
}

impl SendBy {
    pub fn new(now: u32, limit: Duration) -> Self {
        Self {
            since: now,
            limit: limit.min(Config::MAX_WAIT).as_micros() as u32,
            is_missed: false,
        }
    }

    /// Whether a frame may still begin.
    pub const fn allows(&mut self, now: u32) -> bool {
        self.is_missed |= now.wrapping_sub(self.since) > self.limit;
        !self.is_missed
    }

    pub const fn explain(&self, result: Result<(), WriteError>) -> Result<(), WriteError> {
        explain(result, self.is_missed)
    }
}

/// A write that the driver kept from the port is late. The state machine sees only a port that
/// took no bytes.
pub(super) const fn explain(
    result: Result<(), WriteError>,
    was_held_back: bool,
) -> Result<(), WriteError> {
    match result {
        Err(WriteError::NotSent(_)) if was_held_back => Err(WriteError::NotSent(Error::Late)),
        result => result,
    }
}
