use core::fmt;
use core::time::Duration;
use std::sync::Arc;
use std::time::SystemTime;

use super::Outage;
use crate::any::{AnySnapshot, Change, Description, ModelName};

/// A unit's current snapshot.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Latest {
    /// It is plausible, and no poll has failed since.
    pub snapshot: Arc<AnySnapshot>,
    /// How long ago its first request was made, with any time that the host has slept.
    pub age: Duration,
}

/// News of one unit. It prints as `unit 1: shutdown: Emergency stop`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Event {
    /// When the site learned of it.
    pub time: SystemTime,
    /// The unit's address.
    pub unit: u8,
    /// The unit's model, or [`ModelName::Other`] if that is not built in.
    pub model: ModelName,
    /// The description of the unit's model.
    pub description: Description,
    /// What happened.
    pub kind: EventKind,
}

/// What happened to a unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum EventKind {
    /// It answers, for the first time or again. Each alarm that is on is raised after this.
    Online,
    /// It has stopped answering, never has, or has been blank for three polls.
    Offline(Outage),
    /// An alarm, its mode, its state or a breaker has changed.
    Change(Change),
    /// Its turn in a round has ended. Only [`Site::events_and_polls`](super::Site::events_and_polls)
    /// gives these.
    #[non_exhaustive]
    Polled {
        /// The round, counted from 0. A change can bring a unit a second poll in one round.
        round: u64,
        /// What the unit sent, plausible or not. A dead unit that is left out repeats its outage.
        result: Result<Arc<AnySnapshot>, Outage>,
    },
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unit {}: ", self.unit)?;
        match &self.kind {
            EventKind::Online => f.write_str("online"),
            EventKind::Offline(outage) => write!(f, "offline: {outage}"),
            EventKind::Change(change) => change.fmt(f),
            EventKind::Polled {
                result: Ok(now), ..
            } => write!(f, "polled: {}", now.state()),
            EventKind::Polled {
                result: Err(outage),
                ..
            } => write!(f, "not read: {outage}"),
        }
    }
}

/// The reader fell behind, and this many events were dropped. Those that follow are newer.
/// [`Site::latest`](super::Site::latest) gives the present state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0} events were missed")]
pub struct Missed(pub u64);
