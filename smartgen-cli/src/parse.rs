//! Parsers of the values that several verbs take.

use std::ffi::OsStr;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use smartgen_devices::Config;
use smartgen_devices::any::{AnyCommand, Description, NoSuchCommand};
use smartgen_devices::frame::Request;

use crate::models;

/// A value, or what was expected in its place.
pub type Parsed<T> = Result<T, String>;

/// A 16-bit number, in decimal or with `0x` in hexadecimal.
pub fn word(text: &str) -> Parsed<u16> {
    let (digits, radix) = hex_digits(text).map_or((text, 10), |digits| (digits, 16));
    u16::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !digits.starts_with('+'))
        .ok_or_else(|| "expected a number from 0 to 65535, or from 0x0000 to 0xFFFF".into())
}

/// The value that turns a coil on.
pub fn on_value(text: &str) -> Parsed<u16> {
    Some(word(text)?)
        .filter(|&value| value != 0)
        .ok_or_else(|| "0 means off".into())
}

/// A name as the command line spells it: `Rated_Frequency` is `rated-frequency`.
pub fn name(text: &str) -> String {
    text.to_lowercase().replace('_', "-")
}

/// The model's command that `text` names, however each of them is spelled.
pub fn command(model: Description, text: &str) -> Result<AnyCommand, NoSuchCommand> {
    let alike = |_| {
        let found = model.commands().find(|it| name(it.name()) == name(text));
        model.command(found.map_or(text, |it| it.name()))
    };
    model.command(text).or_else(alike)
}

/// What follows `0x`.
pub fn hex_digits(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// An address that the library would send to.
pub fn unit(text: &str) -> Parsed<u8> {
    let unit = word(text.trim())
        .ok()
        .and_then(|unit| u8::try_from(unit).ok())
        .ok_or("a unit is a number from 1 to 255")?;
    Request::read_coils(unit, 0, 1).map_err(|error| error.to_string())?;
    Ok(unit)
}

/// A time with its unit, such as `500ms` or `1.5s`, of at most a day.
pub fn duration(text: &str) -> Parsed<Duration> {
    let duration = humantime::parse_duration(text)
        .map_err(|_| "expected a time with its unit, such as 500ms, 2s or 1min")?;
    at_most(duration, Duration::from_secs(24 * 60 * 60))
}

/// A time that the bus can wait.
pub fn wait(text: &str) -> Parsed<Duration> {
    at_most(duration(text)?, Config::MAX_WAIT)
}

/// A time that the bus can wait, and in which something can happen.
pub fn timeout(text: &str) -> Parsed<Duration> {
    Some(wait(text)?)
        .filter(|timeout| !timeout.is_zero())
        .ok_or_else(|| "no unit answers in no time".into())
}

fn at_most(duration: Duration, limit: Duration) -> Parsed<Duration> {
    if duration > limit {
        return Err(format!("the longest is {} s", limit.as_secs()));
    }
    Ok(duration)
}

/// `HOST:PORT`. The host is looked up when the link is opened.
pub fn endpoint(text: &str) -> Parsed<String> {
    match text.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => Ok(text.into()),
        _ => Err("expected HOST:PORT, such as gateway:502".into()),
    }
}

/// A parser of one of a few words, for a type that is not ours.
pub fn choice<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(word, _)| word)).try_map(|given| {
        let mut all = choices.iter();
        let found = all.find(|(word, _)| word.eq_ignore_ascii_case(&given));
        found.map(|(_, value)| *value).ok_or("not a choice")
    })
}

/// The parser of `--model`. Unlike clap's own, it never suggests a similar name, since a
/// relative's map is not safe to use.
#[derive(Clone)]
pub struct Model;

impl TypedValueParser for Model {
    type Value = Description;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Description, clap::Error> {
        let parser = StringValueParser::new().try_map(|text| models::named(&text));
        parser.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(models::all().into_iter().map(|model| {
            let aliases = model.aliases().join(", ");
            let notes = [
                (!aliases.is_empty()).then(|| format!("also {aliases}")),
                model.is_second_hand().then(|| "a second-hand map".into()),
            ];
            let notes: Vec<_> = notes.into_iter().flatten().collect();
            let value = PossibleValue::new(model.name());
            if notes.is_empty() {
                value
            } else {
                value.help(notes.join("; "))
            }
        })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_decimal_unless_marked() {
        assert_eq!(word("0100"), Ok(100));
        assert_eq!(word("0XfF00"), Ok(0xFF00));
        for bad in ["", "0x", "FF", "65536", "0x10000", "-1", "0x+1", "1.0"] {
            assert!(word(bad).is_err(), "{bad:?}");
        }
    }

    #[test]
    fn a_time_needs_its_unit_unless_it_is_zero() {
        assert_eq!(duration("0"), Ok(Duration::ZERO));
        assert_eq!(duration("0.25s"), Ok(Duration::from_millis(250)));
        assert!(duration("500").is_err());
        assert!(duration("2days").is_err());
        assert!(wait("301s").is_err());
        assert!(timeout("0ms").is_err());
    }
}
