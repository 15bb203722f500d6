use core::fmt;

use super::Table;
use super::cursor::{Cursor, Route};
use super::erased::fill_as_empty;
use super::groups::Groups;
use super::pieces::Part;
use crate::frame::{FrameError, Reply, Request, RequestError, Space};

/// One read of a table's plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Read {
    /// The space of its addresses.
    pub space: Space,
    /// The first address.
    pub start: u16,
    /// How many addresses.
    pub count: u16,
    /// Whether the registers may come as one byte each.
    pub byte_wide: bool,
}

impl Read {
    /// The reads of `T`'s plan under a limit, as [`Reader::set_limit`] makes them.
    pub fn plan<T: Table>(limit: u16) -> impl Iterator<Item = Self> {
        Route::of::<T>().cut(T::PLAN, limit)
    }

    /// The request that asks `unit` for it.
    ///
    /// # Errors
    ///
    /// The unit is 0.
    pub const fn request(&self, unit: u8) -> Result<Request, RequestError> {
        match Request::read(unit, self.space, self.start, self.count) {
            Ok(request) if self.byte_wide => Ok(request.with_byte_registers()),
            result => result,
        }
    }

    /// The words that its reply takes in a table's image.
    pub(crate) const fn words(&self) -> usize {
        self.space.data_len(self.count).div_ceil(2)
    }
}

/// Collects the replies to a table's plan and decodes them, with no I/O.
///
/// Send [`next_request`](Self::next_request), hand its reply to [`accept`](Self::accept), and
/// repeat until there is none; then [`finish`](Self::finish).
#[repr(C)] // With `image` next to the cursor's pieces, firmware builds the two apart and copies them in.
pub struct Reader<T: Table> {
    cursor: Cursor,
    image: T::Image,
}

impl<T: Table> Reader<T> {
    /// A reader of `unit`, at the start of the plan.
    ///
    /// # Errors
    ///
    /// The unit is 0.
    #[inline]
    pub const fn new(unit: u8) -> Result<Self, RequestError> {
        if unit == 0 {
            return Err(RequestError::Broadcast);
        }
        Ok(Self {
            cursor: Cursor::new(Route::of::<T>(), unit),
            image: T::BLANK,
        })
    }

    /// Asks for at most `registers` in a request, or 16 times as many coils. A value is never cut
    /// in two, so one that is wider than the limit is asked for alone. 0 counts as 1.
    pub fn set_limit(&mut self, registers: u16) {
        self.cursor.set_limit(Route::of::<T>(), registers);
    }

    /// Asks only for the addresses from the first to the last that the wanted
    /// [groups](super::Point::group) have in each read. Call it before the first request.
    ///
    /// Only those groups of the table then mean anything. The others are [`Table::EMPTY`] where
    /// they were not read.
    pub fn set_groups(&mut self, is_wanted: impl Fn(&str) -> bool) {
        fill_as_empty::<T>(self.image.as_mut());
        let groups = Groups::of(T::POINTS, is_wanted);
        self.cursor.set_part(Route::of::<T>(), Part::Groups(groups));
    }

    /// The request whose reply is needed next.
    #[must_use]
    pub fn next_request(&self) -> Option<Request> {
        self.cursor.next_request()
    }

    /// Takes the reply to [`next_request`](Self::next_request).
    ///
    /// # Errors
    ///
    /// [`FrameError::Length`] if it does not hold the values that the request asks for.
    #[inline]
    pub fn accept(&mut self, reply: Reply<'_>) -> Result<(), FrameError> {
        self.cursor.accept(reply, self.image.as_mut())
    }

    /// The table, once every reply is in.
    #[inline]
    #[must_use]
    pub fn finish(&self) -> Option<T> {
        let mut table = T::EMPTY;
        self.finish_into(&mut table).then_some(table)
    }

    /// As [`finish`](Self::finish), with no copy on the stack. Until every reply is in, it leaves
    /// `table` alone and gives `false`.
    #[must_use]
    pub fn finish_into(&self, table: &mut T) -> bool {
        if self.cursor.is_complete() {
            table.fill_within::<T>(&self.image);
        }
        self.cursor.is_complete()
    }
}

impl<T: Table> fmt::Debug for Reader<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("next_request", &self.next_request())
            .finish_non_exhaustive()
    }
}
