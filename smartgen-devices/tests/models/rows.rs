//! Each manual's tables, row by row, as transcribed in `rows/` with the rulings applied.
//!
//! A row begins with `c` or `r` and an address. Then comes `-` if it is reserved, or else the
//! point's name and its kind:
//!
//! | Kind | Meaning |
//! |---|---|
//! | nothing, `active-low` | A coil or a bit that is no alarm |
//! | SEVERITY, `common` SEVERITY, `conditional` SEVERITY | An alarm, its common flag, or one that needs another flag |
//! | `conditional` SEVERITY `else` NAME | An alarm that is this warning without the other flag |
//! | `any-alarm` | The common flag of every severity |
//! | `u16`, `i16`, `u32` or `i32`, RATIO UNIT MISSING | A number, low word first. MISSING is `plain`, `measured`, `sensor`, or `instant` for 32 bits in which the number 32766 is also no data |
//! | `base10000` UNIT | A counter |
//! | `states` N=NAME… | A status table |
//! | `clock`, `date`, `fault-code`, `long-version` | A value of several registers |
//!
//! A row's words must give its value and change no other. The rows must name every point, and
//! cover the model's blocks exactly.

use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;

use smartgen_devices::frame::Space;
use smartgen_devices::table::Point;
use smartgen_devices::{
    Hgm6100can, Hgm6100n, Hgm6100z, Model, Table, hat360, hgm501, hgm4100lt, hgm6100can, hgm6100n,
    hgm6100z, hsc941,
};

use crate::support::{Memory, alarms};

#[test]
fn hgm4100lt() {
    check::<hgm4100lt::Snapshot>(include_str!("rows/hgm4100lt.txt"));
}

#[test]
fn hgm6100z() {
    #[derive(Table)]
    #[table(model = Hgm6100z)]
    struct Everything {
        #[nested]
        snapshot: hgm6100z::Snapshot,
        #[nested]
        mirror: hgm6100z::Mirror,
    }
    check::<Everything>(include_str!("rows/hgm6100z.txt"));
}

#[test]
fn hgm6100n() {
    #[derive(Table)]
    #[table(model = Hgm6100n)]
    struct Everything {
        #[nested]
        snapshot: hgm6100n::Snapshot,
        #[nested]
        fuel_history: hgm6100n::FuelHistory,
        #[nested]
        mirror: hgm6100n::Mirror,
    }
    check::<Everything>(concat!(
        include_str!("rows/hgm6100-common.txt"),
        include_str!("rows/hgm6100n.txt")
    ));
}

#[test]
fn hgm6100can() {
    #[derive(Table)]
    #[table(model = Hgm6100can)]
    struct Everything {
        #[nested]
        snapshot: hgm6100can::Snapshot,
        #[nested]
        mirror: hgm6100can::Mirror,
    }
    check::<Everything>(concat!(
        include_str!("rows/hgm6100-common.txt"),
        include_str!("rows/hgm6100can.txt")
    ));
}

#[test]
fn hsc941() {
    check::<hsc941::Snapshot>(include_str!("rows/hsc941.txt"));
}

#[test]
fn hat360() {
    check::<hat360::Snapshot>(include_str!("rows/hat360.txt"));
}

#[test]
fn hgm501() {
    check::<hgm501::Snapshot>(include_str!("rows/hgm501.txt"));
}

#[test]
fn hgm501_settings() {
    check::<hgm501::Settings>(include_str!("rows/hgm501-settings.txt"));
}

