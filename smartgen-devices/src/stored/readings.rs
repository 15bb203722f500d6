use core::fmt;
use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Value, printable};
use crate::any::AnySnapshot;
use crate::table::{self, Mode, Severity};

/// An alarm. It prints as a [`table::Alarm`] does.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alarm {
    /// Its name for programs, such as `emergency_stop`.
    pub name: String,
    /// Its name for people.
    pub label: String,
    /// How grave it is.
    #[serde(deserialize_with = "printable::deserialize")]
    pub severity: Severity,
}

impl From<table::Alarm> for Alarm {
    fn from(alarm: table::Alarm) -> Self {
        Self {
            name: alarm.name.into(),
            label: alarm.label.into(),
            severity: alarm.severity,
        }
    }
}

impl fmt::Display for Alarm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}: {}", self.severity, self.label))
    }
}

/// What a snapshot or an overview said, in one shape for every model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Readings {
    /// The model's name.
    pub model: String,
    /// As [`AnySnapshot::state`]. It is for people, and may change.
    pub state: String,
    /// The mode, if the model reports one.
    #[serde(default, deserialize_with = "printable::deserialize")]
    pub mode: Option<Mode>,
    /// As [`AnySnapshot::is_plausible`].
    #[serde(rename = "plausible")]
    pub is_plausible: bool,
    /// The active alarms, the gravest first.
    pub alarms: Vec<Alarm>,
    /// Each point's name and value, in the order in which they were stored.
    #[serde(serialize_with = "as_map", deserialize_with = "from_map")]
    pub values: Vec<(String, Value)>,
}

impl Readings {
    /// The value of the point with this name, if there is one.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&Value> {
        let found = self.values.iter().find(|(point, _)| point == name);
        found.map(|(_, value)| value)
    }
}

impl From<&AnySnapshot> for Readings {
    fn from(snapshot: &AnySnapshot) -> Self {
        let values = snapshot.values();
        Self {
            model: snapshot.description().name().into(),
            state: snapshot.state().to_string(),
            mode: snapshot.mode(),
            is_plausible: snapshot.is_plausible(),
            alarms: snapshot.alarms().map(Alarm::from).collect(),
            values: (values.map(|(point, value)| (point.name.into(), value.into()))).collect(),
        }
    }
}

fn as_map<S: Serializer>(values: &[(String, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(name, value)| (name, value)))
}

fn from_map<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, Value)>, D::Error> {
    struct InOrder;

    impl<'de> Visitor<'de> for InOrder {
        type Value = Vec<(String, Value)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("values by their points' names")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            core::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    deserializer.deserialize_map(InOrder)
}
