//! The virtual line as an embedded-hal-nb UART.

use embedded_hal_nb::{nb, serial};
use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};
use smartgen_core::bus::Nb;

use crate::wire::{Drain, Shared, Take};

/// A scripted error.
#[derive(Debug)]
pub struct Fault(ErrorKind);

impl serial::Error for Fault {
    fn kind(&self) -> serial::ErrorKind {
        serial::ErrorKind::Other
    }
}

pub struct NbUart {
    wire: Shared,
    was_empty: bool,
    /// An error repeats until `clear` is called, as with atsamd-hal.
    is_sticky: bool,
    stuck: Option<ErrorKind>,
}

impl NbUart {
    pub fn new(wire: &Shared, is_sticky: bool) -> Self {
        Self {
            wire: wire.clone(),
            was_empty: true,
            is_sticky,
            stuck: None,
        }
    }

    pub fn clear(&mut self) {
        self.stuck = None;
    }
}

impl serial::ErrorType for NbUart {
    type Error = Fault;
}

impl serial::Read for NbUart {
    fn read(&mut self) -> nb::Result<u8, Fault> {
        if let Some(kind) = self.stuck {
            return Err(Fault(kind).into());
        }
        let (mut wire, mut byte) = (self.wire.borrow_mut(), [0]);
        let input = wire.read(&mut byte);
        let was_empty = std::mem::replace(&mut self.was_empty, input.is_none());
        let kind = match input {
            Some(Ok(1)) => return Ok(byte[0]),
            Some(Ok(_)) => ErrorKind::NotConnected,
            Some(Err(kind)) => kind,
            None => {
                // The first read that finds nothing only ends a run of bytes, and is not a wait.
                if was_empty {
                    wire.idle();
                }
                return Err(nb::Error::WouldBlock);
            }
        };
        self.stuck = self.is_sticky.then_some(kind);
        Err(Fault(kind).into())
    }
}

impl serial::Write for NbUart {
    fn write(&mut self, byte: u8) -> nb::Result<(), Fault> {
        let mut wire = self.wire.borrow_mut();
        let writable = wire.writable_at();
        if std::mem::replace(&mut wire.now, writable) < writable {
            return Err(nb::Error::WouldBlock);
        }
        // A take of several bytes is used up one at a time, and ends with its frame.
        let rest = match wire.takes.front() {
            Some(&Take::Bytes(count @ 2..)) => Some(Take::Bytes(count - 1)),
            _ => None,
        };
        if wire.write(&[byte]).map_err(Fault)? == 0 {
            return Err(Fault(ErrorKind::WriteZero).into());
        }
        if let Some(rest) = rest.filter(|_| wire.sent.last().unwrap().bytes.len() < 8) {
            wire.takes.push_front(rest);
        }
        wire.now = wire.returns_at(Drain::InWrite);
        Ok(())
    }

    fn flush(&mut self) -> nb::Result<(), Fault> {
        let mut wire = self.wire.borrow_mut();
        let done = wire.returns_at(Drain::InFlush);
        if std::mem::replace(&mut wire.now, done) < done {
            return Err(nb::Error::WouldBlock);
        }
        Ok(wire.flush().map_err(Fault)?)
    }
}

/// Gives each error its scripted kind back. embedded-hal-nb has no kind for a disconnect or an
/// interrupted call, and so every script can still be played through an `Nb`.
pub struct AsScripted(pub Nb<NbUart>);

impl ErrorType for AsScripted {
    type Error = ErrorKind;
}

impl ReadReady for AsScripted {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        self.0.read_ready().map_err(|error| error.0.0)
    }
}

impl Read for AsScripted {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.0.read(buffer).map_err(|error| error.0.0)
    }
}

impl Write for AsScripted {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.0.write(bytes).map_err(|error| error.0.0)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.0.flush().map_err(|error| error.0.0)
    }
}
