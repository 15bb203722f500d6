//! Blocking transports.

use core::time::Duration;

use embedded_hal::digital::{OutputPin, PinState};
use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};

use super::parts::{Parts, accessors};
use super::{Clock, NoPin};
use crate::transaction::Machine;

/// A transport that can wait for a time: what a [`Bus`](super::Bus) drives.
///
/// The adapters implement it. Each required method carries out the
/// [`Action`](crate::transaction::Action) of its name, and times are in microseconds.
pub trait Port {
    /// The time, as a [`Clock`] gives it.
    fn now_micros(&mut self) -> u32;

    /// Reads what has arrived, waiting at most `wait` for the first byte. 0 means that the port
    /// holds nothing, and may come early.
    ///
    /// # Errors
    ///
    /// A line error, or [`ErrorKind::NotConnected`] at the end of input.
    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind>;

    /// Raises the DE pin, writes once, and gives the number of bytes taken.
    ///
    /// # Errors
    ///
    /// The transport's, or [`ErrorKind::TimedOut`] after `wait`. After [`ErrorKind::Interrupted`]
    /// nothing has been written, and the bus calls again.
    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind>;

    /// Flushes the transport.
    ///
    /// # Errors
    ///
    /// The transport's.
    fn flush(&mut self) -> Result<(), ErrorKind>;

    /// If there is a DE pin, waits for `hold` and lowers it.
    ///
    /// # Errors
    ///
    /// The pin could not be set.
    fn release(&mut self, hold: u32) -> Result<(), ErrorKind>;

    /// Lets `wait` pass. It may discard input.
    fn pause(&mut self, wait: u32);

    /// Whether it has gone over to a new connection since this was last asked. Another adapter may
    /// be there, so the bus learns echo again. A port that wraps another passes this on.
    fn take_reconnected(&mut self) -> bool {
        false
    }

    /// Whether it may hand back what it sends. If not, a new bus has no echo to learn.
    fn can_echo(&self) -> bool {
        true
    }

    /// The bytes that the last [`receive`](Self::receive) threw away, for an observer.
    fn discarded(&self) -> &[u8] {
        &[]
    }

    /// Whether it knows of a toggle that has gone to `unit` and has not shown. A site's port does.
    #[doc(hidden)]
    fn knows_of_toggle(&self, _unit: u8) -> bool {
        false
    }

    /// Is shown each call as it starts, with the limit of a `write_within`. A site's port has the
    /// call made on the real line, and leaves `machine` as that has ended.
    #[doc(hidden)]
    fn take_call_over(&mut self, _machine: &mut Machine, _limit: Option<Duration>) {}
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<P: Port + ?Sized> Port for $pointer {
            fn now_micros(&mut self) -> u32 {
                P::now_micros(self)
            }

            fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
                P::receive(self, buffer, wait)
            }

            fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
                P::send(self, bytes, wait)
            }

            fn flush(&mut self) -> Result<(), ErrorKind> {
                P::flush(self)
            }

            fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
                P::release(self, hold)
            }

            fn pause(&mut self, wait: u32) {
                P::pause(self, wait);
            }

            fn take_reconnected(&mut self) -> bool {
                P::take_reconnected(self)
            }

            fn can_echo(&self) -> bool {
                P::can_echo(self)
            }

            fn discarded(&self) -> &[u8] {
                P::discarded(self)
            }
        }
    };
}
forward!(&mut P);
#[cfg(feature = "std")]
forward!(std::boxed::Box<P>);

impl<T: Write, C: Clock, P: OutputPin> Parts<T, T::Error, C, P> {
    fn spin(&mut self, wait: u32) {
        let start = self.clock.now_micros();
        while self.since(start) < wait {}
    }
}

