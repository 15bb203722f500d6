//! A site with no `std` and no allocator: it polls the units of one line, tells their events, and
//! takes commands from any task or interrupt.
//!
//! It drives the same scheduler as the host's site, and so has the guarantees in the repository's
//! `docs/site.md`. It links only the models that it is given, and no description of their points.
//!
//! ```
//! # #[cfg(feature = "sim")] {
//! use core::time::Duration;
//! use smartgen_devices::firmware::{Remote, Site};
//! use smartgen_devices::hgm6100z::Hgm6120zCommand::Manual;
//! use smartgen_devices::{Device, Hat360, Hgm6120z, sim::Simulator};
//!
//! const GENSET: Device<Hgm6120z> = Hgm6120z::at(1);
//! const SWITCH: Device<Hat360> = Hat360::at(2);
//! static REMOTE: Remote = Remote::new(&uptime_micros);
//!
//! # static LINE: std::sync::LazyLock<Simulator> = std::sync::LazyLock::new(|| Simulator::new(Hgm6120z::LINE));
//! # fn uptime_micros() -> u64 { LINE.elapsed().as_micros() as u64 }
//! # let line = &*LINE;
//! # line.add(GENSET);
//! # line.add(SWITCH);
//! # let mut bus = line.bus();
//! let mut site: Site<2> = Site::new([GENSET.into(), SWITCH.into()], &REMOTE)?;
//!
//! // From any task or interrupt.
//! REMOTE.send(GENSET, Manual, Duration::from_secs(5))?;
//!
//! while site.latest(GENSET).is_none() {
//!     let idle = site.step(&mut bus, |event| println!("{event}")); // unit 1: manual: done
//!     bus.pause(idle);
//! }
//! assert!(site.latest(GENSET).unwrap().status.manual_mode);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Remote`] is locked through the crate `critical-section`, for which most HALs have a feature.

mod event;
mod remote;
mod site;

pub use event::{CommandError, Done, Event, EventKind, LastState};
pub use remote::{Remote, SendError};
pub use site::{BadAddress, Member, Site};
