use core::fmt;
use std::string::String;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::printable;
use crate::any::serialize::Plain;
use crate::table;
use crate::value::{Date, DateTime, Decimal, FaultCode, LongVersion, Missing};

/// The value of a point in an event or in [`Readings`](super::Readings). It prints as a
/// [`table::Value`] does.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Flag(bool),
    /// A number in the point's unit, such as `27.4`.
    Number(Decimal),
    /// A state by its name, such as `"auto"`.
    State(String),
    /// A state that the manual does not list, such as `{"unknown": 77}`.
    Unknown(u16),
    /// No value, such as `{"missing": "sensor_open"}`.
    Missing(Missing),
    /// `{"date": …}`.
    Date(Date),
    /// `{"date_time": …}`.
    DateTime(DateTime),
    /// `{"fault_code": …}`.
    FaultCode(FaultCode),
    /// `{"long_version": …}`.
    LongVersion(LongVersion),
}

impl Value {
    fn new(plain: Plain<String>) -> Self {
        match plain {
            Plain::Flag(on) => Self::Flag(on),
            Plain::Number(digits, decimals) => Self::Number(Decimal::new(digits, decimals)),
            Plain::State(name) => Self::State(name),
            Plain::Unknown(number) => Self::Unknown(number),
            Plain::Missing(why) => Self::Missing(why),
            Plain::Date(date) => Self::Date(date),
            Plain::DateTime(moment) => Self::DateTime(moment),
            Plain::FaultCode(code) => Self::FaultCode(code),
            Plain::LongVersion(version) => Self::LongVersion(version),
        }
    }

    /// The same value in its live form, or the name that keeps it from having one.
    fn live(&self) -> Result<table::Value, &str> {
        Ok(match *self {
            Self::Flag(on) => table::Value::Flag(on),
            Self::Number(number) => table::Value::Number(number),
            Self::State(ref name) => return Err(name),
            Self::Unknown(number) => table::Value::State { number, name: None },
            Self::Missing(why) => table::Value::Missing(why),
            Self::Date(date) => table::Value::Date(date),
            Self::DateTime(moment) => table::Value::DateTime(moment),
            Self::FaultCode(code) => table::Value::FaultCode(code),
            Self::LongVersion(version) => table::Value::LongVersion(version),
        })
    }
}

impl From<table::Value> for Value {
    fn from(value: table::Value) -> Self {
        Self::new(value.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.live() {
            Ok(value) => value.fmt(f),
            Err(name) => f.pad(name),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let plain = match self.live() {
            Ok(value) => Plain::<&'static str>::from(value),
            Err(name) => Plain::State(name),
        };
        Serialize::serialize(&plain, serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = if deserializer.is_human_readable() {
            deserializer.deserialize_any(Bare)
        } else {
            Plain::deserialize(deserializer).map(Self::new)
        };
        value.map_err(printable::escape)
    }
}

struct Bare;

impl<'de> Visitor<'de> for Bare {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a point's value")
    }

    fn visit_bool<E: Error>(self, on: bool) -> Result<Value, E> {
        Ok(Value::Flag(on))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number.into()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Value, E> {
        Decimal::deserialize(number.into_deserializer()).map(Value::Number)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Value, E> {
        Decimal::deserialize(number.into_deserializer()).map(Value::Number)
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Value, E> {
        Ok(Value::State(name.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Value, A::Error> {
        Plain::deserialize(MapAccessDeserializer::new(map)).map(Value::new)
    }
}
