//! The tests that go by what a point is, whatever the model.

use std::ops::RangeInclusive;

use smartgen_devices::any::AnySnapshot;
use smartgen_devices::table::{Alarm, Value};
use smartgen_devices::value::{Celsius, Date, Missing};

use super::dump::{Dump, Seen, find};
use super::finding::{Finding, UNREAD, Verdict};

/// Says so if the unit sent only zeros, since the other tests then work from nothing.
pub fn blank(snapshot: &AnySnapshot, dump: &Dump) -> Option<Finding> {
    const EVIDENCE: &str = "the state is blank: every value read is 0, which no working unit sends. \
        It or its gateway may be starting up, or the model may be wrong. The tests below prove nothing";
    let greatest = dump.parts.iter().flat_map(|part| &part.values).max();
    (greatest == Some(&0) && !snapshot.is_plausible())
        .then(|| Finding::new("blank state", Verdict::Contradicts, EVIDENCE))
}

/// Whether the unit takes the requests of a snapshot: its blocks, and its limit on a read.
pub fn requests(dump: &Dump) -> Finding {
    const TEST: &str = "requests";
    if let Some(absent) = &dump.absent {
        return Finding::new(TEST, Verdict::Contradicts, absent.clone());
    }
    let clues: Vec<_> = dump.parts.iter().filter_map(|part| part.clue()).collect();
    if clues.is_empty() {
        let evidence = format!("all {} reads of a snapshot were answered", dump.parts.len());
        return Finding::new(TEST, Verdict::Agrees, evidence);
    }
    Finding::weigh(TEST, clues, UNREAD)
}

/// Whether the library knows the unit's ways of saying that it has no value.
pub fn markers(seen: &[Seen]) -> Finding {
    // No measurement comes this near the end of its range, but firmware picks its markers there.
    let is_extreme = |seen: &Seen, word: u16| {
        let gap_to = |end: u16| word.abs_diff(end) < 16;
        gap_to(i16::MAX as u16) || (gap_to(u16::MAX) && !seen.point.signed)
    };
    let clues = seen
        .iter()
        .filter_map(|seen| match (seen.value, &seen.words[..]) {
            (Value::Missing(Missing::NoData | Missing::SensorOpen), [word]) => {
                Some((Verdict::Agrees, format!("{seen}, sent as {word}")))
            }
            (Value::Number(_), &[word]) if is_extreme(seen, word) => Some((
                Verdict::Contradicts,
                format!("{seen}, but {word} looks like a marker"),
            )),
            _ => None,
        });
    Finding::weigh("missing values", clues, "no value is missing now")
}

/// Whether the manual lists each state that the unit is in.
pub fn states(seen: &[Seen]) -> Finding {
    let states = seen.iter().filter_map(|seen| match seen.value {
        Value::State { number, name } => Some((seen.point.name, number, name)),
        _ => None,
    });
    let clues = states.map(|(point, number, name)| match name {
        Some(_) => (Verdict::Agrees, "the manual lists every state read".into()),
        None => (
            Verdict::Contradicts,
            format!("{point} is {number}, which the manual does not list"),
        ),
    });
    Finding::weigh("states", clues, UNREAD)
}

/// Whether the common flags bear out the severity given to each alarm.
pub fn alarms(seen: &[Seen], alarms: Option<&[Alarm]>) -> Finding {
    let clues = alarms.unwrap_or_default().iter().filter_map(|alarm| {
        let Alarm { name, severity, .. } = *alarm;
        let common = seen
            .iter()
            .find(|seen| seen.point.common == Some(severity))?;
        Some(if name.ends_with("unspecified") {
            (
                Verdict::Contradicts,
                format!("{common}, with no known {severity}"),
            )
        } else {
            let agrees = common.value == Value::Flag(true);
            (
                Verdict::of(agrees),
                format!("{name} is taken as a {severity}, and {common}"),
            )
        })
    });
    let otherwise = alarms.map_or(UNREAD, |_| "no alarm is active");
    Finding::weigh("alarm severity", clues, otherwise)
}

