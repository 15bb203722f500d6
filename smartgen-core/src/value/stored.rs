//! `Deserialize` for the values that have a rule to keep, and so cannot derive it.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error, Visitor};

use super::convert::from_float;
use super::{Date, DateTime, Decimal, FaultCode, Reading, Version, Weekday};
use crate::__private::{Number, to_decimal};

/// A quantity or a version, which is stored as a float.
pub(super) fn number<'de, N: Number, D: Deserializer<'de>>(
    name: &str,
    deserializer: D,
) -> Result<N, D::Error> {
    let float = f64::deserialize(deserializer)?;
    from_float(float).map_err(|why| Error::custom(format_args!("{float:?} as {name}: {why}")))
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        number("Version", deserializer)
    }
}

/// A field that is absent or null is [`NoData`](Self::NoData), in a human-readable format.
#[cfg(feature = "serde")]
impl<'de, T: Deserialize<'de>> Deserialize<'de> for Reading<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Serde tells of an absent field only to a type that asks for an option. A binary format
        // would then look for an option's tag, which was never written.
        if deserializer.is_human_readable() {
            deserializer.deserialize_option(MaybeAbsent(PhantomData))
        } else {
            Present::deserialize(deserializer)
        }
    }
}

/// The variants are in the order of [`Reading`], since a binary format numbers them.
#[derive(serde::Deserialize)]
#[serde(remote = "Reading", rename = "Reading", rename_all = "snake_case")]
enum Present<T> {
    NoData,
    SensorOpen,
    Invalid,
    Value(T),
}

struct MaybeAbsent<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for MaybeAbsent<T> {
    type Value = Reading<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a reading")
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        Ok(Reading::NoData)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        Present::deserialize(deserializer)
    }
}

/// The same number, but a float does not say how many zeros ended it: 50.00 comes back as 50.0.
/// The format must tell an integer from a float, as JSON does.
#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(IntegerOrFloat)
    }
}

struct IntegerOrFloat;

impl Visitor<'_> for IntegerOrFloat {
    type Value = Decimal;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_i64<E: Error>(self, whole: i64) -> Result<Decimal, E> {
        Ok(whole.into())
    }

    fn visit_u64<E: Error>(self, whole: u64) -> Result<Decimal, E> {
        let signed = i64::try_from(whole).map_err(|_| no_decimal(whole))?;
        Ok(signed.into())
    }

    fn visit_f64<E: Error>(self, float: f64) -> Result<Decimal, E> {
        let shortest = to_decimal(float).ok_or_else(|| no_decimal(float))?;
        Ok(match shortest.digits().checked_mul(10) {
            // Only a number with decimals is stored as a float, so it keeps one.
            Some(tenths) if shortest.decimals() == 0 => Decimal::new(tenths, 1),
            _ => shortest,
        })
    }
}

fn no_decimal<E: Error>(number: impl fmt::Debug) -> E {
    E::custom(format_args!("{number:?} as Decimal: out of range"))
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "Date", expecting = "a date")]
        struct Parts {
            year: u16,
            month: u8,
            day: u8,
        }

        let Parts { year, month, day } = Parts::deserialize(deserializer)?;
        Self::new(year, month, day).ok_or_else(|| {
            Error::custom(format_args!(
                "{year}-{month:02}-{day:02} is no date from 2000 to 2099"
            ))
        })
    }
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for DateTime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "DateTime", expecting = "a date and a time of day")]
        struct Parts {
            date: Date,
            hour: u8,
            minute: u8,
            second: u8,
            weekday: Weekday,
        }

        let parts = Parts::deserialize(deserializer)?;
        let (hour, minute, second) = (parts.hour, parts.minute, parts.second);
        Self::new(parts.date, parts.weekday, hour, minute, second).ok_or_else(|| {
            Error::custom(format_args!(
                "{hour:02}:{minute:02}:{second:02} is no time of day"
            ))
        })
    }
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for FaultCode {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "FaultCode", expecting = "a fault code")]
        struct Parts {
            spn: u32,
            fmi: u8,
            occurrences: u8,
        }

        let parts = Parts::deserialize(deserializer)?;
        Ok(Self::new(parts.spn, parts.fmi, parts.occurrences))
    }
}
