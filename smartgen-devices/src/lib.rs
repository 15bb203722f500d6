//! Typed access to SmartGen genset and transfer-switch controllers over Modbus RTU, with no `std`
//! and no allocator.
//!
//! A [`Device`] is one controller, and a [`Bus`] is the line that it shares with others.
//!
//! ```
//! # #[cfg(feature = "sim")] {
//! use smartgen_devices::hgm6100z::{Hgm6120zCommand, Status};
//! use smartgen_devices::{Hgm6120z, Table, sim::Simulator};
//!
//! let genset = Hgm6120z::at(1);
//! let line = Simulator::new(Hgm6120z::LINE);
//! line.add(genset);
//! let mut bus = line.bus(); // Or `Bus::open("/dev/ttyUSB0", Hgm6120z::LINE)?`.
//!
//! let now = genset.snapshot(&mut bus)?;
//! assert_eq!(now.engine.battery_voltage.to_string(), "27.4 V");
//! assert_eq!(now.alarms().count(), 0);
//!
//! genset.send(&mut bus, Hgm6120zCommand::Manual)?; // Sent once, and `Ok` only if acknowledged.
//! let status: Status = genset.read(&mut bus)?; // One table, or one of your own.
//! assert!(status.manual_mode);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! **Nothing here has been tried on real controllers**, and the project is not SmartGen's. Remote
//! starts and breaker commands need the site's own safety measures.
//!
//! | To | See |
//! |---|---|
//! | Find a model's values and commands | [`hgm4100lt`], [`hgm6100z`], [`hgm501`], [`hsc941`], [`hat360`]; and, from second-hand maps, [`hgm6100n`] and [`hgm6100can`] |
//! | Poll several units and send commands from any task | `site`, with the feature of that name |
//! | Do the same on a microcontroller | `firmware`, with the feature of that name |
//! | Choose the model at run time | [`any`] |
//! | Wait for a command without blocking the bus | [`Device::begin`] |
//! | Treat the genset controllers alike | [`Genset`] |
//! | Work with units and missing values | [`value`] |
//! | Use a UART, a DE pin or an async transport | [`bus`] |
//! | Set the timeout, retries and echo | [`Config`] |
//! | Read just a few values, or add a model | [`Table`](derive@Table), [`Model`] |
//! | Write a register, checked and read back | [`Writable`](derive@Writable) |
//! | Use the codec alone | [`frame`], [`crc`], [`transaction`] |
//!
//! # Features
//!
//! None is on by default, and each only adds.
//!
//! | Feature | Adds |
//! |---|---|
//! | `serial` | Host serial ports: `Bus::open`, `link::Link::serial`. Implies `std` |
//! | `std` | `link::Link` over TCP, and `bus::SystemClock` |
//! | `site` | `site`: one line shared by a whole program, with its events as an iterator or a `Stream`. Implies `std` |
//! | `firmware` | `firmware`: a site with no `std` and no allocator |
//! | `sim` | `sim`: a simulated controller of each model. Implies `std` |
//! | `replay` | `sim::Dump`: a real unit, played back from what `smartgen check --json` saved. Implies `sim` and `serde` |
//! | `async` | `AsyncBus`, `bus::Raced`, and a twin of each call that ends in `_async` |
//! | `nb` | `bus::Nb`, for a UART with embedded-hal-nb's traits |
//! | `serde` | `Serialize` and `Deserialize` for tables, values, counters and settings, and `Serialize` for events. With `std`, `stored` reads those back |
//! | `defmt` | `defmt::Format` for tables, values and errors |
//! | `arbitrary` | `Arbitrary` for the requests and replies of [`frame`], for fuzzing on a host |

#![no_std]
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

// The derives name this crate by its path.
extern crate self as smartgen_devices;
#[cfg(any(feature = "std", test))]
extern crate std;

#[macro_use]
pub mod any;
#[macro_use]
mod control;
#[cfg(feature = "firmware")]
pub mod firmware;
mod models;
#[doc(hidden)]
pub mod scheduler;
#[cfg(feature = "sim")]
pub mod sim;
#[cfg(feature = "site")]
pub mod site;
#[cfg(all(feature = "serde", feature = "std"))]
pub mod stored;

pub use control::breaker::{GuardedBreakers, Toggles};
pub use control::device::Device;
pub use control::error::{ControlError, Explains};
pub use control::genset;
pub use control::goal::{Effect, Goal};
pub use control::setting::{SettingError, Stored, Writable};
pub use control::wait::Wait;
pub use models::{hat360, hgm501, hgm4100lt, hgm6100can, hgm6100n, hgm6100z, hsc941};

pub use genset::Genset;
pub use hat360::Hat360;
pub use hgm501::Hgm501;
pub use hgm4100lt::Hgm4100lt;
pub use hgm6100can::{Hgm6100can, Hgm6110can, Hgm6120can};
pub use hgm6100n::{Hgm6100n, Hgm6110n, Hgm6120n};
pub use hgm6100z::{Hgm6100z, Hgm6110z, Hgm6120z};
pub use hsc941::Hsc941;

#[cfg(feature = "nb")]
pub use embedded_hal_nb;
#[doc(hidden)]
pub use smartgen_core::__private;
#[cfg(feature = "async")]
pub use smartgen_core::bus::AsyncBus;
pub use smartgen_core::bus::Bus;
#[cfg(feature = "std")]
pub use smartgen_core::link;
pub use smartgen_core::table::{Command, CommandSet, Model, Table};
pub use smartgen_core::transaction::{Config, Echo};
pub use smartgen_core::value::Reading;
pub use smartgen_core::{Error, Line, Parity, StopBits, WriteError};
pub use smartgen_core::{bus, crc, frame, table, transaction, value};
#[doc = include_str!("../derives/commands.md")]
pub use smartgen_derive::Commands;
#[doc = include_str!("../derives/state.md")]
pub use smartgen_derive::State;
#[doc = include_str!("../derives/table.md")]
pub use smartgen_derive::Table;
#[doc = include_str!("../derives/writable.md")]
pub use smartgen_derive::Writable;
pub use {bitflags, embedded_hal, embedded_io};
#[cfg(feature = "async")]
pub use {embedded_hal_async, embedded_io_async};
