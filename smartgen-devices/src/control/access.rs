//! How one unit is addressed, whatever its model.

use core::time::Duration;

use crate::__private::{Cursor, Gaps, Route};
use crate::frame::{Request, RequestError};
use crate::table::Block;

/// A unit's address and its overrides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Access {
    pub unit: u8,
    pub on: u16,
    pub read_limit: Option<u16>,
    pub poll_interval: Duration,
    /// What it has been found to lack. A typed `Device` never has any.
    pub gaps: Gaps,
}

impl Access {
    pub const fn new(unit: u8, on: u16) -> Self {
        Self {
            unit,
            on,
            read_limit: None,
            // The HAT360's manual asks for this pause between reads.
            poll_interval: Duration::from_millis(500),
            gaps: Gaps::NONE,
        }
    }

    /// Every call refuses unit 0, the broadcast address.
    pub const fn check(&self) -> Result<(), RequestError> {
        match self.unit {
            0 => Err(RequestError::Broadcast),
            _ => Ok(()),
        }
    }

    /// A cursor at the start of `route`, for a unit that has been [checked](Self::check).
    pub fn cursor(&self, route: Route) -> Cursor {
        let mut cursor = Cursor::new(route, self.unit);
        if let Some(limit) = self.read_limit {
            cursor.set_limit(route, limit);
        }
        cursor
    }
}

/// Gives a request the options that a model needs. Each applies only to its own kind.
#[inline]
pub fn adapt(mut request: Request, blocks: &[Block], loose_acknowledgement: bool) -> Request {
    if !request.function().is_write() {
        let (space, start) = (request.function().space(), request.address());
        let mut holders = blocks
            .iter()
            .filter(|block| block.contains(space, start, request.count()));
        return if holders.any(|block| block.byte_wide) {
            request.with_byte_registers()
        } else {
            request
        };
    }
    if let Some(block) = blocks.first() {
        request = request.with_probe(block.space, block.first);
    }
    if loose_acknowledgement {
        request.with_loose_acknowledgement()
    } else {
        request
    }
}
