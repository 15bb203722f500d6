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
}

macro_rules! wire {
    ($bus:ty, $port:path $(, $await:tt)?) => {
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
        }
    };
}
wire!(Bus<P>, Port);
#[cfg(feature = "async")]
wire!(crate::AsyncBus<P>, crate::bus::AsyncPort, await);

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

/// Makes the reads that `reader` asks for. On an error `table` is unchanged.
pub(crate) async fn read_into<T: Table>(
    wire: &mut impl Wire,
    reader: &mut Reader<T>,
    table: &mut T,
) -> Result<(), Error> {
    while let Some(request) = reader.next_request() {
        reader
            .accept(wire.read(request).await?)
            .map_err(|_| Error::WrongLength)?;
    }
    reader
        .finish_into(table)
        .then_some(())
        .ok_or(Error::WrongLength)
}

pub(crate) async fn read<T: Table>(
    wire: &mut impl Wire,
    mut reader: Reader<T>,
) -> Result<T, Error> {
    let mut table = T::EMPTY;
    read_into(wire, &mut reader, &mut table).await?;
    Ok(table)
}
