//! Dead units are asked less often, and get at most a fifth of the line.

use std::time::Duration;

use crate::rig::Rig;
use crate::support::secs;

/// The part of five minutes that goes on requests to units above `alive`.
fn share_of_the_dead(units: u8, alive: u8) -> f64 {
    let mut rig = Rig::with(units, |_, builder| builder.interval(Duration::ZERO));
    (alive + 1..=units).for_each(|unit| rig.unit(unit).set_connected(false));
    rig.run(secs(60));
    let began = rig.now();
    rig.run(secs(300));
    let sent = rig.tap.sent_since(began);
    for unit in 1..=units {
        assert!(
            sent.iter().any(|sent| sent.unit() == unit),
            "{unit} was never asked"
        );
    }
    let lost = sent
        .windows(2)
        .filter(|pair| pair[0].unit() > alive)
        .map(|pair| pair[1].at - pair[0].at);
    lost.sum::<Duration>().div_duration_f64(secs(300))
}

#[test]
fn they_get_at_most_a_fifth_of_the_line() {
    for (units, alive) in [(2, 1), (32, 1), (32, 4), (32, 24)] {
        let share = share_of_the_dead(units, alive);
        assert!(share <= 0.2, "{units} {alive}: {share}");
    }
}

#[test]
fn one_is_asked_once_in_several_rounds_and_is_soon_back() {
    let mut rig = Rig::online(2);
    rig.unit(2).set_connected(false);
    rig.run(secs(60));
    let began = rig.now();
    rig.run(secs(100));
    let sent = rig.tap.sent_since(began);
    assert!((9..=12).contains(&sent.iter().filter(|sent| sent.unit() == 2).count()));
    assert!(sent.iter().filter(|sent| sent.ends_snapshot()).count() >= 95);

    rig.unit(2).set_connected(true);
    assert!(rig.run_until(|rig| rig.site.latest(2).is_ok()) < secs(11));
}

#[test]
fn a_cut_cable_costs_each_unit_about_one_timeout() {
    let mut rig = Rig::online(32);
    rig.run(secs(40));
    (1..=32).for_each(|unit| rig.unit(unit).set_connected(false));
    let took = rig.run_until(|rig| (1..=32).all(|unit| rig.site.latest(unit).is_err()));
    assert!(took < secs(22), "{took:?}");
}

#[test]
fn one_is_picked_up_while_another_units_stop_is_waited_for() {
    use smartgen_devices::hgm6100z::Hgm6120zCommand::Auto;
    let mut rig = Rig::online(2);
    rig.unit(2).set_connected(false);
    rig.run(secs(5));
    let _stop = rig.begin_wait(1, "stop", secs(120));
    rig.runner.step();
    // Someone at the panel undoes it, so it never shows.
    rig.unit(1).press(Auto);
    rig.run(secs(10));
    rig.unit(2).set_connected(true);
    assert!(rig.run_until(|rig| rig.site.latest(2).is_ok()) < secs(11));
}
