//! A `Decimal` in registers: a number of any ratio, for a unit that has no quantity.

use super::{Codec, Format, Number, NumberShape, Shape};
use crate::table::Value;
use crate::value::{Decimal, Reading};

// Its digits are an `i64` in the registers, and its decimals are those of the ratio.

const fn shape(is_reading: bool) -> Shape {
    Shape {
        number: Some(NumberShape {
            range: i64::RANGE,
            decimals: None,
            is_quantity: true,
            is_reading,
        }),
        ..i64::PLAIN
    }
}

fn decimals(format: Format) -> u8 {
    format.scale.unwrap_or_default().decimals()
}

/// The nearest digits with that many decimals.
fn digits(number: Decimal, decimals: u8) -> i64 {
    let (digits, power) = (number.digits(), number.decimals().abs_diff(decimals));
    let step = 10_i64.pow(power.into());
    if number.decimals() <= decimals {
        digits.saturating_mul(step)
    } else {
        digits.saturating_add(digits.signum() * (step / 2)) / step
    }
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl Codec for Decimal {
    const EMPTY: Self = Self::new(0, 0);
    const SHAPE: Shape = shape(false);

    #[inline]
    fn decode(words: &[u16], format: Format) -> Self {
        Self::new(i64::decode_plain(words, format), decimals(format))
    }

    fn encode(&self, words: &mut [u16], format: Format) {
        Reading::Value(*self).encode(words, format);
    }

    fn to_value(&self, _: Format) -> Value {
        Value::Number(*self)
    }
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl Codec for Reading<Decimal> {
    const EMPTY: Self = Self::NoData;
    const SHAPE: Shape = shape(true);

    #[inline]
    fn decode(words: &[u16], format: Format) -> Self {
        i64::decode_reading(words, format).map(|digits| Decimal::new(digits, decimals(format)))
    }

    fn encode(&self, words: &mut [u16], format: Format) {
        let digits = self.map(|number| digits(number, decimals(format)));
        i64::encode_reading(digits, words, format);
    }

    fn to_value(&self, _: Format) -> Value {
        self.into_result()
            .map_or_else(Value::Missing, Value::Number)
    }
}
