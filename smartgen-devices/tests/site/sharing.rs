//! Alarms before values: how a line that is too slow for the interval is shared.

use std::time::Duration;

use smartgen_devices::any::{AnyDevice, ModelName};
use smartgen_devices::frame::Space;
use smartgen_devices::hgm6100z::Hgm6120zCommand::Manual;
use smartgen_devices::site::{EventKind, Events};
use smartgen_devices::{Genset, Hgm6120z};

use crate::rig::{Call, Rig, millis, news};
use crate::support::{frame, secs};

#[test]
fn a_line_with_room_carries_one_snapshot_an_interval_and_nothing_else() {
    let mut rig = Rig::with(4, |_, builder| builder.interval(secs(10)));
    rig.run(secs(100));
    let snapshot = ["01 00 00 00 69", "03 00 00 00 43", "03 00 44 00 78"];
    let round = (1..=4).flat_map(|unit| snapshot.map(|pdu| frame(&format!("{unit} {pdu}"))));
    let sent = rig.tap.sent();
    assert!(
        sent.iter()
            .map(|sent| sent.bytes.clone())
            .eq(round.cycle().take(10 * 12))
    );
    assert_eq!(sent[9 * 12].at.as_secs(), 90);
}

#[test]
fn without_short_reads_a_crowded_line_carries_only_snapshots() {
    let mut rig = Rig::with(8, |_, builder| builder.short_reads(false));
    rig.run(secs(60));
    let units: Vec<_> = rig.tap.sent().iter().map(|sent| sent.unit()).collect();
    let rounds = (1..=8).flat_map(|unit| [unit; 3]).cycle();
    assert!(units.len() > 300 && rounds.take(units.len()).eq(units));
}

#[test]
fn an_alarm_or_a_mode_on_a_crowded_line_is_told_long_before_the_units_turn() {
    let mut rig = Rig::online(32);
    let mut events = rig.site.events();
    for unit in [31, 3, 17, 32, 1] {
        rig.run(secs(7));
        news(&mut events);
        rig.unit(unit)
            .update(|now| now.status.low_fuel_level_warning = true);
        let mut next = |rig: &mut Rig, expected: &str| {
            let expected = format!("unit {unit}: {expected}");
            assert!(rig.run_until(|_| news(&mut events).contains(&expected)) <= secs(4));
        };
        next(&mut rig, "warning: Low fuel level warning");
        assert!(rig.site.latest(unit).unwrap().age < secs(1));
        rig.unit(unit).press(Manual);
        next(&mut rig, "mode: auto to manual");
    }
}

#[test]
fn units_that_keep_changing_do_not_starve_the_others() {
    let mut rig = Rig::online(32);
    let (restless, line) = (
        Vec::from_iter((1..=12).map(|unit| rig.unit(unit).clone())),
        rig.line.clone(),
    );
    let mut random = fastrand::Rng::with_seed(1);
    while line.elapsed() < secs(150) {
        for unit in &restless {
            unit.set_coil(28, random.bool()).unwrap();
        }
        rig.run(secs(1));
        assert!((1..=32).all(|unit| rig.site.latest(unit).unwrap().age < secs(45)));
    }
}

#[test]
fn a_unit_that_was_brought_forward_keeps_its_turn() {
    let mut rig = Rig::online(32);
    rig.unit(32).set_coil(28, true).unwrap();
    rig.run(secs(55));
    assert!(rig.site.latest(32).unwrap().age < secs(35));
}

fn polled_rounds(events: &mut Events) -> Vec<(u64, u8)> {
    let waiting = std::iter::from_fn(|| events.next_within(Duration::ZERO)).flatten();
    let polls = waiting.filter_map(|event| match event.kind {
        EventKind::Polled { round, .. } => Some((round, event.unit)),
        _ => None,
    });
    polls.collect()
}

#[test]
fn short_reads_of_any_model_find_no_change_where_there_is_none() {
    for &model in ModelName::ALL {
        let devices = (1..=16).map(|unit| AnyDevice::new(model, unit));
        let mut rig = Rig::with(0, |line, builder| {
            for unit in devices.clone().map(|device| line.add_any(device)) {
                // Every alarm, so that none can lie outside the short read.
                for point in model
                    .points()
                    .iter()
                    .filter(|point| point.severity.is_some())
                {
                    match point.space {
                        Space::Coil => unit.set_coil(point.address, true).unwrap(),
                        _ => unit.set_register(point.address, u16::MAX).unwrap(),
                    }
                }
            }
            builder.units(devices.clone()).interval(Duration::ZERO)
        });
        let mut events = rig.site.events_and_polls();
        let mut polls = Vec::new();
        rig.run_until(|_| {
            polls.extend(polled_rounds(&mut events));
            polls.len() == 3 * 16
        });
        let expected = (0..3).flat_map(|round| (1..=16).map(move |unit| (round, unit)));
        assert_eq!(polls, Vec::from_iter(expected), "{model}");
    }
}

#[test]
fn groups_shorten_the_snapshot() {
    let mut rig = Rig::with(1, |_, builder| builder.groups(["engine"]));
    rig.run(millis(900));
    assert!(
        !rig.tap
            .sent()
            .iter()
            .any(|sent| sent.bytes == frame("01 03 00 44 00 78"))
    );
    let latest = rig.site.latest(1).unwrap();
    assert_eq!(
        latest.snapshot.get("battery_voltage").unwrap().to_string(),
        "27.4"
    );
}

#[test]
fn the_bus_is_lent_with_its_retries_for_anything_else_on_the_line() {
    let mut rig = Rig::online(4);
    rig.line.add(Hgm6120z::at(9));
    let (site, line) = (rig.site.clone(), rig.line.clone());
    let errand = Call::new(async move {
        let work = move |bus: &mut _| {
            line.inject(smartgen_devices::sim::Fault::LoseReply);
            Hgm6120z::at(9).snapshot(bus)
        };
        site.with_bus_async(work).await
    });
    let other = rig.finish(errand).unwrap().unwrap();
    assert_eq!(other.battery_voltage().to_string(), "27.4 V");
}

#[test]
fn many_changes_of_mode_at_once_do_not_hide_an_alarm() {
    let mut rig = Rig::online(16);
    let mut events = rig.site.events();
    (1..=15).for_each(|unit| rig.unit(unit).press(Manual));
    rig.run(secs(2));
    rig.unit(16).set_coil(28, true).unwrap();
    let (mut told, alarm) = (
        Vec::new(),
        "unit 16: warning: Low fuel level warning".to_owned(),
    );
    let mut until = |rig: &mut Rig, is_done: &dyn Fn(&[String]) -> bool| {
        rig.run_until(|_| {
            told.extend(news(&mut events));
            is_done(&told)
        })
    };
    assert!(until(&mut rig, &|told| told.contains(&alarm)) < secs(3));
    let modes = |told: &[String]| {
        told.iter()
            .filter(|line| line.ends_with("auto to manual"))
            .count()
    };
    let took = until(&mut rig, &|told| modes(told) == 15);
    assert!(took < secs(15), "{took:?}");
}
