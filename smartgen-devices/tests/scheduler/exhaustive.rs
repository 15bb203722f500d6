//! Every order of a few calls and mishaps, on a site of two units.

use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};

use smartgen_devices::scheduler::{Fixed, Time};

use crate::model::Command::*;
use crate::world::{Event, Phase, World, unit};

/// Each unit has room for two calls and a Stop, so that a full queue is among the cases.
const DEPTH: usize = 2;
type Small = World<Fixed<2, 6, { 2 * (DEPTH + 1) }>>;

/// Calls and mishaps happen within this many attempts.
const HORIZON: u32 = 5;

const CALLS: [Event; 6] = [
    Event::Call(1, Start, true),
    Event::Call(1, Stop, false),
    Event::Call(1, Transfer, false),
    Event::Call(1, Toggle, false),
    Event::Call(2, Stop, false),
    Event::Call(2, Transfer, true),
];

const GUEST_WRITES: [Event; 4] = [
    Event::GuestWrites(1, Start),
    Event::GuestWrites(1, Stop),
    Event::GuestWrites(1, Transfer),
    Event::GuestWrites(1, Toggle),
];

#[derive(Default)]
struct Search {
    states: u64,
    /// The events that led to the present state.
    trail: Vec<Event>,
}

impl Search {
    /// Visits every state that `budget` more calls and mishaps can lead to.
    fn visit(&mut self, mut world: Small, budget: u32) {
        let depth = self.trail.len();
        loop {
            self.states += 1;
            let is_open = world.attempts < HORIZON;
            for event in choices(&world)
                .into_iter()
                .filter(|_| budget > 0 && is_open)
            {
                let mut other = world.clone();
                self.trail.push(event);
                other.apply(event);
                self.visit(other, budget - 1);
                self.trail.pop();
            }
            let has_calls = world.judge.calls.iter().any(|call| call.is_open());
            if (budget == 0 || !is_open) && !has_calls && world.phase == Phase::Free {
                return self.trail.truncate(depth);
            }
            self.trail.push(Event::Step);
            world.apply(Event::Step);
        }
    }
}

fn choices(world: &Small) -> Vec<Event> {
    let mut events = match world.phase {
        // A call during a read is the same as one just after it.
        Phase::Reading(_) => return vec![Event::Lose, Event::Blank],
        Phase::Writing(_) => vec![Event::Lose, Event::Lag],
        _ => Vec::new(),
    };
    events.extend(CALLS);
    events.extend(GUEST_WRITES.into_iter().filter(|_| world.is_guest_free()));
    let open = world
        .judge
        .calls
        .iter()
        .enumerate()
        .filter(|(_, call)| call.is_open());
    events.extend(open.map(|(place, _)| Event::Withdraw(place)));
    events.push(Event::Sleep);
    events
}

/// `prepare` sets the scene, after unit 1 has raised its alarm and a guest has been booked.
fn search(retries: u8, prepare: impl FnOnce(&mut Small)) {
    let mut world = Small::new([unit(1, [0; 6]), unit(2, [0; 6])], retries, DEPTH);
    world.apply(Event::Alarm(1));
    world.apply(Event::Guest);
    prepare(&mut world);
    world.attempts = 0;

    let budget = env::var("EVENTS").map_or(3, |events| events.parse().unwrap());
    let mut search = Search::default();
    let result = catch_unwind(AssertUnwindSafe(|| search.visit(world, budget)));
    assert!(result.is_ok(), "after {:?}", search.trail);
    println!("{} states", search.states);
}

fn run_until(world: &mut Small, millis: u32) {
    while world.now < Time::millis(millis) || world.phase != Phase::Free {
        world.apply(Event::Step);
    }
}

#[test]
fn two_units_that_answer() {
    search(2, |world| run_until(world, 400));
}

#[test]
fn from_the_start_with_no_retries() {
    search(0, |_| {});
}

#[test]
fn with_one_unit_dead() {
    search(2, |world| {
        world.plant(2).is_dead = true;
        run_until(world, 3000);
    });
}
