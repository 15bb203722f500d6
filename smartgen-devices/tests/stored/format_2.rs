//! Each sample of format 2 gives its value, and is written again as it was.

use smartgen_devices::{Command, Reading, Table, hgm6100can as can, hgm6100n as n};

use crate::cases::*;
use crate::samples::{check, sample};

#[test]
fn a_snapshot_of_any_model_comes_back() {
    check(sample!(2, "any-snapshots"), &any_snapshots());
}

#[test]
fn a_format_with_no_names_keeps_each_models_number() {
    let mut buffer = [0; 4096];
    for (number, snapshot) in (0..).zip(any_snapshots()) {
        let bytes = postcard::to_slice(&snapshot, &mut buffer).unwrap();
        assert_eq!(bytes[0], number);
        assert_eq!(postcard::from_bytes(bytes), Ok(snapshot));
    }
}

#[test]
fn a_format_with_no_names_has_the_same_bytes_as_it_had() {
    let lines = sample!(2, "any-snapshots-postcard").lines();
    assert_eq!(lines.clone().count(), MODELS.len());
    for (line, snapshot) in lines.zip(any_snapshots()) {
        let bytes: Vec<u8> = serde_json::from_str(line).unwrap();
        assert_eq!(postcard::from_bytes(&bytes).as_ref(), Ok(&snapshot));
        assert_eq!(
            postcard::to_slice(&snapshot, &mut [0; 4096]).unwrap(),
            bytes
        );
    }
}

#[test]
fn a_gained_flag_is_absent_only_from_a_format_with_no_names() {
    let status = n::Status::decode(|_, coil| u16::from([0, 1, 55].contains(&coil)));
    let text: n::Status = serde_json::from_value(serde_json::json!(status)).unwrap();
    assert_eq!(text.mains_switch_failure_warning, Reading::Value(true));

    let mut cbor = Vec::new();
    ciborium::into_writer(&status, &mut cbor).unwrap();
    assert_eq!(
        ciborium::from_reader::<n::Status, _>(&cbor[..]).unwrap(),
        status
    );

    let mut buffer = [0; 512];
    let bytes = postcard::to_slice(&status, &mut buffer).unwrap();
    let binary: n::Status = postcard::from_bytes(bytes).unwrap();
    assert_eq!(binary.mains_switch_failure_warning, Reading::NoData);
    let alarms = Vec::from_iter(binary.alarms().map(|alarm| alarm.name));
    assert_eq!(alarms, ["unspecified"]);
}

#[test]
fn snapshots_come_back() {
    check(sample!(2, "hgm6100n"), &few_tables::<n::Snapshot>());
    check(sample!(2, "hgm6100can"), &few_tables::<can::Snapshot>());
}

#[test]
fn tables_outside_a_snapshot_come_back() {
    check(sample!(2, "hgm6100n-fuel"), &tables::<n::FuelHistory>());
    check(sample!(2, "hgm6100n-mirror"), &tables::<n::Mirror>());
    check(sample!(2, "hgm6100can-mirror"), &tables::<can::Mirror>());
}

#[test]
fn commands_come_back() {
    check(sample!(2, "hgm6110n-commands"), n::Hgm6110nCommand::ALL);
    check(sample!(2, "hgm6120n-commands"), n::Hgm6120nCommand::ALL);
    check(
        sample!(2, "hgm6110can-commands"),
        can::Hgm6110canCommand::ALL,
    );
    check(
        sample!(2, "hgm6120can-commands"),
        can::Hgm6120canCommand::ALL,
    );
}

#[test]
fn the_parts_come_back_alone() {
    check(sample!(2, "model-names"), &MODELS);
    check(sample!(2, "parts"), &later_parts());
}
