//! `sim --replay`, with what `check --json` saved.

use std::fs;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::support::{Background, MODELS, smartgen};

/// The option that plays `dump` back, for as long as the folder lasts.
fn saved(dump: impl AsRef<[u8]>) -> (TempDir, String) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("dump.json");
    fs::write(&path, dump).unwrap();
    (folder, format!("--listen 0 --replay {}", path.display()))
}

#[test]
fn a_dump_of_each_model_plays_back_equal() {
    for model in MODELS {
        let unit = format!("--model {model} --unit 7");
        let alarm = match model {
            "hat360" => "--register 503=2",
            "hgm501" => "--register 13=1",
            _ => "--coil 28=1",
        };
        let run = |verb: &str, address: &str| -> Value {
            let link = format!("--rtu-tcp {address} --timeout 60s");
            smartgen(&format!("{verb} {unit} --json {link}"))
                .exits(0)
                .json()
        };
        let (_live, live) = Background::sim(&format!("{unit} --listen 0 --running {alarm}"));
        let before = run("read", &live);
        let original = run("check --samples 1", &live);
        let after = run("read", &live);

        let (_folder, options) = saved(original.to_string());
        let (_replay, replay) = Background::sim(&options);
        let again = run("check --samples 1", &replay);
        assert_eq!(again["dump"], original["dump"], "{model}");
        assert_eq!(again["findings"], original["findings"], "{model}");

        assert_eq!(before["alarms"].as_array().unwrap().len(), 1, "{model}");
        // The replay does not depend on how the reads are cut.
        for read in ["read", "read --read-limit 9"] {
            let played = run(read, &replay);
            assert_eq!(played["alarms"], before["alarms"], "{model}");
            // The live unit's clock and counters moved on meanwhile.
            let values = before["points"].as_object().unwrap().iter();
            for (name, value) in values.filter(|(name, value)| after["points"][name] == **value) {
                assert_eq!(&played["points"][name], value, "{model} {name}");
            }
        }
    }
}

#[test]
fn a_refusal_is_played_back_and_saved_again() {
    let mut dump = smartgen("check --model hgm6120n --samples 1 --sim --json").json();
    let mirror = dump["dump"].as_array_mut().unwrap().last_mut().unwrap();
    *mirror = json!({"table": "register", "address": 2500, "count": 12, "values": [],
        "error": "the unit answered with exception 03 (illegal data value)"});
    let (_folder, options) = saved(dump.to_string());
    let (_sim, address) = Background::sim(&options);
    let link = format!("--rtu-tcp {address} --timeout 60s");
    let again = smartgen(&format!("check --model hgm6120n --samples 1 --json {link}"));
    assert_eq!(again.json()["dump"], dump["dump"]);
}

#[test]
fn a_bad_dump_is_refused_with_its_cause() {
    let (_folder, options) = saved(r#"{"model":"hgm6120n","un"#);
    smartgen(&format!("sim {options}"))
        .exits(1)
        .complains("dump.json: ")
        .complains("cut short");
    smartgen(&format!("sim {options} --running"))
        .exits(2)
        .complains("--running");
    smartgen("sim --listen 0 --replay no-such-dump")
        .exits(1)
        .complains("no-such-dump: the dump cannot be read");
}

#[test]
fn a_refused_command_names_the_option_for_another_on_value() {
    let (_folder, options) = saved(smartgen("check --model hgm6120n --sim --json").stdout);
    let (_sim, address) = Background::sim(&options);
    smartgen(&format!(
        "send auto --model hgm6120n --yes --rtu-tcp {address} --timeout 60s"
    ))
    .exits(1)
    .complains("exception 01")
    .complains("such as 0x00FF: see --on-value");
}
