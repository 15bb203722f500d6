//! The values behind the samples: each function gives the lines of one file, in order.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use smartgen_devices::any::{AnySnapshot, ModelName};
use smartgen_devices::frame::{Exception, Space};
use smartgen_devices::genset::Mode;
use smartgen_devices::hsc941::{self, Energy};
use smartgen_devices::table::{Alarm, Severity, Value};
use smartgen_devices::transaction::Stats;
use smartgen_devices::value::*;
use smartgen_devices::{Table, hat360, hgm6100z};

/// What a unit holds at each address. A coil takes the lowest bit.
const MEMORIES: [fn(u16) -> u16; 7] = [
    // Small numbers give known states, and dates that exist.
    |address| 1 + address % 6,
    // Scattered numbers give every digit, unknown states and unknown flag bits.
    |address| address.wrapping_add(1).wrapping_mul(40_503),
    |_| 0,
    // These two stand for an open sensor and for no data.
    |_| 32766,
    |_| 32767,
    // These are the lowest signed word, and the highest unsigned one.
    |_| 0x8000,
    |_| 0xFFFF,
];

/// The models of format 2, in the order of their numbers.
pub const MODELS: [ModelName; 10] = [
    ModelName::Hgm4100lt,
    ModelName::Hgm6110z,
    ModelName::Hgm6120z,
    ModelName::Hgm6110n,
    ModelName::Hgm6120n,
    ModelName::Hgm6110can,
    ModelName::Hgm6120can,
    ModelName::Hgm501,
    ModelName::Hsc941,
    ModelName::Hat360,
];

fn reader(memory: fn(u16) -> u16) -> impl Fn(Space, u16) -> u16 {
    move |space, address| match space {
        Space::Coil => memory(address) & 1,
        _ => memory(address),
    }
}

/// The flags that the tables have gained since the samples were written.
pub const GAINED: [&str; 2] = [
    "generator_switch_failure_warning",
    "mains_switch_failure_warning",
];

/// What the releases made of `memory`. They lacked the [`GAINED`] flags, and took any first word
/// of a total.
fn as_released<T: Serialize + DeserializeOwned>(today: T, memory: fn(u16) -> u16) -> T {
    fn undo(json: &mut Json, memory: fn(u16) -> u16) {
        for (name, member) in json.as_object_mut().into_iter().flatten() {
            if GAINED.contains(&name.as_str()) {
                *member = json!("no_data");
            } else if name == "totals" {
                for (total, at) in [("running_hours", 42), ("starts", 46), ("energy", 48)] {
                    let [first, second] = [at, at + 1].map(|at| u32::from(memory(at)));
                    if member[total] == "invalid" && second < 10_000 {
                        member[total] = json!({"value": first * 10_000 + second});
                    }
                }
            } else {
                undo(member, memory);
            }
        }
    }
    let mut released = json!(today);
    undo(&mut released, memory);
    if released == json!(today) {
        today
    } else {
        serde_json::from_value(released).unwrap()
    }
}

pub fn tables<T: Table + Serialize + DeserializeOwned>() -> Vec<T> {
    let table = |memory| as_released(T::decode(reader(memory)), memory);
    MEMORIES.map(table).into()
}

/// For a large table, whose small numbers are among [`any_snapshots`].
pub fn few_tables<T: Table + Serialize + DeserializeOwned>() -> Vec<T> {
    let table = |memory| as_released(T::decode(reader(memory)), memory);
    [MEMORIES[1], MEMORIES[3]].map(table).into()
}

pub fn any_snapshots() -> Vec<AnySnapshot> {
    MODELS
        .map(|model| as_released(model.decode(reader(MEMORIES[0])), MEMORIES[0]))
        .into()
}

/// The stored form keeps the energy's reading and not its words, so these have the words that come
/// back. [`energies`] has the others.
pub fn hsc941_snapshots() -> Vec<hsc941::Snapshot> {
    let words = [
        [12, 3456],
        [9999, 9999],
        [0, 0],
        [0, 10_000],
        [10_000, 32767],
        [0x8000, 0x8000],
        [0xFFFF, 0xFFFF],
    ];
    let mut snapshots = tables::<hsc941::Snapshot>();
    for (snapshot, words) in snapshots.iter_mut().zip(words) {
        snapshot.totals.energy = Energy::from_words(words);
    }
    snapshots
}

