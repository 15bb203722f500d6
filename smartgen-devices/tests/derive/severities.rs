//! Trips, and alarm bits that have no name.

use smartgen_devices::__private::Layout;
use smartgen_devices::bitflags::bitflags;
use smartgen_devices::table::Severity;
use smartgen_devices::{Hgm6120z, Table};

use crate::support::{alarms, coils};

bitflags! {
    struct Trips: u16 {
        const OVERCURRENT = 1 << 1;
    }
}

#[derive(Table)]
#[table(model = Hgm6120z)]
#[expect(clippy::struct_excessive_bools, reason = "each is a coil")]
struct Alarms {
    #[coil(at = 0, alarm = warning)]
    low_fuel: bool,
    #[coil(at = 1, alarm = fault)]
    stuck: bool,
    #[coil(at = 2, alarm = shutdown)]
    overspeed: bool,
    #[coil(at = 3, common = trip)]
    any_trip: bool,
    #[coil(at = 4)]
    armed: bool,
    #[register(at = 0, flags, alarm = trip, when = armed)]
    trips: Trips,
    #[register(at = 1, flags, prefix = "latched")]
    latched: Trips,
}

fn raised(on: &[u16], words: &[u16]) -> String {
    alarms(&coils(on).and_registers(0, words).read::<Alarms>()).join(", ")
}

#[test]
fn a_trip_is_milder_than_a_shutdown_alone() {
    assert_eq!(
        raised(&[0, 1, 2, 4], &[2]),
        "shutdown overspeed, trip overcurrent, fault stuck, warning low_fuel"
    );
    assert_eq!(raised(&[3], &[0]), "trip unspecified");
    assert!(Severity::Fault < Severity::Trip && Severity::Trip < Severity::Shutdown);
}

#[test]
fn bits_with_no_name_raise_one_alarm_beside_the_named() {
    assert_eq!(raised(&[4], &[0x8001]), "trip unspecified");
    assert_eq!(raised(&[3, 4], &[0x8001]), "trip unspecified");
    assert_eq!(
        raised(&[4], &[0x0003]),
        "trip overcurrent, trip unspecified"
    );
    assert_eq!(raised(&[], &[0x8000]), "");
    assert_eq!(raised(&[4], &[0, 0x8000]), "");
}

#[test]
fn every_alarm_at_once_is_the_list_of_all() {
    let all_on = Alarms::decode(|_, _| 0xFFFF);
    assert_eq!(all_on.alarms().collect::<Vec<_>>(), Alarms::ALL_ALARMS);
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Word {
    #[register(at = 0, flags, alarm = trip)]
    trips: Trips,
}

bitflags! {
    struct MoreTrips: u16 {
        const EARTH_FAULT = 1;
    }
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Fans {
    #[nested(prefix = "east")]
    east: Word,
    #[nested(prefix = "west", offset = 1)]
    west: Word,
    #[register(at = 2, flags, alarm = trip, prefix = "inlet")]
    inlet: Trips,
    #[register(at = 3, flags, alarm = trip, prefix = "inlet")]
    more_inlet: MoreTrips,
    #[register(at = 4, flags, alarm = trip, prefix = "outlet")]
    outlet: Trips,
}

#[test]
fn bits_with_no_name_keep_their_prefix() {
    let raised = |words: [u16; 5]| alarms(&Fans::decode(|_, at| words[usize::from(at)])).join(", ");
    assert_eq!(
        raised([0, 8, 0, 0, 8]),
        "trip west_unspecified, trip outlet_unspecified"
    );
    assert_eq!(
        raised([8, 0, 0, 8, 0]),
        "trip east_unspecified, trip inlet_unspecified"
    );
    assert_eq!(raised([0, 0, 8, 8, 0]), "trip inlet_unspecified");
    assert_eq!(
        raised([2, 0, 0, 1, 0]),
        "trip east_overcurrent, trip inlet_earth_fault"
    );
    let all_on = Fans::decode(|_, _| 0xFFFF);
    assert_eq!(all_on.alarms().collect::<Vec<_>>(), Fans::ALL_ALARMS);
    assert_eq!(Fans::ALL_ALARMS[1].label, "East unspecified");
}
