//! Modbus RTU for SmartGen controllers, with no `std` and no allocator.
//!
//! Applications depend on `smartgen-devices`, which has the controllers' tables and re-exports
//! this crate. Use this one alone for the codec, or for raw registers.
//!
//! | Layer | Job |
//! |---|---|
//! | [`crc`], [`frame`] | Pure functions over bytes |
//! | [`transaction`] | Every rule of the line, as a state machine with no I/O and no clock |
//! | [`bus`] | The blocking and async drivers, and an adapter for each kind of transport |
//! | [`table`], [`value`] | Register maps as typed structs, and what they hold |
//!
//! ```
//! use smartgen_core::frame::{Reply, Request};
//!
//! let request = Request::read_registers(1, 24, 2)?;
//! assert_eq!(request.encode(), [0x01, 0x03, 0x00, 0x18, 0x00, 0x02, 0x44, 0x0C]);
//!
//! let frame = [0x01, 0x03, 0x04, 0x01, 0x12, 0x00, 0x00, 0x5B, 0xCA];
//! let Reply::Registers(registers) = request.parse_reply(&frame)? else { panic!() };
//! assert_eq!(registers.get(0), Some(274));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` | `bus::SystemClock`, and `link::Link` over TCP |
//! | `serial` | Host serial ports: `Bus::open`, `Link::serial` |
//! | `async` | `bus::AsyncBus` |
//! | `nb` | `bus::Nb`, for a UART with embedded-hal-nb's traits |
//! | `serde` | `Serialize` and `Deserialize` for values, counters, errors, requests, `Line`, `Config` and `Endpoint` |
//! | `defmt` | `defmt::Format` for values and errors |
//! | `arbitrary` | `Arbitrary` for requests and replies, for fuzzing on a host |

#![no_std]
// A public item repeats the `cfg` of its private module, since the reference of `smartgen-devices`
// shows only those on the item itself.
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(test),
    warn(
        clippy::expect_used,
        clippy::indexing_slicing,
        clippy::panic,
        clippy::unreachable,
        clippy::unwrap_used
    )
)]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod bus;
pub mod crc;
mod error;
#[cfg(feature = "serde")]
mod file;
pub mod frame;
mod line;
#[cfg(feature = "std")]
pub mod link;
#[cfg(feature = "serde")]
mod stored;
pub mod table;
pub mod transaction;
pub mod value;

pub use error::{Error, WriteError};
pub use line::{Line, Parity, StopBits};

/// What generated code and `smartgen-devices` call. It is not part of the API, and changes without notice.
#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;
