//! Simulated controllers on a simulated line, for developing and testing with no generator.
//!
//! Their behaviour is this project's reading of the manuals, not a copy of the firmware. Time is
//! virtual: it passes while a bus waits, and when you [`advance`](Simulator::advance) it. So a
//! test does not sleep, and gives the same result every time.
//!
//! ```
//! use std::time::Duration;
//! use smartgen_devices::{Genset, Hgm6120z, sim::Simulator};
//!
//! let genset = Hgm6120z::at(1);
//! let line = Simulator::new(Hgm6120z::LINE);
//! let unit = line.add(genset);
//! let mut bus = line.bus();
//!
//! unit.configure(|set| set.mains_present = false);
//! line.advance(Duration::from_secs(30));
//! assert!(genset.snapshot(&mut bus)?.is_on_load());
//!
//! unit.update(|now| now.status.emergency_stop = true);
//! assert!(!genset.snapshot(&mut bus)?.is_on_load());
//! # Ok::<(), smartgen_devices::Error>(())
//! ```
//!
//! To simulate a model of your own, implement [`Simulated`] for it. To play a real unit back, see
//! `Dump`, which needs the feature `replay`.

mod any;
#[cfg(feature = "async")]
mod asynch;
mod behaviour;
mod blocking;
mod controller;
mod counters;
mod fault;
mod framer;
mod genset;
mod hat360;
mod hgm501;
mod medium;
mod memory;
#[cfg(feature = "replay")]
mod replay;
mod simulator;
mod supply;
mod unit;

pub use any::{AnyUnit, OtherUnit};
pub use behaviour::{Behaviour, Simulated};
pub use blocking::VirtualClock;
pub use fault::Fault;
pub use genset::GensetBehaviour;
pub use hat360::Hat360Behaviour;
pub use hgm501::Hgm501Behaviour;
pub use memory::Memory;
#[cfg(feature = "replay")]
pub use replay::{Dump, DumpError};
pub use simulator::Simulator;
pub use unit::{NoSuchAddress, Unit};

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::frame::Request;

/// How many requests a line remembers, and how many writes a unit does.
pub const LOG_LEN: usize = 1024;

fn remember(log: &mut VecDeque<Request>, request: Request) {
    if log.len() == LOG_LEN {
        log.pop_front();
    }
    log.push_back(request);
}

/// A failed assertion in one test's closure must not take the line down with it.
fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
