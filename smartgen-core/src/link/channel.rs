//! What a link needs of a port or a connection, and of whatever opens them.

use std::boxed::Box;
use std::io;
use std::time::Duration;
use std::vec::Vec;

use super::{Cause, OpenError};

/// The most thrown-away bytes that one read keeps for an observer.
const MOST_DISCARDED: usize = 4096;

/// How frames are carried on a TCP connection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Framing {
    /// RTU frames, unchanged.
    Rtu,
    /// Modbus TCP: a header with a transaction id, and no CRC.
    ModbusTcp,
}

/// An open port or connection, which carries RTU frames. After an error it is dropped.
pub(super) trait Channel: Send + Sync {
    /// Reads what has arrived, waiting at most `wait`. 0 means nothing yet, and may come early.
    fn read(&mut self, buffer: &mut [u8], wait: Duration, notes: &mut Notes) -> io::Result<usize>;

    fn write(&mut self, bytes: &[u8], wait: Duration) -> io::Result<usize>;

    /// Throws away a message that has not ended, and says whether there was one. The rest of it
    /// would run into the next, so the channel is then replaced.
    fn drop_unfinished(&mut self, _notes: &mut Notes) -> bool {
        false
    }

    /// Makes sure that what has not been delivered never is, once the channel is dropped.
    fn abort(&mut self) {}
}

/// Where a link's channels come from.
pub(super) trait Source: Send + Sync {
    fn open(&mut self) -> Result<Box<dyn Channel>, OpenError>;

    /// How its connections carry frames, or `None` for a serial port.
    fn framing(&self) -> Option<Framing>;

    /// Whether a newer channel is waiting to take the place of the present one.
    fn has_newer(&mut self) -> bool {
        false
    }

    /// Looks for a cause of failure that does not show on the channel itself.
    fn examine(&self) -> Option<Cause> {
        None
    }
}

/// What a channel has seen besides frames.
#[derive(Default)]
pub(super) struct Notes {
    /// The bytes that the present read has thrown away.
    pub discarded: Vec<u8>,
    /// The last thing that went wrong since a reply came in time.
    pub cause: Option<Cause>,
}

impl Notes {
    pub fn discard(&mut self, bytes: impl IntoIterator<Item = u8>) {
        let room = MOST_DISCARDED.saturating_sub(self.discarded.len());
        self.discarded.extend(bytes.into_iter().take(room));
    }
}
