//! What a link can say about a failure, beyond the bus's [`Error`](crate::Error).

use std::io;
use std::string::String;
use std::sync::Arc;

use embedded_io::ErrorKind;

use crate::transaction::is_disconnect;

/// Why a link could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// There is no such port.
    #[error("there is no such port")]
    NotFound,
    /// This user may not open the port.
    #[error("no permission to open the port")]
    PermissionDenied,
    /// Another program, or another link of this one, has the port.
    #[error("the port is in use by another program")]
    InUse,
    /// The path is no serial port, or opening it failed in another way.
    #[error("it cannot be opened as a serial port: {0}")]
    Port(io::Error),
    /// The port refused the baud rate, the parity or the stop bits.
    #[error("the port refused the line settings: {0}")]
    Settings(io::Error),
    /// The port's driver has no RS-485 mode.
    #[error("the port refused RS-485 mode: {0}")]
    Rs485(io::Error),
    /// The gateway's name did not resolve, or it did not accept the connection.
    #[error("cannot connect: {0}")]
    Connect(io::Error),
}

impl OpenError {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::NotFound => ErrorKind::NotFound,
            Self::PermissionDenied => ErrorKind::PermissionDenied,
            Self::InUse => ErrorKind::AddrInUse,
            Self::Port(error)
            | Self::Settings(error)
            | Self::Rs485(error)
            | Self::Connect(error) => disconnect_kind(error),
        }
    }
}

pub(super) fn disconnect_kind(error: &io::Error) -> ErrorKind {
    Some(error.kind().into())
        .filter(|&kind| is_disconnect(kind))
        .unwrap_or(ErrorKind::NotConnected)
}

/// Why a link brings no answers. It prints as the link's name and the cause.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{link}: {cause}")]
#[non_exhaustive]
pub struct Fault {
    /// The link's name.
    pub link: String,
    /// What it saw.
    pub cause: Cause,
}

/// What a link saw in place of an answer.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// It could not be opened.
    #[error(transparent)]
    Open(Arc<OpenError>),
    /// The far end accepted the connection and closed it at once.
    #[error(
        "the connection was accepted and closed at once, as when another client has the converter"
    )]
    ClosedAtOnce,
    /// The far end answered one request, and closed the connection on the next.
    #[error(
        "the connection was closed after its first reply, as by a gateway that takes one request a connection"
    )]
    ClosedAfterOne,
    /// No request had a reply for 5 s, so the link has given the connection up for a new one. That
    /// fails a call only behind a wrapper that does not pass on
    /// [`take_reconnected`](crate::bus::Port::take_reconnected).
    #[error("no reply for 5 s, so the connection is being replaced")]
    LongSilence,
    /// A Modbus TCP reply carried an id that no request had.
    #[error("the gateway replied under transaction id {got}, and the request had {sent}")]
    OtherTransactionId {
        /// The request's.
        sent: u16,
        /// The reply's.
        got: u16,
    },
    /// A Modbus TCP reply's header did not fit the reply.
    #[error("the reply's Modbus TCP header has a wrong length or protocol number")]
    BadHeader,
    /// A reply began and did not end.
    #[error("only part of a reply came: the frame was cut short")]
    HalfFrame,
    /// A reply came after its attempt had ended.
    #[error("a reply came after the timeout")]
    LateReply,
    /// The unit answered one request, and not the one that followed straight after.
    #[error(
        "the unit ignored a request that came straight after its last reply, so it may need a longer gap"
    )]
    NeedsGap,
    /// Another program takes bytes from the serial port. Its name is known only on Linux.
    #[error("another program is reading the port{}", .0.as_ref().map_or_else(String::new, |name| std::format!(": {name}")))]
    OtherReader(Option<String>),
}
