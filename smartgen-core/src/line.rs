//! The settings of a serial line, and the times that follow from them.

use core::fmt;

/// The parity bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Parity {
    /// No parity bit.
    #[default]
    None,
    /// Even parity.
    Even,
    /// Odd parity.
    Odd,
}

/// The number of stop bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum StopBits {
    /// One.
    #[default]
    One,
    /// Two.
    Two,
}

/// The settings of a serial line. There are always eight data bits.
///
/// ```
/// # extern crate smartgen_core as smartgen_devices;
/// use smartgen_devices::{Line, Parity};
///
/// assert_eq!(Line::new(19_200).with_parity(Parity::Even).to_string(), "19200 8E1");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Line {
    baud: u32,
    parity: Parity,
    stop_bits: StopBits,
    gap_characters: u8,
}

impl Line {
    /// A line at `baud`, with no parity and one stop bit. Rates below 50 are timed as 50.
    #[must_use]
    pub const fn new(baud: u32) -> Self {
        Self {
            baud,
            parity: Parity::None,
            stop_bits: StopBits::One,
            gap_characters: 0,
        }
    }

    /// The same line at another rate.
    #[must_use]
    pub const fn with_baud(self, baud: u32) -> Self {
        Self { baud, ..self }
    }

    /// The same line with another parity.
    #[must_use]
    pub const fn with_parity(self, parity: Parity) -> Self {
        Self { parity, ..self }
    }

    /// The same line with another number of stop bits.
    #[must_use]
    pub const fn with_stop_bits(self, stop_bits: StopBits) -> Self {
        Self { stop_bits, ..self }
    }

    /// The same line for a model that needs more than 3.5 characters between frames.
    #[must_use]
    pub const fn with_gap_characters(self, gap_characters: u8) -> Self {
        Self {
            gap_characters,
            ..self
        }
    }

    /// Bits a second.
    #[must_use]
    pub const fn baud(&self) -> u32 {
        self.baud
    }

    /// The parity bit.
    #[must_use]
    pub const fn parity(&self) -> Parity {
        self.parity
    }

    /// The number of stop bits.
    #[must_use]
    pub const fn stop_bits(&self) -> StopBits {
        self.stop_bits
    }

    #[cfg(feature = "serde")]
    pub(crate) const fn gap_characters(&self) -> u8 {
        self.gap_characters
    }

    /// The time that one character takes on the wire, rounded up.
    #[must_use]
    pub const fn character_micros(&self) -> u32 {
        self.micros(10 * self.bits())
    }

    /// The silence between frames: t3.5, which is 1.75 ms above 19200 baud.
    #[must_use]
    pub const fn gap_micros(&self) -> u32 {
        // The specification's character has 11 bits, and units time it so even at 8N1.
        let bits = if self.bits() > 11 { self.bits() } else { 11 };
        let standard = if self.baud > 19_200 {
            1750
        } else {
            self.micros(35 * bits)
        };
        let asked = self.micros(10 * self.gap_characters as u32 * bits);
        if asked > standard { asked } else { standard }
    }

    const fn bits(&self) -> u32 {
        10 + !matches!(self.parity, Parity::None) as u32
            + matches!(self.stop_bits, StopBits::Two) as u32
    }

    const fn micros(&self, tenths_of_bits: u32) -> u32 {
        (tenths_of_bits * 100_000).div_ceil(if self.baud < 50 { 50 } else { self.baud })
    }
}

/// 9600 8N1.
impl Default for Line {
    fn default() -> Self {
        Self::new(9600)
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Even => 'E',
            Parity::Odd => 'O',
        };
        write!(f, "{} 8{parity}{}", self.baud, self.stop_bits as u8 + 1)
    }
}
