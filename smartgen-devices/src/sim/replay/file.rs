//! A dump's file: its encodings, its JSON, and what can be wrong with it.

use std::collections::{BTreeMap, BTreeSet};
use std::format;
use std::io::{self, Read};
use std::string::{String, ToString};
use std::vec::Vec;

use serde::Deserialize;

use super::{Dump, Failure, Span, Word};
use crate::any::Description;
use crate::frame::{Exception, Request, Space};

/// Why a [`Dump`] cannot be loaded. Any of the file's text in it is cut short and safe to print.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DumpError {
    /// The source failed.
    #[error("the dump cannot be read: {0}")]
    Io(#[from] io::Error),
    /// It is over [`Dump::MAX_LEN`].
    #[error("the dump is over 1 MiB, which is the limit")]
    TooLarge,
    /// It is not what `smartgen check --json` writes, for this reason.
    #[error("this is not a sound dump from `smartgen check --json`: {0}")]
    Damaged(String),
    /// Its model has this name, and is not known.
    #[error("the dump is of the model '{0}', which this program does not know")]
    UnknownModel(String),
}

/// The members of the report that a replay needs.
#[derive(Deserialize)]
struct Report {
    model: String,
    unit: u8,
    dump: Vec<Part>,
}

/// One read and its reply.
#[derive(Deserialize)]
struct Part {
    table: Space,
    address: u16,
    count: u16,
    values: Vec<u16>,
    one_byte: Option<bool>,
    error: Option<String>,
}

pub(super) fn read(source: impl Read, models: &[Description]) -> Result<Dump, DumpError> {
    let mut bytes = Vec::new();
    (source.take(Dump::MAX_LEN as u64 + 1)).read_to_end(&mut bytes)?;
    if bytes.len() > Dump::MAX_LEN {
        return Err(DumpError::TooLarge);
    }
    let report = parse(&text(&bytes)).map_err(DumpError::Damaged)?;
    let model = models.iter().find(|model| model.is_called(&report.model));
    let model = model.ok_or_else(|| DumpError::UnknownModel(quotable(&report.model)))?;

    let (mut words, mut failures, mut answered) = (BTreeMap::new(), Vec::new(), BTreeSet::new());
    for (index, part) in report.dump.iter().enumerate() {
        let span = part.span(report.unit).map_err(|why| {
            let (number, space, address) = (index + 1, part.table, part.address);
            DumpError::Damaged(format!("read {number}, from {space} {address}: {why}"))
        })?;
        if let Some(error) = &part.error {
            let exception = exception_in(error);
            failures.push(Failure { span, exception });
            continue;
        }
        answered.insert(span);
        let is_one_byte = part.one_byte == Some(true);
        for (address, &value) in (span.first..=span.last).zip(&part.values) {
            // The report's findings came from the first read of an address.
            let word = words.entry((span.space, address));
            word.or_insert(Word { value, is_one_byte });
        }
    }
    failures.retain(|failure| !answered.contains(&failure.span));
    Ok(Dump {
        device: model.at(report.unit),
        words,
        failures,
    })
}

/// Windows PowerShell saves a program's output as UTF-16. All that a replay needs is ASCII, so
/// letters of another code page may be lost.
fn text(bytes: &[u8]) -> String {
    let from_pair = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let pairs = bytes.chunks(2).filter_map(|pair| pair.try_into().ok());
    String::from_utf16_lossy(&Vec::from_iter(pairs.map(from_pair)))
}

fn parse(text: &str) -> Result<Report, String> {
    // Some Windows tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{FEFF}');
    let text = text.trim_end_matches(|end: char| end.is_whitespace() || end == '\u{1A}');
    match text.trim_start().chars().next() {
        None => return Err("it is empty".into()),
        Some('{') => {}
        Some(_) => return Err("it does not begin with a JSON object".into()),
    }
    let report: Report = serde_json::from_str(text).map_err(|error| {
        if error.is_eof() {
            format!(
                "it is cut short at line {} column {}",
                error.line(),
                error.column()
            )
        } else {
            quotable(&error.to_string())
        }
    })?;
    if report.unit == 0 {
        Err("its unit is 0, which is no unit's address".into())
    } else if report.dump.is_empty() {
        Err("it holds no reads".into())
    } else {
        Ok(report)
    }
}

impl Part {
    /// Its addresses, if a unit can have been asked for them and have answered so.
    fn span(&self, unit: u8) -> Result<Span, String> {
        let read = Request::read(unit, self.table, self.address, self.count);
        let read = read.map_err(|error| error.to_string())?;
        let expected = if self.error.is_some() { 0 } else { self.count };
        if self.values.len() != usize::from(expected) {
            return Err(format!(
                "it has {} values, not {expected}",
                self.values.len()
            ));
        }
        let max = match self.one_byte {
            _ if self.table.holds_bits() => 1,
            Some(true) => u8::MAX.into(),
            _ => u16::MAX,
        };
        match self.values.iter().find(|&&value| value > max) {
            Some(value) => Err(format!("the value {value} is above {max}")),
            None => Ok(Span::of(read)),
        }
    }
}

/// Every release writes a refusal as words that hold `exception 02`, with the code in hexadecimal.
fn exception_in(error: &str) -> Option<Exception> {
    let (_, rest) = error.split_once("exception ")?;
    u8::from_str_radix(rest.get(..2)?, 16).ok().map(Exception)
}

/// Both ends of `text`, with all but printable ASCII escaped.
fn quotable(text: &str) -> String {
    const END: usize = 80;
    let len = text.chars().count();
    let mut safe = String::new();
    for (index, letter) in text.chars().enumerate() {
        match letter {
            _ if index == END && index + END < len => safe.push_str("..."),
            _ if index >= END && index + END < len => {}
            ' '..='~' => safe.push(letter),
            _ => safe.extend(letter.escape_default()),
        }
    }
    safe
}
