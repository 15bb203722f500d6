//! How the parts of a failed call are stored, where they cannot derive it.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::frame::{Function, Request};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Request", expecting = "a request")]
struct Parts {
    unit: u8,
    function: u8,
    address: u16,
    count: u16,
    value: Option<u16>,
}

/// What goes on the wire: `unit`, `function` as its code, `address`, `count` and a write's `value`.
/// The options that its `with_` methods give are not kept.
#[cfg(feature = "serde")]
impl Serialize for Request {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let parts = Parts {
            unit: self.unit(),
            function: self.function().code(),
            address: self.address(),
            count: self.count(),
            value: self.value(),
        };
        parts.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Request {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parts = Parts::deserialize(deserializer)?;
        let function = Function::try_from(parts.function).map_err(Error::custom)?;
        let operand = match (function.is_write(), parts.count, parts.value) {
            (false, count, None) => count,
            (true, 1, Some(value)) => value,
            (false, ..) => return Err(Error::custom("a read has no `value`")),
            (true, ..) => return Err(Error::custom("a write has a `value` and a `count` of 1")),
        };
        Self::new(parts.unit, function, parts.address, operand).map_err(Error::custom)
    }
}

/// As its text, which is for people and may change.
#[cfg(all(feature = "serde", feature = "std"))]
impl Serialize for crate::link::Fault {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An `ErrorKind` by its name, since embedded-io has no `serde` feature.
pub mod kind {
    use embedded_io::ErrorKind;
    use serde::{Deserializer, Serializer};

    use crate::file::form;

    const NAMES: [(&str, ErrorKind); 18] = [
        ("other", ErrorKind::Other),
        ("not_found", ErrorKind::NotFound),
        ("permission_denied", ErrorKind::PermissionDenied),
        ("connection_refused", ErrorKind::ConnectionRefused),
        ("connection_reset", ErrorKind::ConnectionReset),
        ("connection_aborted", ErrorKind::ConnectionAborted),
        ("not_connected", ErrorKind::NotConnected),
        ("addr_in_use", ErrorKind::AddrInUse),
        ("addr_not_available", ErrorKind::AddrNotAvailable),
        ("broken_pipe", ErrorKind::BrokenPipe),
        ("already_exists", ErrorKind::AlreadyExists),
        ("invalid_input", ErrorKind::InvalidInput),
        ("invalid_data", ErrorKind::InvalidData),
        ("timed_out", ErrorKind::TimedOut),
        ("interrupted", ErrorKind::Interrupted),
        ("unsupported", ErrorKind::Unsupported),
        ("out_of_memory", ErrorKind::OutOfMemory),
        ("write_zero", ErrorKind::WriteZero),
    ];

    /// A kind that a later embedded-io adds is `other`.
    pub fn serialize<S: Serializer>(kind: &ErrorKind, serializer: S) -> Result<S::Ok, S::Error> {
        let found = NAMES.iter().find(|(_, known)| known == kind);
        serializer.serialize_str(found.map_or("other", |(name, _)| name))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<ErrorKind, D::Error> {
        form::choice("kind", NAMES, deserializer)
    }
}
