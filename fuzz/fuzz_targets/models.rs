//! Every model's decoder, against the rules for reading a register and against its own encoder.
#![no_main]

use std::collections::BTreeMap;
use std::fmt::Debug;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use smartgen_devices::frame::Space;
use smartgen_devices::table::{Point, Reader, Value};
use smartgen_devices::value::{Date, Decimal, Missing};
use smartgen_devices::{
    Model, Table, hat360, hgm501, hgm4100lt, hgm6100can, hgm6100n, hgm6100z, hsc941,
};
use smartgen_fuzz::seal;

type Memory = BTreeMap<(Space, u16), u16>;

/// The values that matter are a few among 65536, so they get variants of their own.
#[derive(Debug, Clone, Copy, Arbitrary)]
enum Word {
    Small(u8),
    Any(u16),
    SensorOpen,
    NoData,
}

#[derive(Debug, Arbitrary)]
struct Input {
    table: u8,
    one_byte_registers: bool,
    background: Word,
    /// Runs of words, each from a place in the table's plan.
    runs: Vec<(u16, Vec<Word>)>,
}

fuzz_target!(|input: Input| {
    let tables = [
        check::<hgm4100lt::Snapshot>,
        check::<hgm6100z::Snapshot>,
        check::<hgm6100z::Mirror>,
        check::<hgm501::Snapshot>,
        check::<hgm501::Settings>,
        check::<hsc941::Snapshot>,
        check::<hat360::Snapshot>,
        check::<hgm6100n::Snapshot>,
        check::<hgm6100n::FuelHistory>,
        check::<hgm6100can::Snapshot>,
    ];
    tables[usize::from(input.table) % tables.len()](&input);
});

fn check<T: Table + PartialEq + Debug>(input: &Input) {
    let (memory, table) = read_over_the_wire::<T>(input);
    assert_eq!(table, T::decode(|space, address| memory[&(space, address)]));

    assert_eq!(table.values().count(), T::POINTS.len());
    for (point, value) in table.values() {
        let addresses = point.address..point.address + point.count;
        let words: Vec<u16> = addresses.map(|at| memory[&(point.space, at)]).collect();
        assert!(
            is_right(T::Family::NAME, point, &words, value),
            "{} of the {} is {value:?} from {words:?}",
            point.name,
            T::Family::NAME
        );
        let text = value.to_string();
        assert!(!text.is_empty() && !text.contains(char::is_control));
        if let (Some(severity), Value::Flag(true)) = (point.common, value) {
            assert!(table.alarms().any(|alarm| alarm.severity == severity));
        }
    }
    assert!(table.alarms().is_sorted_by(|a, b| a.severity >= b.severity));

    let mut copy = Memory::new();
    table.encode(|space, address, value, mask| {
        *copy.entry((space, address)).or_default() |= value & mask;
    });
    let again = T::decode(|space, address| copy.get(&(space, address)).copied().unwrap_or(0));
    for ((point, before), (_, after)) in table.values().zip(again.values()) {
        // A number too large for its type has no encoding but "no data".
        let lost = [Missing::Invalid, Missing::NoData].map(Value::Missing) == [before, after];
        assert!(before == after || lost, "{}: {before}, {after}", point.name);
    }
}

/// The unit's memory, and the table that its replies give.
fn read_over_the_wire<T: Table>(input: &Input) -> (Memory, T) {
    let mut words = vec![input.background; T::PLAN.iter().map(|read| read.count as usize).sum()];
    for (start, run) in &input.runs {
        let start = usize::from(*start) % words.len();
        for (slot, word) in words[start..].iter_mut().zip(run) {
            *slot = *word;
        }
    }
    let mut words = words.into_iter().map(|word| match word {
        Word::Small(value) => value.into(),
        Word::Any(value) => value,
        Word::SensorOpen => 32766,
        Word::NoData => 32767,
    });

    let (mut memory, mut reader) = (Memory::new(), Reader::<T>::new(1).unwrap());
    for read in T::PLAN {
        let mut data = Vec::new();
        for (index, word) in (0..read.count).zip(&mut words) {
            let value = match read.space {
                Space::Coil => {
                    data.resize(usize::from(index / 8) + 1, 0);
                    data[usize::from(index / 8)] |= (word as u8 & 1) << (index % 8);
                    word & 1
                }
                _ if read.byte_wide && input.one_byte_registers => {
                    data.push(word as u8);
                    word & 0xFF
                }
                _ => {
                    data.extend(word.to_be_bytes());
                    word
                }
            };
            memory.insert((read.space, read.start + index), value);
        }
        let function = if read.space == Space::Coil { 1 } else { 3 };
        let frame = seal(&[&[1, function, data.len() as u8][..], &data].concat());
        let reply = read.request(1).unwrap().parse_reply(&frame).unwrap();
        reader.accept(reply).unwrap();
    }
    (memory, reader.finish().unwrap())
}

