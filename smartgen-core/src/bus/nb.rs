//! A UART with embedded-hal-nb's serial traits, as an embedded-io transport.

use embedded_hal_nb::{nb, serial};
use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};

/// A UART with embedded-hal-nb's serial traits, made to fit [`Polled`](super::Polled).
///
/// An overrun or a framing error is reported once, in its place among the bytes, and costs at most
/// that attempt. If the HAL does not clear an error as it reports it, use
/// [`with_recovery`](Self::with_recovery). A write or a flush waits for as long as the UART would
/// block.
///
/// ```
/// use embedded_hal_nb::serial::{Read, Write};
/// use smartgen_core::bus::{Nb, Polled, Port};
///
/// fn port(uart: impl Read + Write, micros: impl FnMut() -> u32) -> impl Port {
///     Polled::new(Nb::new(uart), micros)
/// }
/// ```
#[derive(Debug)]
#[cfg(feature = "nb")]
pub struct Nb<T: serial::ErrorType> {
    uart: T,
    /// Only a read shows whether there is input, so its result is kept until it is asked for.
    ahead: Option<Result<u8, T::Error>>,
    recover: fn(&mut T),
}

impl<T: serial::ErrorType> Nb<T> {
    /// Wraps a UART, one half of one, or a `&mut` to either.
    pub const fn new(uart: T) -> Self {
        Self {
            uart,
            ahead: None,
            recover: |_| {},
        }
    }

    /// Calls `recover` after each read that fails, for a HAL whose errors stay until they are
    /// cleared. With atsamd-hal, that is `|uart| uart.flush_rx_buffer()`.
    #[must_use]
    pub fn with_recovery(self, recover: fn(&mut T)) -> Self {
        Self { recover, ..self }
    }

    /// The UART.
    pub const fn inner(&self) -> &T {
        &self.uart
    }

    /// The UART.
    pub const fn inner_mut(&mut self) -> &mut T {
        &mut self.uart
    }

    /// Gives back the UART. A byte that was read ahead is lost.
    pub fn into_inner(self) -> T {
        self.uart
    }
}

impl<T: serial::Read> Nb<T> {
    /// The next byte or error, if one has arrived.
    fn next(&mut self) -> Option<Result<u8, T::Error>> {
        self.ahead.take().or_else(|| match self.uart.read() {
            Ok(byte) => Some(Ok(byte)),
            Err(nb::Error::WouldBlock) => None,
            Err(nb::Error::Other(error)) => {
                (self.recover)(&mut self.uart);
                Some(Err(error))
            }
        })
    }
}

impl<T: serial::ErrorType> ErrorType for Nb<T> {
    type Error = NbError<T::Error>;
}

impl<T: serial::Read> ReadReady for Nb<T> {
    fn read_ready(&mut self) -> Result<bool, Self::Error> {
        self.ahead = self.next();
        Ok(self.ahead.is_some())
    }
}

impl<T: serial::Read> Read for Nb<T> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        let mut count = 0;
        while let Some(slot) = buffer.get_mut(count) {
            match self.next() {
                Some(Ok(byte)) => {
                    *slot = byte;
                    count += 1;
                }
                Some(Err(error)) if count == 0 => return Err(NbError(error)),
                None if count == 0 => {}
                // The bytes before an error are sound, so the error waits for the next read.
                rest => {
                    self.ahead = rest;
                    break;
                }
            }
        }
        Ok(count)
    }
}

impl<T: serial::Write> Write for Nb<T> {
    // One byte a call tells the bus when each was taken, which is how it times the DE pin.
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        let Some(&byte) = bytes.first() else {
            return Ok(0);
        };
        nb::block!(self.uart.write(byte)).map_err(NbError)?;
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        nb::block!(self.uart.flush()).map_err(NbError)
    }
}

/// The HAL's own error, from an [`Nb`].
///
/// A damaged byte has the kind [`ErrorKind::InvalidData`]. Anything else, such as an overrun, is
/// [`ErrorKind::Other`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("the UART failed: {0:?}")]
#[cfg(feature = "nb")]
pub struct NbError<E>(pub E);

impl<E: serial::Error> embedded_io::Error for NbError<E> {
    fn kind(&self) -> ErrorKind {
        use serial::ErrorKind::{FrameFormat, Noise, Parity};
        match self.0.kind() {
            FrameFormat | Noise | Parity => ErrorKind::InvalidData,
            _ => ErrorKind::Other,
        }
    }
}
