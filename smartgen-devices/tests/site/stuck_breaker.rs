//! Standby, with sound values and the generator breaker closed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use smartgen_devices::any::{AnyDevice, ModelName};
use smartgen_devices::frame::Space;
use smartgen_devices::sim::Fault;
use smartgen_devices::{Hgm6110z, Hgm6120z};

use crate::rig::{Rig, news};
use crate::short_maps::{Older, WHOLE};
use crate::support::{frame, secs};

const WARNING: &str = "warning: Generator breaker closed with the set at rest";
const MANUAL: u16 = 42;
const STOP: u16 = 43;

/// A set in standby whose generator is on load, with the coil of a mode on.
fn stuck(mode: u16, space: Space, address: u16) -> u16 {
    match (space, address) {
        (Space::Coil, _) => (address == 7 || address == mode).into(),
        (_, 24) => 274,
        (_, 36 | 38 | 40) => 2,
        _ => 0,
    }
}

#[test]
fn each_genset_names_it_unless_its_registers_are_zeros() {
    use ModelName::*;
    for model in [Hgm4100lt, Hgm6120z, Hgm6120n, Hgm6120can, Hsc941] {
        let now = model.decode(|space, address| stuck(MANUAL, space, address));
        let alarms = Vec::from_iter(now.alarms().map(|alarm| alarm.to_string()));
        assert!(
            now.is_plausible() && alarms == [WARNING],
            "{model}: {alarms:?}"
        );
        let blank = model.decode(|space, address| match address {
            34..=41 => 0,
            _ => stuck(MANUAL, space, address),
        });
        assert!(
            !blank.is_plausible() && blank.alarms().next().is_none(),
            "{model}"
        );
    }
}

#[test]
fn it_stays_online_with_a_warning_and_a_stop_is_not_done() {
    let older = Older::with_memory(WHOLE, |space, address| stuck(STOP, space, address));
    older.line.add(Hgm6120z::at(1));
    let (site, mut runner) = older.site(Hgm6120z::at(1));
    let mut events = site.events();
    runner.run_for(secs(10));
    let stop = runner.finish(site.send_and_wait_async(1, "stop", secs(5)));
    let error = stop.unwrap_err().to_string();
    assert!(
        error.contains("has not taken effect in time") && error.ends_with(WARNING),
        "{error}"
    );
    assert_eq!(
        news(&mut events),
        ["unit 1: online", &format!("unit 1: {WARNING}")]
    );
    assert_eq!(
        site.latest(1).unwrap().snapshot.state().to_string(),
        "standby"
    );
}

#[test]
fn a_single_torn_poll_raises_nothing() {
    let mut rig = Rig::online(1);
    let mut events = rig.site.events();
    news(&mut events);
    // Coils 7, 41 and 65: on load, in auto mode, with the mains normal.
    let coils = frame("01 01 0E 80 00 00 00 00 02 00 00 02 00 00 00 00 00");
    rig.line.inject(Fault::Replace(coils));
    rig.run(secs(5));
    assert_eq!(news(&mut events), [""; 0]);
}

#[test]
fn the_breaker_can_be_opened_plainly_or_guarded() {
    for device in [AnyDevice::from(Hgm6110z::at(1)), Hgm6120z::at(1).into()] {
        let closed = Arc::new(AtomicU8::new(1));
        let is_closed = closed.clone();
        let older = Older::with_memory(WHOLE, move |space, address| match (space, address) {
            (Space::Coil, 7) => is_closed.load(Relaxed).into(),
            _ => stuck(MANUAL, space, address),
        });
        older.line.add_any(device);
        let mut bus = older.bus();
        let begun = device.begin(&mut bus, "open-generator", secs(5));
        let mut wait = begun.unwrap().expect("the command is sent");
        assert_eq!(wait.poll(&mut bus), Ok(None));
        closed.store(0, Relaxed);
        assert_eq!(wait.poll(&mut bus).unwrap().unwrap().alarms().count(), 0);
    }
}
