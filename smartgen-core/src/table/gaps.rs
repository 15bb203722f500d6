//! The addresses that a unit lacks, and what a table still says without them.
//!
//! A typed table cannot say "absent". So it is decoded with several fillings in the gaps, and only
//! what they all agree on is taken as known.

use core::fmt::{self, Write};
use core::ops::RangeInclusive;

use super::cursor::Route;
use super::erased::from_words;
use super::model::Conflict;
use super::{Alarm, Block, Mode, Model, Table, alarms_of};
use crate::__private::{Layout, Step, Summary, image_len};
use crate::frame::Space;

/// For each of a model's first blocks, how many addresses a unit lacks at its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Gaps(pub [u16; Self::BLOCKS]);

impl Gaps {
    pub const BLOCKS: usize = 8;
    pub const NONE: Self = Self([0; Self::BLOCKS]);

    /// The fillings that tell a flag, a number or a state from one that was read.
    pub const FILLINGS: [u16; 3] = [0, 1, u16::MAX];

    /// Those, and each single bit, for a rule that looks at several values.
    pub fn all_fillings() -> impl Iterator<Item = u16> {
        Self::FILLINGS
            .into_iter()
            .chain((1..16).map(|bit| 1 << bit))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&lacking| lacking == 0)
    }

    /// The addresses, in the order of `blocks`.
    pub fn each(self, blocks: &[Block]) -> impl Iterator<Item = (Space, RangeInclusive<u16>)> {
        blocks.iter().zip(self.0).filter_map(|(block, lacking)| {
            let first = block.last.checked_sub(lacking.checked_sub(1)?)?;
            Some((block.space, first..=block.last))
        })
    }

    /// How many of the `count` addresses from `start` come before any gap.
    pub fn present(&self, blocks: &[Block], space: Space, start: u16, count: u16) -> u16 {
        self.each(blocks)
            .filter(|(own, gap)| *own == space && *gap.end() >= start)
            .map(|(_, gap)| gap.start().saturating_sub(start))
            .fold(count, u16::min)
    }

    /// Gives each absent bit of an image the value that it has in `filling`.
    fn fill(&self, blocks: &[Block], steps: &[Step], image: &mut [u16], filling: u16) {
        for Step { request, index } in steps {
            let (space, count) = (request.space(), request.count());
            for offset in self.present(blocks, space, request.address(), count)..count {
                let (word, mask) = match space.holds_bits() {
                    true => (offset / 16, 1 << (offset % 16)),
                    false => (offset, u16::MAX),
                };
                if let Some(word) = image.get_mut(index + usize::from(word)) {
                    *word = *word & !mask | filling & mask;
                }
            }
        }
    }
}

/// What a table says of its unit, in a form that can be `dyn` and links no point's description.
trait Signals {
    fn alarm_count(&self) -> usize;
    fn alarm_at(&self, index: usize) -> Option<Alarm>;
    fn has(&self, summary: Summary) -> bool;
    fn conflict(&self) -> Option<Alarm>;
    fn locks(&self) -> &'static [&'static str];
    fn is_lock_on(&self, index: usize) -> bool;
    fn headline(&self) -> (Option<Mode>, Option<&dyn fmt::Display>);
}

impl<T: Table> Signals for T {
    fn alarm_count(&self) -> usize {
        T::ALARMS.len()
    }

    fn alarm_at(&self, index: usize) -> Option<Alarm> {
        Layout::alarm_at(self, index)
    }

    fn has(&self, summary: Summary) -> bool {
        Layout::has(self, summary)
    }

    fn conflict(&self) -> Option<Alarm> {
        Conflict::of(self)
    }

    fn locks(&self) -> &'static [&'static str] {
        T::LOCKS
    }

    fn is_lock_on(&self, index: usize) -> bool {
        Layout::is_lock_on(self, index)
    }

    fn headline(&self) -> (Option<Mode>, Option<&dyn fmt::Display>) {
        (self.mode_shown(), self.state_shown())
    }
}

type Listener<'a> = &'a mut dyn FnMut(&dyn Signals);