/// Defines a blocking adapter. They differ only in how they wait for input.
macro_rules! adapter {
    ($(#[$doc:meta])* $name:ident: $bound:path { $($waiting:item)* }) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<T: ErrorType, C, P = NoPin> {
            parts: Parts<T, T::Error, C, P>,
        }

        impl<T: ErrorType, C> $name<T, C> {
            /// Wraps a transport, or a `&mut` to one.
            pub const fn new(transport: T, clock: C) -> Self {
                Self { parts: Parts::new(transport, clock) }
            }

            /// Drives an RS-485 transceiver's DE pin: high while a request is on the wire.
            pub fn with_de<P: OutputPin>(self, pin: P) -> $name<T, C, P> {
                $name { parts: self.parts.with_de(pin) }
            }
        }

        impl<T: ErrorType, C, P> $name<T, C, P> {
            accessors!();
        }

        impl<T: Read + Write + $bound, C: Clock, P: OutputPin> Port for $name<T, C, P> {
            fn now_micros(&mut self) -> u32 {
                self.parts.now_micros()
            }

            fn send(&mut self, bytes: &[u8], _wait: u32) -> Result<usize, ErrorKind> {
                self.parts.raise_de()?;
                let result = self.parts.io.write(bytes);
                self.parts.note(result)
            }

            fn flush(&mut self) -> Result<(), ErrorKind> {
                let result = self.parts.io.flush();
                self.parts.note(result)
            }

            fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
                if self.parts.de().is_some() && hold > 0 {
                    self.parts.spin(hold);
                }
                self.parts.set_de(PinState::Low)
            }

            $($waiting)*
        }
    };
}

adapter! {
    /// A blocking transport that can say whether it has input, such as a microcontroller's UART.
    ///
    /// It is polled against the clock. A call returns only if the transport's `write` and `flush` do.
    Polled: ReadReady {
        fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
            let parts = &mut self.parts;
            let start = parts.clock.now_micros();
            loop {
                // The clock is read before the port, so that the port is asked once more after the
                // time is up.
                let expired = parts.since(start) >= wait;
                let ready = parts.io.read_ready();
                if parts.note(ready)? {
                    let result = parts.io.read(buffer);
                    return parts.note_read(result);
                }
                if expired {
                    return Ok(0);
                }
            }
        }

        fn pause(&mut self, wait: u32) {
            self.parts.spin(wait);
        }
    }
}

/// An error that comes sooner than this, in microseconds, is not taken for the port's timeout.
const SHORTEST_TIMEOUT: u32 = 1000;

adapter! {
    /// A blocking transport whose `read` times out by itself, such as a `std` port in `FromStd`.
    ///
    /// Give the port a short timeout, such as 10 ms. Only a read that times out shows that no old
    /// bytes are waiting, so every request costs one port timeout, and a failed one can overshoot
    /// its deadline by two. A call returns only if the transport's own calls do.
    ///
    /// Send no commands through a TCP socket in this adapter: nothing stops TCP from delivering one
    /// long after its call has ended. A `link::Link` does.
    ///
    /// A socket reports its timeout as [`ErrorKind::Other`], so here that kind is never a line
    /// error. A pause sleeps by reading, and spins if the transport is gone.
    SelfTimed: ErrorType {
        fn receive(&mut self, buffer: &mut [u8], _wait: u32) -> Result<usize, ErrorKind> {
            let parts = &mut self.parts;
            let start = parts.clock.now_micros();
            loop {
                let result = parts.io.read(buffer);
                match parts.note_read(result) {
                    // A socket's timeout and a framing error both arrive as `Other`, so only the
                    // clock ends the wait.
                    Err(ErrorKind::Other | ErrorKind::Interrupted) => {
                        if parts.since(start) >= SHORTEST_TIMEOUT {
                            return Ok(0);
                        }
                    }
                    Err(ErrorKind::TimedOut) => return Ok(0),
                    result => return result,
                }
            }
        }

        fn pause(&mut self, wait: u32) {
            // Reading is the only way to sleep on this transport.
            let start = self.parts.clock.now_micros();
            while self.parts.since(start) < wait {
                let _ = self.receive(&mut [0; 16], wait);
            }
        }
    }
}
