use core::fmt;
use std::boxed::Box;

use serde::de::{DeserializeSeed, EnumAccess, Error, Unexpected, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Readings, printable};
use crate::any::{AnySnapshot, ModelName};

/// An [`AnySnapshot`] of any model, built in or not.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Snapshot {
    /// That of a built-in model, with its typed table.
    BuiltIn(Box<AnySnapshot>),
    /// That of a model that is not built in.
    Other(Readings),
}

impl Snapshot {
    /// Its state, alarms and values, whichever kind it is.
    #[must_use]
    pub fn readings(&self) -> Readings {
        match self {
            Self::BuiltIn(snapshot) => Readings::from(&**snapshot),
            Self::Other(readings) => readings.clone(),
        }
    }
}

impl From<&AnySnapshot> for Snapshot {
    fn from(snapshot: &AnySnapshot) -> Self {
        match snapshot {
            AnySnapshot::Other(_) => Self::Other(snapshot.into()),
            _ => Self::BuiltIn(Box::new(snapshot.clone())),
        }
    }
}

impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::BuiltIn(snapshot) => snapshot.serialize(serializer),
            Self::Other(readings) => {
                let (number, name) = (ModelName::Other as u32, ModelName::Other.name());
                serializer.serialize_newtype_variant("AnySnapshot", number, name, readings)
            }
        }
    }
}

macro_rules! deserialize {
    ($($model:ident $(($commands:path))?)*) => {
        const NAMES: &[&str] = &[$(ModelName::$model.name(),)* ModelName::Other.name()];

        fn table<'de, A: VariantAccess<'de>>(model: ModelName, table: A) -> Result<Snapshot, A::Error> {
            Ok(Snapshot::BuiltIn(Box::new(match model {
                $(ModelName::$model => AnySnapshot::$model(table.newtype_variant()?),)*
                ModelName::Other => return table.newtype_variant().map(Snapshot::Other),
            })))
        }
    };
}
built_in_models!(deserialize);

impl<'de> Deserialize<'de> for Snapshot {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let snapshot = deserializer.deserialize_enum("AnySnapshot", NAMES, Tagged);
        snapshot.map_err(printable::escape)
    }
}

struct Tagged;

impl<'de> Visitor<'de> for Tagged {
    type Value = Snapshot;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a snapshot under its model's name")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Snapshot, A::Error> {
        let (model, rest) = tagged.variant_seed(Tag)?;
        table(model, rest)
    }
}

/// A model by its name or its number.
struct Tag;

impl Tag {
    fn find(is_it: impl Fn(ModelName) -> bool) -> Option<ModelName> {
        let mut all = ModelName::ALL.iter().copied().chain([ModelName::Other]);
        all.find(|&model| is_it(model))
    }
}

impl<'de> DeserializeSeed<'de> for Tag {
    type Value = ModelName;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<ModelName, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Tag {
    type Value = ModelName;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a model's name or number")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<ModelName, E> {
        Self::find(|model| model as u64 == number)
            .ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<ModelName, E> {
        Self::find(|model| model.name() == name).ok_or_else(|| E::unknown_variant(name, NAMES))
    }
}
