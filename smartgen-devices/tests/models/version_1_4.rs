//! The HGM6100N and HGM6100CAN against version 1.4 of SmartGen's protocol document.

use smartgen_devices::hgm6100n::Hgm6120nCommand;
use smartgen_devices::value::{Reading, Volts};
use smartgen_devices::{Hgm6120n, Table, hgm6100can as can, hgm6100n as n};

use crate::support::{alarms, coils, hex, scripted};

fn printed(table: &impl Table) -> Vec<String> {
    table.alarms().map(|alarm| alarm.to_string()).collect()
}

#[test]
fn coil_54_is_a_shutdown_only_with_the_common_shutdown() {
    let running: n::Snapshot = coils(&[0, 1, 54]).and_registers(34, &[9]).read();
    assert_eq!(
        printed(&running),
        ["warning: Generator switch failure or liquid leak"]
    );
    assert!(running.status.liquid_leak_shutdown);
    let stopped: n::Snapshot = coils(&[0, 2, 54]).read();
    assert_eq!(alarms(&stopped), ["shutdown liquid_leak_shutdown"]);
    let with_ecu: can::Snapshot = coils(&[0, 1, 54]).read();
    assert_eq!(
        alarms(&with_ecu),
        ["warning generator_switch_failure_warning"]
    );
}

#[test]
fn coil_55_is_the_mains_switch_failure() {
    let (on, expected) = (
        coils(&[0, 1, 55]),
        ["warning: Mains switch failure warning"],
    );
    assert_eq!(printed(&on.read::<n::Snapshot>()), expected);
    assert_eq!(printed(&on.read::<can::Overview>()), expected);
}

#[test]
fn the_label_of_coil_79_gives_both_meanings() {
    let status: n::Status = coils(&[0, 1, 79]).read();
    assert_eq!(printed(&status), ["warning: Liquid leak or ECU warning"]);
    assert_eq!(alarms(&status), ["warning liquid_leak_warning"]);
}

#[test]
fn the_worked_read_of_coils_shows_an_emergency_stop_and_an_input_warning() {
    let exchange = [(
        "01 01 00 00 00 28 3C 14",
        hex("01 01 05 07 01 00 00 01 E4 AE"),
    )];
    let on: Vec<u16> = scripted(&exchange, |bus| {
        let coils = bus.read_coils(1, 0, 40).unwrap();
        let on = (0..).zip(coils.iter()).filter(|&(_, is_on)| is_on);
        on.map(|(address, _)| address).collect()
    });
    assert_eq!(on, [0, 1, 2, 8, 32]);
    let expected = ["shutdown emergency_stop", "warning input_warning"];
    assert_eq!(alarms(&coils(&on).read::<n::Status>()), expected);
    assert_eq!(alarms(&coils(&on).read::<can::Status>()), expected);
}

#[test]
fn the_worked_read_of_registers_gives_the_battery_voltage() {
    let exchange = [("01 03 00 18 00 02 44 0C", hex("01 03 04 01 12 00 00 5B CA"))];
    let words: Vec<u16> = scripted(&exchange, |bus| {
        bus.read_registers(1, 24, 2).unwrap().iter().collect()
    });
    let memory = coils(&[]).and_registers(24, &words);
    let (n, can) = (memory.read::<n::Engine>(), memory.read::<can::Engine>());
    let expected = [27_400, 0].map(|milli| Reading::Value(Volts::from_milli(milli)));
    assert_eq!([n.battery_voltage, n.charger_voltage], expected);
    assert_eq!([can.battery_voltage, can.charger_voltage], expected);
}

#[test]
fn the_worked_command_needs_the_on_value_overridden() {
    let frame = "01 05 00 03 00 FF 7D 8A";
    let genset = Hgm6120n::at(1).with_on_value(0x00FF);
    let sent = scripted(&[(frame, hex(frame))], |bus| {
        genset.send(bus, Hgm6120nCommand::Auto)
    });
    assert_eq!(sent, Ok(()));
}
