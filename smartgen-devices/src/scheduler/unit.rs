//! All that a scheduler keeps of one unit.

use core::fmt;

use super::place::Place;
use super::poll::Poll;
use super::record::Record;
pub use super::record::words_for;
use super::{Buffer, Failure, News, Settings, Ticket};
use crate::__private::Part;
use crate::Error;
use crate::control::access::Access;
use crate::control::profile::Profile;
use crate::control::time::Time;

#[derive(Clone)]
pub struct Unit<W> {
    pub profile: &'static Profile,
    pub access: Access,
    /// How much of its snapshot is polled.
    pub(super) part: Part,
    pub(super) record: Record<W>,
    pub(super) poll: Option<Poll>,
    pub(super) place: Place,
    /// How many attempts in a row it has left unanswered, whatever they were for.
    pub(super) misses: u8,
    /// The last command, called by name, that has been given the line.
    pub(super) last_command: Ticket,
    /// When it was last sent a Stop that needs no repeating, unless a command has taken a turn since.
    pub(super) stopped_at: Option<Time>,
    /// When it last had a turn among the commands.
    pub(super) served_at: Time,
}

impl<W: Buffer> Unit<W> {
    /// `words` begin with what the snapshot holds outside `part`, and are zero after that.
    pub const fn new(profile: &'static Profile, access: Access, part: Part, words: W) -> Self {
        Self {
            profile,
            access,
            part,
            record: Record::new(profile, words),
            poll: None,
            place: Place::NEW,
            misses: 0,
            last_command: Ticket(0),
            stopped_at: None,
            served_at: Time::ZERO,
        }
    }

    /// The words of its snapshot and when that began, or why it has none. `None` until its first
    /// poll has ended.
    pub fn latest(&self) -> Option<Result<(&[u16], Time), Failure>> {
        self.record.latest()
    }

    /// The news that brings a new reader up to date.
    pub fn story(&self) -> impl Iterator<Item = News> {
        self.record.story()
    }

    /// Takes how an attempt ended. It gives the error back if the unit has now missed as many as
    /// make a poll fail.
    pub(super) fn note(&mut self, error: Option<Error>, settings: &Settings) -> Option<Error> {
        use Error::*;
        match error {
            None | Some(Exception(_)) => self.misses = 0,
            // Nothing reached the line, so these say nothing of the unit.
            Some(Request(_) | Busy | Transmit(_) | Disconnected(_) | EchoUnknown | Late) => {
                return None;
            }
            Some(_) => self.misses = self.misses.saturating_add(1),
        }
        error.filter(|_| self.misses > settings.retries.max(2))
    }
}

impl<W> Unit<W> {
    /// Whether it is offline, and has answered nothing since.
    pub(super) const fn is_silent(&self) -> bool {
        self.place.due().is_some() && self.misses > 0
    }
}

pub(super) fn find<W>(units: &[Unit<W>], address: u8) -> Option<&Unit<W>> {
    units.iter().find(|unit| unit.access.unit == address)
}

pub(super) fn find_mut<W>(units: &mut [Unit<W>], address: u8) -> Option<&mut Unit<W>> {
    units.iter_mut().find(|unit| unit.access.unit == address)
}

impl<W: Buffer> fmt::Debug for Unit<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            access,
            record,
            poll,
            place,
            misses,
            ..
        } = self;
        (access.unit, record, poll, place, misses).fmt(f)
    }
}
