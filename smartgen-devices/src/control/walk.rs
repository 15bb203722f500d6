//! Reading a table from firmware whose map may end earlier than the manual's. No I/O.
//!
//! When a read is refused with exception 02, single addresses of its block are asked for, by
//! halving, to find the first that the unit lacks. Later reads stop short of that.

use super::access::{Access, adapt};
use crate::__private::{Cursor, Gaps, Gauge};
use crate::Error;
use crate::frame::{Exception, Reply, Request};
use crate::table::Block;

const REFUSED: Error = Error::Exception(Exception::ILLEGAL_ADDRESS);

/// One reading of a table, a request at a time. What it finds goes into the unit's [`Access`].
#[derive(Debug, Clone, Copy)]
pub struct Walk {
    pub cursor: Cursor,
    /// In how many of the model's first blocks it may look for an end.
    reach: u8,
    stage: Stage,
}

#[derive(Debug, Clone, Copy)]
enum Stage {
    Reading,
    Searching(Search),
    /// No end explains the refusal. The read is made once more, and its answer stands.
    Repeating,
}

/// The first address that a block lacks is from `low` to `high`.
#[derive(Debug, Clone, Copy)]
struct Search {
    block: u8,
    low: u16,
    /// The lowest address that has been refused by itself, once the block's last has been.
    high: Option<u16>,
}

impl Search {
    /// The end is asked for again last of all, so that a passing refusal is not taken for one.
    fn probe(&self, block: &Block) -> u16 {
        self.high
            .map_or(block.last, |high| self.low + (high - self.low) / 2)
    }
}

impl Walk {
    pub const fn new(cursor: Cursor, reach: usize) -> Self {
        Self {
            cursor,
            reach: reach as u8,
            stage: Stage::Reading,
        }
    }

    pub const fn is_searching(&self) -> bool {
        matches!(self.stage, Stage::Searching(_))
    }

    /// The next request, or `None` once all that the unit has is in.
    pub fn request(&self, gauge: &Gauge, access: &Access) -> Option<Request> {
        let Stage::Searching(search) = self.stage else {
            return self.next_read(gauge, access).map(|(_, read)| read);
        };
        let block = gauge.blocks.get(usize::from(search.block))?;
        let probe = Request::read(access.unit, block.space, search.probe(block), 1).ok()?;
        Some(adapt(probe, gauge.blocks, false))
    }

    /// Takes how the request ended. After an error, the same request may be made again.
    pub fn take(
        &mut self,
        reply: Result<Reply<'_>, Error>,
        gauge: &Gauge,
        access: &mut Access,
        words: &mut [u16],
    ) -> Result<(), Error> {
        let (mut cursor, read) = self.next_read(gauge, access).ok_or(Error::WrongLength)?;
        self.stage = match (self.stage, reply) {
            (Stage::Searching(search), Ok(_) | Err(REFUSED)) => {
                narrow(search, reply.is_ok(), read, gauge, &mut access.gaps)
                    .unwrap_or(Stage::Repeating)
            }
            (Stage::Reading, Err(REFUSED)) => self.search(read, gauge).ok_or(REFUSED)?,
            (_, reply) => {
                let accepted = cursor.accept_first(read.count(), reply?, words);
                accepted.map_err(|_| Error::WrongLength)?;
                self.cursor = cursor;
                Stage::Reading
            }
        };
        // A gap holds neither an old value nor the padding of a reply.
        gauge.fill(&access.gaps, words, 0);
        Ok(())
    }

    /// The next read that the unit has any of, cut short at its gap, and the cursor at that read.
    fn next_read(&self, gauge: &Gauge, access: &Access) -> Option<(Cursor, Request)> {
        let mut cursor = self.cursor;
        loop {
            let read = cursor.next_request()?;
            let (space, start) = (read.function().space(), read.address());
            let count = (access.gaps).present(gauge.blocks, space, start, read.count());
            if count == read.count() {
                return Some((cursor, read));
            }
            match Request::read(access.unit, space, start, count) {
                Ok(shorter) => return Some((cursor, adapt(shorter, gauge.blocks, false))),
                Err(_) => cursor.move_on(),
            }
        }
    }

    fn search(&self, read: Request, gauge: &Gauge) -> Option<Stage> {
        let (space, start) = (read.function().space(), read.address());
        let mut blocks = (0..self.reach).zip(gauge.blocks);
        let (index, block) =
            blocks.find(|(_, block)| block.contains(space, start, read.count()))?;
        Some(Stage::Searching(Search {
            block: index,
            low: block.first,
            high: None,
        }))
    }
}

/// Takes the answer to a probe. It gives `None` if there is no end that explains why `read` was
/// refused, or if the table cannot do without what lies beyond it.
fn narrow(
    mut search: Search,
    is_there: bool,
    read: Request,
    gauge: &Gauge,
    gaps: &mut Gaps,
) -> Option<Stage> {
    let block = gauge.blocks.get(usize::from(search.block))?;
    let probe = search.probe(block);
    if is_there {
        search.low = search
            .high
            .filter(|&high| probe < high)
            .map(|_| probe + 1)?;
    } else if search.high.replace(probe) == Some(probe) {
        let mut found = *gaps;
        *found.0.get_mut(usize::from(search.block))? = (block.last - probe).checked_add(1)?;
        let is_explained = probe.saturating_sub(read.address()) < read.count();
        *gaps = (is_explained && gauge.can_spare(&found)).then_some(found)?;
        return Some(Stage::Reading);
    }
    Some(Stage::Searching(search))
}
