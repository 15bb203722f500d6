//! Owned forms of events and snapshots, for reading back what was stored.
//!
//! The live types borrow their names from a model's description, so they only serialize. These
//! need no description, and so they read the data of any model, yours too. Each serializes again
//! as it was stored.
//!
//! | What was serialized | Comes back as |
//! |---|---|
//! | `site::Event`, `site::EventKind` or [`Change`](crate::any::Change), `site::Outage`, `site::Latest` | `Event`, `EventKind`, `Outage`, `Latest`, with the feature `site` |
//! | [`AnySnapshot`](crate::any::AnySnapshot) | [`Snapshot`] |
//! | [`AnyOverview`](crate::any::AnyOverview) | [`Readings`] |
//! | [`table::Alarm`](crate::table::Alarm) | [`Alarm`] |
//!
//! A text format such as JSON holds a number with decimals as a float. It comes back without the
//! zeros at its end, so 12.50 prints as 12.5, and only its first 15 significant digits are sure.
//! A whole number is exact, and so is every [`Value`] in a binary format.
//!
//! Their text is what the file held. Escape it before you print a file that you do not trust.

#[cfg(feature = "site")]
mod event;
#[cfg(feature = "site")]
mod members;
#[cfg(feature = "site")]
mod outage;
mod printable;
mod readings;
mod snapshot;
#[cfg(feature = "site")]
mod time;
mod value;

#[cfg(feature = "site")]
pub use event::{Event, EventKind, Latest};
#[cfg(feature = "site")]
pub use outage::Outage;
pub use readings::{Alarm, Readings};
pub use snapshot::Snapshot;
pub use value::Value;
