//! Models from outside the library, in a site beside a genset.

#[path = "../../../examples/own-model/src/day_tank.rs"]
mod day_tank;

use smartgen_devices::any::{Description, ModelName};
use smartgen_devices::sim::{Simulated, Unit};
use smartgen_devices::table::{Block, Value};
use smartgen_devices::value::Missing;
use smartgen_devices::{Device, Hgm6120z, Line, Model, Reading, Table};

use crate::rig::{Rig, news};
use crate::support::secs;
use day_tank::{Command, DayTank, Pump};

// This is the meter as the released page on adding a model has it, so it must not be changed.

pub struct Meter;

impl Model for Meter {
    type Family = Self;
    type Snapshot = Readings;
    const NAME: &'static str = "meter";
    const LINE: Line = Hgm6120z::LINE;
    const BLOCKS: &'static [Block] = &[
        Block::input_registers(0..=79),
        Block::discrete_inputs(0..=3),
    ];
}

#[derive(Debug, Table)]
#[table(model = Meter)]
pub struct Readings {
    /// Voltage, in V.
    #[input_register(at = 0, words = high_first)]
    pub voltage: Reading<f32>,
    /// Cover open.
    #[discrete_input(at = 0, alarm = warning)]
    pub cover_open: bool,
}

impl Simulated for Meter {
    type Behaviour = ();
}

/// Gensets from unit 1 on, and an `M` at unit 9, once all have been read.
fn beside<M: Simulated>(gensets: u8) -> (Rig, Unit<M>) {
    let device = Device::<M>::at(9);
    let mut rig = Rig::with(gensets, |_, builder| builder.unit(device));
    let unit = rig.line.add(device);
    rig.run_until(|rig| rig.site.latest(9).is_ok());
    (rig, unit)
}

#[test]
fn a_meter_has_values_by_name_and_its_typed_table() {
    let (mut rig, meter) = beside::<Meter>(1);
    meter.update(|now| now.voltage = 230.2.into());
    rig.run(secs(2));
    let now = rig.site.latest(9).unwrap().snapshot;
    assert_eq!(now.get("voltage").unwrap().to_string(), "230.2");
    assert_eq!(now.get("battery_voltage"), None);
    let typed: Readings = now.table().unwrap();
    assert_eq!(typed.voltage, Reading::Value(230.2));
    assert!(now.table::<day_tank::Snapshot>().is_none());
    let genset = rig.site.latest(1).unwrap().snapshot;
    assert!(genset.table::<Readings>().is_none());
}

#[test]
fn its_alarms_are_events_that_carry_its_description() {
    let (mut rig, meter) = beside::<Meter>(1);
    let mut events = rig.site.events();
    assert_eq!(news(&mut events), ["unit 1: online", "unit 9: online"]);
    meter.update(|now| now.cover_open = true);
    rig.run(secs(2));
    let event = events.next_within(secs(0)).unwrap().unwrap();
    assert_eq!(event.to_string(), "unit 9: warning: Cover open");
    assert_eq!(event.model, ModelName::Other);
    assert_eq!(event.description, Description::of::<Meter>());
}

#[test]
fn a_dead_meter_has_no_values_is_asked_less_and_comes_back() {
    let (mut rig, meter) = beside::<Meter>(1);
    meter.set_connected(false);
    rig.run(secs(60));
    assert!(rig.site.latest(9).is_err());
    let began = rig.now();
    rig.run(secs(100));
    let sent = rig.tap.sent_since(began);
    assert!((9..=12).contains(&sent.iter().filter(|sent| sent.unit() == 9).count()));
    assert!(sent.iter().filter(|sent| sent.ends_snapshot()).count() >= 95);

    meter.set_connected(true);
    assert!(rig.run_until(|rig| rig.site.latest(9).is_ok()) < secs(11));
}

#[test]
fn a_group_that_was_not_read_is_missing_and_not_0() {
    let tank = Device::<DayTank>::at(9);
    let mut rig = Rig::with(1, |_, builder| builder.unit(tank).groups(["status"]));
    rig.line.add(tank);
    rig.run(secs(2));
    let now = rig.site.latest(9).unwrap().snapshot;
    assert_eq!(now.get("level"), Some(Value::Missing(Missing::NoData)));
    let typed: day_tank::Snapshot = now.table().unwrap();
    assert_eq!(
        (typed.level, typed.status.pump),
        (Reading::NoData, Pump::Idle)
    );

    // Had it been read, it would have been 0.
    let whole = tank.snapshot(&mut rig.line.bus()).unwrap();
    assert_eq!(whole.level.to_string(), "0 %");
}

#[test]
fn a_tanks_stop_is_known_and_goes_ahead_of_other_commands() {
    let commands = Description::of::<DayTank>().commands();
    let stops = commands.filter(|command| command.is_stop());
    assert!(stops.map(|command| command.name()).eq(["stop"]));

    let (mut rig, tank) = beside::<DayTank>(3);
    rig.send_and_wait(9, "fill", secs(5)).unwrap();
    let _earlier = [1, 2, 3].map(|unit| rig.begin_send(unit, "manual"));
    let now = rig.send_and_wait(9, "stop", secs(5)).unwrap().unwrap();
    assert_eq!(now.state().to_string(), "idle");
    assert_eq!(tank.commands::<Command>(), [Command::Fill, Command::Stop]);
    rig.run(secs(2));
    let units: Vec<_> = rig.tap.writes().iter().map(|sent| sent.unit()).collect();
    assert_eq!(units, [9, 9, 1, 2, 3]);
}
