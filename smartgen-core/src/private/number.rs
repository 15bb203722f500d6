//! Numbers in registers: sign, ratio, word order and the values that mean "missing".

use super::{Format, NumberShape, Shape, Words};
use crate::table::Value;
use crate::value::{Decimal, Reading};

/// No data; or, on a point marked `sensor`, an open sensor.
pub(super) const SENSOR_OPEN: u16 = 32766;
const NO_DATA: u16 = 32767;

/// The base of a counter's second word.
const BASE: u16 = 10_000;

/// An integer count of `10^-DECIMALS` of a unit.
pub trait Number: Copy {
    const ZERO: Self;
    const RANGE: (i64, i64);
    const DECIMALS: u8 = 0;
    const SYMBOL: &'static str = "";
    const IS_QUANTITY: bool = false;

    fn from_units(units: i64) -> Self;
    fn units(self) -> i64;

    const PLAIN: Shape = shape::<Self>(false);
    const READING: Shape = shape::<Self>(true);

    fn decode_plain(words: &[u16], format: Format) -> Self {
        let raw = match (order(words, format), format.words, format.signed) {
            ((word, _), Words::One, false) => i64::from(word),
            ((word, _), Words::One, true) => i64::from(word as i16),
            ((high, low), _, signed) => join(high, low, signed),
        };
        Self::from_units(raw.wrapping_mul(format.factor))
    }

    #[inline(always)] // `format` is a constant at every call, so this folds to one arm.
    fn decode_reading(words: &[u16], format: Format) -> Reading<Self> {
        let (high, low) = order(words, format);
        if is_own_marker(high, low, format) {
            return Reading::NoData;
        }
        let has_usual = format.markers.has_usual;
        if has_usual && format.words == Words::One && format.factor <= i16::MAX.into() {
            let factor = format.factor as i32;
            let units = match (format.signed, format.sensor) {
                (false, false) => narrow::<false, false>(high, factor),
                (false, true) => narrow::<false, true>(high, factor),
                (true, false) => narrow::<true, false>(high, factor),
                (true, true) => narrow::<true, true>(high, factor),
            };
            return units.map(|units| Self::from_units(units.into()));
        }
        let units = match (format.words, u16::try_from(format.factor)) {
            (Words::Base10000, _) if high > format.max_first_word => Reading::Invalid,
            (Words::Base10000, Ok(factor)) => counter(high, low, factor),
            (Words::LowFirst | Words::HighFirst, Ok(factor)) if has_usual && !format.sensor => {
                if format.signed {
                    wide::<true>(high, low, factor)
                } else {
                    wide::<false>(high, low, factor)
                }
            }
            (Words::Base10000, _) => {
                counter(high, low, 1).map(|raw| raw.wrapping_mul(format.factor))
            }
            _ => missing(high, format.sensor)
                .filter(|why| has_usual || *why == Reading::SensorOpen)
                .unwrap_or(Reading::Value(i64::decode_plain(words, format))),
        };
        match units {
            Reading::Value(units)
                if !format.fits && !(Self::RANGE.0..=Self::RANGE.1).contains(&units) =>
            {
                Reading::Invalid
            }
            units => units.map(Self::from_units),
        }
    }

    fn encode_reading(reading: Reading<Self>, words: &mut [u16], format: Format) {
        let pair = match (reading, format.words) {
            (Reading::Value(value), _) => split(nearest_raw(value.units(), format), format),
            (_, Words::Base10000) => match (reading, format.markers.own) {
                (Reading::NoData, &[(marker, _), ..]) => ((marker >> 16) as u16, marker as u16),
                _ => (0, BASE),
            },
            (Reading::SensorOpen, _) => (SENSOR_OPEN, 0),
            _ => match format.markers.own.first() {
                Some(&(marker, _)) if !format.markers.has_usual => split(marker.into(), format),
                _ => (NO_DATA, 0),
            },
        };
        put(pair, words, format);
    }

    fn reading_to_value(reading: Reading<Self>, format: Format) -> Value {
        let decimals = format.scale.unwrap_or_default().decimals();
        let exact = |value: Self| {
            let units = if format.shown_signed {
                (value.units() as i16).into()
            } else {
                value.units()
            };
            Decimal::new(units, Self::DECIMALS).trimmed_to(decimals)
        };
        reading
            .map(exact)
            .into_result()
            .map_or_else(Value::Missing, Value::Number)
    }
}

const fn shape<N: Number>(is_reading: bool) -> Shape {
    Shape {
        registers: 1,
        unit: if N::SYMBOL.is_empty() {
            None
        } else {
            Some(N::SYMBOL)
        },
        states: &[],
        number: Some(NumberShape {
            range: N::RANGE,
            decimals: Some(N::DECIMALS),
            is_quantity: N::IS_QUANTITY,
            is_reading,
        }),
        is_float: false,
        is_float_reading: false,
    }
}

