//! Writes the snapshots, overviews and changes of any model, with no allocator.

use core::fmt::Display;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};

use super::{AnyOverview, AnySnapshot, Change, Description, ModelName};
use crate::genset::Mode;
use crate::table::{Alarm, Point, Value};
use crate::value::{Date, DateTime, Decimal, FaultCode, LongVersion, Missing};

macro_rules! serialize {
    ($($model:ident $(($commands:path))?)*) => {
        /// Its typed table under its model's name, or its readings under `other`. A format with no
        /// names has the number of its [`ModelName`], which for `other` is always
        /// 255.
        impl Serialize for AnySnapshot {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let (number, name) = (self.model() as u32, self.model().name());
                match self {
                    $(Self::$model(table) => {
                        serializer.serialize_newtype_variant("AnySnapshot", number, name, table)
                    })*
                    Self::Other(_) => {
                        let (number, name) = (ModelName::Other as u32, ModelName::Other.name());
                        serializer.serialize_newtype_variant("AnySnapshot", number, name, &Untyped(self))
                    }
                }
            }
        }
    };
}
built_in_models!(serialize);

struct Untyped<'a>(&'a AnySnapshot);

impl Serialize for Untyped<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let now = self.0;
        let summary = (now.state(), now.mode(), now.is_plausible());
        let (alarms, values) = (|| now.alarms(), || now.values());
        readings(serializer, now.description(), summary, alarms, values)
    }
}

/// Its `model`, `state`, `mode`, `plausible`, `alarms` and `values`. It comes back as a
/// `stored::Readings`.
impl Serialize for AnyOverview {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let summary = (self.state(), self.mode(), self.is_plausible());
        let (alarms, values) = (|| self.alarms(), || self.values());
        readings(serializer, self.description(), summary, alarms, values)
    }
}

fn readings<S, A, V>(
    serializer: S,
    model: Description,
    (state, mode, is_plausible): (impl Display, Option<Mode>, bool),
    alarms: impl Fn() -> A,
    values: impl Fn() -> V,
) -> Result<S::Ok, S::Error>
where
    S: Serializer,
    A: Iterator<Item = Alarm>,
    V: Iterator<Item = (&'static Point, Value)>,
{
    let values = || values().map(|(point, value)| (point.name, Plain::from(value)));
    let mut readings = serializer.serialize_struct("Readings", 6)?;
    readings.serialize_field("model", &model)?;
    readings.serialize_field("state", &format_args!("{state}"))?;
    readings.serialize_field("mode", &mode)?;
    readings.serialize_field("plausible", &is_plausible)?;
    readings.serialize_field("alarms", &List(alarms))?;
    readings.serialize_field("values", &Map(values))?;
    readings.end()
}

// These two go through their items twice, since a binary format needs the count first.

struct List<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeSeq;
        let mut list = serializer.serialize_seq(Some(self.0().count()))?;
        self.0().try_for_each(|item| list.serialize_element(&item))?;
        list.end()
    }
}

struct Map<F>(F);

impl<F: Fn() -> I, I: Iterator<Item = (&'static str, Plain<&'static str>)>> Serialize for Map<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut map = serializer.serialize_map(Some(self.0().count()))?;
        self.0().try_for_each(|(name, value)| map.serialize_entry(name, &value))?;
        map.end()
    }
}

/// A value as it is stored, where `N` is a state's name. People get a flag, a number or a named
/// state bare. A binary format has each variant's number, so a new one goes at the end.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Self", rename = "Value", rename_all = "snake_case")]
pub enum Plain<N> {
    Flag(bool),
    /// The digits, and how many of them are decimals.
    Number(i64, u8),
    State(N),
    Unknown(u16),
    Missing(Missing),
    Date(Date),
    DateTime(DateTime),
    FaultCode(FaultCode),
    LongVersion(LongVersion),
}

impl<N: From<&'static str>> From<Value> for Plain<N> {
    fn from(value: Value) -> Self {
        match value {
            Value::Flag(on) => Self::Flag(on),
            Value::Number(number) => Self::Number(number.digits(), number.decimals()),
            Value::State { number, name } => {
                name.map_or(Self::Unknown(number), |name| Self::State(name.into()))
            }
            Value::Missing(why) => Self::Missing(why),
            Value::Date(date) => Self::Date(date),
            Value::DateTime(moment) => Self::DateTime(moment),
            Value::FaultCode(code) => Self::FaultCode(code),
            Value::LongVersion(version) => Self::LongVersion(version),
            // A new kind of value needs a variant here.
            _ => Self::Missing(Missing::Invalid),
        }
    }
}

impl<N: Serialize> Serialize for Plain<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self, serializer.is_human_readable()) {
            (Self::Flag(on), true) => on.serialize(serializer),
            (&Self::Number(digits, decimals), true) => {
                Decimal::new(digits, decimals).serialize(serializer)
            }
            (Self::State(name), true) => name.serialize(serializer),
            // This is the derived function, which writes the variant too.
            _ => Self::serialize(self, serializer),
        }
    }
}

/// As the members that it gives to a site's event, such as
/// `{"event": "changed", "name": "mode", "from": "auto", "to": "manual"}`.
impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(tag = "event", rename_all = "snake_case")]
        enum Members {
            AlarmRaised(Alarm),
            AlarmCleared(Alarm),
            Changed {
                name: &'static str,
                from: Plain<&'static str>,
                to: Plain<&'static str>,
            },
        }

        let members = match *self {
            Self::AlarmRaised(alarm) => Members::AlarmRaised(alarm),
            Self::AlarmCleared(alarm) => Members::AlarmCleared(alarm),
            Self::Changed { name, from, to } => Members::Changed {
                name,
                from: from.into(),
                to: to.into(),
            },
        };
        members.serialize(serializer)
    }
}
