//! Each reader has a bounded queue, which begins with what is already so.

use std::time::Duration;

use smartgen_devices::site::{EVENT_QUEUE_LEN, EventKind, Missed};

use crate::rig::{Rig, news};
use crate::support::secs;

#[test]
fn a_new_reader_is_told_what_is_already_so() {
    let mut rig = Rig::new(2);
    rig.unit(1).set_coil(28, true).unwrap();
    rig.unit(2).set_connected(false);
    rig.run(secs(5));
    assert_eq!(
        news(&mut rig.site.events()),
        [
            "unit 1: online",
            "unit 1: warning: Low fuel level warning",
            "unit 2: offline: no reply: the line was silent"
        ]
    );
}

#[test]
fn a_slow_reader_stalls_nothing_and_is_told_how_many_it_missed() {
    let mut rig = Rig::new(1);
    let (mut slow, mut prompt) = (rig.site.events_and_polls(), rig.site.events_and_polls());
    let mut count = 0;
    while count < EVENT_QUEUE_LEN + 10 {
        rig.run(secs(1));
        count += news(&mut prompt).len();
    }
    assert_eq!(slow.next().unwrap().unwrap_err(), Missed(10));
    // "Online" and nine polls have gone.
    let oldest = slow.next().unwrap().unwrap();
    assert!(matches!(oldest.kind, EventKind::Polled { round: 9, .. }));
    assert_eq!(news(&mut slow).len(), EVENT_QUEUE_LEN - 1);
}

#[test]
fn the_events_end_after_the_last_one_once_the_site_has() {
    let rig = Rig::online(1);
    let mut events = rig.site.events();
    drop(rig.runner);
    assert!(!events.has_ended());
    assert!(events.next_within(Duration::ZERO).is_some());
    assert!(events.has_ended() && events.next().is_none());
    assert!(rig.site.events().has_ended());
}

#[test]
fn a_runner_that_you_drive_goes_on_without_a_handle() {
    let Rig {
        site, mut runner, ..
    } = Rig::new(1);
    let mut events = site.events();
    drop(site);
    runner.run_for(secs(1));
    assert_eq!(news(&mut events), ["unit 1: online"]);
}
