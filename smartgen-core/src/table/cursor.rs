//! A place in a table's read plan. It knows no type, so that one copy serves every table.

use core::fmt;

use super::Table;
use super::pieces::{Part, Pieces};
use crate::__private::Step;
use crate::frame::{FrameError, Reply, Request};

/// A table's read plan, ready to be followed.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "it is internal")]
#[doc(hidden)]
pub struct Route {
    pub(super) steps: &'static [Step],
    /// See `Layout::CONTINUED`.
    continued: &'static [u8],
}

impl Route {
    pub const fn of<T: Table>() -> Self {
        Self {
            steps: T::STEPS,
            continued: T::CONTINUED,
        }
    }

    /// The requests that a limit cuts it into, as [`Read`](super::Read)s of `plan`.
    pub(super) fn cut(
        self,
        plan: &'static [super::Read],
        limit: u16,
    ) -> impl Iterator<Item = super::Read> {
        let mut cursor = Cursor::new(self, 1);
        cursor.set_limit(self, limit);
        core::iter::from_fn(move || {
            let request = cursor.next_request()?;
            let whole = plan.get(self.steps.len() - cursor.left.len())?;
            cursor.move_on();
            Some(super::Read {
                start: request.address(),
                count: request.count(),
                ..*whole
            })
        })
    }
}

/// Says which request comes next, and puts its reply in an image that the caller keeps.
#[derive(Clone, Copy)]
#[repr(C)] // As `Reader`.
#[doc(hidden)]
pub struct Cursor {
    /// `None` while each read of the plan is made whole.
    pieces: Option<Pieces>,
    unit: u8,
    /// The reads of the plan that are not complete.
    left: &'static [Step],
}

impl Cursor {
    /// At the start of `route`. The unit must not be 0.
    #[inline]
    pub const fn new(route: Route, unit: u8) -> Self {
        Self {
            pieces: None,
            unit,
            left: route.steps,
        }
    }

    /// As `Reader::set_limit`.
    pub fn set_limit(&mut self, route: Route, registers: u16) {
        self.in_pieces(route).limit = registers;
    }

    /// Asks for only this part of the table. Call it before the first request.
    pub fn set_part(&mut self, route: Route, part: Part) {
        self.in_pieces(route).part = part;
        self.skip_what_is_done();
    }

    /// Asks again for every read of the plan but the last. If those values have not changed, they
    /// also held when the last was made.
    pub fn look_again(&mut self, route: Route) {
        self.left = route.steps.split_last().map_or(&[], |(_, earlier)| earlier);
    }

    pub const fn is_complete(&self) -> bool {
        self.left.is_empty()
    }

    pub fn next_request(&self) -> Option<Request> {
        Some(self.next()?.0.for_unit(self.unit))
    }

    /// As `Reader::accept`.
    #[inline]
    pub fn accept(&mut self, reply: Reply<'_>, image: &mut [u16]) -> Result<(), FrameError> {
        self.accept_first(u16::MAX, reply, image)
    }

    /// Takes a reply that holds only the first `most` addresses of the next request.
    #[inline]
    pub fn accept_first(
        &mut self,
        most: u16,
        reply: Reply<'_>,
        image: &mut [u16],
    ) -> Result<(), FrameError> {
        let (request, index) = self.next().ok_or(FrameError::Length)?;
        let words = image.get_mut(index..).ok_or(FrameError::Length)?;
        let count = usize::from(request.count().min(most));
        match (request.space().holds_bits(), reply) {
            (true, Reply::Coils(coils)) if coils.iter().len() == count => coils.pack_into(words),
            (false, Reply::Registers(registers)) if registers.iter().len() == count => {
                registers.copy_to(words);
            }
            _ => return Err(FrameError::Length),
        }
        self.move_on();
        Ok(())
    }

    fn in_pieces(&mut self, route: Route) -> &mut Pieces {
        self.pieces.get_or_insert(Pieces::new(route.continued))
    }

    /// The next request, and where in the image its reply goes.
    fn next(&self) -> Option<(Request, usize)> {
        let step = self.left.first()?;
        let Some(pieces) = &self.pieces else {
            return Some((step.request, step.index));
        };
        let piece = pieces.next(step)?;
        Some((piece.request, step.index + piece.words.start))
    }

    /// Passes over the next request.
    pub fn move_on(&mut self) {
        match (&mut self.pieces, self.left) {
            (_, []) => {}
            (None, [_, later @ ..]) => self.left = later,
            (Some(pieces), [step, ..]) => {
                pieces.done = pieces
                    .next(step)
                    .map_or(pieces.done, |piece| piece.words.end);
                self.skip_what_is_done();
            }
        }
    }

    fn skip_what_is_done(&mut self) {
        while let (Some(pieces), [step, later @ ..]) = (&mut self.pieces, self.left) {
            if pieces.next(step).is_some() {
                break;
            }
            (self.left, pieces.done) = (later, 0);
        }
    }
}

impl fmt::Debug for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cursor").field(&self.next_request()).finish()
    }
}
