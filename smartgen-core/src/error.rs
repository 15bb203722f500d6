//! How a call on the bus fails.

use embedded_io::ErrorKind;

use crate::frame::{Exception, RequestError};

/// Why a request got no usable answer. Each cause has another cure, so each has a variant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Error {
    /// The request is not valid. Nothing was sent.
    #[error(transparent)]
    Request(#[from] RequestError),
    /// The unit answered with an exception.
    #[error("the unit answered with {0}")]
    Exception(Exception),
    /// A gateway answered in the unit's place, with exception 0A or 0B.
    #[error("the gateway answered with {0}")]
    Gateway(Exception),
    /// Not one byte came back.
    #[error("no reply: the line was silent")]
    Silence,
    /// The adapter echoed the request, and nothing followed.
    #[error("no reply: only the adapter's echo of the request came back")]
    EchoOnly,
    /// Bytes came back that were no frame.
    #[error("no reply: only noise came back")]
    Noise,
    /// The line was never quiet for long enough to send.
    #[error("the line was never quiet, so the request was not sent")]
    Busy,
    /// A reply began and did not end.
    #[error("the reply was cut short")]
    Truncated,
    /// A reply of the right shape was damaged.
    #[error("the reply had a bad CRC")]
    BadCrc,
    /// A valid frame came from this other unit, and none from the one that was asked.
    #[error("unit {0} replied instead")]
    OtherUnit(u8),
    /// The unit sent more or fewer values than were asked for.
    #[error("the reply had the wrong length")]
    WrongLength,
    /// The unit answered another function, or acknowledged another address or value.
    #[error("the reply did not match the request")]
    Mismatch,
    /// The port reported framing, parity or overrun errors. This is the kind of the last one.
    #[error("the port reported line errors, the last of kind {0}")]
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::kind"))]
    Line(ErrorKind),
    /// The port failed to send. The kind is `TimedOut` if sending outlasted the deadline.
    #[error("the port failed to send: {}", in_words(*.0))]
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::kind"))]
    Transmit(ErrorKind),
    /// The port or the connection is gone.
    #[error("the link is disconnected: {}", in_words(*.0))]
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::kind"))]
    Disconnected(ErrorKind),
    /// Reads did not show whether the adapter echoes, so an acknowledgement would prove nothing.
    /// Fit bias resistors, or set [`Echo`](crate::transaction::Echo) by hand.
    ///
    /// If reads work and every write ends so, the transceiver's /RE may be on ground, and the echo
    /// may overrun a FIFO of under 8 bytes. Tie /RE to DE, or use a buffered UART. Failing that,
    /// set `Echo::Off`, since no echo arrives whole. `Echo::On` would take the acknowledgement for
    /// the echo.
    #[error("the line is too noisy to tell whether the adapter echoes")]
    EchoUnknown,
    /// A write could not go out in time, so it did not go out at all.
    #[error("it could not go out in time")]
    Late,
    /// A procedure needed the unit's state, and got one that is not
    /// [plausible](crate::table::Table::is_plausible). A plain read never gives this.
    #[error(
        "the unit sent a blank or impossible state, as it or its gateway may while starting up"
    )]
    Implausible,
    /// A write depended on the unit's state, and that could not be read twice running unchanged.
    #[error("the unit's state kept changing, or kept needing retries, while it was read")]
    Unsteady,
    /// A site held a toggle back, because an earlier one has not shown and this might undo it.
    #[error("an earlier toggle on this unit is not confirmed yet")]
    ToggleUnconfirmed,
}

impl Error {
    /// Whether another attempt may fare better. The bus retries a read after just these.
    #[must_use]
    pub const fn is_worth_retrying(self) -> bool {
        match self {
            Self::Exception(code) => matches!(code, Exception::DEVICE_BUSY),
            Self::Gateway(code) => !matches!(code, Exception::GATEWAY_NO_PATH),
            Self::Request(_) | Self::EchoUnknown | Self::Late | Self::ToggleUnconfirmed => false,
            _ => true,
        }
    }
}

/// An `ErrorKind` prints as its identifier.
const fn in_words(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "there is no such port",
        ErrorKind::PermissionDenied => "no permission",
        ErrorKind::AddrInUse => "it is in use",
        ErrorKind::AddrNotAvailable => "the address is not available",
        ErrorKind::ConnectionRefused => "the connection was refused",
        ErrorKind::ConnectionReset => "the connection was reset",
        ErrorKind::ConnectionAborted => "the connection was aborted",
        ErrorKind::NotConnected | ErrorKind::BrokenPipe => "the other end has gone",
        ErrorKind::TimedOut => "it ran out of time",
        ErrorKind::WriteZero => "it took no bytes",
        _ => "the transport gave an error",
    }
}

/// How a write ended, other than acknowledged. The library never sends a write twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum WriteError {
    /// The write did not reach the line, so it is safe to try again.
    #[error("nothing was written: {0}")]
    NotSent(Error),
    /// The unit got the write and refused it.
    #[error("the unit refused the write with {0}")]
    Refused(Exception),
    /// The unit may have acted. Read its state before you send anything else.
    #[error("the write went out and its outcome is unknown: {0}")]
    Unknown(Error),
}

impl From<RequestError> for WriteError {
    fn from(error: RequestError) -> Self {
        Self::NotSent(error.into())
    }
}
