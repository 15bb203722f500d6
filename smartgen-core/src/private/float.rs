//! Floats in two registers. Only a table that has one, or a stored `Decimal`, refers to any of this.

use core::fmt::{self, Write};

use super::number::{is_own_marker, order, put};
use super::{Codec, Format, Shape};
use crate::table::Value;
use crate::value::{Decimal, Missing, Reading};

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl Codec for f32 {
    const EMPTY: Self = 0.0;
    const SHAPE: Shape = Shape {
        registers: 2,
        unit: None,
        states: &[],
        number: None,
        is_float: true,
        is_float_reading: false,
    };

    fn decode(words: &[u16], format: Format) -> Self {
        let (high, low) = order(words, format);
        Self::from_bits(u32::from(high) << 16 | u32::from(low))
    }

    fn encode(&self, words: &mut [u16], format: Format) {
        let bits = self.to_bits();
        put(((bits >> 16) as u16, bits as u16), words, format);
    }

    fn to_value(&self, format: Format) -> Value {
        measured(*self).to_value(format)
    }
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl Codec for Reading<f32> {
    const EMPTY: Self = Self::NoData;
    const SHAPE: Shape = Shape {
        is_float_reading: true,
        ..f32::SHAPE
    };

    fn decode(words: &[u16], format: Format) -> Self {
        let (high, low) = order(words, format);
        if is_own_marker(high, low, format) {
            return Self::NoData;
        }
        measured(f32::decode(words, format))
    }

    fn encode(&self, words: &mut [u16], format: Format) {
        // The bits of `f32::NAN` are not the same on every target.
        const QUIET_NAN: f32 = f32::from_bits(0x7FC0_0000);
        let float = match *self {
            Self::Value(float) => float,
            Self::NoData | Self::SensorOpen => match format.markers.own {
                &[(marker, _), ..] => f32::from_bits(marker),
                [] => QUIET_NAN,
            },
            Self::Invalid => f32::INFINITY,
        };
        float.encode(words, format);
    }

    fn to_value(&self, _: Format) -> Value {
        match self.into_result().map(to_decimal) {
            Ok(Some(decimal)) => Value::Number(decimal),
            Ok(None) => Value::Missing(Missing::Invalid),
            Err(why) => Value::Missing(why),
        }
    }
}

fn measured(float: f32) -> Reading<f32> {
    if float.is_nan() {
        Reading::NoData
    } else if float.is_infinite() {
        Reading::Invalid
    } else {
        Reading::Value(float)
    }
}

/// The shortest decimal that parses back to `float`, or else the nearest that a `Decimal` holds.
/// There is none for a float that is too large.
pub(crate) fn to_decimal(float: impl fmt::Display) -> Option<Decimal> {
    let most = Decimal::MAX_DECIMALS;
    // A float prints as its shortest decimal, and never with an exponent.
    let mut printed = Printed::of(format_args!("{float}"))?;
    if printed.decimals > most {
        printed = Printed::of(format_args!("{float:.*}", most.into()))?;
    }
    let sign = if printed.is_negative { -1 } else { 1 };
    Some(Decimal::new(sign * printed.digits, printed.decimals).trimmed())
}

/// A number that is parsed as it is printed, so that it needs no buffer.
#[derive(Default)]
struct Printed {
    is_negative: bool,
    digits: i64,
    has_point: bool,
    decimals: u8,
}

impl Printed {
    fn of(number: fmt::Arguments<'_>) -> Option<Self> {
        let mut printed = Self::default();
        printed.write_fmt(number).ok()?;
        Some(printed)
    }

    fn push(&mut self, character: char) -> Option<()> {
        match character {
            '-' => self.is_negative = true,
            '.' => self.has_point = true,
            _ => {
                let digit = character.to_digit(10)?;
                self.digits = self.digits.checked_mul(10)?.checked_add(digit.into())?;
                self.decimals = self.decimals.checked_add(self.has_point.into())?;
            }
        }
        Some(())
    }
}

impl Write for Printed {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let pushed = text.chars().try_for_each(|character| self.push(character));
        pushed.ok_or(fmt::Error)
    }
}
