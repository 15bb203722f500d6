//! Long random runs of a large site.

use std::env;

use fastrand::Rng;
use smartgen_devices::Command as _;
use smartgen_devices::scheduler::{Heap, Time};

use crate::model::Command::{self, *};
use crate::world::{Event, Phase, World, unit};

const UNITS: u8 = 32;
const DEPTH: usize = 8;

/// This unit never fails, and gets a command now and then. The others' trouble must spare it.
const HEALTHY: u8 = 1;

type Large = World<Heap>;

fn large(retries: u8) -> Large {
    let units = (1..=UNITS).map(|address| unit(address, vec![0; 6]));
    World::new(units.collect(), retries, DEPTH)
}

const fn secs(seconds: u32) -> Time {
    Time::millis(seconds * 1000)
}

fn seeds() -> std::ops::Range<u64> {
    0..env::var("SEEDS").map_or(6, |seeds| seeds.parse().unwrap())
}

fn command(random: &mut Rng) -> Command {
    *random.choice(Command::ALL).unwrap()
}

/// The driver goes on. An attempt at any unit but the healthy one may go wrong.
fn step(world: &mut Large, random: &mut Rng) {
    match (world.phase, random.u8(..100)) {
        (Phase::Reading(request) | Phase::Writing(request), _) if request.unit() == HEALTHY => {
            world.apply(Event::Step)
        }
        (Phase::Reading(_) | Phase::Writing(_), 0..3) => world.apply(Event::Lose),
        (Phase::Reading(_), 3..6) => world.apply(Event::Blank),
        (Phase::Writing(_), 3..30) => world.apply(Event::Lag),
        _ => world.step_until(world.now + Time::millis(50)),
    }
}

fn any_event(world: &mut Large, random: &mut Rng) {
    let unit = random.u8(1..=UNITS).min(random.u8(1..=UNITS));
    let open = world
        .judge
        .calls
        .iter()
        .enumerate()
        .filter(|(_, call)| call.is_open());
    let open = Vec::from_iter(open.map(|(place, _)| place));
    match random.u16(..1000) {
        0..60 => world.apply(Event::Call(unit, command(random), random.bool())),
        60 => (0..30).for_each(|_| world.apply(Event::Call(unit, command(random), false))),
        61 => (1..=UNITS).for_each(|unit| world.apply(Event::Call(unit, Stop, true))),
        62..70 if !world.has_guest() || world.is_guest_free() => world.apply(Event::Guest),
        70..100 if world.is_guest_free() => world.apply(Event::GuestWrites(unit, command(random))),
        100..130 if world.is_guest_free() => world.apply(Event::GuestReads(unit)),
        130..145 if !open.is_empty() => {
            world.apply(Event::Withdraw(*random.choice(&open).unwrap()))
        }
        145..155 => world.apply(Event::Alarm(unit)),
        155..165 => world.plant(unit).is_dead = random.u8(..4) == 0,
        165 if random.u8(..4) == 0 => world.apply(Event::Sleep),
        _ => {}
    }
}

#[test]
fn anything_may_happen() {
    for seed in seeds() {
        let (mut world, mut random) = (large(seed as u8 % 3), Rng::with_seed(seed));
        println!("seed {seed}");
        while world.attempts < 5000 {
            any_event(&mut world, &mut random);
            step(&mut world, &mut random);
        }
        let end = world.now + secs(300);
        while world.now < end {
            step(&mut world, &mut random);
        }
        assert_eq!(world.calls_held(), 0, "Bounded: calls are kept");
    }
}

#[test]
fn floods_and_dead_units_spare_a_healthy_unit() {
    for seed in seeds() {
        let (mut world, mut random) = (large(2), Rng::with_seed(seed));
        println!("seed {seed}");
        let flooded =
            Vec::from_iter((2..4 + seed as u8 % 4).map(|unit| (unit, command(&mut random))));
        (2..=UNITS).for_each(|unit| world.plant(unit).is_dead = random.u8(..4) == 0);
        let (mut changed_at, mut called_at) = (secs(60), secs(60));
        while world.now < secs(600) {
            for &(unit, command) in &flooded {
                let calls = world
                    .judge
                    .calls
                    .iter()
                    .filter(|call| call.is_open() && call.unit == unit);
                if calls.count() < DEPTH && world.now > secs(30) {
                    world.apply(Event::Call(unit, command, false));
                }
            }
            if world.now > called_at + secs(5) {
                called_at = world.now;
                world.apply(Event::Call(HEALTHY, Transfer, false));
            }
            let seen = world.judge.units[0];
            if world.plant(HEALTHY).alarm == seen.is_alarm_told && world.now > changed_at {
                changed_at = world.now;
                world.apply(Event::Alarm(HEALTHY));
            }
            assert_eq!(
                seen.expired, 0,
                "Fair: a healthy unit's command has expired"
            );
            assert!(
                world.now < seen.polled_at + secs(60),
                "Fair: a healthy unit is not polled"
            );
            assert!(
                world.now < changed_at + secs(30),
                "Fair: an alarm is not told"
            );
            step(&mut world, &mut random);
        }
    }
}

#[test]
fn on_a_crowded_line_an_alarm_comes_long_before_the_units_turn() {
    let (mut world, mut random) = (large(2), Rng::with_seed(1));
    for _ in 0..100 {
        let (unit, at) = (
            random.u8(1..=UNITS),
            world.now + Time::millis(random.u32(10_000..15_000)),
        );
        while world.now < at {
            world.apply(Event::Step);
        }
        world.apply(Event::Alarm(unit));
        while world.plant(unit).alarm != world.judge.units[usize::from(unit) - 1].is_alarm_told {
            // A round of snapshots alone takes over 7 s.
            assert!(
                world.now < at + secs(3),
                "Fresh: an alarm waits for the values"
            );
            world.apply(Event::Step);
        }
    }
}
