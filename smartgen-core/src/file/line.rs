use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::form::{self, Form};
use crate::{Line, Parity, StopBits};

const PARITIES: [(&str, Parity); 3] = [
    ("none", Parity::None),
    ("even", Parity::Even),
    ("odd", Parity::Odd),
];

impl Form for Line {
    const WHAT: &'static str = "a line";
    const MEMBERS: &'static [&'static str] = &["baud", "parity", "stop_bits", "gap_characters"];

    fn fill<'de, D: Deserializer<'de>>(
        &mut self,
        name: &'static str,
        value: D,
    ) -> Result<(), D::Error> {
        *self = match name {
            "baud" => self.with_baud(form::whole(name, 50..=12_000_000, value)?),
            "parity" => self.with_parity(form::choice(name, PARITIES, value)?),
            "stop_bits" => self.with_stop_bits(match form::whole(name, 1..=2, value)? {
                1 => StopBits::One,
                _ => StopBits::Two,
            }),
            _ => self.with_gap_characters(form::whole(name, 0..=u8::MAX, value)?),
        };
        Ok(())
    }
}

/// From an object such as `{"baud": 19200, "parity": "even"}`. Any other member is an error.
///
/// | Member | Values | If left out |
/// |---|---|---|
/// | `baud` | 50 to 12,000,000 | 9600 |
/// | `parity` | `"none"`, `"even"`, `"odd"` | `"none"` |
/// | `stop_bits` | 1, 2 | 1 |
/// | `gap_characters` | 0 to 255 | 0, which leaves t3.5 |
#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Line {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        form::read(Self::default(), deserializer)
    }
}

#[cfg(feature = "serde")]
impl Serialize for Line {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_gap = self.gap_characters() > 0;
        let mut line = serializer.serialize_map(Some(3 + usize::from(has_gap)))?;
        line.serialize_entry("baud", &self.baud())?;
        line.serialize_entry("parity", form::word(PARITIES, self.parity()))?;
        line.serialize_entry("stop_bits", &(self.stop_bits() as u32 + 1))?;
        if has_gap {
            line.serialize_entry("gap_characters", &u32::from(self.gap_characters()))?;
        }
        line.end()
    }
}
