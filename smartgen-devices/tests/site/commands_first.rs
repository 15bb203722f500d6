//! A command waits for the one attempt on the wire and for its own unit's guard, and nothing else.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use smartgen_devices::hgm6100z::Hgm6120zCommand::{self, Auto, Manual, Stop};
use smartgen_devices::sim::Fault;
use smartgen_devices::site::CommandError;
use smartgen_devices::{ControlError, Error};

use crate::rig::{Call, Rig, millis, news, not_sent};
use crate::support::{frame, secs};

/// Sends Stop to unit 1, and checks that it is the very next frame.
fn stop_is_next(rig: &mut Rig) -> Duration {
    let called = rig.now();
    rig.send(1, "stop").unwrap();
    let next = &rig.tap.sent_since(called)[0];
    assert_eq!(next.bytes, frame("01 05 00 01 FF 00"));
    next.at - called
}

#[test]
fn it_goes_between_the_requests_of_a_snapshot() {
    for steps in 1..=3 {
        let mut rig = Rig::online(4);
        for _ in 0..steps {
            rig.runner.step();
        }
        assert!(stop_is_next(&mut rig) < millis(5));
    }
}

#[test]
fn it_goes_between_another_units_retries() {
    let mut rig = Rig::online(2);
    rig.unit(2).set_connected(false);
    rig.run_until(|rig| {
        rig.tap
            .sent()
            .iter()
            .filter(|sent| sent.unit() == 2)
            .count()
            == 4
    });
    assert!(rig.site.latest(2).is_ok(), "it has retries left");
    assert!(stop_is_next(&mut rig) < millis(5));
}

#[test]
fn it_waits_for_its_own_guard_and_then_for_one_attempt_at_most() {
    let mut rig = Rig::online(2);
    rig.line.inject(Fault::LoseReply);
    rig.run_until(|rig| rig.tap.sent().len() == 7);
    let called = rig.now();
    rig.send(1, "stop").unwrap();
    let sent = rig.tap.sent_since(called);
    let first = sent.iter().find(|sent| sent.unit() == 1).unwrap();
    assert_eq!(first.bytes, frame("01 05 00 01 FF 00"));
    assert!((millis(490)..millis(800)).contains(&(first.at - called)));
}

#[test]
fn it_does_not_wait_for_another_commands_guard() {
    let mut rig = Rig::online(2);
    rig.line.inject_on_write(Fault::LoseReply);
    assert!(rig.send(2, "manual").unwrap_err().is_outcome_unknown());
    let _guarded = rig.begin_send(2, "auto");
    assert!(stop_is_next(&mut rig) < millis(5));
}

#[test]
fn neither_it_nor_polling_waits_for_another_commands_effect() {
    let mut rig = Rig::online(2);
    rig.unit(2).press(Manual);
    let mut start = rig.begin_wait(2, "start", secs(60));
    rig.run(secs(5));
    assert!(stop_is_next(&mut rig) < millis(5));
    assert!(start.answer().is_none());
    assert!(rig.site.latest(1).unwrap().age < secs(3));
    let running = rig.finish(start).unwrap().unwrap();
    assert_eq!(running.state().to_string(), "wait for load");
}

#[test]
fn a_stop_never_overtakes_an_earlier_command_as_their_guard_ends() {
    for tick in 90..110 {
        let mut rig = Rig::online(1);
        rig.line.inject_on_write(Fault::LoseReply);
        rig.send(1, "manual").unwrap_err();
        rig.tap.set_tick(Duration::from_micros(tick));
        let _auto = rig.begin_send(1, "auto");
        let mut stop = rig.begin_send(1, "stop");
        while stop.answer().is_none() {
            rig.runner.step();
        }
        assert_eq!(
            rig.unit(1).commands::<Hgm6120zCommand>(),
            [Manual, Auto, Stop],
            "{tick}"
        );
    }
}

