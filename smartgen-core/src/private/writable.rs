//! A register that can be written. Its place and its ratio come from its point, at compile time.

use super::{Codec, Format, Message, Shape, Words, same_text};
use crate::frame::Space;
use crate::table::{Allowed, Point, Value};
use crate::value::Decimal;

/// A number in an attribute: its digits, and how many of them are decimals.
type Literal = (i64, u8);

/// `allowed` as it was written, in the point's unit.
#[derive(Clone, Copy)]
pub enum Limits {
    Range(Literal, Literal),
    OneOf(&'static [i32]),
}

#[derive(Clone, Copy)]
pub struct Target {
    pub name: &'static str,
    /// The place of its point among the table's.
    pub index: usize,
    pub address: u16,
    pub format: Format,
    pub allowed: Allowed,
    /// The register as it is from the factory.
    pub default: Option<u16>,
}

impl Target {
    /// The point called `name`, to be written from a type of this shape. An error is the text of a
    /// compile error.
    #[expect(clippy::result_large_err, reason = "only the compiler runs it")]
    pub const fn new(
        points: &[Point],
        name: &'static str,
        shape: Shape,
        limits: Limits,
        default: Option<Literal>,
    ) -> Result<Self, Message> {
        let Some((index, point)) = find(points, name) else {
            return Err(Message::of(&["the table has no point of this name"]));
        };
        let is_whole = point.count == 1 && point.bit.is_none() && point.bits.is_none();
        if !matches!(point.space, Space::Register) || !is_whole {
            return Err(Message::of(&[
                "only a point that is one whole holding register can be written",
            ]));
        }
        let scale = match point.scale {
            Some(scale) => scale,
            None => Decimal::new(1, 0),
        };
        let ratio = (scale.digits(), scale.decimals());
        let format = Format::new(shape, Words::One, point.signed, false, ratio);
        if !is_of_kind(shape, point) || format.factor == 0 {
            return Err(Message::of(&[
                "the type is not the point's: it needs the same unit or states, and to hold the ratio",
            ]));
        }

        let allowed = match limits {
            Limits::OneOf(values) if matches!(ratio, (1, 0)) => Allowed::OneOf(values),
            Limits::OneOf(_) => {
                return Err(Message::of(&[
                    "a point with a ratio takes a range, and not a list",
                ]));
            }
            Limits::Range(min, max) => match (steps(min, scale), steps(max, scale), ratio) {
                (Some(min), Some(max), (1, 0)) if min <= max => Allowed::Range(min, max),
                (Some(min), Some(max), _) if min <= max => Allowed::Scaled { min, max, scale },
                _ => {
                    let rule = "`allowed` takes a rising range whose ends are whole steps of ";
                    return Err(Message::of(&[rule]).and_steps(1, scale));
                }
            },
        };
        let (min, max) = held(shape, format);
        if !is_within(allowed, min, max) {
            let rule =
                Message::of(&["`allowed` goes beyond what the register and the type hold: "]);
            return Err(rule.and_steps(min, scale).and(" to ").and_steps(max, scale));
        }

        let default = match default {
            None => None,
            Some(default) => match steps(default, scale) {
                Some(raw) if allowed.contains(raw) => Some(raw as u16),
                _ => {
                    return Err(Message::of(&[
                        "`default` is not among the values that are allowed",
                    ]));
                }
            },
        };
        Ok(Self {
            name,
            index,
            address: point.address,
            format,
            allowed,
            default,
        })
    }

    /// The number on the wire for `value`, unless it would have to be rounded or clamped.
    pub fn exact<T: Codec>(&self, value: &T) -> Option<i32> {
        let (format, mut words) = (self.format, [0]);
        value.encode(&mut words, format);
        let is_exact = match (
            value.to_value(format),
            T::decode(&words, format).to_value(format),
        ) {
            (Value::Number(given), Value::Number(sent)) => given.trimmed() == sent.trimmed(),
            (given, _) => !matches!(given, Value::Number(_) | Value::Missing(_)),
        };
        let [word] = words;
        is_exact.then_some(if format.signed {
            (word as i16).into()
        } else {
            word.into()
        })
    }
}

const fn find<'a>(all: &'a [Point], name: &str) -> Option<(usize, &'a Point)> {
    let mut points = all;
    while let [point, rest @ ..] = points {
        if same_text(point.name, name) {
            return Some((all.len() - points.len(), point));
        }
        points = rest;
    }
    None
}

/// A number with no unit of its own, such as a `Decimal`, will do for any number.
const fn is_of_kind(shape: Shape, point: &Point) -> bool {
    let has_its_unit = match (shape.unit, point.unit) {
        (Some(ours), Some(theirs)) => same_text(ours, theirs),
        (ours, _) => ours.is_none(),
    };
    // With `last_state`, the point has only the first of the type's states.
    let (mut ours, mut theirs) = (shape.states, point.states);
    while let ([a, our_rest @ ..], [b, their_rest @ ..]) = (ours, theirs) {
        if a.0 != b.0 || !same_text(a.1, b.1) {
            return false;
        }
        (ours, theirs) = (our_rest, their_rest);
    }
    shape.registers == 1
        && shape.is_number() == point.scale.is_some()
        && has_its_unit
        && theirs.is_empty()
}

/// How many steps of `scale` make the number, if a whole number of them does.
const fn steps((digits, decimals): Literal, scale: Decimal) -> Option<i32> {
    let number = digits as i128 * 10_i128.pow(scale.decimals() as u32);
    let step = scale.digits() as i128 * 10_i128.pow(decimals as u32);
    let steps = number / step;
    if number % step == 0 && steps as i32 as i128 == steps {
        Some(steps as i32)
    } else {
        None
    }
}

/// The lowest and the highest number on the wire that both the register and the type hold.
const fn held(shape: Shape, format: Format) -> (i64, i64) {
    let (min, max) = format.raw_range();
    let Some(number) = shape.number else {
        return (min, max);
    };
    let (low, high) = (
        number.range.0 / format.factor,
        number.range.1 / format.factor,
    );
    (
        if low > min { low } else { min },
        if high < max { high } else { max },
    )
}

const fn is_within(allowed: Allowed, min: i64, max: i64) -> bool {
    let mut values = match allowed {
        Allowed::Range(min, max) | Allowed::Scaled { min, max, .. } => &[min, max],
        Allowed::OneOf(values) => values,
    };
    while let [value, rest @ ..] = values {
        if (*value as i64) < min || *value as i64 > max {
            return false;
        }
        values = rest;
    }
    true
}
