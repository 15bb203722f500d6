//! A model from outside the library, through the public API alone.

use smartgen_devices::frame::{Exception, Request};
use smartgen_devices::sim::{Behaviour, Memory, Simulated};
use smartgen_devices::table::Block;
use smartgen_devices::value::Litres;
use smartgen_devices::{Line, Model, Reading, Table};

use crate::support::secs;
use crate::{alone, exchange};

/// A static tank, or one that leaks.
struct Tank<const LEAKS: bool>;

impl<const LEAKS: bool> Model for Tank<LEAKS> {
    type Family = Tank<false>;
    type Snapshot = Contents;
    const NAME: &'static str = "tank";
    const LINE: Line = Line::new(19_200);
    const BLOCKS: &'static [Block] = &[Block::registers(10..=19).with_limit(4)];
}

#[derive(Table)]
#[table(model = Tank<false>)]
struct Contents {
    /// Fuel.
    #[register(at = 10, scale = 0.1)]
    fuel: Reading<Litres>,
}

impl Simulated for Tank<false> {
    type Behaviour = ();
}

impl Simulated for Tank<true> {
    type Behaviour = Leak;
}

#[derive(Default)]
struct Leak {
    litres_a_second: i64,
}

impl Behaviour<Tank<true>> for Leak {
    fn power_up(&mut self, memory: &mut Memory<Tank<true>>) {
        memory.update(|now: &mut Contents| now.fuel = Litres::new(500).into());
    }

    fn advance(&mut self, memory: &mut Memory<Tank<true>>, seconds: u64) -> u64 {
        let lost = 1000 * self.litres_a_second * seconds as i64;
        memory.update(|now: &mut Contents| {
            now.fuel = now
                .fuel
                .map(|fuel| Litres::from_milli(fuel.to_milli() - lost))
        });
        seconds
    }
}

#[test]
fn static_tables_have_the_models_limits_and_log_writes() {
    let (line, unit) = alone::<Tank<false>>();
    exchange(&line, "01 03 00 0A 00 02", "01 03 04 7F FF 00 00");
    unit.update(|now| now.fuel = Litres::new(25).into());
    exchange(&line, "01 03 00 0A 00 01", "01 03 02 00 FA");
    exchange(&line, "01 03 00 0A 00 05", "01 83 03");
    exchange(&line, "01 03 00 09 00 01", "01 83 02");
    exchange(&line, "01 01 00 00 00 01", "01 81 01");
    exchange(&line, "01 05 00 02 FF 00", "01 05 00 02 FF 00");
    assert_eq!(unit.writes().len(), 1);
}

#[test]
fn a_behaviour_is_given_the_time_and_can_be_configured() {
    let (line, unit) = alone::<Tank<true>>();
    line.advance(secs(100));
    unit.configure(|leak| leak.litres_a_second = 2);
    line.advance(secs(100));
    assert_eq!(unit.snapshot().fuel, Litres::new(300).into());
}

struct Keeper;

impl Model for Keeper {
    type Family = Tank<false>;
    type Snapshot = Contents;
    const NAME: &'static str = "keeper";
    const LINE: Line = Tank::<false>::LINE;
    const BLOCKS: &'static [Block] = Tank::<false>::BLOCKS;
}

impl Simulated for Keeper {
    type Behaviour = Keeps;
}

#[derive(Default)]
struct Keeps;

impl Behaviour<Keeper> for Keeps {
    fn write(&mut self, memory: &mut Memory<Keeper>, write: Request) -> Result<(), Exception> {
        memory.store_register(write)
    }
}

#[test]
fn a_behaviour_can_store_a_written_register() {
    let (line, unit) = alone::<Keeper>();
    exchange(&line, "01 06 00 0A 00 FA", "01 06 00 0A 00 FA");
    exchange(&line, "01 06 00 09 00 01", "01 86 02");
    exchange(&line, "01 05 00 0A FF 00", "01 85 01");
    assert_eq!(unit.snapshot().fuel, Litres::new(25).into());
}
