//! A table that is nested at an offset or with a prefix. Its lists are made again at compile time.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use core::marker::PhantomData;

use super::{Span, concat};
use crate::table::{Alarm, Point, Table};

/// Where a table is within the outermost one, `Root`.
pub trait Place {
    type Root: Table;
    /// What is added to each of its addresses.
    const OFFSET: u16;
}

impl<T: Table> Place for T {
    type Root = T;
    const OFFSET: u16 = 0;
}

pub struct Moved<Outer, const BY: u16>(PhantomData<Outer>);

impl<Outer: Place, const BY: u16> Place for Moved<Outer, BY> {
    type Root = Outer::Root;
    const OFFSET: u16 = Outer::OFFSET.wrapping_add(BY);
}

/// See [`locate`](super::locate).
pub const fn locate_at<At: Place>(space: super::Space, address: u16) -> (usize, u8) {
    super::locate(At::Root::PLAN, space, address.wrapping_add(At::OFFSET))
}

/// `N` is the number of spans, here as of points and alarms below.
pub const fn moved_spans<const N: usize>(spans: &[Span], by: u16) -> [Span; N] {
    let (mut moved, mut index) = (concat(&[spans], Span::NONE), 0);
    while index < N {
        moved[index] = spans[index].moved(by as u32);
        index += 1;
    }
    moved
}

/// The names, the labels and the groups.
pub const fn point_texts<const N: usize>(points: &[Point]) -> [[&'static str; N]; 3] {
    let (mut texts, mut index) = ([[""; N]; 3], 0);
    while index < N {
        texts[0][index] = points[index].name;
        texts[1][index] = points[index].label;
        texts[2][index] = points[index].group;
        index += 1;
    }
    texts
}

pub const fn moved_points<const N: usize>(
    points: &[Point],
    by: u16,
    [names, labels, groups]: [[&'static str; N]; 3],
) -> [Point; N] {
    let (mut moved, mut index) = ([super::NO_POINT; N], 0);
    while index < N {
        moved[index] = Point {
            name: names[index],
            label: labels[index],
            group: groups[index],
            address: points[index].address.wrapping_add(by),
            ..points[index]
        };
        index += 1;
    }
    moved
}

/// The names and the labels.
pub const fn alarm_texts<const N: usize>(alarms: &[Alarm]) -> [[&'static str; N]; 2] {
    let (mut texts, mut index) = ([[""; N]; 2], 0);
    while index < N {
        texts[0][index] = alarms[index].name;
        texts[1][index] = alarms[index].label;
        index += 1;
    }
    texts
}

pub const fn renamed_alarms<const N: usize>(
    alarms: &[Alarm],
    [names, labels]: [[&'static str; N]; 2],
) -> [Alarm; N] {
    let (mut renamed, mut index) = ([super::NO_ALARM; N], 0);
    while index < N {
        renamed[index] = super::alarm(names[index], labels[index], alarms[index].severity);
        index += 1;
    }
    renamed
}

/// The bytes that the texts take, each with the prefix.
pub const fn prefixed_len(prefix: &str, mut texts: &[&str]) -> usize {
    let mut len = 0;
    while let [text, rest @ ..] = texts {
        len += prefix.len() + text.len();
        texts = rest;
    }
    len
}

/// Texts end to end, each after a prefix. `BYTES` is their [`prefixed_len`].
pub struct Prefixed<const BYTES: usize, const N: usize> {
    bytes: [u8; BYTES],
    lens: [usize; N],
}

impl<const BYTES: usize, const N: usize> Prefixed<BYTES, N> {
    /// The prefix of a label ends in a space. `Voltage` then loses its capital, and `ECU` does not.
    pub const fn new(prefix: &str, texts: &[&str]) -> Self {
        let (mut bytes, mut lens) = ([0; BYTES], [0; N]);
        let (mut len, mut index) = (0, 0);
        while index < N {
            let (start, text) = (len, texts[index].as_bytes());
            len = copy(&mut bytes, len, prefix.as_bytes());
            len = copy(&mut bytes, len, text);
            if let ([.., b' '], [first, b'a'..=b'z', ..]) = (prefix.as_bytes(), text) {
                bytes[start + prefix.len()] = first.to_ascii_lowercase();
            }
            lens[index] = len - start;
            index += 1;
        }
        Self { bytes, lens }
    }

    pub const fn texts(&'static self) -> [&'static str; N] {
        let (mut texts, mut rest, mut index) = ([""; N], self.bytes.as_slice(), 0);
        while index < N {
            let (text, later) = rest.split_at(self.lens[index]);
            if let Ok(text) = core::str::from_utf8(text) {
                texts[index] = text;
            }
            (rest, index) = (later, index + 1);
        }
        texts
    }
}

/// Puts `text` at `at`, and gives where it ends.
const fn copy(bytes: &mut [u8], mut at: usize, mut text: &[u8]) -> usize {
    while let [byte, rest @ ..] = text {
        bytes[at] = *byte;
        (text, at) = (rest, at + 1);
    }
    at
}
