//! A Stop is sent, whatever else is waiting.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use smartgen_devices::hgm6100z::Hgm6120zCommand::{self, Auto, Manual, Start, Stop};
use smartgen_devices::sim::Fault;
use smartgen_devices::{Config, Error, Genset, Hat360, Hgm6120z, hat360};

use crate::rig::{Call, Rig, millis, not_sent};
use crate::support::{frame, secs};

/// The last unit runs, and the others have been dead for a while.
fn with_dead_sets(dead: u8) -> Rig {
    let mut rig = Rig::online(dead + 1);
    (1..=dead).for_each(|unit| rig.unit(unit).set_connected(false));
    start(&mut rig, dead + 1);
    rig
}

fn start(rig: &mut Rig, unit: u8) {
    rig.unit(unit).press(Manual);
    rig.unit(unit).press(Start);
    rig.run(secs(20));
    assert!(rig.unit(unit).snapshot().is_running());
}

fn with_timeout(units: u8, timeout: Duration) -> Rig {
    let config = Config::new(Hgm6120z::LINE).with_timeout(timeout);
    let mut rig = Rig::with(units, |_, builder| builder.config(config));
    rig.run(secs(5));
    rig
}

/// Stops the unit, and gives how long its Stop took to reach the wire.
fn time_to_stop(rig: &mut Rig, unit: u8) -> Duration {
    let called = rig.now();
    assert_eq!(rig.send(unit, "stop"), Ok(()));
    let stop = frame(&format!("{unit} 05 00 01 FF 00"));
    let sent = rig.tap.sent_since(called);
    sent.iter().find(|sent| sent.bytes == stop).unwrap().at - called
}

fn assert_ends_up_stopped(rig: &mut Rig, unit: u8) {
    rig.run(secs(60));
    assert!(rig.unit(unit).snapshot().state().is_stopped());
}

#[test]
fn stop_all_reaches_a_running_set_behind_six_dead_ones() {
    let mut rig = with_dead_sets(6);
    let others = Vec::from_iter((1..=6).map(|unit| rig.begin_send(unit, "stop")));
    assert!(time_to_stop(&mut rig, 7) < millis(1500));
    // The others are tried too, however long that takes.
    for other in others {
        assert!(rig.finish(other).unwrap_err().is_outcome_unknown());
    }
}

#[test]
fn it_passes_three_commands_each_to_two_dead_units() {
    let mut rig = with_dead_sets(2);
    let commands = |unit| ["manual", "auto", "stop"].map(|command| rig.begin_send(unit, command));
    let _earlier = [1, 2].map(commands);
    assert!(time_to_stop(&mut rig, 3) < millis(1500));
}

#[test]
fn it_outlasts_the_guard_of_a_slow_link() {
    for timeout in [millis(1500), secs(2), secs(20)] {
        let mut rig = with_timeout(1, timeout);
        let before = rig.tap.sent().len();
        rig.line.inject(Fault::LoseReply);
        // The retry is answered, which begins the longest guard.
        rig.run_until(|rig| rig.tap.sent().len() == before + 2);
        assert!(time_to_stop(&mut rig, 1) < timeout * 2 + millis(100));
    }
}

#[test]
fn it_follows_a_start_whose_acknowledgement_was_lost_on_a_slow_link() {
    let mut rig = with_timeout(1, secs(2));
    rig.unit(1).press(Manual);
    rig.line.inject_on_write(Fault::LoseReply);
    let (site, stop) = (rig.site.clone(), Arc::new(Mutex::new(None)));
    let (tap, slot) = (rig.tap.clone(), stop.clone());
    rig.tap.before_receive(move || {
        if !tap.writes().is_empty() {
            let site = site.clone();
            let call = || Call::new(async move { site.send_async(1, Stop).await });
            slot.lock().unwrap().get_or_insert_with(call);
        }
    });
    assert!(rig.send(1, "start").unwrap_err().is_outcome_unknown());
    assert_ends_up_stopped(&mut rig, 1);
    assert_eq!(rig.unit(1).commands::<Hgm6120zCommand>(), [Start, Stop]);
}

#[test]
fn lent_work_that_was_called_first_does_not_start_the_set_after_it() {
    let (mut rig, genset) = (Rig::online(1), Hgm6120z::at(1));
    let site = rig.site.clone();
    let work = move |bus: &mut _| [Manual, Start].map(|command| genset.send(bus, command).is_ok());
    let lent = Call::new(async move { site.with_bus_async(work).await });
    assert_eq!(rig.send(1, "stop"), Ok(()));
    let [_, started] = rig.finish(lent).unwrap();
    assert_ends_up_stopped(&mut rig, 1);
    assert!(!started);
    assert_eq!(rig.unit(1).commands().last(), Some(&Stop));
}

