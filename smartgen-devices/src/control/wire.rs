//! One async interface to both buses, so that a procedure of several requests is written once.

use core::pin::pin;
use core::task::{Context, Poll, Waker};
use core::time::Duration;

use crate::bus::Port;
use crate::frame::{Reply, Request};
use crate::table::Reader;
use crate::transaction::Stats;
use crate::{Bus, Error, Table, WriteError};

pub(crate) trait Wire {
    async fn read(&mut self, request: Request) -> Result<Reply<'_>, Error>;
    async fn write(&mut self, request: Request) -> Result<(), WriteError>;
    async fn write_within(&mut self, request: Request, limit: Duration) -> Result<(), WriteError>;
    async fn pause(&mut self, pause: Duration);
    fn echoes(&self) -> Option<bool>;
    fn now_micros(&mut self) -> u32;
    fn stats(&self) -> Stats;

    /// Whether a toggle is known to have gone to `unit`, and not to have shown.
    fn knows_of_toggle(&self, _unit: u8) -> bool {
        false
    }
}

macro_rules! wire {
    ($bus:ty, $port:path $(, $await:tt)?; $($more:item)?) => {
        impl<P: $port> Wire for $bus {
            async fn read(&mut self, request: Request) -> Result<Reply<'_>, Error> {
                Self::read(self, request)$(.$await)?
            }

            async fn write(&mut self, request: Request) -> Result<(), WriteError> {
                Self::write(self, request)$(.$await)?
            }

            async fn write_within(&mut self, request: Request, limit: Duration) -> Result<(), WriteError> {
                Self::write_within(self, request, limit)$(.$await)?
            }

            async fn pause(&mut self, pause: Duration) {
                Self::pause(self, pause)$(.$await)?;
            }

            fn echoes(&self) -> Option<bool> {
                Self::echoes(self)
            }

            fn now_micros(&mut self) -> u32 {
                self.port_mut().now_micros()
            }

            fn stats(&self) -> Stats {
                Self::stats(self)
            }

            $($more)?
        }
    };
}
wire! {
    Bus<P>, Port;

    fn knows_of_toggle(&self, unit: u8) -> bool {
        self.port().knows_of_toggle(unit)
    }
}
#[cfg(feature = "async")]
wire!(crate::AsyncBus<P>, crate::bus::AsyncPort, await;);

/// Runs a procedure on a blocking bus, where nothing is ever pending.
pub(crate) fn block_on<F: Future>(procedure: F) -> F::Output {
    let mut procedure = pin!(procedure);
    loop {
        if let Poll::Ready(output) = procedure
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        {
            return output;
        }
    }
}

/// Makes the reads that `reader` asks for. It borrows the reader, so that a future holds only one.
pub(crate) async fn fill<T: Table>(
    wire: &mut impl Wire,
    reader: &mut Reader<T>,
) -> Result<(), Error> {
    while let Some(request) = reader.next_request() {
        reader
            .accept(wire.read(request).await?)
            .map_err(|_| Error::WrongLength)?;
    }
    Ok(())
}
