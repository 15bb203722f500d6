use core::time::Duration;

use serde::de::Error;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::form::{self, Form, Millis};
use crate::transaction::{Config, Echo};
use crate::{Line, Parity, StopBits};

const ECHOES: [(&str, Echo); 3] = [("auto", Echo::Auto), ("on", Echo::On), ("off", Echo::Off)];

/// No line has a longer character, and the deadlines' sums rely on that.
const SLOWEST: Line = Line::new(50)
    .with_parity(Parity::Even)
    .with_stop_bits(StopBits::Two);

struct Written {
    /// It is timed for the default line until every member is known.
    rules: Config,
    line: Option<Line>,
    gap: Option<Duration>,
    character: Option<Duration>,
}

impl Form for Written {
    const WHAT: &'static str = "a config";
    const MEMBERS: &'static [&'static str] = &[
        "timeout_ms",
        "retries",
        "gap_ms",
        "echo",
        "strict_timing",
        "line",
        "character_ms",
    ];

    fn fill<'de, D: Deserializer<'de>>(
        &mut self,
        name: &'static str,
        value: D,
    ) -> Result<(), D::Error> {
        let rules = &mut self.rules;
        match name {
            "timeout_ms" => {
                let range = Duration::from_millis(1)..=Config::MAX_WAIT;
                *rules = rules.with_timeout(form::millis(name, range, value)?);
            }
            "retries" => rules.retries = form::whole(name, 0..=u8::MAX, value)?,
            "gap_ms" => self.gap = Some(form::millis(name, time(0)..=Config::MAX_WAIT, value)?),
            "echo" => rules.echo = form::choice(name, ECHOES, value)?,
            "strict_timing" => rules.strict_timing = form::flag(name, value)?,
            "line" => self.line = Some(Line::deserialize(value)?),
            _ => {
                let range = time(1)..=time(SLOWEST.character_micros());
                self.character = Some(form::millis(name, range, value)?);
            }
        }
        Ok(())
    }
}

/// From an object such as `{"timeout_ms": 300, "retries": 1}`. Any other member is an error.
///
/// | Member | Values | If left out |
/// |---|---|---|
/// | `timeout_ms` | 1 to 300,000 | 500 |
/// | `retries` | 0 to 255 | 2 |
/// | `gap_ms` | 0 to 300,000, as [`with_gap`](Self::with_gap) | The line's gap |
/// | `echo` | `"auto"`, `"on"`, `"off"` | `"auto"` |
/// | `strict_timing` | `true`, `false` | `false` |
/// | `line` | A [`Line`], for the timing | A site's own line, and **9600 8N1 on a bus** |
///
/// A config keeps only the times of its line. So in place of `line` it serializes with
/// `character_ms`, and its `gap_ms` is then the exact gap.
#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for Config {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut rules = Self::new(Line::default());
        rules.gap_for_any_line = Some(0);
        let blank = Written {
            rules,
            line: None,
            gap: None,
            character: None,
        };
        let written = form::read(blank, deserializer)?;
        let rules = written.rules.with_gap(written.gap.unwrap_or_default());
        match (written.line, written.character, written.gap) {
            (None, None, _) => Ok(rules),
            (Some(line), None, _) => Ok(rules.or_line_of(Self::new(line))),
            (None, Some(character), Some(gap)) => Ok(Self {
                character: character.as_micros() as u32,
                gap: gap.as_micros() as u32,
                gap_for_any_line: None,
                ..rules
            }),
            (None, Some(_), None) => Err(Error::custom("`character_ms` needs `gap_ms` too")),
            (Some(_), Some(_), _) => Err(Error::custom("give `line` or `character_ms`, not both")),
        }
    }
}

#[cfg(feature = "serde")]
impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_line = self.gap_for_any_line.is_none();
        let gap = self.gap_for_any_line.unwrap_or(self.gap);
        let mut config = serializer.serialize_map(Some(5 + usize::from(has_line)))?;
        config.serialize_entry("timeout_ms", &Millis(time(self.timeout)))?;
        config.serialize_entry("retries", &u32::from(self.retries))?;
        config.serialize_entry("gap_ms", &Millis(time(gap)))?;
        config.serialize_entry("echo", form::word(ECHOES, self.echo))?;
        config.serialize_entry("strict_timing", &self.strict_timing)?;
        if has_line {
            config.serialize_entry("character_ms", &Millis(time(self.character)))?;
        }
        config.end()
    }
}

fn time(micros: u32) -> Duration {
    Duration::from_micros(micros.into())
}
