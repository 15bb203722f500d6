//! What a unit's `state` topic carries.

use std::borrow::Cow;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use smartgen_devices::any::AnySnapshot;
use smartgen_devices::table::Point;

use crate::json::{self, Alarm, Bare};
use crate::screen::words::shown_values;

/// What a point is called in the state and among the entities: its name, unless the bridge has a
/// member or an entity of its own by that name.
pub fn key(point: &Point, has_mode: bool) -> Cow<'static, str> {
    match point.name {
        "mode" if !has_mode => point.name.into(),
        "time" | "alarm" | "alarms" | "mode" => format!("point_{}", point.name).into(),
        name => name.into(),
    }
}

pub struct State<'a> {
    pub time: std::time::SystemTime,
    pub snapshot: &'a AnySnapshot,
}

impl Serialize for State<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let alarms: Vec<_> = self.snapshot.alarms().map(Alarm::from).collect();
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("time", &json::time(self.time))?;
        object.serialize_entry("alarms", &alarms)?;
        let mode = self.snapshot.mode();
        if let Some(mode) = mode {
            object.serialize_entry("mode", mode.name())?;
        }
        for (point, value) in shown_values(self.snapshot) {
            object.serialize_entry(&key(point, mode.is_some()), &Bare(value))?;
        }
        object.end()
    }
}
