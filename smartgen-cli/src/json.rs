//! The JSON that scripts depend on.

use std::io::{self, Write};
use std::time::SystemTime;

use serde::{Serialize, Serializer};
use smartgen_devices::any::{AnySnapshot, Change};
use smartgen_devices::frame::Space;
use smartgen_devices::site::{Event, EventKind};
use smartgen_devices::table::{self, Point, Severity, Value};
use smartgen_devices::value::Missing;

use crate::failure::Result;

/// Prints an object on one line, in one write, so that a reader never meets half of it.
pub fn print(object: &impl Serialize) -> Result {
    let mut line = serde_json::to_vec(object).map_err(io::Error::from)?;
    line.push(b'\n');
    let mut out = io::stdout().lock();
    out.write_all(&line)?;
    Ok(out.flush()?)
}

/// What is said of one unit: `body` is a [`Readings`], or an error.
#[derive(Serialize)]
pub struct Report<T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    pub model: &'static str,
    pub unit: u8,
    #[serde(flatten)]
    pub body: T,
}

/// The form of every `time`.
pub fn time(time: SystemTime) -> String {
    humantime::format_rfc3339_millis(time).to_string()
}

impl<T> Report<T> {
    /// With the event's time, model and unit.
    pub fn of(event: &Event, body: T) -> Self {
        Self {
            time: Some(time(event.time)),
            model: event.description.name(),
            unit: event.unit,
            body,
        }
    }
}

#[derive(Serialize)]
pub struct Readings {
    /// Only there when it is false.
    #[serde(skip_serializing_if = "Option::is_none")]
    plausible: Option<bool>,
    alarms: Vec<Alarm>,
    points: Points,
}

impl Readings {
    /// With the points of the groups that are wanted.
    pub fn of(snapshot: &AnySnapshot, is_wanted: impl Fn(&str) -> bool) -> Self {
        let values = snapshot
            .values()
            .filter(|(point, _)| is_wanted(point.group));
        Self {
            plausible: (!snapshot.is_plausible()).then_some(false),
            alarms: snapshot.alarms().map(Alarm::from).collect(),
            points: Points(values.collect()),
        }
    }
}

#[derive(Serialize)]
pub struct Alarm {
    name: &'static str,
    severity: Severity,
}

impl From<table::Alarm> for Alarm {
    fn from(alarm: table::Alarm) -> Self {
        Self {
            name: alarm.name,
            severity: alarm.severity,
        }
    }
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum News {
    Online,
    Offline {
        error: String,
    },
    AlarmRaised(Alarm),
    AlarmCleared(Alarm),
    Changed {
        name: &'static str,
        from: Bare,
        to: Bare,
    },
}

/// An event, unless it is a poll.
pub fn event(event: &Event) -> Option<Report<News>> {
    let news = match event.kind {
        EventKind::Online => News::Online,
        EventKind::Offline(ref outage) => News::Offline {
            error: outage.to_string(),
        },
        EventKind::Change(Change::AlarmRaised(alarm)) => News::AlarmRaised(alarm.into()),
        EventKind::Change(Change::AlarmCleared(alarm)) => News::AlarmCleared(alarm.into()),
        EventKind::Change(Change::Changed { name, from, to }) => News::Changed {
            name,
            from: Bare(from),
            to: Bare(to),
        },
        _ => return None,
    };
    Some(Report::of(event, news))
}

/// An object with a member for each point, in the table's order.
pub struct Points(pub Vec<(&'static Point, Value)>);

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|&(point, value)| {
            let entry = Entry {
                place: point.into(),
                value: Bare(value),
                unit: point.unit,
                missing: match value {
                    Value::Missing(why) => Some(why),
                    _ => None,
                },
            };
            (point.name, entry)
        }))
    }
}

/// Where a point is.
#[derive(Serialize)]
pub struct Place {
    table: Space,
    address: u16,
    count: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    bit: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bits: Option<(u8, u8)>,
}

impl From<&Point> for Place {
    fn from(point: &Point) -> Self {
        Self {
            table: point.space,
            address: point.address,
            count: point.count,
            bit: point.bit,
            bits: point.bits,
        }
    }
}

#[derive(Serialize)]
struct Entry {
    #[serde(flatten)]
    place: Place,
    value: Bare,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<Missing>,
}

/// A value with no unit or address. A missing one is null.
pub struct Bare(pub Value);

impl Serialize for Bare {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match &self.0 {
            Value::Flag(on) => on.serialize(serializer),
            Value::Number(number) => number.serialize(serializer),
            Value::State { number, name: None } => number.serialize(serializer),
            Value::FaultCode(code) => code.serialize(serializer),
            Value::Missing(_) => serializer.serialize_none(),
            value => serializer.collect_str(value),
        }
    }
}
