//! One unit's silence, guard or flood of commands does not spread to the others.

use std::sync::Arc;
use std::time::Duration;

use smartgen_devices::sim::Fault;
use smartgen_devices::{Config, Hgm6120z};

use crate::rig::{Call, Rig, millis, news};
use crate::support::secs;

fn slow(units: u8) -> Rig {
    let config = Config::new(Hgm6120z::LINE).with_timeout(secs(2));
    let mut rig = Rig::with(units, |_, builder| builder.config(config));
    rig.run(secs(5));
    rig
}

/// The greatest age of the unit's values in the next `time`.
fn oldest_values(rig: &mut Rig, unit: u8, time: Duration) -> Duration {
    let (end, mut oldest) = (rig.now() + time, Duration::ZERO);
    rig.run_until(|rig| {
        oldest = oldest.max(rig.site.latest(unit).unwrap().age);
        rig.now() >= end
    });
    oldest
}

#[test]
fn stops_that_are_repeated_to_two_dead_units_do_not_hide_an_alarm() {
    for units in [3, 32] {
        let mut rig = Rig::online(units);
        let mut events = rig.site.events();
        (1..=2).for_each(|unit| rig.unit(unit).set_connected(false));
        let mut stops = [1, 2].map(|unit| (unit, rig.begin_send(unit, "stop")));
        for (on, prefix) in [
            (true, ""),
            (false, "cleared "),
            (true, ""),
            (false, "cleared "),
        ] {
            rig.unit(3).set_coil(28, on).unwrap();
            let expected = format!("unit 3: {prefix}warning: Low fuel level warning");
            let took = rig.run_until(|rig| {
                for (unit, stop) in &mut stops {
                    if stop.answer().is_some() {
                        *stop = rig.begin_send(*unit, "stop");
                    }
                }
                news(&mut events).contains(&expected)
            });
            assert!(took < secs(10), "{units} units: {took:?}");
        }
    }
}

#[test]
fn the_others_are_polled_while_a_command_waits_for_its_guard() {
    let mut rig = slow(2);
    rig.line.inject_on_write(Fault::LoseReply);
    rig.send(1, "manual").unwrap_err();
    let called = rig.now();
    assert_eq!(rig.send(1, "auto"), Ok(()));
    let meanwhile = rig.tap.sent_since(called);
    assert!(
        meanwhile
            .iter()
            .any(|sent| sent.unit() == 2 && sent.ends_snapshot())
    );
}

#[test]
fn one_lost_reply_on_a_slow_link_costs_the_others_one_timeout() {
    let mut rig = slow(2);
    rig.line.inject(Fault::LoseReply);
    let oldest = oldest_values(&mut rig, 2, secs(20));
    assert!(oldest < millis(3600), "{oldest:?}");
}

#[test]
fn units_take_turns_at_commands() {
    let mut rig = Rig::online(3);
    let flood = |unit| Vec::from_iter((0..150).map(|_| rig.begin_send(unit, "auto")));
    let (_floods, called) = ([1, 2].map(flood), rig.now());
    assert_eq!(rig.send(3, "manual"), Ok(()));
    assert!(rig.now() - called < millis(100));
}

#[test]
fn commands_to_every_unit_leave_half_of_the_line_to_the_polls() {
    for command in ["auto", "stop"] {
        let mut rig = Rig::with(8, |_, builder| builder.interval(Duration::ZERO));
        let mut calls = Vec::from_iter((1..=8).map(|unit| (unit, rig.begin_send(unit, command))));
        rig.run_until(|rig| {
            for (unit, call) in &mut calls {
                if call.answer().is_some() {
                    *call = rig.begin_send(*unit, command);
                }
            }
            rig.now() > secs(60)
        });
        let sent = rig.tap.sent_since(secs(20));
        let polls = sent.windows(2).filter(|pair| !pair[0].is_write());
        let polled: Duration = polls.map(|pair| pair[1].at - pair[0].at).sum();
        assert!(
            (secs(18)..secs(24)).contains(&polled),
            "{command}: {polled:?}"
        );
    }
}

#[test]
fn lent_work_whose_future_is_dropped_is_forgotten() {
    let mut rig = Rig::online(4);
    let witness = Arc::new(());
    for _ in 0..3000 {
        let (site, held) = (rig.site.clone(), witness.clone());
        drop(Call::new(async move {
            site.with_bus_async(move |_| drop(held)).await
        }));
    }
    assert_eq!(Arc::strong_count(&witness), 1);
    let called = rig.now();
    assert_eq!(rig.runner.finish(rig.site.with_bus_async(|_| 7)), Ok(7));
    assert!(rig.now() - called < secs(1));
}

#[test]
fn a_flood_to_many_units_holds_the_polls_off_for_a_second_at_most() {
    for command in ["manual", "stop"] {
        let mut rig = Rig::online(32);
        let (mut calls, began) = (
            Vec::from_iter((1..=32).map(|unit| (unit, rig.begin_send(unit, command)))),
            rig.now(),
        );
        let took = rig.run_until(|rig| {
            for (unit, call) in &mut calls {
                if call.answer().is_some() {
                    *call = rig.begin_send(*unit, command);
                }
            }
            rig.tap
                .sent_since(began)
                .iter()
                .any(|sent| !sent.is_write())
        });
        assert!(took < millis(1300), "{command}: {took:?}");
    }
}
