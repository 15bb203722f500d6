//! Reads an event from its flat object.
//!
//! serde's derive would buffer the members, and then read them as if people had written them. The
//! flags of a snapshot in a binary format would not come back.

use std::string::String;
use std::time::SystemTime;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::{Alarm, Event, EventKind, Outage, Snapshot, Value, printable};
use crate::frame::Request;
use crate::table::Severity;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Name {
    Online,
    Offline,
    AlarmRaised,
    AlarmCleared,
    Changed,
    Polled,
    NotRead,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Time(#[serde(with = "super::time")] SystemTime);

/// Every member that an event of any kind may have.
#[derive(Deserialize)]
#[serde(rename = "Event", expecting = "an event")]
struct Members {
    time: Option<Time>,
    unit: Option<u8>,
    model: Option<String>,
    event: Name,
    name: Option<String>,
    label: Option<String>,
    severity: Option<Severity>,
    from: Option<Value>,
    to: Option<Value>,
    round: Option<u64>,
    snapshot: Option<Snapshot>,
    error: Option<String>,
    cause: Option<crate::Error>,
    request: Option<Request>,
    has_answered: Option<bool>,
    fault: Option<String>,
}

fn need<T, E: Error>(member: &mut Option<T>, name: &'static str) -> Result<T, E> {
    member.take().ok_or_else(|| E::missing_field(name))
}

impl Members {
    fn kind<E: Error>(&mut self) -> Result<EventKind, E> {
        Ok(match self.event {
            Name::Online => EventKind::Online,
            Name::Offline => EventKind::Offline(self.outage()?),
            Name::AlarmRaised => EventKind::AlarmRaised(self.alarm()?),
            Name::AlarmCleared => EventKind::AlarmCleared(self.alarm()?),
            Name::Changed => EventKind::Changed {
                name: need(&mut self.name, "name")?,
                from: need(&mut self.from, "from")?,
                to: need(&mut self.to, "to")?,
            },
            Name::Polled => EventKind::Polled {
                round: need(&mut self.round, "round")?,
                snapshot: need(&mut self.snapshot, "snapshot")?,
            },
            Name::NotRead => EventKind::NotRead {
                round: need(&mut self.round, "round")?,
                outage: self.outage()?,
            },
        })
    }

    fn alarm<E: Error>(&mut self) -> Result<Alarm, E> {
        Ok(Alarm {
            name: need(&mut self.name, "name")?,
            label: need(&mut self.label, "label")?,
            severity: need(&mut self.severity, "severity")?,
        })
    }

    fn outage<E: Error>(&mut self) -> Result<Outage, E> {
        Ok(Outage {
            error: need(&mut self.error, "error")?,
            cause: need(&mut self.cause, "cause")?,
            request: self.request,
            has_answered: need(&mut self.has_answered, "has_answered")?,
            fault: self.fault.take(),
        })
    }
}

impl<'de> Deserialize<'de> for Event {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut members: Members = printable::deserialize(deserializer)?;
        Ok(Self {
            time: need::<_, D::Error>(&mut members.time, "time")?.0,
            unit: need(&mut members.unit, "unit")?,
            model: need(&mut members.model, "model")?,
            kind: members.kind()?,
        })
    }
}

impl<'de> Deserialize<'de> for EventKind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        printable::deserialize::<Members, D>(deserializer)?.kind()
    }
}
