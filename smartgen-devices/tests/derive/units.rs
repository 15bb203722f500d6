//! Units and ratios that no quantity has.

use smartgen_devices::value::{Decimal, Reading};
use smartgen_devices::{Hgm6120z, Table};

use crate::support::{Memory, registers};
use crate::values;

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Meter {
    #[register(at = 0, words = high_first, scale = 0.0001, unit = "kvarh")]
    energy: Reading<Decimal>,
    #[register(at = 2, signed, scale = 2.5, unit = "mbar")]
    pressure: Decimal,
    #[register(at = 3, words = high_first, unit = "Hz")]
    frequency: f32,
}

#[test]
fn a_decimal_holds_every_number_exactly() {
    let meter: Meter = registers(0, &[0xFFFF, 0xFFFF, 0xFFFD, 0x4248, 0]).read();
    assert_eq!(
        values(&meter),
        ["energy=429496.7295", "pressure=-7.5", "frequency=50"]
    );
    assert_eq!(
        registers(0, &[32767]).read::<Meter>().energy,
        Reading::NoData
    );
    let units: Vec<_> = Meter::POINTS
        .iter()
        .filter_map(|point| point.unit)
        .collect();
    assert_eq!(units, ["kvarh", "mbar", "Hz"]);
}

#[test]
fn a_decimal_is_rounded_to_its_ratio() {
    let meter = Meter {
        energy: Reading::Value(Decimal::new(7, 0)),
        pressure: Decimal::new(-6_310, 3),
        frequency: 0.0,
    };
    assert_eq!(Memory::of(&meter), registers(0, &[1, 4464, 0xFFFD, 0, 0]));
}
