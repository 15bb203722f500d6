//! The raw words that were read. Every test works from these, so the dump is all of its evidence.

use std::fmt;

use serde::{Serialize, Serializer};
use smartgen_devices::any::{AnyDevice, AnySnapshot};
use smartgen_devices::frame::{Exception, Reply, Space};
use smartgen_devices::table::{Point, Read, Value};
use smartgen_devices::{Error, Table};

use super::finding::Verdict;
use crate::link::{Bus, words};
use crate::screen::words::{absent, with_unit};

#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct Dump {
    pub parts: Vec<Part>,
    #[serde(skip)]
    read_limit: u16,
    /// What the unit lacks, in words, if its map ends early.
    #[serde(skip)]
    pub absent: Option<String>,
}

/// One read and its reply.
#[derive(Debug, Serialize)]
pub struct Part {
    #[serde(rename = "table")]
    pub space: Space,
    pub address: u16,
    pub count: u16,
    /// Empty if the read failed.
    pub values: Vec<u16>,
    /// Whether the registers came as one byte each, in a block where they may.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_byte: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "in_words")]
    pub error: Option<Error>,
}

fn in_words<S: Serializer>(error: &Option<Error>, serializer: S) -> Result<S::Ok, S::Error> {
    error.map(|error| error.to_string()).serialize(serializer)
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { space, address, .. } = self;
        match self.count {
            1 => write!(f, "{space} {address}"),
            count => write!(f, "{space}s {address} to {}", address + (count - 1)),
        }
    }
}

impl Dump {
    pub fn new(read_limit: Option<u16>) -> Self {
        Self {
            parts: Vec::new(),
            absent: None,
            read_limit: read_limit.unwrap_or(u16::MAX),
        }
    }

    /// Makes the library's own reads of `T`, `offset` higher on the wire, and goes on after a failure.
    pub fn read<T: Table>(&mut self, bus: &mut Bus, unit: u8, offset: u16) {
        for mut read in Read::plan::<T>(self.read_limit) {
            read.start += offset;
            self.make(bus, unit, read);
        }
    }

    /// Likewise reads the snapshot. It has zeros for what could not be read.
    pub fn read_snapshot(&mut self, bus: &mut Bus, device: AnyDevice) -> AnySnapshot {
        for read in device.description().plan(self.read_limit) {
            self.make(bus, device.unit(), read);
        }
        self.read_up_to_the_ends(bus, device);
        device
            .description()
            .decode(|space, address| self.word(space, address).unwrap_or(0))
    }

    /// If the unit's map ends early, adds what it has of each read that it refused.
    fn read_up_to_the_ends(&mut self, bus: &mut Bus, device: AnyDevice) {
        let is_beyond = |(_, error)| error == Error::Exception(Exception::ILLEGAL_ADDRESS);
        if self.errors().next().is_none() || !self.errors().all(is_beyond) {
            return;
        }
        let Ok(partial) = device.snapshot(bus) else {
            return;
        };
        self.absent = absent(&partial);
        for read in device.description().plan(self.read_limit) {
            for (space, gap) in partial.absent() {
                let mut shorter = read;
                shorter.count = gap.start().saturating_sub(read.start);
                if space == read.space && (1..read.count).contains(&shorter.count) {
                    self.make(bus, device.unit(), shorter);
                }
            }
        }
    }

    fn make(&mut self, bus: &mut Bus, unit: u8, read: Read) {
        let request = read.request(unit).map_err(Error::from);
        self.parts.push(Part::new(
            read,
            request.and_then(|request| bus.read(request)),
        ));
    }

    pub fn errors(&self) -> impl Iterator<Item = (&Part, Error)> {
        self.parts
            .iter()
            .filter_map(|part| Some((part, part.error?)))
    }

    pub fn part(&self, space: Space, address: u16) -> Option<&Part> {
        let holds = |part: &&Part| address.wrapping_sub(part.address) < part.count;
        self.parts
            .iter()
            .filter(|part| part.space == space)
            .filter(holds)
            .min_by_key(|part| part.error.is_some())
    }

    pub fn word(&self, space: Space, address: u16) -> Option<u16> {
        let part = self.part(space, address)?;
        part.values
            .get(usize::from(address - part.address))
            .copied()
    }

    /// `T`, with zeros for what was not read.
    pub fn table<T: Table>(&self, offset: u16) -> T {
        T::decode(|space, address| self.word(space, address + offset).unwrap_or(0))
    }

    /// The points of `T` that were read.
    pub fn values<T: Table>(&self, offset: u16) -> Vec<Seen> {
        self.seen(self.table::<T>(offset).values(), offset)
    }

    /// Those of `values` that were read.
    pub fn seen(
        &self,
        values: impl Iterator<Item = (&'static Point, Value)>,
        offset: u16,
    ) -> Vec<Seen> {
        let seen = values.filter_map(|(point, value)| {
            let words = (0..point.count)
                .map(|index| self.word(point.space, point.address + offset + index));
            Some(Seen {
                point,
                value,
                words: words.collect::<Option<_>>()?,
            })
        });
        seen.collect()
    }
}

impl Part {
    fn new(read: Read, reply: Result<Reply<'_>, Error>) -> Self {
        Self {
            space: read.space,
            address: read.start,
            count: read.count,
            values: reply.as_ref().map(words).unwrap_or_default(),
            one_byte: match reply {
                Ok(Reply::Registers(registers)) if read.byte_wide => Some(registers.is_byte_wide()),
                _ => None,
            },
            error: reply.err(),
        }
    }

    /// Whether the unit heard the request and would not answer it as the tables say.
    fn is_refused(&self) -> bool {
        matches!(
            self.error,
            Some(
                Error::WrongLength
                    | Error::Exception(
                        Exception::ILLEGAL_FUNCTION
                            | Exception::ILLEGAL_ADDRESS
                            | Exception::ILLEGAL_VALUE
                    )
            )
        )
    }

    /// What its failure, if it failed, says about the table that asked for it.
    pub fn clue(&self) -> Option<(Verdict, String)> {
        let verdict = if self.is_refused() {
            Verdict::Contradicts
        } else {
            Verdict::CannotDecide
        };
        self.error
            .map(|error| (verdict, format!("{self}: {error}")))
    }
}

/// A point as the library reads it, with the words that it comes from.
#[derive(Debug)]
pub struct Seen {
    pub point: &'static Point,
    pub value: Value,
    pub words: Vec<u16>,
}

impl Seen {
    pub fn number(&self) -> Option<f64> {
        number(self.value)
    }
}

impl fmt::Display for Seen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} is {}",
            self.point.name,
            with_unit(self.point, self.value)
        )
    }
}

pub fn number(value: Value) -> Option<f64> {
    match value {
        Value::Number(number) => Some(number.to_f64()),
        _ => None,
    }
}

pub fn find<'a>(seen: &'a [Seen], name: &str) -> Option<&'a Seen> {
    seen.iter().find(|seen| seen.point.name == name)
}
