//! Data from an earlier release, from a later one, and from none.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde_json::{Value as Json, from_value, json};
use smartgen_devices::hsc941::Energy;
use smartgen_devices::transaction::Stats;
use smartgen_devices::value::*;
use smartgen_devices::{hat360, hgm501, hgm4100lt, hgm6100can, hgm6100n, hgm6100z, hsc941};

use crate::samples::{less_gained, sample};

fn first(sample: &str) -> Json {
    serde_json::from_str(sample.lines().next().unwrap()).unwrap()
}

fn snapshot_of(model: &str) -> Json {
    let mut snapshots = sample!(2, "any-snapshots").lines().map(first);
    snapshots.find_map(|any| any.get(model).cloned()).unwrap()
}

/// Takes each field out of the object at `path` in turn, and out of each table within it.
fn check_absences<T: DeserializeOwned + serde::Serialize + Debug>(whole: &Json, path: &str) {
    for (name, field) in whole.pointer(path).unwrap().as_object().unwrap() {
        let mut older = whole.clone();
        let table = older.pointer_mut(path).unwrap().as_object_mut().unwrap();
        table.remove(name);
        let back = from_value::<T>(older);
        let path = format!("{path}/{name}");
        if field.get("value").is_some() {
            let mut expected = whole.clone();
            *expected.pointer_mut(&path).unwrap() = json!("no_data");
            assert_eq!(first(&less_gained(&back.unwrap())), expected, "{path}");
        } else {
            let error = back.unwrap_err().to_string();
            assert_eq!(error, format!("missing field `{name}`"));
            if field.is_object() && field.get("unknown").is_none() {
                check_absences::<T>(whole, &path);
            }
        }
    }
}

#[test]
fn an_absent_reading_is_no_data_and_any_other_absence_is_an_error() {
    check_absences::<hat360::Snapshot>(&first(sample!("hat360")), "");
    check_absences::<hgm4100lt::Snapshot>(&first(sample!("hgm4100lt")), "");
    check_absences::<hgm501::Snapshot>(&first(sample!("hgm501")), "");
    check_absences::<hgm6100z::Snapshot>(&first(sample!("hgm6100z")), "");
    check_absences::<hsc941::Snapshot>(&first(sample!("hsc941")), "");
    check_absences::<hgm501::Settings>(&first(sample!("hgm501-settings")), "");
    check_absences::<hgm6100n::Snapshot>(&snapshot_of("hgm6110n"), "");
    check_absences::<hgm6100can::Snapshot>(&snapshot_of("hgm6110can"), "");
    check_absences::<Stats>(&first(sample!("stats")), "");
}

#[test]
fn later_fields_are_ignored() {
    let stored = first(sample!("hgm6100z"));
    let mut later = stored.clone();
    later["engine"]["exhaust_colour"] = json!({"value": 3});
    later["gearbox"] = json!({"ratios": [1, 2]});
    let back: hgm6100z::Snapshot = from_value(later).unwrap();
    assert_eq!(json!(back), stored);
}

#[test]
fn a_threshold_may_be_a_whole_number() {
    assert_eq!(from_value::<Volts>(json!(24)).unwrap(), Volts::new(24));
}

#[test]
fn what_cannot_be_is_an_error_that_says_why() {
    #[track_caller]
    fn refused<T: DeserializeOwned + Debug>(stored: Json, why: &str) {
        assert_eq!(from_value::<T>(stored).unwrap_err().to_string(), why);
    }
    let date = |year, day| json!({"year": year, "month": 2, "day": day});
    refused::<Date>(date(2025, 29), "2025-02-29 is no date from 2000 to 2099");
    refused::<Date>(date(1999, 1), "1999-02-01 is no date from 2000 to 2099");
    refused::<DateTime>(
        json!({"date": date(2025, 1), "hour": 24, "minute": 0, "second": 0, "weekday": "monday"}),
        "24:00:00 is no time of day",
    );
    refused::<Reading<Volts>>(json!({"value": 1e300}), "1e300 as Volts: out of range");
    refused::<Version>(json!(-0.1), "-0.1 as Version: out of range");
    refused::<Decimal>(json!(1e19), "1e19 as Decimal: out of range");
    refused::<Decimal>(
        json!(u64::MAX),
        "18446744073709551615 as Decimal: out of range",
    );
    refused::<Energy>(
        json!({"value": -1}),
        "the energy counter cannot read -1 kWh",
    );
    refused::<hat360::Faults>(json!("ON_FIRE"), "unrecognized named flag `ON_FIRE`");
}
