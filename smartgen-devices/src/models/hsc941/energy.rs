use core::fmt;

use crate::table::{Field, Value};
use crate::value::{KilowattHours, Reading};

const BASE: i64 = 10_000;

fn energy(whole: i64) -> Reading<KilowattHours> {
    Reading::Value(KilowattHours::from_milli(whole * 1000))
}

fn binary(high: u16, low: u16) -> Reading<KilowattHours> {
    match high {
        32766 | 32767 => Reading::NoData,
        _ => energy(i64::from(high) << 16 | i64::from(low)),
    }
}

/// The energy counter, whose form the manual gives in three ways: its table says base 10000, its
/// example is binary with the low word first, and its note 2 allows binary with the high word first.
///
/// [`reading`](Self::reading) takes base 10000 wherever it can be that. If units turn out to be
/// binary, about 15% of their values read wrong that way, so compare it with the panel, and then
/// call the right form by name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Energy([u16; 2]);

impl Energy {
    /// The counter with these two registers.
    #[must_use]
    pub const fn from_words(words: [u16; 2]) -> Self {
        Self(words)
    }

    /// The two registers as they were read.
    #[must_use]
    pub const fn words(self) -> [u16; 2] {
        self.0
    }

    /// Whether the first word is above 9999, which base 10000 does not allow.
    #[must_use]
    pub const fn must_be_binary(self) -> bool {
        self.0[0] > 9999
    }

    /// The energy in base 10000, unless it [must be binary](Self::must_be_binary).
    #[must_use]
    pub fn reading(self) -> Reading<KilowattHours> {
        if self.must_be_binary() {
            self.as_binary()
        } else {
            self.as_base_10000()
        }
    }

    /// The first word × 10000 + the second. It is invalid if either is above 9999.
    #[must_use]
    pub fn as_base_10000(self) -> Reading<KilowattHours> {
        match self.0.map(i64::from) {
            [high @ ..BASE, low @ ..BASE] => energy(high * BASE + low),
            _ => Reading::Invalid,
        }
    }

    /// The second word × 65536 + the first.
    #[must_use]
    pub fn as_binary(self) -> Reading<KilowattHours> {
        binary(self.0[1], self.0[0])
    }

    /// The first word × 65536 + the second.
    #[must_use]
    pub fn as_binary_high_first(self) -> Reading<KilowattHours> {
        binary(self.0[0], self.0[1])
    }
}

/// In base 10000.
impl From<KilowattHours> for Energy {
    fn from(energy: KilowattHours) -> Self {
        let nearest = energy.to_milli().saturating_add(500) / 1000;
        let whole = nearest.clamp(0, (i64::from(u16::MAX) + 1) * BASE - 1);
        Self([(whole / BASE) as u16, (whole % BASE) as u16])
    }
}

impl Field for Energy {
    const REGISTERS: u16 = 2;
    const EMPTY: Self = Self([0; 2]);
    const UNIT: Option<&'static str> = Some(KilowattHours::UNIT);

    #[inline]
    fn decode(words: &[u16]) -> Self {
        Self(words.first_chunk().copied().unwrap_or_default())
    }

    fn encode(&self, words: &mut [u16]) {
        if let Some(words) = words.first_chunk_mut() {
            *words = self.0;
        }
    }

    fn to_value(&self) -> Value {
        let decimal = self.reading().map(KilowattHours::to_decimal);
        decimal
            .into_result()
            .map_or_else(Value::Missing, Value::Number)
    }
}

impl fmt::Display for Energy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reading().fmt(f)
    }
}

/// Its [`reading`](Self::reading), as on the other models.
#[cfg(feature = "serde")]
impl serde::Serialize for Energy {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.reading().serialize(serializer)
    }
}

/// A counter with the stored [`reading`](Self::reading). The words were not stored, so they come
/// back in base 10000 wherever that gives the reading.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Energy {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Reading::<KilowattHours>::deserialize(deserializer)?;
        let energy = stored.value().unwrap_or_default();
        let binary = Self([energy.whole() as u16, (energy.whole() >> 16) as u16]);
        // Only the binary form can say that there is no data, and a first word of 10000 selects it.
        let (invalid, no_data) = (Self([0, 10_000]), Self([10_000, 32767]));
        [energy.into(), binary, invalid, no_data]
            .into_iter()
            .find(|energy| energy.reading() == stored)
            .ok_or_else(|| {
                serde::de::Error::custom(format_args!("the energy counter cannot read {stored}"))
            })
    }
}

/// Its [`reading`](Energy::reading).
impl From<Energy> for Reading<KilowattHours> {
    fn from(energy: Energy) -> Self {
        energy.reading()
    }
}
