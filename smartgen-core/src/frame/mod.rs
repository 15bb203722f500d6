//! Frames of functions 01 to 06 and of exceptions, in both directions.
//!
//! An RTU frame is a unit address, a PDU and a CRC. A master uses [`Request::encode`] and
//! [`Request::parse_reply`]; a server uses [`Request::parse`] and [`Frame`]. A frame is checked
//! once, and its views cannot fail after that.

#[cfg(feature = "arbitrary")]
mod arbitrary;
mod exception;
mod function;
mod owned;
mod reply;
mod request;

pub use exception::Exception;
pub use function::{Function, Space};
pub use owned::Frame;
pub use reply::{Coils, Registers, Reply};
pub use request::{Request, RequestError};

use crate::crc;

/// The length of the longest RTU frame.
pub const MAX_LEN: usize = 256;

/// The length of every request, and of a write's acknowledgement.
pub const REQUEST_LEN: usize = 8;

/// The value with which Modbus turns a coil on. 0 turns it off.
pub const COIL_ON: u16 = 0xFF00;

/// The length of an exception, and of a read's reply less its data.
pub(crate) const OVERHEAD: usize = 5;

/// The bit of the function code that marks an exception.
pub(crate) const EXCEPTION_BIT: u8 = 0x80;

/// The most data bytes in a reply.
const MAX_DATA: u8 = 250;

/// Why bytes are not the frame that was looked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FrameError {
    /// The frame has too few or too many bytes.
    #[error("wrong length")]
    Length,
    /// The CRC does not match.
    #[error("bad CRC")]
    Crc,
    /// The reply is from this other unit.
    #[error("the reply is from unit {0}")]
    Unit(u8),
    /// The function code is not supported, or is not the request's.
    #[error("unexpected function {0:02X}")]
    Function(u8),
    /// The acknowledgement carries another address or value.
    #[error("the acknowledgement differs from the request")]
    Acknowledgement,
    /// The frame is well formed, and what it asks for is not valid.
    #[error(transparent)]
    Request(#[from] RequestError),
}

/// Checks the length and CRC of an RTU frame of any function, and gives its unit and PDU.
///
/// # Errors
///
/// [`FrameError::Length`] or [`FrameError::Crc`].
#[inline(always)] // In firmware, packing and unpacking the result takes more than the checks.
pub fn split(frame: &[u8]) -> Result<(u8, &[u8]), FrameError> {
    let [unit, pdu @ .., _, _] = frame else {
        return Err(FrameError::Length);
    };
    if pdu.is_empty() || frame.len() > MAX_LEN {
        return Err(FrameError::Length);
    }
    if crc::checksum(frame) != 0 {
        return Err(FrameError::Crc);
    }
    Ok((*unit, pdu))
}

/// The length of the reply that `bytes` begins, by its first three bytes.
///
/// `None` if there are fewer, or if they begin no reply of a supported function.
#[must_use]
pub fn reply_len(bytes: &[u8]) -> Option<usize> {
    let [_, code, count, ..] = *bytes else {
        return None;
    };
    let function = Function::try_from(code & !EXCEPTION_BIT).ok()?;
    if code & EXCEPTION_BIT != 0 {
        Some(OVERHEAD)
    } else if function.is_write() {
        Some(REQUEST_LEN)
    } else {
        (count <= MAX_DATA).then_some(OVERHEAD + usize::from(count))
    }
}
