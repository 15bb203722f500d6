use core::fmt;
use core::time::Duration;
use std::string::String;
use std::time::SystemTime;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Alarm, Outage, Snapshot, Value};
use crate::__private::form::{self, Millis};
use crate::any::Change;
use crate::site;

/// News of one unit. It prints as its [`site::Event`] did, but for the
/// [last digits of a decimal](super).
///
/// It is one flat object, so its format must have field names, as JSON and CBOR do.
///
/// ```
/// use smartgen_devices::stored::Event;
///
/// let event: Event = serde_json::from_str(
///     r#"{"time": "2025-03-09T14:05:00Z", "unit": 1, "model": "hgm6120z",
///         "event": "changed", "name": "mode", "from": "auto", "to": "manual"}"#,
/// )?;
/// assert_eq!(event.to_string(), "unit 1: mode: auto to manual");
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// When the site learned of it. It is stored as RFC 3339 in UTC, from 1970 to 9999.
    #[serde(with = "super::time")]
    pub time: SystemTime,
    /// The unit's address.
    pub unit: u8,
    /// The name of the unit's model, built in or not.
    pub model: String,
    /// What happened. Its members stand beside those above.
    #[serde(flatten)]
    pub kind: EventKind,
}

/// What happened to a unit. The member `event` has the variant's name in snake case, and the
/// variant's own members follow.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// As [`site::EventKind::Online`].
    Online,
    /// As [`site::EventKind::Offline`].
    Offline(Outage),
    /// As [`Change::AlarmRaised`].
    AlarmRaised(Alarm),
    /// As [`Change::AlarmCleared`].
    AlarmCleared(Alarm),
    /// As [`Change::Changed`].
    #[non_exhaustive]
    Changed {
        /// `mode`, or the name of a point.
        name: String,
        /// What it was.
        from: Value,
        /// What it became.
        to: Value,
    },
    /// A [poll](site::EventKind::Polled) that was answered.
    #[non_exhaustive]
    Polled {
        /// The round, counted from 0.
        round: u64,
        /// What the unit sent, plausible or not.
        snapshot: Snapshot,
    },
    /// A [poll](site::EventKind::Polled) that failed.
    #[non_exhaustive]
    NotRead {
        /// The round, counted from 0.
        round: u64,
        /// Why it failed.
        #[serde(flatten)]
        outage: Outage,
    },
}

/// A [`site::Latest`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Latest {
    /// How old the snapshot was. It is stored as `age_ms`, to the microsecond.
    #[serde(rename = "age_ms")]
    #[serde(serialize_with = "write_age", deserialize_with = "read_age")]
    pub age: Duration,
    /// The snapshot.
    pub snapshot: Snapshot,
}

fn write_age<S: Serializer>(age: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    Millis(*age).serialize(serializer)
}

fn read_age<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    let any = Duration::ZERO..=Duration::from_micros(u64::MAX);
    form::millis("age_ms", any, deserializer)
}

impl From<&site::Event> for Event {
    fn from(event: &site::Event) -> Self {
        Self {
            time: event.time,
            unit: event.unit,
            model: event.description.name().into(),
            kind: (&event.kind).into(),
        }
    }
}

impl From<&site::EventKind> for EventKind {
    fn from(kind: &site::EventKind) -> Self {
        use site::EventKind as Live;
        match *kind {
            Live::Online => Self::Online,
            Live::Offline(ref outage) => Self::Offline(outage.into()),
            Live::Change(Change::AlarmRaised(alarm)) => Self::AlarmRaised(alarm.into()),
            Live::Change(Change::AlarmCleared(alarm)) => Self::AlarmCleared(alarm.into()),
            Live::Change(Change::Changed { name, from, to }) => Self::Changed {
                name: name.into(),
                from: from.into(),
                to: to.into(),
            },
            Live::Polled { round, ref result } => match result {
                Ok(snapshot) => Self::Polled {
                    round,
                    snapshot: Snapshot::from(&**snapshot),
                },
                Err(outage) => Self::NotRead {
                    round,
                    outage: outage.into(),
                },
            },
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unit {}: ", self.unit)?;
        match &self.kind {
            EventKind::Online => f.write_str("online"),
            EventKind::Offline(outage) => write!(f, "offline: {outage}"),
            EventKind::AlarmRaised(alarm) => write!(f, "{alarm}"),
            EventKind::AlarmCleared(alarm) => write!(f, "cleared {alarm}"),
            EventKind::Changed { name, from, to } => write!(f, "{name}: {from} to {to}"),
            EventKind::Polled { snapshot, .. } => {
                write!(f, "polled: {}", snapshot.readings().state)
            }
            EventKind::NotRead { outage, .. } => write!(f, "not read: {outage}"),
        }
    }
}

/// As a [`stored::Event`](Event), which reads it back.
impl Serialize for site::Event {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Event::from(self).serialize(serializer)
    }
}

/// As a [`stored::EventKind`](EventKind), which reads it back.
impl Serialize for site::EventKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        EventKind::from(self).serialize(serializer)
    }
}

/// As a [`stored::Latest`](Latest), which reads it back.
impl Serialize for site::Latest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (age, snapshot) = (self.age, Snapshot::from(&*self.snapshot));
        Latest { age, snapshot }.serialize(serializer)
    }
}
