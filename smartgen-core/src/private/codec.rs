//! How a field's type and its attributes combine into a layout, and the checks on that.

use super::number::{SENSOR_OPEN, is_own_marker};
use crate::table::{Field, Value};
use crate::value::Decimal;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a register",
    label = "not a register type",
    note = "use a quantity, `u16`, `i16`, `u32`, `i32`, `Decimal`, `f32`, a `Reading` of one, an enum that derives `State`, or a type that implements `Field`",
    note = "a `bool` needs `bit = N`, and a bitflags type needs `flags`"
)]
pub trait Codec: Sized {
    const EMPTY: Self;
    const SHAPE: Shape;

    fn decode(words: &[u16], format: Format) -> Self;
    fn encode(&self, words: &mut [u16], format: Format);
    fn to_value(&self, format: Format) -> Value;
}

#[diagnostic::do_not_recommend]
impl<T: Field> Codec for T {
    const EMPTY: Self = <T as Field>::EMPTY;
    const SHAPE: Shape = Shape {
        registers: T::REGISTERS,
        unit: T::UNIT,
        states: T::STATES,
        number: None,
        is_float: false,
        is_float_reading: false,
    };

    fn decode(words: &[u16], _: Format) -> Self {
        <T as Field>::decode(words)
    }

    fn encode(&self, words: &mut [u16], _: Format) {
        Field::encode(self, words);
    }

    fn to_value(&self, _: Format) -> Value {
        Field::to_value(self)
    }
}

/// What a type says of itself.
#[derive(Clone, Copy)]
pub struct Shape {
    pub registers: u16,
    pub unit: Option<&'static str>,
    pub states: &'static [(u16, &'static str)],
    /// A float has none, since it takes no ratio and no sign.
    pub number: Option<NumberShape>,
    pub is_float: bool,
    pub is_float_reading: bool,
}

#[derive(Clone, Copy)]
pub struct NumberShape {
    pub range: (i64, i64),
    /// A `Decimal` has none of its own, and takes those of its ratio.
    pub decimals: Option<u8>,
    pub is_quantity: bool,
    pub is_reading: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Words {
    One,
    LowFirst,
    HighFirst,
    Base10000,
}

/// The raw numbers that mean no data in a `Reading`.
#[derive(Clone, Copy)]
pub struct Markers {
    /// Whether 32766 and 32767 do, in the one register or the high word.
    pub has_usual: bool,
    /// The model's own: inclusive ranges of all of the field's bits, as an unsigned number.
    pub own: &'static [(u32, u32)],
}

/// A type's shape with a field's attributes.
#[derive(Clone, Copy)]
pub struct Format {
    pub registers: u16,
    pub words: Words,
    pub signed: bool,
    pub sensor: bool,
    /// The lowest and the highest bit, if it takes only some of its one register.
    pub bits: Option<(u8, u8)>,
    pub markers: Markers,
    /// The greatest first word of a base-10000 counter that is valid.
    pub max_first_word: u16,
    /// Whether an unsigned field is described, and given as a [`Value`], in two's complement.
    pub shown_signed: bool,
    /// The ratio, if the type is a number.
    pub scale: Option<Decimal>,
    /// The type's units in one raw step, or 0 if that is no whole number.
    pub factor: i64,
    /// Whether the type holds every raw value.
    pub fits: bool,
}

impl Format {
    pub const fn new(
        shape: Shape,
        words: Words,
        signed: bool,
        sensor: bool,
        scale: (i64, u8),
    ) -> Self {
        let mut format = Self {
            registers: shape.registers,
            words,
            signed,
            sensor,
            bits: None,
            markers: Markers {
                has_usual: true,
                own: &[],
            },
            max_first_word: u16::MAX,
            shown_signed: false,
            scale: None,
            factor: 1,
            fits: true,
        };
        if let Some(number) = shape.number {
            let scale = Decimal::new(scale.0, scale.1).trimmed();
            format.scale = Some(scale);
            format.registers = if matches!(words, Words::One) { 1 } else { 2 };
            let decimals = match number.decimals {
                Some(decimals) => decimals,
                None => scale.decimals(),
            };
            format.factor = match decimals.checked_sub(scale.decimals()) {
                Some(spare) => scale.digits().saturating_mul(10_i64.pow(spare as u32)),
                None => 0,
            };
        }
        format.fitted_to(shape)
    }

    pub const fn in_bits(mut self, shape: Shape, lowest: u8, highest: u8) -> Self {
        self.bits = Some((lowest, highest));
        self.markers.has_usual = false;
        self.fitted_to(shape)
    }

    pub const fn with_markers(mut self, has_usual: bool, own: &'static [(u32, u32)]) -> Self {
        self.markers = Markers { has_usual, own };
        self
    }

    pub const fn with_max_first_word(mut self, max: u16) -> Self {
        self.max_first_word = max;
        self
    }

    const fn fitted_to(mut self, shape: Shape) -> Self {
        if let Some(number) = shape.number {
            let (min, max) = self.raw_range();
            self.fits = min.saturating_mul(self.factor) >= number.range.0
                && max.saturating_mul(self.factor) <= number.range.1;
        }
        self
    }

    /// The bits that it takes of each register.
    pub const fn mask(&self) -> u16 {
        match self.bits {
            Some((lowest, highest)) => (u16::MAX >> (15 - highest)) & (u16::MAX << lowest),
            None => u16::MAX,
        }
    }

    /// Its bits of `word`, as if they had the register to themselves.
    #[inline]
    pub const fn extract(&self, word: u16) -> u16 {
        let Some((lowest, highest)) = self.bits else {
            return word;
        };
        let (at_top, spare) = (word << (15 - highest), 15 - highest + lowest);
        if self.signed {
            (at_top as i16 >> spare) as u16
        } else {
            at_top >> spare
        }
    }

    /// Whether a marker of its own takes the number that an open sensor sends.
    pub const fn hides_open_sensor(&self) -> bool {
        self.sensor && is_own_marker(SENSOR_OPEN, 0, *self)
    }

    /// Whether its bits can hold each of the `states` up to `last_state`.
    pub const fn holds_states(&self, mut states: &[(u16, &str)], last_state: u16) -> bool {
        while let [(number, _), rest @ ..] = states {
            if *number <= last_state && *number > self.mask() >> self.mask().trailing_zeros() {
                return false;
            }
            states = rest;
        }
        true
    }

    pub const fn shown_signed(mut self) -> Self {
        self.shown_signed = true;
        self
    }

    pub const fn raw_range(&self) -> (i64, i64) {
        let steps = 1 << self.mask().count_ones();
        match (self.words, self.signed) {
            (Words::One, false) => (0, steps - 1),
            (Words::One, true) => (-steps / 2, steps / 2 - 1),
            (Words::Base10000, _) => (0, self.max_first_word as i64 * 10_000 + 9999),
            (_, false) => (0, u32::MAX as i64),
            (_, true) => (i32::MIN as i64, i32::MAX as i64),
        }
    }
}

impl Shape {
    pub const fn is_number(&self) -> bool {
        self.number.is_some()
    }

    pub const fn is_reading(&self) -> bool {
        matches!(
            self.number,
            Some(NumberShape {
                is_reading: true,
                ..
            })
        )
    }

    /// A reading of a quantity need not hold all of 32 bits: what it cannot hold is invalid.
    pub const fn holds(&self, format: Format) -> bool {
        let lenient = matches!(
            self.number,
            Some(NumberShape {
                is_reading: true,
                is_quantity: true,
                ..
            })
        );
        format.fits || (lenient && format.registers == 2 && format.factor <= i32::MAX as i64)
    }
}