/// Shows `listener` the table that `words` are the image of, with `filling` in its gaps.
fn show<T: Table>(words: &[u16], gaps: &Gaps, filling: u16, listener: Listener<'_>) {
    let (mut image, mut table) = (T::BLANK, T::EMPTY);
    core::iter::zip(image.as_mut(), words).for_each(|(to, from)| *to = *from);
    gaps.fill(T::Family::BLOCKS, T::STEPS, image.as_mut(), filling);
    table.fill_within::<T>(&image);
    listener(&table);
}

/// What is needed to read a table and to act on it. It links no `Point`, so firmware can hold it.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "it is internal")]
#[doc(hidden)]
pub struct Gauge {
    pub route: Route,
    pub blocks: &'static [Block],
    /// The words in its image.
    pub len: usize,
    pub is_plausible: fn(&[u16]) -> bool,
    show: fn(&[u16], &Gaps, u16, Listener<'_>),
}

impl Gauge {
    pub const fn of<T: Table>() -> Self {
        Self {
            route: Route::of::<T>(),
            blocks: T::Family::BLOCKS,
            len: image_len(T::PLAN),
            is_plausible: |words| from_words::<T>(words).is_plausible(),
            show: show::<T>,
        }
    }

    /// Gives `each` the alarms that are on whatever the gaps hold, the gravest first.
    pub fn alarms(&self, words: &[u16], gaps: &Gaps, each: &mut dyn FnMut(Alarm)) {
        (self.show)(words, gaps, 0, &mut |table| {
            let alarm_at = |index| {
                let is_on = |other: &dyn Signals| other.alarm_at(index).is_some();
                (table.alarm_at(index)).filter(|_| self.still_holds(words, gaps, &is_on))
            };
            let has = |summary| {
                table.has(summary) && self.still_holds(words, gaps, &|other| other.has(summary))
            };
            alarms_of(table.alarm_count(), alarm_at, has)
                .chain(table.conflict())
                .for_each(&mut *each);
        });
    }

    /// Whether the table shows its family's [`Conflict`].
    pub fn is_in_conflict(&self, words: &[u16]) -> bool {
        let mut is_shown = false;
        (self.show)(words, &Gaps::NONE, 0, &mut |table| {
            is_shown = table.conflict().is_some()
        });
        is_shown
    }

    /// The label of the first lock that is on whatever the gaps hold.
    pub fn lock(&self, words: &[u16], gaps: &Gaps) -> Option<&'static str> {
        let mut found = None;
        (self.show)(words, gaps, 0, &mut |table| {
            let mut locks = table.locks().iter().enumerate();
            let on = locks.find(|&(index, _)| {
                table.is_lock_on(index)
                    && self.still_holds(words, gaps, &|other| other.is_lock_on(index))
            });
            found = on.map(|(_, label)| *label);
        });
        found
    }

    /// Whether the mode and the state owe nothing to these addresses.
    pub fn can_spare(&self, gaps: &Gaps) -> bool {
        let (mut first, mut is_same) = (None, true);
        for filling in Gaps::all_fillings() {
            (self.show)(&[], gaps, filling, &mut |table| {
                let ((mode, state), mut digest) = (table.headline(), Digest(0));
                is_same &= state.is_none_or(|state| write!(digest, "{state}").is_ok());
                is_same &= *first.get_or_insert((mode, digest.0)) == (mode, digest.0);
            });
        }
        is_same
    }

    /// Gives each absent bit of an image the value that it has in `filling`.
    pub fn fill(&self, gaps: &Gaps, image: &mut [u16], filling: u16) {
        gaps.fill(self.blocks, self.route.steps, image, filling);
    }

    /// Whether a test that holds with zeros in the gaps holds with the other fillings too.
    fn still_holds(&self, words: &[u16], gaps: &Gaps, test: &dyn Fn(&dyn Signals) -> bool) -> bool {
        let ([_, others @ ..], mut holds) = (Gaps::FILLINGS, true);
        for filling in others.into_iter().filter(|_| !gaps.is_empty()) {
            (self.show)(words, gaps, filling, &mut |table| holds &= test(table));
        }
        holds
    }
}

/// A state can only be displayed, so two are compared by a hash of their words.
struct Digest(u32);

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        self.0 = text.bytes().fold(self.0, mix);
        Ok(())
    }
}
