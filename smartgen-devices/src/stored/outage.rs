use core::fmt;
use std::string::{String, ToString};

use serde::{Deserialize, Serialize, Serializer};

use super::printable;
use crate::frame::Request;
use crate::{Error, site};

/// Why a unit could not be read. It prints as its [`site::Outage`] did.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outage {
    /// The best account that there was. It is for people, and may change.
    pub error: String,
    /// What the bus saw, for programs.
    #[serde(deserialize_with = "printable::deserialize")]
    pub cause: Error,
    /// The request that failed, as it went on the wire.
    pub request: Option<Request>,
    /// Whether the unit had just answered another request.
    pub has_answered: bool,
    /// What the link saw, if that was more. It is for people, and may change.
    pub fault: Option<String>,
}

impl From<&site::Outage> for Outage {
    fn from(outage: &site::Outage) -> Self {
        // A request's options are not stored, and this form must equal the one that is read back.
        let on_wire = |request: Request| Request::parse(&request.encode()).ok();
        Self {
            error: outage.to_string(),
            cause: outage.error,
            request: outage.request.and_then(on_wire),
            has_answered: outage.has_answered,
            fault: outage.fault.as_ref().map(ToString::to_string),
        }
    }
}

impl fmt::Display for Outage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.error)
    }
}

/// As a [`stored::Outage`](Outage), which reads it back.
impl Serialize for site::Outage {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Outage::from(self).serialize(serializer)
    }
}