fn is_right(model: &str, point: &Point, words: &[u16], value: Value) -> bool {
    match (value, words) {
        (Value::Flag(on), &[word]) => {
            let active_low = (model, point.space, point.address) == ("hgm501", Space::Coil, 1);
            on == ((word >> point.bit.unwrap_or(0) & 1 == 1) != active_low)
        }
        (Value::State { number, name }, &[word]) => {
            let listed = point.states.iter().find(|state| state.0 == word);
            number == word && name == listed.map(|state| state.1)
        }
        (Value::FaultCode(code), &[low, high, mode]) => {
            code.spn() == u32::from(high) * 65536 + u32::from(low)
                && [code.occurrences(), code.fmi()] == mode.to_be_bytes()
        }
        (Value::LongVersion(version), &[high, low]) => {
            version.0[..] == [high.to_be_bytes(), low.to_be_bytes()].concat()
        }
        (Value::Date(date), _) => is_date(words) && date_words(date) == words,
        (Value::DateTime(at), _) => {
            let time = [at.weekday() as u8, at.hour(), at.minute(), at.second()];
            is_date(words) && [&date_words(at.date())[..], &time.map(u16::from)].concat() == words
        }
        (Value::Missing(Missing::Invalid), [_, _, _, ..]) => !is_date(words),
        (Value::Number(number), _) => raw(model, point, words).is_ok_and(|raw| {
            let scale = point.scale.unwrap_or(Decimal::new(1, 0));
            number.trimmed() == Decimal::new(raw * scale.digits(), scale.decimals()).trimmed()
        }),
        (Value::Missing(why), _) => match (why, raw(model, point, words)) {
            // Only this model tells an open sensor from no data.
            (Missing::SensorOpen, _) => model == "hgm4100lt" && words == [32766],
            // A quantity holds two million of its unit, in thousandths.
            (Missing::Invalid, Ok(raw)) => raw.abs() > 2_000_000,
            (why, raw) => raw == Err(why),
        },
        _ => false,
    }
}

/// The number that the registers hold, before its ratio.
fn raw(model: &str, point: &Point, words: &[u16]) -> Result<i64, Missing> {
    // The numbers that are no measurements, and so have no value that means "missing".
    const PLAIN: &[&str] = &[
        "_count",
        "_delay",
        "_flag",
        "_icon",
        "_version",
        "auto_restore",
        "backup_active",
        "maintenance_",
        "mcu_id",
        "model_code",
        "running_minutes",
        "running_seconds",
        "transfer_state",
    ];
    // The second-hand maps take the time to maintenance as a measurement.
    let is_plain = PLAIN.iter().any(|part| point.name.contains(part))
        && !(matches!(model, "hgm6100n" | "hgm6100can") && point.name.starts_with("maintenance_"));
    let is_measurement = model != "hgm501" && !is_plain;
    let is_counter = matches!(point.address, 42 | 46 | 48)
        && !(model == "hsc941" && point.address == 48 && words[0] > 9999);
    let max_high = match (model, point.address) {
        ("hgm4100lt" | "hsc941", 42 | 46) => 99,
        ("hgm4100lt", _) => 9000,
        _ => 9999,
    };
    match *words {
        [high, low @ ..10_000] if is_counter && high <= max_high => {
            Ok(i64::from(high) * 10_000 + i64::from(low))
        }
        [_, _] if is_counter => Err(Missing::Invalid),
        [.., 32766 | 32767] if is_measurement => Err(Missing::NoData),
        [32766, 0] if matches!(point.group, "precise" | "mirror") => Err(Missing::NoData),
        [word] if point.signed => Ok((word as i16).into()),
        [word] => Ok(word.into()),
        [low, high] if point.signed => Ok(i64::from(high as i16) * 65536 + i64::from(low)),
        [low, high] => Ok(i64::from(high) * 65536 + i64::from(low)),
        _ => panic!("{} is a number of {} registers", point.name, words.len()),
    }
}

fn date_words(date: Date) -> [u16; 3] {
    [date.year() - 2000, date.month().into(), date.day().into()]
}

/// Year, month and day; then, on a clock, weekday, hour, minute and second.
fn is_date(words: &[u16]) -> bool {
    let days = match words[1] {
        1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
        4 | 6 | 9 | 11 => 30,
        2 if words[0] % 4 == 0 => 29,
        2 => 28,
        _ => return false,
    };
    let mut time = words[3..].iter().zip([7, 24, 60, 60]);
    words[0] < 100 && (1..=days).contains(&words[2]) && time.all(|(word, end)| *word < end)
}
