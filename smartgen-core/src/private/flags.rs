//! What a flag word adds to its table's lists, built at compile time.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use super::{NO_ALARM, NO_POINT, Span, alarm, concat, point};
use crate::table::{Alarm, Point, Severity};

/// The name or the label of one flag of a bitflags type, in `N` bytes.
#[derive(Clone, Copy)]
pub struct Text<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Text<N> {
    pub const EMPTY: Self = Self {
        bytes: [0; N],
        len: 0,
    };

    /// `s1_` and `OVER_VOLTAGE` give the name `s1_over_voltage`, or the label `S1 over voltage`.
    pub const fn of_flag(prefix: &str, flag: &str, as_label: bool) -> Self {
        let len = prefix.len() + flag.len();
        let mut bytes: [u8; N] = concat(&[prefix.as_bytes(), flag.as_bytes()], 0);
        let mut index = 0;
        while index < len {
            // A letter before a digit is a designation, such as S1.
            let capital = index == 0
                || (index + 1 < len
                    && bytes[index - 1] == b' '
                    && bytes[index + 1].is_ascii_digit());
            bytes[index] = match bytes[index] {
                b'_' if as_label => b' ',
                byte if as_label && capital => byte.to_ascii_uppercase(),
                byte => byte.to_ascii_lowercase(),
            };
            index += 1;
        }
        Self { bytes, len }
    }

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}

/// The length of the longest name among `flags`.
pub const fn longest_name<T>(mut flags: &[bitflags::Flag<T>]) -> usize {
    let mut longest = 0;
    while let [flag, rest @ ..] = flags {
        if flag.name().len() > longest {
            longest = flag.name().len();
        }
        flags = rest;
    }
    longest
}

/// The flags of one word. `N` is the room for a name, and `LEN` the number of flags.
pub struct FlagWord<const N: usize, const LEN: usize> {
    /// The name and the label of each.
    texts: [[Text<N>; 2]; LEN],
    masks: [u16; LEN],
}

impl<const N: usize, const LEN: usize> FlagWord<N, LEN> {
    pub const fn new<T>(prefix: &str, flags: &[bitflags::Flag<T>], masks: [u16; LEN]) -> Self {
        let (mut texts, mut index) = ([[Text::EMPTY; 2]; LEN], 0);
        while index < LEN {
            let name = flags[index].name();
            texts[index] = [
                Text::of_flag(prefix, name, false),
                Text::of_flag(prefix, name, true),
            ];
            index += 1;
        }
        Self { texts, masks }
    }

    /// `word` is the span of the whole register.
    pub const fn points(
        &'static self,
        group: &'static str,
        word: Span,
        severity: Option<Severity>,
    ) -> [Point; LEN] {
        let (mut points, mut index) = ([NO_POINT; LEN], 0);
        while index < LEN {
            let ([name, label], mask) = (&self.texts[index], self.masks[index]);
            let names = [name.as_str(), label.as_str(), group];
            points[index] = point(names, Span { mask, ..word }, severity, None);
            index += 1;
        }
        points
    }

    pub const fn alarms(&'static self, severity: Severity) -> [Alarm; LEN] {
        let (mut alarms, mut index) = ([NO_ALARM; LEN], 0);
        while index < LEN {
            let [name, label] = &self.texts[index];
            alarms[index] = alarm(name.as_str(), label.as_str(), severity);
            index += 1;
        }
        alarms
    }

    /// The bits that are no flag's.
    pub const fn unnamed(&self) -> u16 {
        let (mut unnamed, mut index) = (u16::MAX, 0);
        while index < LEN {
            unnamed &= !self.masks[index];
            index += 1;
        }
        unnamed
    }

    /// How many flags are among the bits of `chosen`.
    pub const fn count(&self, chosen: u16) -> usize {
        let (mut count, mut index) = (0, 0);
        while index < LEN {
            count += (self.masks[index] & chosen != 0) as usize;
            index += 1;
        }
        count
    }

    /// The masks of the chosen flags. `COUNT` is their [`count`](Self::count).
    pub const fn masks<const COUNT: usize>(&self, chosen: u16) -> [u16; COUNT] {
        let (mut masks, mut nth) = ([0; COUNT], 0);
        while nth < COUNT {
            masks[nth] = self.masks[self.index_of(chosen, nth)];
            nth += 1;
        }
        masks
    }

    /// The names of the chosen flags, or their labels.
    pub const fn texts<const COUNT: usize>(
        &'static self,
        chosen: u16,
        as_label: bool,
    ) -> [&'static str; COUNT] {
        let (mut texts, mut nth) = ([""; COUNT], 0);
        while nth < COUNT {
            texts[nth] = self.texts[self.index_of(chosen, nth)][as_label as usize].as_str();
            nth += 1;
        }
        texts
    }

    const fn index_of(&self, chosen: u16, mut nth: usize) -> usize {
        let mut index = 0;
        while self.masks[index] & chosen == 0 || nth > 0 {
            nth -= (self.masks[index] & chosen != 0) as usize;
            index += 1;
        }
        index
    }
}

/// Whether `word` has the flag at `index` of `masks` on.
#[inline]
pub fn is_flag_on(word: u16, masks: &[u16], index: usize) -> bool {
    masks.get(index).is_some_and(|mask| word & mask != 0)
}
