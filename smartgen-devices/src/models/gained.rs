//! How serde stores a flag that a table gained after it was released.
//!
//! In a binary format with no field names, a new field would shift all that follows it in older
//! data. So in binary the flag is a struct with one empty field, whose *name* is the value. CBOR
//! keeps that name. Postcard writes no bytes at all, and the flag comes back as absent.

use core::fmt;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Flag = crate::value::Reading<bool>;

pub const fn absent() -> Flag {
    Flag::NoData
}

pub fn serialize<S: Serializer>(flag: &Flag, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return flag.serialize(serializer);
    }
    let name = match flag {
        Flag::Value(true) => "on",
        Flag::Value(false) => "off",
        _ => "absent",
    };
    let mut fields = serializer.serialize_struct("Flag", 1)?;
    fields.serialize_field(name, &())?;
    fields.end()
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Flag, D::Error> {
    if deserializer.is_human_readable() {
        Flag::deserialize(deserializer)
    } else {
        deserializer.deserialize_struct("Flag", &["absent"], OneName)
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Name {
    On,
    Off,
    Absent,
}

struct OneName;

impl<'de> Visitor<'de> for OneName {
    type Value = Flag;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a flag")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Flag, A::Error> {
        fields.next_element::<()>().map(|_| absent())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Flag, A::Error> {
        Ok(match fields.next_entry()? {
            Some((Name::On, ())) => Flag::Value(true),
            Some((Name::Off, ())) => Flag::Value(false),
            Some((Name::Absent, ())) | None => absent(),
        })
    }
}
