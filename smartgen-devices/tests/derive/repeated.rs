//! One table at several addresses, with a prefix for each.

use smartgen_devices::__private::Layout;
use smartgen_devices::hat360::Warnings;
use smartgen_devices::table::Alarm;
use smartgen_devices::{Hgm6120z, Table};

use crate::support::{Memory, alarms, coils};
use crate::{plan, values};

#[derive(Table)]
#[table(model = Hgm6120z, alarm_filter = Self::counts)]
struct Breaker {
    /// ECU key.
    #[coil(at = 1, lock, event)]
    key: bool,
    #[register(at = 2, flags, alarm = warning)]
    warnings: Warnings,
}

impl Breaker {
    fn counts(&self, alarm: &Alarm) -> bool {
        alarm.name == "forced_open_warning" && !self.key
    }
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Load {
    #[register(at = 3)]
    current: [u16; 2],
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Feeder {
    #[nested]
    breaker: Breaker,
    #[nested(offset = 1)]
    load: Load,
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Board {
    #[nested(prefix = "west")]
    west: Feeder,
    #[nested(prefix = "east_2", offset = 20)]
    east: Feeder,
}

fn memory(keys: &[u16]) -> Memory {
    let west = coils(keys)
        .and_registers(2, &[0])
        .and_registers(4, &[11, 12]);
    west.and_registers(22, &[4]).and_registers(24, &[21, 22])
}

#[test]
fn each_copy_is_read_and_written_at_its_own_addresses() {
    let board: Board = memory(&[21]).read();
    assert_eq!(
        values(&board).join(" "),
        "west_key=off west_forced_open_warning=off west_current_1=11 west_current_2=12 \
         east_2_key=on east_2_forced_open_warning=on east_2_current_1=21 east_2_current_2=22"
    );
    assert_eq!(plan::<Board>(), [(1, 21), (2, 24)]);
    let space = smartgen_devices::frame::Space::Coil;
    assert_eq!(Memory::of(&board), memory(&[21]).with(space, 1, &[0]));
}

#[test]
fn each_copy_has_its_own_descriptions() {
    let described = Board::POINTS[4..].iter();
    let described = described.map(|point| (point.label, point.group, point.address));
    assert_eq!(
        described.collect::<Vec<_>>(),
        [
            ("East 2 ECU key", "east_2_breaker", 21),
            ("East 2 forced open warning", "east_2_breaker", 22),
            ("East 2 current 1", "east_2_load", 24),
            ("East 2 current 2", "east_2_load", 25),
        ]
    );
    let groups = ["east_2_breaker", "east_2_load", "breaker"];
    assert_eq!(groups.map(Board::is_essential), [true, false, false]);
    let short = Board::SHORT_PLAN
        .iter()
        .map(|read| (read.start, read.count));
    assert_eq!(short.collect::<Vec<_>>(), [(1, 21), (2, 21)]);
}

#[test]
fn each_copy_has_its_own_alarms_events_and_locks() {
    let tripped: Board = memory(&[1]).read();
    assert_eq!(alarms(&tripped), ["warning east_2_forced_open_warning"]);
    assert_eq!(
        tripped.alarms().next().unwrap().label,
        "East 2 forced open warning"
    );

    let locked: Board = memory(&[21]).read();
    assert_eq!(locked.alarms().count(), 0);
    assert_eq!(locked.lock_shown(), Some("East 2 ECU key"));
    let (name, value) = locked.event_at(1).unwrap();
    assert_eq!(format!("{name} {value}"), "east_2_key on");
}

#[expect(deprecated, reason = "two points have one name")]
mod released {
    use super::{Hgm6120z, Table, Warnings};

    #[derive(Table)]
    #[table(model = Hgm6120z)]
    pub(super) struct Twice {
        #[register(at = 0, flags)]
        pub(super) first: Warnings,
        #[register(at = 1, flags)]
        pub(super) second: Warnings,
    }
}

#[test]
fn a_table_that_a_release_took_with_repeated_names_still_works() {
    let twice = released::Twice::decode(|_, address| address * 4);
    assert_eq!((twice.first.bits(), twice.second.bits()), (0, 4));
}
