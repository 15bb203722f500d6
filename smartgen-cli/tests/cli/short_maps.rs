//! Firmware whose map ends earlier than the manual's.

use serde_json::json;

use crate::support::{Background, Peer, framed, smartgen};

const LACKS: &str = "the unit lacks coils 82 to 127 and registers 125 to 219";

/// An HGM6120CAN in auto mode at rest, which refuses what lies beyond coil 81 and register 124.
fn version_1_4() -> Peer {
    Peer::new(|request| {
        let byte = |text| u16::from_str_radix(text, 16).unwrap();
        let bytes = Vec::from_iter(request.split(' ').map(byte));
        let start = bytes[2] << 8 | bytes[3];
        let addresses = start..start + bytes[5];
        let data: Vec<u8> = match (bytes[1], addresses.end) {
            (1, ..=82) => {
                let coils = |at| (0..8).map(|bit| u8::from(at + bit == 41) << bit).sum();
                addresses.step_by(8).map(coils).collect()
            }
            (3, ..=125) => {
                let word = |at| match at {
                    24 => 274_u16,
                    36 => 2,
                    98.. => 7,
                    _ => 0,
                };
                addresses.flat_map(|at| word(at).to_be_bytes()).collect()
            }
            (function, _) => return framed(&format!("01 8{function} 02")),
        };
        let text = Vec::from_iter(data.iter().map(|byte| format!("{byte:02X}")));
        framed(&format!(
            "01 {:02X} {:02X} {}",
            bytes[1],
            data.len(),
            text.join(" ")
        ))
    })
}

#[test]
fn read_gives_null_for_what_is_absent_and_names_the_addresses() {
    let peer = version_1_4();
    let run = smartgen(&format!("read --model hgm6120can --json {}", peer.link()));
    let points = &run.exits(0).complains(LACKS).json()["points"];
    assert_eq!(points["battery_voltage"]["value"], json!(27.4));
    for name in ["engine_shutdown_fault", "dm1_1", "ecu_warning_count"] {
        assert_eq!(points[name].get("value"), Some(&json!(null)), "{name}");
    }
    let run = smartgen(&format!("read --model hgm6120can --all {}", peer.link()));
    run.exits(0).prints("Standby").prints("No alarms");
}

#[test]
fn check_names_the_addresses_and_keeps_what_the_unit_has() {
    let peer = version_1_4();
    let run = smartgen(&format!(
        "check --model hgm6120can --samples 1 --json {}",
        peer.link()
    ));
    assert_eq!(run.stdout.matches(LACKS).count(), 1, "{}", run.stdout);
    let report = run.json();
    let mut parts = report["dump"].as_array().unwrap().iter();
    assert!(parts.any(|part| part["table"] == "coil" && part["values"][81] == 0));
}

#[test]
fn its_dump_plays_back_with_the_same_values_absent() {
    let peer = version_1_4();
    let run = |verb, link: &str| smartgen(&format!("{verb} --model hgm6120can --json {link}"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dump.json");
    std::fs::write(&path, run("check --samples 1", &peer.link()).stdout).unwrap();
    let (_sim, address) = Background::sim(&format!("--listen 0 --replay {}", path.display()));
    let played = run("read", &format!("--rtu-tcp {address}")).exits(0);
    assert_eq!(
        played.complains(LACKS).json(),
        run("read", &peer.link()).json()
    );
}