fn check<T: Table>(rows: &str) {
    let (mut names, mut addresses) = (Vec::new(), BTreeSet::new());
    let mut named_bits = BTreeMap::<u16, u16>::new();
    for line in rows.lines().filter(|line| line.starts_with(['c', 'r'])) {
        let columns: Vec<&str> = line[1..].split_whitespace().collect();
        let space = if line.starts_with('c') {
            Space::Coil
        } else {
            Space::Register
        };
        let (place, name, kind) = (columns[0], columns[1], &columns[2..]);
        let (first, last) = place.split_once('-').unwrap_or((place, place));
        if name == "-" {
            for address in number(first)..=number(last) {
                check_reserved::<T>(space, address, 0xFFFF);
                assert!(addresses.insert((space, address)), "{line}: given twice");
            }
            continue;
        }
        let (address, bit) = match place.split_once('.') {
            Some((address, bit)) => (number(address), Some(number(bit) as u8)),
            None => (number(place), None),
        };
        let point = T::POINTS
            .iter()
            .find(|point| point.name == name)
            .expect(line);
        assert_eq!(
            (point.space, point.address, point.bit),
            (space, address, bit),
            "{line}"
        );
        let row = Row::<T> {
            point,
            table: PhantomData,
        };
        if space == Space::Coil || bit.is_some() {
            row.check_flag(kind);
        } else {
            row.check_registers(kind);
        }
        if let Some(bit) = bit {
            *named_bits.entry(address).or_default() |= 1 << bit;
        }
        addresses.extend((address..address + point.count).map(|address| (space, address)));
        names.push(name);
    }
    for (address, named) in named_bits {
        check_reserved::<T>(Space::Register, address, !named);
    }

    let mut points: Vec<&str> = T::POINTS.iter().map(|point| point.name).collect();
    points.sort_unstable();
    names.sort_unstable();
    assert_eq!(points, names);
    let blocks = T::Family::BLOCKS.iter();
    let readable =
        blocks.flat_map(|block| (block.first..=block.last).map(|address| (block.space, address)));
    assert_eq!(readable.collect::<BTreeSet<_>>(), addresses);
}

fn number(text: &str) -> u16 {
    match text.strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16).unwrap(),
        None => text.parse().unwrap(),
    }
}

/// The names of the points whose values differ from those of a memory of zeros.
fn changed<T: Table>(table: &T) -> Vec<&'static str> {
    let blank: T = Memory::default().read();
    let pairs = blank.values().zip(table.values());
    pairs
        .filter(|(old, new)| old.1 != new.1)
        .map(|(old, _)| old.0.name)
        .collect()
}

fn check_reserved<T: Table>(space: Space, address: u16, bits: u16) {
    let table: T = Memory::default().with(space, address, &[bits]).read();
    assert_eq!(changed(&table), [""; 0], "{space} {address} is reserved");
    // Only in the HAT360's words of faults and warnings does a bit with no name raise an alarm.
    let unnamed: &[&str] = match (T::Family::NAME, address) {
        ("hat360", 503) => &["fault unspecified"],
        ("hat360", 504) => &["warning unspecified"],
        _ => &[],
    };
    assert_eq!(alarms(&table), unnamed, "{space} {address} is reserved");
}

struct Row<T> {
    point: &'static Point,
    table: PhantomData<T>,
}

impl<T: Table> Row<T> {
    /// Puts `words` at the row's address, and expects the point to print as `expected`.
    fn expect(&self, words: &[u16], expected: &str) -> T {
        let Point {
            name,
            space,
            address,
            count,
            ..
        } = *self.point;
        assert_eq!(usize::from(count), words.len(), "the width of {name}");
        let table: T = Memory::default().with(space, address, words).read();
        let (_, value) = table
            .values()
            .find(|(point, _)| point.name == name)
            .unwrap();
        assert_eq!(value.to_string(), expected, "{name} from {words:04X?}");
        let others: Vec<_> = changed(&table)
            .into_iter()
            .filter(|other| *other != name)
            .collect();
        assert_eq!(others, [""; 0], "{name} changed other points");
        table
    }

    fn check_flag(&self, kind: &[&str]) {
        let name = self.point.name;
        let set = 1 << self.point.bit.unwrap_or(0);
        let (off, on) = if kind == ["active-low"] {
            (set, 0)
        } else {
            (0, set)
        };
        let (severity, common, raised) = match *kind {
            [] | ["active-low"] => (None, None, None),
            ["any-alarm"] => (None, None, Some("warning unspecified".to_owned())),
            ["common", severity] => (
                None,
                Some(severity),
                Some(format!("{severity} unspecified")),
            ),
            ["conditional", severity] => (Some(severity), None, None),
            ["conditional", severity, "else", warning] => {
                (Some(severity), None, Some(format!("warning {warning}")))
            }
            [severity] => (Some(severity), None, Some(format!("{severity} {name}"))),
            _ => panic!("{name}: unknown kind {kind:?}"),
        };
        assert_eq!(alarms(&self.expect(&[off], "off")), [""; 0], "{name}");
        assert_eq!(
            alarms(&self.expect(&[on], "on")),
            raised.as_slice(),
            "{name}"
        );
        let described =
            [self.point.severity, self.point.common].map(|one| one.map(|one| one.to_string()));
        assert_eq!(
            described,
            [severity, common].map(|one| one.map(String::from)),
            "{name}"
        );
    }

