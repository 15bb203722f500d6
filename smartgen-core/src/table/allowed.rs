use core::fmt;

use crate::value::Decimal;

/// The values that a setting allows, as the numbers on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Allowed {
    /// From the first to the second, inclusive.
    Range(i32, i32),
    /// One of these.
    OneOf(&'static [i32]),
    /// As [`Range`](Self::Range), for a register with a ratio. It prints in the setting's unit.
    Scaled {
        /// The lowest number on the wire.
        min: i32,
        /// The highest.
        max: i32,
        /// The value of one step.
        scale: Decimal,
    },
}

impl Allowed {
    /// Whether it allows `value`.
    #[must_use]
    pub const fn contains(&self, value: i32) -> bool {
        match *self {
            Self::Range(min, max) | Self::Scaled { min, max, .. } => min <= value && value <= max,
            Self::OneOf(mut values) => {
                while let [first, rest @ ..] = values {
                    if *first == value {
                        return true;
                    }
                    values = rest;
                }
                false
            }
        }
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(min, max) => write!(f, "{min} to {max}"),
            Self::Scaled { min, max, scale } => {
                let [min, max] = [*min, *max].map(|steps| {
                    Decimal::new(
                        scale.digits().saturating_mul(steps.into()),
                        scale.decimals(),
                    )
                });
                write!(f, "{min} to {max}, in steps of {scale}")
            }
            Self::OneOf(values) => {
                values
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, value)| match index {
                        0 => write!(f, "{value}"),
                        _ if index + 1 == values.len() => write!(f, " or {value}"),
                        _ => write!(f, ", {value}"),
                    })
            }
        }
    }
}
