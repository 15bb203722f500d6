//! The site that needs no `std`, on both drivers, in the simulator's virtual time.

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use smartgen_devices::any::{AnyDevice, Change};
use smartgen_devices::firmware::{BadAddress, Done, Event, EventKind, Remote, SendError, Site};
use smartgen_devices::hgm6100z::Hgm6120zCommand::{self, *};
use smartgen_devices::sim::{Fault, Simulator, Unit};
use smartgen_devices::{AsyncBus, Bus, Device, Hat360, Hgm6110z, Hgm6120z, hat360, hgm6100z};

#[expect(dead_code, reason = "these tests need only some of it")]
#[path = "../sim/support.rs"]
mod support;
use support::{block_on, secs};

const GENSET: Device<Hgm6120z> = Hgm6120z::at(1);
const SWITCH: Device<Hat360> = Hat360::at(2);
const TIMEOUT: Duration = secs(60);

enum Driver {
    Blocking(Bus<Simulator>),
    Async(AsyncBus<Simulator>),
}

struct Rig {
    line: Simulator,
    genset: Unit<Hgm6120z>,
    switch: Unit<Hat360>,
    site: Site<2>,
    remote: &'static Remote,
    driver: Driver,
}

impl Rig {
    /// Runs for this long, and gives the events as they print.
    fn run(&mut self, time: Duration) -> Vec<String> {
        let (end, mut events) = (self.line.elapsed() + time, Vec::new());
        while self.line.elapsed() < end {
            let handle = |event: Event| events.push(event.to_string());
            match &mut self.driver {
                Driver::Blocking(bus) => self.line.advance(self.site.step(bus, handle)),
                Driver::Async(bus) => block_on(self.site.step_async(bus, handle)),
            }
        }
        events
    }

    fn commands(&self) -> Vec<Hgm6120zCommand> {
        self.genset.commands()
    }
}

fn remote(line: &Simulator) -> &'static Remote {
    let line = line.clone();
    let uptime = Box::leak(Box::new(move || line.elapsed().as_micros() as u64));
    Box::leak(Box::new(Remote::new(uptime)))
}

/// A site on each driver, once both units are online.
fn rigs() -> [Rig; 2] {
    [false, true].map(|is_async| {
        let line = Simulator::new(Hgm6120z::LINE);
        let remote = remote(&line);
        let mut rig = Rig {
            genset: line.add(GENSET),
            switch: line.add(SWITCH),
            site: Site::new([GENSET.into(), SWITCH.into()], remote).unwrap(),
            remote,
            driver: match is_async {
                true => Driver::Async(AsyncBus::new(line.clone(), Hgm6120z::LINE)),
                false => Driver::Blocking(line.bus()),
            },
            line,
        };
        assert_eq!(rig.run(secs(1)), ["unit 1: online", "unit 2: online"]);
        rig
    })
}

#[test]
fn it_tells_alarms_and_outages_and_keeps_no_stale_values() {
    for mut rig in rigs() {
        assert_eq!(
            rig.site
                .latest(GENSET)
                .unwrap()
                .engine
                .battery_voltage
                .to_string(),
            "27.4 V"
        );
        assert!(rig.site.latest(Hgm6110z::at(1)).is_none());
        rig.genset.set_coil(28, true).unwrap();
        rig.switch.set_connected(false);
        let mut events = rig.run(secs(4));
        events.sort();
        assert_eq!(
            events,
            [
                "unit 1: warning: Low fuel level warning",
                "unit 2: offline: no reply: the line was silent"
            ]
        );
        assert!(rig.site.latest(SWITCH).is_none());
    }
}

#[test]
fn a_stop_ends_a_start() {
    for mut rig in rigs() {
        rig.remote.send(GENSET, Manual, TIMEOUT).unwrap();
        rig.remote.send(GENSET, Start, TIMEOUT).unwrap();
        rig.run(secs(3));
        rig.remote.send(GENSET, Stop, TIMEOUT).unwrap();
        let events = rig.run(secs(10));
        assert_eq!(
            events[0],
            "unit 1: start: the command was acknowledged, and `stop` was sent before it took effect"
        );
        assert!(events.contains(&"unit 1: stop: done".into()));
        assert_eq!(rig.commands(), [Manual, Start, Stop]);
    }
}

