//! A UART that its HAL has split in two, as one transport.

use embedded_io::{Error, ErrorKind, ErrorType, Read, ReadReady, Write};

/// A UART's transmitter and receiver, joined to fit any adapter, blocking or async.
///
/// Each call goes straight to one half, so it waits, fails and may be dropped as that half's does.
///
/// ```
/// use embedded_io::{Read, ReadReady, Write};
/// use smartgen_core::bus::{Halves, Polled, Port};
///
/// fn port(tx: impl Write, rx: impl Read + ReadReady, micros: impl FnMut() -> u32) -> impl Port {
///     Polled::new(Halves::new(tx, rx), micros)
/// }
/// ```
#[derive(Debug)]
pub struct Halves<Tx, Rx> {
    /// The transmitter.
    pub tx: Tx,
    /// The receiver.
    pub rx: Rx,
}

impl<Tx, Rx> Halves<Tx, Rx> {
    /// Joins two halves, or a `&mut` to each. Their error types may differ.
    pub const fn new(tx: Tx, rx: Rx) -> Self {
        Self { tx, rx }
    }
}

impl<Tx: ErrorType, Rx: ErrorType> ErrorType for Halves<Tx, Rx> {
    type Error = HalvesError<Tx::Error, Rx::Error>;
}

impl<Tx: ErrorType, Rx: ReadReady> ReadReady for Halves<Tx, Rx> {
    fn read_ready(&mut self) -> Result<bool, Self::Error> {
        self.rx.read_ready().map_err(HalvesError::Rx)
    }
}

impl<Tx: ErrorType, Rx: Read> Read for Halves<Tx, Rx> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        self.rx.read(buffer).map_err(HalvesError::Rx)
    }
}

impl<Tx: Write, Rx: ErrorType> Write for Halves<Tx, Rx> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        self.tx.write(bytes).map_err(HalvesError::Tx)
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        self.tx.flush().map_err(HalvesError::Tx)
    }
}

#[cfg(feature = "async")]
impl<Tx: ErrorType, Rx: embedded_io_async::Read> embedded_io_async::Read for Halves<Tx, Rx> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        self.rx.read(buffer).await.map_err(HalvesError::Rx)
    }
}

#[cfg(feature = "async")]
impl<Tx: embedded_io_async::Write, Rx: ErrorType> embedded_io_async::Write for Halves<Tx, Rx> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        self.tx.write(bytes).await.map_err(HalvesError::Tx)
    }

    async fn flush(&mut self) -> Result<(), Self::Error> {
        self.tx.flush().await.map_err(HalvesError::Tx)
    }
}

/// The error of one of the [`Halves`]. It has that error's kind and message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum HalvesError<Tx, Rx> {
    /// The transmitter's.
    #[error(transparent)]
    Tx(Tx),
    /// The receiver's.
    #[error(transparent)]
    Rx(Rx),
}

impl<Tx: Error, Rx: Error> Error for HalvesError<Tx, Rx> {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Tx(error) => error.kind(),
            Self::Rx(error) => error.kind(),
        }
    }
}
