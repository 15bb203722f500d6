//! What `changes_since` tells.

use smartgen_devices::any::AnySnapshot;
use smartgen_devices::any::ModelName::*;
use smartgen_devices::frame::Space;

use crate::simulated;
use crate::support::secs;

fn changes(now: &AnySnapshot, before: &AnySnapshot) -> Vec<String> {
    now.changes_since(before)
        .map(|change| change.to_string())
        .collect()
}

/// An HGM4100LT with these coils on, in this state, and with this battery voltage.
fn genset(coils: &[u16], state: u16, battery: u16) -> AnySnapshot {
    Hgm4100lt.decode(|space, address| match (space, address) {
        (Space::Coil, _) => coils.contains(&address).into(),
        (_, 24) => battery,
        (_, 34) => state,
        // Neither the remote start nor the transfer is counting down.
        (_, 36 | 38) if battery > 0 => 2,
        _ => 0,
    })
}

#[test]
fn raised_alarms_come_first_and_then_cleared_ones_the_mode_the_state_and_the_breakers() {
    let (before, now) = (genset(&[41, 28], 0, 274), genset(&[42, 24, 7], 9, 274));
    assert_eq!(
        changes(&now, &before),
        [
            "warning: High water temperature warning",
            "cleared warning: Low fuel level warning",
            "mode: auto to manual",
            "state: standby to normal_running",
            "generator_on_load: off to on",
        ]
    );
}

#[test]
fn the_mains_failing_or_returning_is_a_change() {
    for model in [Hgm6120z, Hgm6120n, Hgm6120can] {
        let [normal, failed] = [65, 64].map(|coil| {
            model.decode(|space, address| match (space, address) {
                (Space::Coil, _) => [41, coil].contains(&address).into(),
                (_, 36 | 38) => 2,
                _ => 0,
            })
        });
        assert_eq!(changes(&failed, &normal), ["mains_normal: on to off"]);
        assert_eq!(changes(&normal, &failed), ["mains_normal: off to on"]);
    }
    let [s1, s2] = [501, 502].map(|good| {
        Hat360.decode(|_, address| match address {
            500 => 0x0500,
            1048 => 10,
            _ => (address == good).into(),
        })
    });
    assert_eq!(
        changes(&s2, &s1),
        [
            "s1_voltage_normal: on to off",
            "s2_voltage_normal: off to on"
        ]
    );
}

#[test]
fn a_measurement_is_no_change() {
    assert_eq!(
        changes(&genset(&[41, 28], 0, 120), &genset(&[41, 28], 0, 274)),
        [""; 0]
    );
}

#[test]
fn a_blank_state_can_only_raise_an_alarm() {
    let before = genset(&[41, 28, 7], 9, 274);
    assert_eq!(changes(&genset(&[], 0, 0), &before), [""; 0]);
    assert_eq!(
        changes(&genset(&[8], 0, 0), &before),
        ["shutdown: Emergency stop"]
    );
    assert_eq!(
        changes(&before, &genset(&[], 0, 0)),
        ["warning: Low fuel level warning"]
    );
}

#[test]
fn another_models_snapshot_gives_no_change_of_state() {
    assert_eq!(
        changes(&simulated(Hat360).1.snapshot(), &genset(&[42, 28], 0, 274)),
        [""; 0]
    );
}

#[test]
fn a_transfer_and_the_hgm501s_start_are_told() {
    for (model, expected) in [
        (
            Hat360,
            &["s1_closed: on to off", "s2_closed: off to on"][..],
        ),
        (Hgm501, &["running: off to on"]),
    ] {
        let (_, unit, line) = simulated(model);
        let before = unit.snapshot();
        unit.call_for_power();
        line.advance(secs(60));
        let told = changes(&unit.snapshot(), &before);
        assert!(
            expected
                .iter()
                .all(|change| told.iter().any(|told| told == change)),
            "{told:?}"
        );
    }
}
