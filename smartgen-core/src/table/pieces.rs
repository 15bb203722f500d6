//! Reading a table's plan in pieces: under a limit, or only in part.

use core::ops::Range;

use super::Read;
use super::groups::Groups;
use crate::__private::Step;
use crate::frame::{Request, Space};

/// How much of a table is read.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "it is internal")]
#[doc(hidden)]
pub enum Part {
    Whole,
    Groups(Groups),
    /// What these reads cover.
    Reads(&'static [Read]),
}

impl Part {
    /// The words of the reply to `read`, from the first that is wanted to the last.
    fn words_in(&self, read: &Request) -> Range<usize> {
        let within = |space: Space, address: u16, count: u16| {
            let start = address.max(read.address()) - read.address();
            let end =
                (usize::from(address) + usize::from(count)).checked_sub(read.address().into())?;
            let (start, end) = (usize::from(start), end.min(read.count().into()));
            let words = if space.holds_bits() {
                start / 16..end.div_ceil(16)
            } else {
                start..end
            };
            (space == read.space() && start < end).then_some(words)
        };
        let span = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        let words = match self {
            Self::Whole => Some(0..read.words()),
            Self::Groups(groups) => (groups.points())
                .filter_map(|point| within(point.space, point.address, point.count))
                .reduce(span),
            Self::Reads(reads) => (reads.iter())
                .filter_map(|part| within(part.space, part.start, part.count))
                .reduce(span),
        };
        words.unwrap_or(0..0)
    }
}

/// One request, and the words of its step that it asks for.
pub(super) struct Piece {
    pub request: Request,
    pub words: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Pieces {
    /// The most words of data in a reply.
    pub limit: u16,
    pub part: Part,
    /// How many words of the present step are in.
    pub done: usize,
    /// A bit for each word of the image that belongs to the same value as the word before.
    continued: &'static [u8],
    /// Called through this, the cutting is linked only into programs that make a `Pieces`.
    cut: fn(&Self, &Step) -> Option<Piece>,
}

impl Pieces {
    pub const fn new(continued: &'static [u8]) -> Self {
        Self {
            limit: u16::MAX,
            part: Part::Whole,
            done: 0,
            continued,
            cut: Self::cut,
        }
    }

    /// What is still to be asked of `step`, if anything is.
    pub fn next(&self, step: &Step) -> Option<Piece> {
        (self.cut)(self, step)
    }

    fn cut(&self, step: &Step) -> Option<Piece> {
        let wanted = self.part.words_in(&step.request);
        let start = wanted.start.max(self.done);
        let is_between_values = |&end: &usize| {
            let word = step.index + end;
            let bits = self.continued.get(word / 8).copied().unwrap_or(0);
            end == wanted.end || bits >> (word % 8) & 1 == 0
        };
        let mut ends = (start + 1..=wanted.end).filter(is_between_values);
        // The first value is read even if it is wider than the limit.
        let first = ends.next()?;
        let within_limit = ends.take_while(|end| end - start <= self.limit.into());
        let words = start..within_limit.last().unwrap_or(first);
        Some(Piece {
            request: step.request.part(words.clone()),
            words,
        })
    }
}