/// Whether temperatures are in two's complement, which only a frost can show.
pub fn temperatures(seen: &[Seen]) -> Finding {
    const FROST: RangeInclusive<f64> = -60.0..=0.0;
    let temperatures = seen
        .iter()
        .filter(|seen| seen.point.unit == Some(Celsius::UNIT));
    let clues = temperatures.filter_map(|seen| {
        let degrees = seen.number().filter(|&degrees| degrees < 0.0)?;
        let evidence = format!("{seen}, sent as {}", seen.words[0]);
        Some((Verdict::of(FROST.contains(&degrees)), evidence))
    });
    Finding::weigh(
        "signed temperatures",
        clues,
        "no temperature read is below 0 °C",
    )
}

/// Whether the power factor, at its ratio, is the active power over the apparent.
pub fn power_factor(seen: &[Seen]) -> Finding {
    /// Below this, rounding the powers to 1 kW spoils their quotient.
    const LEAST_KVA: f64 = 10.0;
    const TOLERANCE: f64 = 0.2;

    let clue = || {
        let factor = find(seen, "generator_power_factor")?;
        let active = find(seen, "generator_active_power")?.number()?;
        let apparent = find(seen, "generator_apparent_power")?.number()?;
        let quotient = (apparent >= LEAST_KVA).then_some(active / apparent)?;
        let agrees = (factor.number()?.abs() - quotient.abs()).abs() <= TOLERANCE;
        Some((
            Verdict::of(agrees),
            format!("{factor}, and the powers give {quotient:.2}"),
        ))
    };
    let otherwise = format!("it takes a load of {LEAST_KVA} kVA or more");
    Finding::weigh("power factor", clue(), &otherwise)
}

/// The HGM4100LT's manual has tenths for currents and powers, where a relative may count whole units.
/// The powers and currents would all be out alike, so only the panel can tell.
pub fn doubted_ratio(seen: &[Seen]) -> Finding {
    let clue = || {
        let current = find(seen, "generator_current_a").filter(|it| it.number() > Some(0.0))?;
        let power = find(seen, "generator_active_power")?;
        let evidence = format!(
            "{current} and {power}: compare them with the panel, which may show ten times as much"
        );
        Some((Verdict::CannotDecide, evidence))
    };
    let otherwise = "run this again on load, and compare the current and the power with the panel";
    Finding::weigh("power ratio", clue(), otherwise)
}

/// Whether the clock's year and weekday are counted as the library counts them.
pub fn clock(seen: &[Seen]) -> Finding {
    let clue = |seen: &Seen| match seen.value {
        Value::DateTime(now) => {
            let (weekday, agrees) = (now.weekday(), now.weekday() as u16 == weekday(now.date()));
            let remark = if agrees {
                ""
            } else {
                ", which that date is not; it may be set wrongly"
            };
            (
                Verdict::of(agrees),
                format!("{seen}, on a {weekday:?}{remark}"),
            )
        }
        _ if seen.words.iter().all(|&word| word == 0) => {
            (Verdict::CannotDecide, "the clock is not set".into())
        }
        _ => (
            Verdict::Contradicts,
            format!("{:?} is no date and time", seen.words),
        ),
    };
    Finding::weigh("clock", find(seen, "clock").map(clue), UNREAD)
}

/// The days since Sunday, by Zeller's congruence.
fn weekday(date: Date) -> u16 {
    let (year, month) = match u16::from(date.month()) {
        month @ ..=2 => (date.year() - 1, month + 12),
        month => (date.year(), month),
    };
    let leap_days = year / 4 - year / 100 + year / 400;
    (u16::from(date.day()) + 13 * (month + 1) / 5 + year + leap_days + 6) % 7
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weekdays_match_the_calendar() {
        let days = [
            (2000, 1, 1, 6),
            (2024, 2, 29, 4),
            (2024, 3, 3, 0),
            (2099, 12, 31, 4),
        ];
        for (year, month, day, expected) in days {
            assert_eq!(weekday(Date::new(year, month, day).unwrap()), expected);
        }
    }
}