#[test]
fn two_presses_give_one_toggle() {
    for mut rig in rigs() {
        rig.genset.press(Manual);
        rig.genset.configure(|set| set.breakers_stuck = true);
        for _ in 0..2 {
            rig.remote
                .send_named(GENSET, "open-mains", secs(5))
                .unwrap();
            rig.run(secs(1));
        }
        rig.run(secs(20));
        assert_eq!(rig.commands(), [ToggleMains]);
    }
}

#[test]
fn a_stop_is_taken_when_the_remote_is_full_and_goes_last() {
    for mut rig in rigs() {
        (0..8).for_each(|_| rig.remote.send(GENSET, Auto, TIMEOUT).unwrap());
        assert_eq!(
            rig.remote.send(GENSET, Manual, TIMEOUT),
            Err(SendError::Full)
        );
        assert_eq!(rig.remote.send(GENSET, Stop, TIMEOUT), Ok(()));
        assert!(rig.run(secs(5)).contains(&"unit 1: stop: done".into()));
        assert_eq!(rig.commands().last(), Some(&Stop));
    }
}

#[test]
fn a_command_that_a_stalled_program_kept_waiting_is_not_sent() {
    for mut rig in rigs() {
        rig.remote.send(GENSET, Start, TIMEOUT).unwrap();
        rig.line.advance(secs(4));
        assert_eq!(
            rig.run(secs(5)),
            ["unit 1: start: nothing was written: it could not go out in time"]
        );
        assert_eq!(rig.commands(), []);
    }
}

#[test]
fn a_command_for_another_model_or_none_is_not_sent() {
    for mut rig in rigs() {
        assert_eq!(
            rig.remote.send_named(GENSET, "close-s1", TIMEOUT),
            Err(SendError::NoSuchCommand)
        );
        rig.remote
            .send(
                Hgm6110z::at(1),
                hgm6100z::Hgm6110zCommand::CloseGenerator,
                TIMEOUT,
            )
            .unwrap();
        assert_eq!(
            rig.run(secs(1)),
            [
                "unit 1: close-generator: nothing was written: the site has no unit of that model at that address"
            ]
        );
        assert_eq!(rig.commands(), []);
    }
}

#[test]
fn a_command_with_no_effect_to_read_is_only_acknowledged() {
    let [mut rig, _] = rigs();
    rig.remote
        .send(SWITCH, hat360::Command::RemoteControl, TIMEOUT)
        .unwrap();
    let mut ended = None;
    rig.site
        .step(&mut rig.line.bus(), |event| ended = Some(event.kind));
    assert!(matches!(
        ended,
        Some(EventKind::Ended("remote-control", Ok(Done::Acknowledged)))
    ));
}

#[test]
fn a_read_between_two_steps_is_not_taken_for_the_sites_retry() {
    let [mut rig, _] = rigs();
    rig.line.inject(Fault::LoseReply);
    let Driver::Blocking(bus) = &mut rig.driver else {
        unreachable!()
    };
    let other = rig.line.add(Hgm6120z::at(9));
    other.set_coil(28, true).unwrap();
    while rig.line.elapsed() < secs(10) {
        let is_alarm =
            |event: Event| matches!(event.kind, EventKind::Change(Change::AlarmRaised(_)));
        rig.line
            .advance(rig.site.step(bus, |event| assert!(!is_alarm(event))));
        bus.read_coils(9, 0, 105).unwrap();
    }
}

#[test]
fn a_step_that_is_dropped_at_any_point_sends_its_command_once() {
    for polls in 1..20 {
        let [_, mut rig] = rigs();
        rig.remote.send(GENSET, Manual, TIMEOUT).unwrap();
        let Driver::Async(bus) = &mut rig.driver else {
            unreachable!()
        };
        {
            let mut step = pin!(rig.site.step_async(bus, drop));
            (0..polls).any(|_| {
                step.as_mut()
                    .poll(&mut Context::from_waker(Waker::noop()))
                    .is_ready()
            });
        }
        assert_eq!(bus.retries(), 2);
        rig.run(secs(5));
        assert!(rig.commands().len() <= 1, "{polls}");
    }
}

