//! Gives a UART of embedded-hal 0.2 the traits of embedded-hal-nb, so that it fits `Nb`.

use embedded_hal_02::serial as old;
use embedded_hal_nb::nb;
use embedded_hal_nb::serial::{ErrorKind, ErrorType, Read, Write};

pub struct Old<T>(pub T);

impl<T> ErrorType for Old<T> {
    type Error = ErrorKind;
}

impl<T: old::Read<u8>> Read for Old<T> {
    fn read(&mut self) -> nb::Result<u8, ErrorKind> {
        self.0.read().map_err(other)
    }
}

impl<T: old::Write<u8>> Write for Old<T> {
    fn write(&mut self, byte: u8) -> nb::Result<(), ErrorKind> {
        self.0.write(byte).map_err(other)
    }

    fn flush(&mut self) -> nb::Result<(), ErrorKind> {
        self.0.flush().map_err(other)
    }
}

/// The bus treats all line errors alike, so one kind will do.
fn other<E>(error: nb::Error<E>) -> nb::Error<ErrorKind> {
    error.map(|_| ErrorKind::Other)
}
