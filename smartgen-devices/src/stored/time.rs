//! An event's time, as RFC 3339 in UTC. It always has nine decimals, so that it sorts as text.

use core::time::Duration;
use std::string::String;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serializer, ser};

const UNTIL_YEAR_10000: Duration = Duration::from_secs(253_402_300_800);

pub fn serialize<S: Serializer>(time: &SystemTime, serializer: S) -> Result<S::Ok, S::Error> {
    // The formatter panics or fails outside these years.
    match time.duration_since(UNIX_EPOCH) {
        Ok(since) if since < UNTIL_YEAR_10000 => {
            serializer.collect_str(&humantime::format_rfc3339_nanos(*time))
        }
        _ => Err(ser::Error::custom("the time is not from 1970 to 9999")),
    }
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<SystemTime, D::Error> {
    let text = String::deserialize(deserializer)?;
    humantime::parse_rfc3339(&text).map_err(|_| {
        let expected = "a time in UTC, such as 2025-03-09T14:05:00Z";
        de::Error::invalid_value(Unexpected::Str(&text), &expected)
    })
}