#[test]
fn a_bad_list_of_units_is_refused() {
    static REMOTE: Remote = Remote::new(&|| 0);
    let site = |other| Site::<2>::new([GENSET.into(), Hat360::at(other).into()], &REMOTE).err();
    assert_eq!(
        [0, 1, 2].map(site),
        [Some(BadAddress(0)), Some(BadAddress(1)), None]
    );
}

#[test]
fn the_default_room_holds_every_built_in_model() {
    use smartgen_devices::*;
    let line = Simulator::new(Hgm6120z::LINE);
    let units = [
        Hgm4100lt::at(1).into(),
        Hgm6120z::at(2).into(),
        Hgm6120n::at(3).into(),
        Hgm6120can::at(4).into(),
        Hgm501::at(5).into(),
        Hsc941::at(6).into(),
    ];
    let mut site = Site::<6, 512, 12>::new(units, remote(&line)).unwrap();
    for (model, unit) in [
        "hgm4100lt",
        "hgm6120z",
        "hgm6120n",
        "hgm6120can",
        "hgm501",
        "hsc941",
    ]
    .into_iter()
    .zip(1..)
    {
        line.add_any(AnyDevice::new(model.parse().unwrap(), unit));
    }
    let (mut bus, mut online) = (line.bus(), 0);
    while line.elapsed() < secs(5) {
        line.advance(site.step(&mut bus, |event| {
            online += usize::from(matches!(event.kind, EventKind::Online))
        }));
    }
    assert_eq!(online, 6);
}

#[test]
fn the_future_of_a_snapshot_holds_little_but_its_words() {
    let mut bus = AsyncBus::new(Simulator::new(Hgm6120z::LINE), Hgm6120z::LINE);
    let size = size_of_val(&GENSET.snapshot_async(&mut bus));
    assert!(size < size_of::<hgm6100z::Snapshot>() + 256, "{size}");
}

#[test]
fn a_handler_that_sends_again_whatever_fails_does_not_keep_a_stop_off_the_line() {
    let [mut rig, _] = rigs();
    (0..8).for_each(|_| rig.remote.send(GENSET, Stop, TIMEOUT).unwrap());
    let mut resent = 0;
    rig.site.step(&mut rig.line.bus(), |event| {
        if let EventKind::Ended(_, Err(_)) = event.kind {
            resent += 1;
            assert!(resent < 100);
            rig.remote.send(GENSET, Stop, TIMEOUT).unwrap();
        }
    });
    assert_eq!(rig.commands(), [Stop]);
}

#[test]
fn a_command_is_dated_when_it_is_called_however_long_the_program_stalls() {
    // The second is one wrap of the bus's clock.
    for stall in [secs(600), Duration::from_micros(1 << 32)] {
        for mut rig in rigs() {
            rig.remote
                .send(SWITCH, hat360::Command::Start, TIMEOUT)
                .unwrap();
            rig.line.advance(stall);
            rig.remote.send(GENSET, Stop, TIMEOUT).unwrap();
            rig.run(secs(5));
            assert_eq!((rig.commands(), rig.switch.writes()), (vec![Stop], vec![]));
        }
    }
}

#[test]
fn a_dead_unit_goes_offline_though_every_long_step_is_dropped() {
    let [_, mut rig] = rigs();
    rig.switch.set_connected(false);
    let Driver::Async(bus) = &mut rig.driver else {
        unreachable!()
    };
    while rig.line.elapsed() < secs(20) {
        let (mut step, end) = (
            pin!(rig.site.step_async(bus, drop)),
            rig.line.elapsed() + Duration::from_millis(400),
        );
        let context = &mut Context::from_waker(Waker::noop());
        while step.as_mut().poll(context).is_pending() && rig.line.elapsed() < end {}
    }
    assert!(rig.site.latest(SWITCH).is_none() && rig.site.latest(GENSET).is_some());
}