pub fn energies() -> Vec<Energy> {
    let words = [[0xE240, 1], [10_000, 0], [77, 65535], [65535, 32766]];
    words.map(Energy::from_words).into()
}

pub fn values() -> Vec<Value> {
    let snapshots = tables::<hgm6100z::Snapshot>();
    let all = snapshots.iter().take(2).flat_map(Table::values);
    let mut values = vec![Value::Missing(Missing::SensorOpen)];
    for (_, value) in all {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    values
}

pub fn alarms() -> Vec<Alarm> {
    let genset = hgm6100z::Snapshot::decode(|_, _| 0xFFFF);
    let switch = hat360::Snapshot::decode(|_, _| 0xFFFF);
    // The samples have none for the bits that have no name.
    let named = switch.alarms().filter(|alarm| alarm.name != "unspecified");
    let mut alarms: Vec<_> = genset.alarms().chain(named).collect();
    // A stored alarm keeps the label that it was written with, and this one has since grown.
    for alarm in alarms
        .iter_mut()
        .filter(|alarm| alarm.name == "frequency_loss")
    {
        alarm.label = "Frequency loss";
    }
    alarms
}

pub fn stats() -> Vec<Stats> {
    let mut busy = Stats::default();
    busy.requests = u32::MAX;
    busy.replies = 2;
    busy.exceptions = 3;
    busy.retries = 4;
    busy.silences = 5;
    busy.echoes_only = 6;
    busy.noise = 7;
    busy.other_units = 8;
    busy.truncated = 9;
    busy.bad_crcs = 10;
    busy.wrong_lengths = 11;
    busy.mismatches = 12;
    busy.line_errors = 13;
    busy.disconnects = 14;
    busy.skipped_bytes = 15;
    vec![Stats::default(), busy]
}

/// A quantity of each size and resolution, and a version.
pub fn numbers() -> Vec<(Volts, PowerFactor, Amps, Version)> {
    let thousandths = [
        i64::MIN,
        -70,
        0,
        290,
        1005,
        27_400,
        4_294_967_295_001,
        i64::MAX,
    ];
    let versions = [0, 1, 3, 17, 29, 100, 9999, u16::MAX];
    let row = |(milli, tenths)| {
        (
            Volts::from_milli(milli),
            PowerFactor::from_milli(milli),
            Amps::from_milli(milli),
            Version::from_tenths(tenths),
        )
    };
    thousandths.into_iter().zip(versions).map(row).collect()
}

pub fn decimals() -> Vec<Decimal> {
    let parts = [
        (i64::MIN, 0),
        (i64::MAX, 0),
        (0, 1),
        (500, 1),
        (-7, 2),
        (1, 18),
        (999_999_999_999_999, 7),
    ];
    parts
        .map(|(digits, decimals)| Decimal::new(digits, decimals))
        .into()
}

pub fn clocks() -> Vec<DateTime> {
    let moment = |year, month, day, weekday, hour, minute, second| {
        let date = Date::new(year, month, day).unwrap();
        DateTime::new(date, weekday, hour, minute, second).unwrap()
    };
    vec![
        moment(2000, 1, 1, Weekday::Sunday, 0, 0, 0),
        moment(2024, 2, 29, Weekday::Thursday, 14, 5, 7),
        moment(2099, 12, 31, Weekday::Saturday, 23, 59, 59),
    ]
}

pub fn words() -> Vec<(Mode, Severity, Missing, Space, Exception)> {
    use {Missing::*, Severity::*, Space::*};
    vec![
        (Mode::Stop, Warning, NoData, Coil, Exception(0)),
        (Mode::Manual, Fault, SensorOpen, Register, Exception(2)),
        (Mode::Auto, Shutdown, Invalid, Coil, Exception(11)),
        (Mode::Test, Warning, NoData, Coil, Exception(128)),
        (Mode::Unknown, Warning, NoData, Coil, Exception(255)),
    ]
}

/// The variants and the values that format 2 added.
pub fn later_parts() -> Vec<(Mode, Space, Value, KilometresPerLitre)> {
    let row = |space, version, milli| {
        let version = Value::LongVersion(LongVersion(version));
        let economy = KilometresPerLitre::from_milli(milli);
        (Mode::Off, space, version, economy)
    };
    vec![
        row(Space::DiscreteInput, [6, 1, 4, 7], 2350),
        row(Space::InputRegister, [0, 255, 0, 10], 0),
    ]
}
