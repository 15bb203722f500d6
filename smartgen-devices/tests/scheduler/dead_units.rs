//! How dead units are asked less often, and are picked up when they return.

use smartgen_devices::scheduler::{Heap, Time};

use crate::world::{Event, Phase, TIMEOUT, World, unit};

/// Ten minutes of rounds. Gives the unit, the second and the success of each first request.
fn run(units: u8, interval: u32, is_alive: impl Fn(u8, u64) -> bool) -> Vec<(u8, u64, bool)> {
    let all = (1..=units).map(|address| unit(address, vec![0; 6]));
    let (mut world, mut polls) = (World::<Heap>::new(all.collect(), 0, 1), Vec::new());
    world.settings().interval = Time::millis(interval * 1000);
    world.settings().short_reads = false;
    while world.now < Time::millis(600_000) {
        if let Phase::Reading(request) = world.phase {
            let (unit, second) = (request.unit(), world.now.0 / 1_000_000);
            world.plant(unit).is_dead = !is_alive(unit, second);
            polls.extend((request.count() == 4).then_some((unit, second, is_alive(unit, second))));
        }
        world.apply(Event::Step);
    }
    polls
}

fn time_lost(polls: &[(u8, u64, bool)]) -> Time {
    TIMEOUT * polls.iter().filter(|poll| !poll.2).count() as u32
}

#[test]
fn one_dead_unit_takes_under_a_fifteenth_of_the_line() {
    assert!(time_lost(&run(4, 0, |unit, _| unit != 3)) < Time::millis(600_000 / 15));
}

#[test]
fn thirty_one_dead_units_take_under_a_quarter_and_each_gets_its_turn() {
    let polls = run(32, 0, |unit, _| unit == 8);
    assert!(time_lost(&polls) < Time::millis(600_000 / 4));
    for unit in 1..=32 {
        assert!(
            polls.iter().any(|poll| poll.0 == unit && poll.1 > 500),
            "{unit}"
        );
    }
}

#[test]
fn a_long_interval_has_time_for_every_dead_unit() {
    let polls = run(11, 60, |unit, _| unit == 1);
    for unit in 1..=11 {
        assert_eq!(
            polls.iter().filter(|poll| poll.0 == unit).count(),
            10,
            "{unit}"
        );
    }
}

#[test]
fn a_unit_that_returns_is_picked_up_within_ten_seconds() {
    let polls = run(4, 0, |unit, second| unit != 3 || second >= 300);
    let back = polls.iter().find(|poll| poll.0 == 3 && poll.2).unwrap();
    assert!(back.1 < 310, "{back:?}");
}

#[test]
fn after_the_whole_line_was_dead_all_are_soon_back() {
    let polls = run(32, 0, |_, second| second >= 300);
    for unit in 1..=32 {
        let back = polls.iter().find(|poll| poll.0 == unit && poll.2).unwrap();
        assert!(back.1 < 315, "{back:?}");
    }
}