/// The high word, or the only one, and then the low word.
#[inline]
pub(super) fn order(words: &[u16], format: Format) -> (u16, u16) {
    match (words, format.words) {
        (&[low, high], Words::LowFirst) | (&[high, low], _) => (high, low),
        (&[word], _) => (word, 0),
        _ => (0, 0),
    }
}

/// The reverse of [`order`].
pub(super) fn put((high, low): (u16, u16), words: &mut [u16], format: Format) {
    let ordered = if format.words == Words::LowFirst {
        [low, high]
    } else {
        [high, low]
    };
    for (slot, word) in words.iter_mut().zip(ordered) {
        *slot = word;
    }
}

#[inline]
fn join(high: u16, low: u16, signed: bool) -> i64 {
    let bits = u32::from(high) << 16 | u32::from(low);
    if signed {
        (bits as i32).into()
    } else {
        bits.into()
    }
}

#[inline(always)] // Most formats have none, and then this folds away.
pub(super) const fn is_own_marker(high: u16, low: u16, format: Format) -> bool {
    let raw = match format.words {
        // A negative number in a few bits has had its sign extended.
        Words::One => (high & format.mask() >> format.mask().trailing_zeros()) as u32,
        _ => (high as u32) << 16 | low as u32,
    };
    let mut ranges = format.markers.own;
    while let [(first, last), rest @ ..] = ranges {
        if *first <= raw && raw <= *last {
            return true;
        }
        ranges = rest;
    }
    false
}

fn missing<T>(word: u16, sensor: bool) -> Option<Reading<T>> {
    match word {
        SENSOR_OPEN if sensor => Some(Reading::SensorOpen),
        SENSOR_OPEN | NO_DATA => Some(Reading::NoData),
        _ => None,
    }
}

// Nearly every point is of one of the next two kinds. Firmware shares one copy of each.

#[cfg_attr(target_os = "none", inline(never))]
fn narrow<const SIGNED: bool, const SENSOR: bool>(word: u16, factor: i32) -> Reading<i32> {
    let raw = if SIGNED {
        i32::from(word as i16)
    } else {
        i32::from(word)
    };
    missing(word, SENSOR).unwrap_or(Reading::Value(raw.wrapping_mul(factor)))
}

#[cfg_attr(target_os = "none", inline(never))]
fn wide<const SIGNED: bool>(high: u16, low: u16, factor: u16) -> Reading<i64> {
    missing(high, false).unwrap_or(Reading::Value(join(high, low, SIGNED) * i64::from(factor)))
}

#[inline]
fn counter(high: u16, low: u16, factor: u16) -> Reading<i64> {
    let raw = u32::from(high) * u32::from(BASE) + u32::from(low);
    if low < BASE {
        Reading::Value(i64::from(raw) * i64::from(factor))
    } else {
        Reading::Invalid
    }
}

fn nearest_raw(units: i64, format: Format) -> i64 {
    let (min, max) = format.raw_range();
    let factor = format.factor.max(1);
    (units.saturating_add(units.signum() * (factor / 2)) / factor).clamp(min, max)
}

fn split(raw: i64, format: Format) -> (u16, u16) {
    match format.words {
        Words::One => (raw as u16, 0),
        Words::Base10000 => (
            (raw / i64::from(BASE)) as u16,
            (raw % i64::from(BASE)) as u16,
        ),
        Words::LowFirst | Words::HighFirst => ((raw >> 16) as u16, raw as u16),
    }
}

/// Makes a [`Number`], and a `Reading` of it, usable in a table.
macro_rules! number_codec {
    ($number:ty) => {
        $crate::__private::number_codec!($number, $number, <$number>::ZERO, PLAIN, decode_plain);
        $crate::__private::number_codec!(
            $number,
            $crate::value::Reading<$number>,
            Self::NoData,
            READING,
            decode_reading
        );
    };
    ($number:ty, $field:ty, $empty:expr, $shape:ident, $decode:ident) => {
        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl $crate::__private::Codec for $field {
            const EMPTY: Self = $empty;
            const SHAPE: $crate::__private::Shape = <$number>::$shape;

            #[inline(always)] // As `decode_reading`.
            fn decode(words: &[u16], format: $crate::__private::Format) -> Self {
                <$number>::$decode(words, format)
            }

            fn encode(&self, words: &mut [u16], format: $crate::__private::Format) {
                <$number>::encode_reading((*self).into(), words, format);
            }

            fn to_value(&self, format: $crate::__private::Format) -> $crate::table::Value {
                <$number>::reading_to_value((*self).into(), format)
            }
        }
    };
}
pub(crate) use number_codec;

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            const ZERO: Self = 0;
            const RANGE: (i64, i64) = (Self::MIN as i64, Self::MAX as i64);

            fn from_units(units: i64) -> Self {
                units as Self
            }

            fn units(self) -> i64 {
                self.into()
            }
        }

        number_codec!($integer);
    )*};
}
integers!(u8, i8, u16, i16, u32, i32, i64);
