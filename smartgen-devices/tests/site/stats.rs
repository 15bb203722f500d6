//! The line's counters reach the site's handles.

use smartgen_devices::sim::Fault;

use crate::rig::Rig;

#[test]
fn the_counters_follow_the_line() {
    let mut rig = Rig::new(1);
    assert_eq!(rig.site.stats().requests, 0);

    rig.line.inject(Fault::LoseReply);
    rig.run_until(|rig| rig.site.latest(1).is_ok());
    let stats = rig.site.stats();
    // A snapshot is three requests, and the first was made twice.
    assert_eq!((stats.requests, stats.replies, stats.silences), (4, 3, 1));
}
