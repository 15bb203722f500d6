//! Numbers and states in some bits of a register.

use smartgen_devices::hgm501::Level;
use smartgen_devices::value::{Reading, Volts};
use smartgen_devices::{Hgm6120z, Table};

use crate::support::{Memory, alarms, registers};
use crate::{plan, values};

#[derive(Debug, PartialEq, Table)]
#[table(model = Hgm6120z, no_data = 0)]
struct Packed {
    #[register(at = 4, bits = 0..=2, last_state = 1)]
    #[alarm(state = Under, severity = trip)]
    level: Level,
    #[register(at = 4, bit = 3)]
    heating: bool,
    #[register(at = 4, bits = 4..=7, signed, no_data = -8)]
    trim: Reading<i8>,
    #[register(at = 4, bits = 8..=15, scale = 0.5)]
    supply: Volts,
    #[register(at = 5, bits = 0..=14)]
    count: Reading<u16>,
}

#[test]
fn each_field_has_only_its_own_bits() {
    let read = |words| values(&registers(4, words).read::<Packed>()).join(" ");
    assert_eq!(
        read(&[0x31D9, 0x8000]),
        "level=under heating=on trim=-3 supply=24.5 count=0"
    );
    assert_eq!(
        read(&[0xFF72, 0xFFFF]),
        "level=unknown (2) heating=off trim=7 supply=127.5 count=32767"
    );
    assert_eq!(
        read(&[0x0080, 1]),
        "level=normal heating=off trim=no data supply=0.0 count=1"
    );
    assert_eq!(plan::<Packed>(), [(4, 2)]);
    assert_eq!(
        alarms(&registers(4, &[0xFFF9]).read::<Packed>()),
        ["trip level"]
    );
}

#[test]
fn encoding_keeps_a_value_within_its_bits() {
    let memory = registers(4, &[0x31D9, 0x7FFF]);
    assert_eq!(Memory::of(&memory.read::<Packed>()), memory);
    let beyond = Packed {
        level: Level::Unknown(0xFFF8),
        heating: false,
        trim: Reading::NoData,
        supply: Volts::new(400),
        count: Reading::Value(40_000),
    };
    assert_eq!(Memory::of(&beyond), registers(4, &[0xFF80, 0x7FFF]));
}

#[cfg(feature = "sim")]
#[test]
fn a_simulated_unit_changes_only_those_bits() {
    let line = smartgen_devices::sim::Simulator::new(Hgm6120z::LINE);
    let unit = line.add(Hgm6120z::at(1));
    unit.set_register(4, 0x31D9).unwrap();
    unit.update_table(|packed: &mut Packed| packed.level = Level::Normal);
    unit.set_register(5, 0x8001).unwrap();
    unit.update_table(|packed: &mut Packed| packed.count = Reading::Value(2));
    let mut bus = line.bus();
    let words = bus.read_registers(1, 4, 2).unwrap();
    assert_eq!(words.iter().collect::<Vec<_>>(), [0x31D8, 0x8002]);
}

#[test]
fn a_flag_that_is_a_reading_raises_its_alarm_only_while_it_is_true() {
    use smartgen_devices::{Hgm6120z, Reading, Table};

    #[derive(Table)]
    #[table(model = Hgm6120z)]
    struct Door {
        #[coil(at = 0, active_low, alarm = warning)]
        open: Reading<bool>,
    }
    let doors = [Door::decode(|_, _| 0), Door::decode(|_, _| 1), Door::EMPTY];
    let shown = doors.map(|door| {
        let (_, value) = door.values().next().unwrap();
        (value.to_string(), door.alarms().count())
    });
    assert_eq!(
        shown,
        [("on", 1), ("off", 0), ("no data", 0)].map(|(value, n)| (value.into(), n))
    );
}