/// Makes the call again as soon as it ends, for a minute.
fn repeat<T>(rig: &mut Rig, begin: impl Fn(&Rig) -> Call<T>) {
    let end = rig.now() + secs(60);
    while rig.now() < end {
        rig.finish(begin(rig));
    }
}

#[test]
fn a_command_that_is_repeated_to_a_dead_unit_does_not_stop_the_polling() {
    let mut rig = Rig::online(2);
    let mut events = rig.site.events();
    news(&mut events);
    rig.unit(1).set_connected(false);
    repeat(&mut rig, |rig| rig.begin_send(1, "stop"));
    assert_eq!(
        news(&mut events),
        ["unit 1: offline: no reply: the line was silent"]
    );
    assert!(rig.site.latest(2).unwrap().age < secs(3));
}

#[test]
fn nor_does_it_keep_a_wait_from_ending() {
    let mut rig = Rig::online(1);
    let mut start = rig.begin_wait(1, "start", secs(20));
    rig.run(secs(1));
    rig.unit(1).set_connected(false);
    // Its first read fails, so it never goes out to end the wait.
    repeat(&mut rig, |rig| rig.begin_send(1, "open-mains"));
    assert!(matches!(
        start.answer(),
        Some(Err(CommandError::Control(ControlError::Lost {
            error: Error::Silence,
            ..
        })))
    ));
}

#[test]
fn commands_that_never_pause_still_let_other_calls_return() {
    let mut rig = Rig::online(2);
    let mut start = rig.begin_wait(2, "start", secs(1));
    let site = rig.site.clone();
    let mut errand = Call::new(async move { site.with_bus_async(|_| ()).await });
    repeat(&mut rig, |rig| rig.begin_send(1, "auto"));
    assert_eq!(errand.answer(), Some(&Ok(())));
    assert!(matches!(
        start.answer(),
        Some(Err(CommandError::Control(ControlError::TimedOut(_))))
    ));
}

#[test]
fn a_stop_passes_a_flood_and_ends_what_could_undo_it() {
    let mut rig = Rig::online(2);
    let starts: Vec<_> = (0..100).map(|_| rig.begin_send(1, "start")).collect();
    let others: Vec<_> = (0..3).map(|_| rig.begin_send(2, "manual")).collect();
    assert!(stop_is_next(&mut rig) < millis(5));
    for start in starts {
        assert_eq!(rig.finish(start), Err(not_sent(Error::Late)));
    }
    for other in others {
        assert_eq!(rig.finish(other), Ok(()));
    }
    assert_eq!(rig.tap.writes().len(), 4);
}

#[test]
fn a_callers_own_reads_of_a_dead_meter_do_not_cost_a_stop() {
    let mut rig = Rig::online(1);
    let (site, tap, stop) = (
        rig.site.clone(),
        rig.tap.clone(),
        Arc::new(Mutex::new(None)),
    );
    let (caller, slot) = (site.clone(), stop.clone());
    let reads = site.with_bus_async(move |bus| {
        let call = Call::new(async move { caller.send_async(1, Stop).await });
        *slot.lock().unwrap() = Some((call, tap.sent().len()));
        (0..5)
            .filter(|&at| bus.read_registers(9, at, 1).is_err())
            .count()
    });
    assert_eq!(rig.runner.finish(reads), Ok(5));
    let (call, before) = stop.lock().unwrap().take().unwrap();
    assert_eq!(rig.finish(call), Ok(()));
    assert!(rig.tap.writes()[0].at - rig.tap.sent()[before].at < secs(2));
    assert_eq!(
        rig.runner
            .finish(site.with_bus_async(|bus| bus.read_coils(1, 0, 1).is_ok())),
        Ok(true)
    );
}

#[test]
fn a_command_that_is_dropped_at_the_last_moment_does_not_hold_up_the_next() {
    let mut rig = Rig::online(1);
    let start = rig.begin_send(1, "start");
    rig.tap.before_next_receive(move || drop(start));
    rig.runner.step();
    assert!(stop_is_next(&mut rig) < millis(20));
}
