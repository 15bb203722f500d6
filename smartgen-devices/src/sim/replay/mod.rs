//! A real unit, played back from its dump.

mod file;

pub use file::DumpError;

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex};
use std::vec;
use std::vec::Vec;

use super::Simulator;
use super::controller::{Listener, Station};
use crate::any::{AnyDevice, Description, ModelName};
use crate::frame::{Exception, Frame, Request, Space};

/// What one unit answered and refused, as `smartgen check --json` saved it.
///
/// ```
/// use smartgen_devices::sim::{Dump, Simulator};
/// use smartgen_devices::{Hgm6120n, Table, hgm6100n::Status};
///
/// # let mut coils = [0; 80];
/// # coils[8] = 1;
/// # let text = format!(r#"{{"model":"hgm6120n","unit":7,"dump":[
/// #     {{"table":"coil","address":0,"count":80,"values":{coils:?}}}]}}"#);
/// # let file = text.as_bytes();
/// let dump = Dump::read(file)?;
/// let line = Simulator::new(Hgm6120n::LINE);
/// line.replay(&dump);
///
/// let status: Status = Hgm6120n::at(7).read(&mut line.bus())?;
/// assert_eq!(status.alarms().next().unwrap().name, "emergency_stop");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Dump {
    device: AnyDevice,
    words: BTreeMap<(Space, u16), Word>,
    failures: Vec<Failure>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Word {
    value: u16,
    is_one_byte: bool,
}

/// A read that got no values.
#[derive(Debug, Clone, Copy)]
struct Failure {
    span: Span,
    /// With none, no sound reply came.
    exception: Option<Exception>,
}

/// The addresses of a read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    space: Space,
    first: u16,
    last: u16,
}

impl Span {
    fn of(read: Request) -> Self {
        Self {
            space: read.function().space(),
            first: read.address(),
            last: (read.address()).saturating_add(read.count().saturating_sub(1)),
        }
    }

    fn contains(self, other: Self) -> bool {
        self.space == other.space && self.first <= other.first && other.last <= self.last
    }

    fn holds(self, space: Space, address: u16) -> bool {
        self.space == space && (self.first..=self.last).contains(&address)
    }
}

impl Dump {
    /// The most bytes in a dump's file: 1 MiB.
    pub const MAX_LEN: usize = 1 << 20;

    /// Reads the dump of a built-in model, from a file or from bytes.
    ///
    /// It may be from any release, and in UTF-8 or UTF-16, with or without a byte order mark.
    ///
    /// # Errors
    ///
    /// It cannot be read, is over [`MAX_LEN`](Self::MAX_LEN), is damaged, or names another model.
    pub fn read(source: impl io::Read) -> Result<Self, DumpError> {
        let built_in = ModelName::ALL.iter().map(|model| model.description());
        Self::read_among(source, &Vec::from_iter(built_in))
    }

    /// As [`read`](Self::read), for a dump of one of `models`, which may be your own.
    ///
    /// # Errors
    ///
    /// As for `read`.
    pub fn read_among(source: impl io::Read, models: &[Description]) -> Result<Self, DumpError> {
        file::read(source, models)
    }

    /// The unit's model and address.
    #[must_use]
    pub const fn device(&self) -> AnyDevice {
        self.device
    }

    /// The words of a read, or else its exception, or no exception for silence.
    fn play(&self, read: Request) -> Result<Vec<Word>, Option<Exception>> {
        if read.function().is_write() {
            return Err(Some(Exception::ILLEGAL_FUNCTION));
        }
        let span = Span::of(read);
        let failure = |applies: &dyn Fn(Span) -> bool| {
            let found = self.failures.iter().find(|failure| applies(failure.span));
            found.map(|failure| failure.exception)
        };
        // A unit may refuse a read for its length alone, and give the same words in shorter ones.
        let refusal = failure(&|failed| failed == span);
        if let Some(refusal) = refusal.or_else(|| failure(&|failed| span.contains(failed))) {
            return Err(refusal);
        }
        let word = |address| match self.words.get(&(span.space, address)) {
            Some(&word) => Ok(word),
            None => match failure(&|failed| failed.holds(span.space, address)) {
                Some(refusal) => Err(refusal),
                None if self.is_gap(span.space, address) => Ok(Word::default()),
                None => Err(Some(Exception::ILLEGAL_ADDRESS)),
            },
        };
        (span.first..=span.last).map(word).collect()
    }

    /// Whether this is a reserved address between two that were read. Another plan may read across
    /// it, and it decides no value.
    fn is_gap(&self, space: Space, address: u16) -> bool {
        let model = self.device.description();
        let mut points = model.tables().flat_map(|table| table.points());
        let is_named = points
            .any(|point| point.space == space && address.wrapping_sub(point.address) < point.count);
        let has_any = |first, last| {
            let mut words = self.words.range((space, first)..=(space, last));
            words.next().is_some()
        };
        !is_named
            && model.blocks().iter().any(|block| {
                block.contains(space, address, 1)
                    && has_any(block.first, address)
                    && has_any(address, block.last)
            })
    }
}

impl Simulator {
    /// Puts the unit of `dump` on the line, at its own address. Its values stand still.
    ///
    /// A read that failed gets the same exception again, or silence if it got none. An address that
    /// the dump lacks gets exception 02, except a reserved one between two that it has, which is 0.
    /// Every write gets exception 01.
    pub fn replay(&self, dump: &Dump) {
        let unit = Arc::new(Mutex::new(dump.clone()));
        self.state().units.push(unit);
    }
}

impl Station for Dump {
    fn listener(&self) -> Option<Listener> {
        Some(Listener {
            unit: self.device.unit(),
            blocks: self.device.description().blocks(),
        })
    }

    fn ignores(&self, request: Request) -> bool {
        matches!(self.play(request), Err(None))
    }

    fn answer(&mut self, read: Request, _second: u64) -> Result<Frame, Exception> {
        let words = (self.play(read)).map_err(|code| code.unwrap_or(Exception::DEVICE_FAILURE))?;
        let (unit, values) = (read.unit(), words.iter().map(|word| word.value));
        match read.function().space() {
            Space::Coil => Frame::coils(unit, values.map(|value| value != 0)),
            Space::DiscreteInput => Frame::discrete_inputs(unit, values.map(|value| value != 0)),
            _ if words.iter().all(|word| word.is_one_byte) => {
                let mut pdu = vec![read.function().code(), words.len() as u8];
                pdu.extend(values.map(|value| value as u8));
                Frame::new(unit, &pdu)
            }
            Space::InputRegister => Frame::input_registers(unit, values),
            _ => Frame::registers(unit, values),
        }
        .map_err(|_| Exception::ILLEGAL_VALUE)
    }
}
