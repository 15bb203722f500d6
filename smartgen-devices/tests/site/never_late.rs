//! A command that cannot go out in time, or whose caller has gone, never does.

use smartgen_devices::sim::Fault;
use smartgen_devices::site::{CommandError, Stopped};
use smartgen_devices::{Config, ControlError, Error, Hgm6120z, Hsc941, WriteError};

use crate::rig::{Call, Rig, not_sent};
use crate::support::{frame, secs};

fn assert_nothing_is_ever_written(rig: &mut Rig) {
    rig.run(secs(30));
    assert!(rig.site.latest(1).is_ok());
    assert_eq!(rig.tap.written(), [[0_u8; 0]; 0]);
}

fn write_register(rig: &Rig) -> Call<Result<Result<(), WriteError>, Stopped>> {
    let site = rig.site.clone();
    Call::new(async move { site.with_bus_async(|bus| bus.write_register(1, 7, 8)).await })
}

#[test]
fn on_a_slow_link_the_limit_is_four_timeouts_and_three_long_frames() {
    let slow = Config::new(Hgm6120z::LINE).with_timeout(secs(20));
    for (held_up, result) in [(80, Ok(())), (81, Err(not_sent(Error::Late)))] {
        let mut rig = Rig::with(1, |_, builder| builder.config(slow));
        rig.run(secs(1));
        let start = rig.begin_send(1, "start");
        rig.line.advance(secs(held_up));
        assert_eq!(rig.finish(start), result);
        rig.run(secs(30));
        assert_eq!(rig.tap.writes().len(), usize::from(result.is_ok()));
    }
}

#[test]
fn guards_that_outlast_the_limit_end_the_command_unsent() {
    let mut rig = Rig::online(1);
    (0..4).for_each(|_| rig.line.inject_on_write(Fault::LoseReply));
    let _earlier = [(); 4].map(|()| rig.begin_send(1, "manual"));
    let called = rig.now();
    assert_eq!(rig.send(1, "start"), Err(not_sent(Error::Late)));
    assert_eq!((rig.now() - called).as_secs(), 3);
    rig.run(secs(30));
    assert!(!rig.tap.written().contains(&frame("01 05 00 00 FF 00")));
}

#[test]
fn a_site_that_is_held_up_does_not_send_what_was_waiting() {
    let mut rig = Rig::online(1);
    let start = rig.begin_send(1, "start");
    rig.line.advance(secs(4));
    assert_eq!(rig.finish(start), Err(not_sent(Error::Late)));
    assert_nothing_is_ever_written(&mut rig);
}

#[test]
fn nor_what_it_had_begun_to_send() {
    let mut rig = Rig::online(1);
    let line = rig.line.clone();
    rig.tap.before_next_receive(move || line.advance(secs(4)));
    assert_eq!(rig.send(1, "start"), Err(not_sent(Error::Late)));
    assert_nothing_is_ever_written(&mut rig);
}

#[test]
fn a_future_that_is_dropped_in_the_queue_sends_nothing() {
    let mut rig = Rig::online(1);
    drop(rig.begin_wait(1, "start", secs(60)));
    drop(write_register(&rig));
    assert_nothing_is_ever_written(&mut rig);
}

#[test]
fn a_future_that_is_dropped_at_the_last_moment_sends_nothing() {
    // The HSC941's "on" value is not Modbus's, and its writes must be known for writes too.
    let mut rig = Rig::with(1, |line, builder| {
        line.add(Hsc941::at(2));
        builder.unit(Hsc941::at(2))
    });
    for unit in [1, 2] {
        rig.run(secs(5));
        let start = rig.begin_send(unit, "start");
        rig.tap.before_next_receive(|| drop(start));
        assert_nothing_is_ever_written(&mut rig);
    }
}

#[test]
fn nothing_is_kept_for_the_links_return() {
    let mut rig = Rig::online(1);
    rig.line.set_connected(false);
    assert!(matches!(
        rig.send(1, "start"),
        Err(CommandError::Control(ControlError::Write(
            WriteError::NotSent(Error::Disconnected(_))
        )))
    ));
    rig.line.set_connected(true);
    assert_nothing_is_ever_written(&mut rig);
}

#[test]
fn the_read_before_a_command_is_retried_and_the_command_is_not() {
    let mut rig = Rig::new(1);
    rig.line.inject(Fault::LoseReply);
    rig.line.inject_on_write(Fault::LoseReply);
    let unknown = ControlError::Write(WriteError::Unknown(Error::Silence));
    assert_eq!(rig.send(1, "start"), Err(unknown.into()));
    rig.run(secs(30));
    assert_eq!(rig.tap.written(), [frame("01 05 00 00 FF 00")]);
}

#[test]
fn lent_work_writes_unless_it_begins_late_or_its_future_is_dropped() {
    let mut rig = Rig::online(1);
    let late = write_register(&rig);
    rig.line.advance(secs(4));
    assert!(matches!(rig.finish(late), Ok(Err(WriteError::NotSent(_)))));

    // The round is over and the guard has ended, so the next attempt is the work's.
    rig.run(secs(5));
    while rig.runner.step().is_zero() {}
    let dropped = write_register(&rig);
    rig.tap.before_next_receive(|| drop(dropped));
    assert_nothing_is_ever_written(&mut rig);

    let _ = rig.finish(write_register(&rig)).unwrap();
    assert_eq!(rig.tap.written(), [frame("01 06 00 07 00 08")]);
}

#[test]
fn the_limit_holds_after_the_ports_clock_has_wrapped() {
    let mut rig = Rig::with(1, |_, builder| builder.interval(secs(10_000)));
    rig.run(secs(9_000));
    assert!(rig.site.latest(1).unwrap().age >= secs(9_000));
    assert_eq!(rig.send(1, "manual"), Ok(()));
}