    fn check_registers(&self, kind: &[&str]) {
        let mut unit = "-";
        match *kind {
            ["clock"] => drop(self.expect(&[25, 3, 9, 0, 14, 5, 7], "2025-03-09T14:05:07")),
            ["date"] => drop(self.expect(&[24, 11, 30], "2024-11-30")),
            ["fault-code"] => drop(self.expect(&[0xF0C1, 0x0007, 0x0312], "SPN 520385 FMI 18 x3")),
            ["long-version"] => drop(self.expect(&[0x0601, 0x0407], "6.1.4.7")),
            ["states", ref states @ ..] => self.check_states(states),
            ["base10000", symbol] => {
                unit = symbol;
                self.expect(&[1, 4], "10004");
                self.expect(&[99, 9999], "999999");
                self.expect(&[1, 10000], "invalid");
                // The HSC941's energy is then binary.
                if (T::Family::NAME, self.point.name) != ("hsc941", "energy") {
                    self.expect(&[0xFFFF, 0], "invalid");
                }
            }
            [width, ratio, symbol, missing] => {
                unit = symbol;
                self.check_number(width, ratio, missing);
            }
            _ => panic!("{}: unknown kind {kind:?}", self.point.name),
        }
        assert_eq!(self.point.unit.unwrap_or("-"), unit, "{}", self.point.name);
    }

    fn check_states(&self, states: &[&str]) {
        let states = states.iter().map(|state| state.split_once('=').unwrap());
        let states: Vec<(u16, &str)> = states.map(|(value, name)| (number(value), name)).collect();
        assert_eq!(self.point.states, states, "{}", self.point.name);
        for word in (0..=16).chain([0x80, 32766, 32767, 65535]) {
            match states.iter().find(|state| state.0 == word) {
                Some((_, name)) => self.expect(&[word], name),
                None => self.expect(&[word], &format!("unknown ({word})")),
            };
        }
    }

    fn check_number(&self, width: &str, ratio: &str, missing: &str) {
        // Each line is words, and then their value at the ratios 1, 0.1 and 0.01.
        type Case = (&'static [u16], [&'static str; 3]);
        const NO_DATA: [&str; 3] = ["no data"; 3];
        let is_wide = width.ends_with("32");
        let ordinary: Case = match is_wide {
            false => (&[1234], ["1234", "123.4", "12.34"]),
            true => (&[0xE240, 0x0001], ["123456", "12345.6", "1234.56"]),
        };
        let top_bit: Case = match width {
            "u16" => (&[65516], ["65516", "6551.6", "655.16"]),
            "i16" => (&[65516], ["-20", "-2.0", "-0.20"]),
            "u32" => (
                &[0xFFEC, 0xFFFF],
                ["4294967276", "429496727.6", "42949672.76"],
            ),
            "i32" => (&[0xFFEC, 0xFFFF], ["-20", "-2.0", "-0.20"]),
            _ => panic!("unknown width {width}"),
        };
        let sentinels: &[Case] = match (missing, is_wide) {
            ("plain", false) => &[
                (&[32766], ["32766", "3276.6", "327.66"]),
                (&[32767], ["32767", "3276.7", "327.67"]),
            ],
            ("measured", false) => &[(&[32766], NO_DATA), (&[32767], NO_DATA)],
            ("sensor", false) => &[(&[32766], ["sensor open"; 3]), (&[32767], NO_DATA)],
            ("plain", true) => &[(&[0, 32767], ["2147418112", "214741811.2", "21474181.12"])],
            ("measured", true) => &[
                (&[0, 32766], NO_DATA),
                (&[0xFFFF, 32767], NO_DATA),
                (&[32766, 0], ["32766", "3276.6", "327.66"]),
            ],
            ("instant", true) => &[
                (&[0, 32766], NO_DATA),
                (&[0xFFFF, 32767], NO_DATA),
                (&[32766, 0], NO_DATA),
                (&[32765, 0], ["32765", "3276.5", "327.65"]),
                (&[32766, 1], ["98302", "9830.2", "983.02"]),
            ],
            _ => panic!("unknown kind {missing}"),
        };
        let column = ["1", "0.1", "0.01"]
            .iter()
            .position(|known| *known == ratio)
            .unwrap();
        for (words, values) in [ordinary, top_bit].iter().chain(sentinels) {
            self.expect(words, values[column]);
        }
    }
}
