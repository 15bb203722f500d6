use core::fmt;
use std::string::ToString;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use crate::link::Endpoint;

/// As its text. It fails if that would not parse as the same endpoint, as for a path that is not
/// Unicode.
#[cfg(feature = "serde")]
impl Serialize for Endpoint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.to_string();
        if text.parse().as_ref() == Ok(self) {
            serializer.serialize_str(&text)
        } else {
            let why = format_args!("{self:?} cannot be written as text");
            Err(ser::Error::custom(why))
        }
    }
}

/// From any text that parses.
#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Endpoint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Text;

        impl Visitor<'_> for Text {
            type Value = Endpoint;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an endpoint, such as \"/dev/ttyUSB0\" or \"modbus-tcp://gateway:502\"")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Endpoint, E> {
                text.parse().map_err(E::custom)
            }
        }

        deserializer.deserialize_str(Text)
    }
}