#[test]
fn it_passes_between_the_polls_of_a_wait_in_lent_work() {
    let (mut rig, genset) = (Rig::online(1), Hgm6120z::at(1));
    rig.unit(1).press(Manual);
    let (site, line, stop) = (
        rig.site.clone(),
        rig.line.clone(),
        Arc::new(Mutex::new(None)),
    );
    let (caller, slot, at) = (site.clone(), stop.clone(), rig.now() + secs(2));
    rig.tap.before_receive(move || {
        if line.elapsed() >= at {
            let site = caller.clone();
            let call = || {
                (
                    line.elapsed(),
                    Call::new(async move { site.send_async(1, Stop).await }),
                )
            };
            slot.lock().unwrap().get_or_insert_with(call);
        }
    });
    let work = move |bus: &mut _| genset.send_and_wait(bus, Start, secs(30)).is_ok();
    assert_eq!(rig.runner.finish(site.with_bus_async(work)), Ok(false));
    let (called, call) = stop.lock().unwrap().take().unwrap();
    assert_eq!(rig.finish(call), Ok(()));
    assert!(rig.tap.writes()[1].at - called < secs(2));
}

#[test]
fn a_transfer_switch_is_moved_before_its_set_is_stopped_however_long_the_queue() {
    let mut rig = Rig::with(0, |_, builder| builder.unit(Hat360::at(1)));
    let switch = rig.line.add(Hat360::at(1));
    rig.run(secs(1));
    let _close = rig.begin_send(1, "close-s1");
    let _flood = Vec::from_iter((0..100).map(|_| rig.begin_send(1, "s1-master")));
    let start = rig.begin_send(1, "start");
    assert_eq!(rig.send(1, "stop"), Ok(()));
    assert_eq!(rig.finish(start), Err(not_sent(Error::Late)));
    use hat360::Command::{CloseS1, S1Master, Stop};
    assert_eq!(
        switch.commands::<hat360::Command>(),
        [CloseS1, S1Master, S1Master, Stop]
    );
}

#[test]
fn it_finds_room_in_a_queue_that_is_full() {
    let rig = Rig::online(1);
    let _flood = Vec::from_iter((0..1000).map(|_| rig.begin_send(1, "stop")));
    assert_eq!(
        rig.begin_send(1, "auto").answer(),
        Some(&Err(not_sent(Error::Late)))
    );
    assert!(rig.begin_send(1, "stop").answer().is_none());
}

#[test]
fn the_stop_of_lent_work_is_sent_even_after_a_later_command() {
    let (mut rig, genset) = (Rig::online(1), Hgm6120z::at(1));
    let site = rig.site.clone();
    let lent = Call::new(async move {
        let work = move |bus: &mut smartgen_devices::Bus<_>| {
            bus.pause(secs(10));
            [Manual, Stop].map(|command| genset.send(bus, command).is_ok())
        };
        site.with_bus_async(work).await
    });
    rig.run(secs(1));
    assert_eq!(rig.send(1, "auto"), Ok(()));
    assert_eq!(rig.finish(lent), Ok([false, true]));
    assert_eq!(rig.unit(1).commands::<Hgm6120zCommand>(), [Auto, Stop]);
}

#[test]
fn the_last_stop_outlasts_an_earlier_one_and_what_is_between() {
    let mut rig = Rig::online(7);
    (1..=6).for_each(|unit| rig.unit(unit).set_connected(false));
    let _others = Vec::from_iter((1..=6).map(|unit| rig.begin_send(unit, "stop")));
    let _earlier = ["stop", "auto"].map(|command| rig.begin_send(7, command));
    assert_eq!(rig.send(7, "stop"), Ok(()));
    assert_eq!(
        rig.unit(7).commands::<Hgm6120zCommand>(),
        [Stop, Auto, Stop]
    );
}

#[test]
fn it_waits_for_a_link_that_returns_within_its_limit_and_for_no_other() {
    for (down, is_sent) in [(secs(2), true), (secs(4), false)] {
        let mut rig = Rig::online(1);
        rig.line.set_connected(false);
        let stop = rig.begin_send(1, "stop");
        rig.run(down);
        rig.line.set_connected(true);
        assert_eq!(rig.finish(stop).is_ok(), is_sent);
        assert_eq!(rig.tap.writes().len(), usize::from(is_sent));
    }
}

#[test]
fn a_flood_of_stops_to_a_dead_unit_does_not_go_on_for_minutes() {
    let mut rig = with_dead_sets(1);
    let mut flood = Vec::from_iter((0..200).map(|_| rig.begin_send(1, "stop")));
    let took = rig.run_until(|_| flood.iter_mut().all(|stop| stop.answer().is_some()));
    assert!(took < secs(6), "{took:?}");
}

#[test]
fn an_online_set_that_has_lost_two_replies_goes_before_dead_ones() {
    let mut rig = with_dead_sets(6);
    (0..2).for_each(|_| rig.line.inject_on_write(Fault::LoseReply));
    (0..2).for_each(|_| assert!(rig.send(7, "manual").is_err()));
    let _others = Vec::from_iter((1..=6).map(|unit| rig.begin_send(unit, "stop")));
    assert!(time_to_stop(&mut rig, 7) < millis(1500));
}
