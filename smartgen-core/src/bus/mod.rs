//! The drivers. A bus owns or borrows one transport, and is shared by all the units on its line.
//!
//! embedded-io has no timeouts and embedded-hal no clock, so each kind of transport has an adapter
//! that says how to wait on it:
//!
//! | Transport | Adapter | Bus |
//! |---|---|---|
//! | Blocking `Read + Write + ReadReady`, such as a UART | [`Polled`] | [`Bus`] |
//! | Blocking `Read + Write` whose read times out, such as `FromStd` | [`SelfTimed`] | [`Bus`] |
//! | Async `Read + Write`, such as Embassy's UARTs or `FromTokio` | `Raced` | `AsyncBus` |
//! | A host's serial port or TCP gateway | `link::Link` | [`Bus`] |
//!
//! Two wrappers make other UARTs fit an adapter: [`Halves`] joins one that is split in two, and
//! `Nb`, with the feature `nb`, takes one that has embedded-hal-nb's traits.
//!
//! Each adapter takes an RS-485 driver-enable pin through `with_de`. To log frames, see
//! [`Bus::observed`].

#[cfg(feature = "async")]
mod asynch;
mod blocking;
mod clock;
mod halves;
#[cfg(feature = "nb")]
mod nb;
mod observed;
mod parts;
mod port;
#[cfg(feature = "async")]
mod raced;
mod send_by;

#[cfg(feature = "async")]
pub use asynch::{AsyncBus, AsyncPort};
pub use blocking::Bus;
pub use clock::Clock;
#[cfg(feature = "std")]
pub use clock::SystemClock;
pub use halves::{Halves, HalvesError};
#[cfg(feature = "nb")]
pub use nb::{Nb, NbError};
pub use observed::{Observed, Traffic};
pub use parts::NoPin;
pub use port::{Polled, Port, SelfTimed};
#[cfg(feature = "async")]
pub use raced::Raced;

use core::time::Duration;

/// A pause in microseconds, in pieces that a wrapping clock can measure.
fn pieces(pause: Duration) -> impl Iterator<Item = u32> {
    (0..pause.as_secs())
        .map(|_| 1_000_000)
        .chain([pause.subsec_micros()])
}
