use core::fmt;

use super::Severity;
use crate::frame::Space;
use crate::value::{Date, DateTime, Decimal, FaultCode, LongVersion, Missing, pad};

/// The description of one value of a table. Firmware that does not ask for it does not link it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Point {
    /// Its name for programs, such as `battery_voltage`.
    pub name: &'static str,
    /// Its name for people: the first sentence of the field's doc comment.
    pub label: &'static str,
    /// The table that declares it, in snake case, such as `engine`.
    pub group: &'static str,
    /// The space of its addresses.
    pub space: Space,
    /// Its first address.
    pub address: u16,
    /// How many addresses it takes.
    pub count: u16,
    /// Its bit, if it is one bit of a register.
    pub bit: Option<u8>,
    /// Its ratio, if it is a number other than a float.
    pub scale: Option<Decimal>,
    /// Whether it is a number in two's complement.
    pub signed: bool,
    /// The symbol of its unit.
    pub unit: Option<&'static str>,
    /// The severity of the alarm that it can raise.
    pub severity: Option<Severity>,
    /// The severity of the alarms that it sums up, if it is a common flag.
    pub common: Option<Severity>,
    /// The numbers and names of its states, if it has any.
    pub states: &'static [(u16, &'static str)],
    /// Whether it is a total that only grows, such as the running hours.
    pub is_total: bool,
    /// Its lowest and its highest bit, if it is a number or a state in some bits of a register.
    pub bits: Option<(u8, u8)>,
}

/// The value of a [`Point`], whatever the field's type. A number prints without its unit.
///
/// A state's name is borrowed, so it deserializes only from text that is `'static`. Store the table
/// instead, and ask that for its [`values`](super::Table::values).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Value {
    /// True when the point's name is true, even if the coil is active low.
    Flag(bool),
    /// A number in the point's unit, with the decimals of its ratio, or as few as a float needs.
    Number(Decimal),
    /// A state.
    State {
        /// Its number on the wire.
        number: u16,
        /// Its name, unless the manual does not list it.
        name: Option<&'static str>,
    },
    /// A date.
    Date(Date),
    /// A date and a time of day.
    DateTime(DateTime),
    /// An entry of an engine's fault list, which may be empty.
    FaultCode(FaultCode),
    /// No value.
    Missing(Missing),
    /// A version of four numbers.
    LongVersion(LongVersion),
}

/// Displays a state that has no name, without linking the display of every other kind of value.
#[doc(hidden)]
pub fn fmt_unknown(state: Value, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match state {
        Value::State { number, .. } => pad(f, format_args!("unknown ({number})")),
        _ => f.pad("unknown"),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(on) => f.pad(if *on { "on" } else { "off" }),
            Self::Number(number) => number.fmt(f),
            Self::State {
                name: Some(name), ..
            } => f.pad(name),
            Self::State { name: None, .. } => fmt_unknown(*self, f),
            Self::Date(date) => date.fmt(f),
            Self::DateTime(moment) => moment.fmt(f),
            Self::FaultCode(code) => code.fmt(f),
            Self::Missing(why) => why.fmt(f),
            Self::LongVersion(version) => version.fmt(f),
        }
    }
}
