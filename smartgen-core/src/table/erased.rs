//! A table whose type is not known: its words, and functions that say what they mean.

use core::any::Any;
use core::fmt;

use super::cursor::Route;
use super::{Alarm, Mode, Point, Read, Table, Value};
use crate::__private::{Layout, locate};
use crate::frame::Space;

/// The table that `words` are the image of. Any words after the image are ignored.
pub fn from_words<T: Table>(words: &[u16]) -> T {
    let (mut image, mut table) = (T::BLANK, T::EMPTY);
    core::iter::zip(image.as_mut(), words).for_each(|(to, from)| *to = *from);
    table.fill_within::<T>(&image);
    table
}

/// Makes an image of zeros into that of [`Table::EMPTY`].
pub(super) fn fill_as_empty<T: Table>(image: &mut [u16]) {
    T::EMPTY.encode(|space, address, value, mask| {
        let (index, bit) = locate(T::PLAN, space, address);
        if let Some(word) = image.get_mut(index) {
            *word |= (value & mask) << bit;
        }
    });
}

/// What a [`Table`] gives, in a form that can be `dyn`.
#[doc(hidden)]
pub trait Erased {
    fn value(&self, index: usize) -> Option<Value>;
    fn alarm(&self, index: usize) -> Option<Alarm>;
    fn watched(&self, index: usize) -> Option<(&'static str, Value)>;
    fn is_plausible(&self) -> bool;
    fn is_idle(&self, index: usize) -> bool;
    fn countdown(&self) -> Option<usize>;
    fn mode(&self) -> Option<Mode>;
    fn lock(&self) -> Option<&'static str>;
    fn state(&self) -> Option<&dyn fmt::Display>;
    fn give_view(&self, slot: &mut dyn Any);
}

impl<T: Table> Erased for T {
    fn value(&self, index: usize) -> Option<Value> {
        self.value_at(index)
    }

    fn alarm(&self, index: usize) -> Option<Alarm> {
        self.alarms().nth(index)
    }

    /// The mode, then the states that are worth an event, and then such flags.
    fn watched(&self, index: usize) -> Option<(&'static str, Value)> {
        let mode = self.mode_shown().map(|mode| {
            let (number, name) = (mode as u16, Some(mode.name()));
            ("mode", Value::State { number, name })
        });
        let points = |are_flags: bool| {
            let all = (0..T::EVENTS).filter_map(|index| self.event_at(index));
            all.filter(move |(_, value)| matches!(value, Value::Flag(_)) == are_flags)
        };
        let mut all = mode.into_iter().chain(points(false)).chain(points(true));
        all.nth(index)
    }

    fn is_plausible(&self) -> bool {
        Table::is_plausible(self)
    }

    fn is_idle(&self, index: usize) -> bool {
        self.is_idle_at(index)
    }

    fn countdown(&self) -> Option<usize> {
        T::COUNTDOWN
    }

    fn mode(&self) -> Option<Mode> {
        self.mode_shown()
    }

    fn lock(&self) -> Option<&'static str> {
        self.lock_shown()
    }

    fn state(&self) -> Option<&dyn fmt::Display> {
        self.state_shown()
    }

    fn give_view(&self, slot: &mut dyn Any) {
        Layout::give_view(self, slot);
    }
}

type Visitor<'a> = &'a mut dyn FnMut(&dyn Erased);
type Source<'a> = &'a mut dyn FnMut(Space, u16) -> u16;

/// One of a model's tables, for a program that names the words in a log or a dump.
#[derive(Clone, Copy)]
pub struct AnyTable {
    points: &'static [Point],
    read_offsets: &'static [u16],
    plan: &'static [Read],
    route: Route,
    is_essential: fn(&str) -> bool,
    fill_as_empty: fn(&mut [u16]),
    visit_words: fn(&[u16], Visitor<'_>),
    visit_source: fn(Source<'_>, Visitor<'_>),
}

impl AnyTable {
    /// The table `T`, which is read at its own addresses.
    #[must_use]
    pub const fn of<T: Table>() -> Self {
        Self {
            points: T::POINTS,
            read_offsets: &[0],
            plan: T::PLAN,
            route: Route::of::<T>(),
            is_essential: T::is_essential,
            fill_as_empty: fill_as_empty::<T>,
            visit_words: |words, visit| visit(&from_words::<T>(words)),
            visit_source: |source, visit| visit(&T::decode(source)),
        }
    }

    /// The same table, which is read at one of these offsets from its own addresses.
    #[must_use]
    pub const fn with_read_offsets(self, read_offsets: &'static [u16]) -> Self {
        Self {
            read_offsets,
            ..self
        }
    }

    /// Its points.
    #[must_use]
    pub const fn points(&self) -> &'static [Point] {
        self.points
    }

    /// What may be added to an address to read it. That is just 0, except for settings, which are
    /// written at their own addresses and read elsewhere.
    #[must_use]
    pub const fn read_offsets(&self) -> &'static [u16] {
        self.read_offsets
    }

    /// Decodes it as [`Table::decode`] does, and gives each point with its value to `each`.
    pub fn decode(
        &self,
        mut read: impl FnMut(Space, u16) -> u16,
        mut each: impl FnMut(&'static Point, Value),
    ) {
        (self.visit_source)(&mut read, &mut |table| {
            for (index, point) in self.points.iter().enumerate() {
                table
                    .value(index)
                    .into_iter()
                    .for_each(|value| each(point, value));
            }
        });
    }

    /// As [`Read::plan`].
    #[doc(hidden)]
    pub fn plan(&self, limit: u16) -> impl Iterator<Item = Read> + use<> {
        self.route.cut(self.plan, limit)
    }

    /// Whether a group is needed to judge the unit's state, mode and alarms.
    #[doc(hidden)]
    #[must_use]
    pub fn is_essential(&self, group: &str) -> bool {
        (self.is_essential)(group)
    }

    /// Makes an image of zeros into that of [`Table::EMPTY`].
    #[doc(hidden)]
    pub fn fill_as_empty(&self, image: &mut [u16]) {
        (self.fill_as_empty)(image);
    }

    /// Fills an image of zeros from a unit's memory.
    #[doc(hidden)]
    pub fn fill_from(&self, image: &mut [u16], read: impl FnMut(Space, u16) -> u16) {
        fill_from(self.plan, image, read);
    }

    /// Shows `visit` the table that `words` are the image of.
    #[doc(hidden)]
    pub fn visit(&self, words: &[u16], visit: Visitor<'_>) {
        (self.visit_words)(words, visit);
    }
}

impl fmt::Debug for AnyTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyTable")
            .field("points", &self.points.len())
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for AnyTable {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "a table of {=usize} points", self.points.len());
    }
}

/// Fills an image of zeros from a unit's memory. `read` gives a register, or 0 or 1 for a bit.
pub(super) fn fill_from(plan: &[Read], image: &mut [u16], mut read: impl FnMut(Space, u16) -> u16) {
    for planned in plan {
        for address in (0..planned.count).map(|index| planned.start + index) {
            let (index, bit) = locate(plan, planned.space, address);
            let value = read(planned.space, address);
            if let Some(word) = image.get_mut(index) {
                *word |= if planned.space.holds_bits() {
                    u16::from(value != 0) << bit
                } else {
                    value
                };
            }
        }
    }
}
