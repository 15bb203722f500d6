//! One line shared by a whole program: a thread polls the units, and any task can read their state,
//! follow their events and send them commands.
//!
//! ```
//! # #[cfg(feature = "sim")] {
//! use std::time::Duration;
//! use smartgen_devices::{Hat360, Hgm6120z, sim::Simulator, site::Site};
//!
//! let line = Simulator::new(Hgm6120z::LINE);
//! line.add(Hgm6120z::at(1));
//! line.add(Hat360::at(2));
//!
//! // Or `Site::builder("modbus-tcp://gateway:502".parse()?)`.
//! let site = Site::builder_on(line).unit(Hgm6120z::at(1)).unit(Hat360::at(2)).start()?;
//!
//! for event in site.events().take(2) {
//!     println!("{}", event?);
//! }
//! println!("{}", site.latest(2)?.snapshot.state());
//! site.send_and_wait(1, "manual", Duration::from_secs(5))?;
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every call that waits has a twin ending in `_async`, which needs no particular executor.
//!
//! The repository's `docs/site.md` has the guarantees. Their rules are the scheduler's, which has no
//! I/O. This module is a thread that drives it, and the handles and queues around that.

mod ask;
mod builder;
mod clock;
mod error;
mod event;
mod events;
mod handle;
mod loan;
mod oneshot;
mod outbox;
mod port;
mod runner;
mod shared;
mod stream;

pub use crate::scheduler::SEND_WITHIN;
pub use builder::{BuildError, Builder};
pub use error::{CommandError, Outage, Stopped, Unavailable};
pub use event::{Event, EventKind, Latest, Missed};
pub use events::{EVENT_QUEUE_LEN, Events};
pub use handle::Site;
pub use port::SitePort;
pub use runner::Runner;
pub use stream::EventStream;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Nothing that is locked is left half changed by a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
