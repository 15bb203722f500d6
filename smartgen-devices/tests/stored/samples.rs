//! Each sample of format 1 gives its value, and is written again as it was.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};
use smartgen_devices::table::Value;
use smartgen_devices::{Command, Reading, hat360, hgm501, hgm4100lt, hgm6100z, hsc941};

use crate::cases::*;

macro_rules! sample {
    ($name:literal) => {
        sample!(1, $name)
    };
    ($format:literal, $name:literal) => {
        include_str!(concat!("format-", $format, "/", $name, ".jsonl"))
    };
}
pub(crate) use sample;

/// The JSON of `value`, less the members that no sample has, if they say that they are absent.
pub fn less_gained(value: &impl Serialize) -> String {
    let without = |text: String, name| text.replace(&format!(r#","{name}":"no_data""#), "");
    GAINED
        .iter()
        .fold(serde_json::to_string(value).unwrap(), without)
}

/// Compares the `kept` part of each value.
#[track_caller]
fn check_by<T, K>(sample: &'static str, expected: &[T], kept: impl Fn(&T) -> K)
where
    T: Serialize + Deserialize<'static>,
    K: PartialEq + Debug,
{
    assert_eq!(sample.lines().count(), expected.len());
    for (line, expected) in sample.lines().zip(expected) {
        let back: T = serde_json::from_str(line).unwrap();
        assert_eq!(kept(&back), kept(expected));
        assert_eq!(less_gained(&back), line);
        assert_eq!(less_gained(expected), line);
    }
}

#[track_caller]
pub fn check<T>(sample: &'static str, expected: &[T])
where
    T: Serialize + Deserialize<'static> + Clone + PartialEq + Debug,
{
    check_by(sample, expected, T::clone);
}

#[test]
fn snapshots_come_back() {
    check(sample!("hat360"), &tables::<hat360::Snapshot>());
    check(sample!("hgm4100lt"), &tables::<hgm4100lt::Snapshot>());
    check(sample!("hgm501"), &tables::<hgm501::Snapshot>());
    check(sample!("hgm6100z"), &tables::<hgm6100z::Snapshot>());
    check(sample!("hsc941"), &hsc941_snapshots());
}

#[test]
fn tables_outside_a_snapshot_come_back() {
    check(sample!("hgm501-settings"), &tables::<hgm501::Settings>());
    check(sample!("hgm6100z-mirror"), &tables::<hgm6100z::Mirror>());
}

#[test]
fn commands_come_back() {
    check(sample!("hat360-commands"), hat360::Command::ALL);
    check(sample!("hgm4100lt-commands"), hgm4100lt::Command::ALL);
    check(sample!("hgm6110z-commands"), hgm6100z::Hgm6110zCommand::ALL);
    check(sample!("hgm6120z-commands"), hgm6100z::Hgm6120zCommand::ALL);
    check(sample!("hsc941-commands"), hsc941::Command::ALL);
}

#[test]
fn the_parts_come_back_alone() {
    check(sample!("alarms"), &alarms());
    check(sample!("clocks"), &clocks());
    check(sample!("decimals"), &decimals());
    check(sample!("numbers"), &numbers());
    check(sample!("stats"), &stats());
    check(sample!("words"), &words());
}

#[test]
fn an_energy_counter_keeps_its_reading() {
    check_by(sample!("energies"), &energies(), |energy| energy.reading());
}

#[test]
fn a_value_keeps_all_but_its_last_zeros() {
    check_by(sample!("values"), &values(), |value| match *value {
        Value::Number(number) => Value::Number(number.trimmed()),
        other => other,
    });
}

#[test]
fn a_format_with_no_names_comes_back() {
    let readings = [
        Reading::NoData,
        Reading::SensorOpen,
        Reading::Invalid,
        Reading::Value(7_u16),
    ];
    assert_eq!(postcard::from_bytes(&[0, 1, 2, 3, 7]), Ok(readings));

    let mut buffer = [0; 4096];
    for snapshot in tables::<hgm6100z::Snapshot>() {
        let bytes = postcard::to_slice(&snapshot, &mut buffer).unwrap();
        assert_eq!(postcard::from_bytes(bytes), Ok(snapshot));
    }
}
