//! Finding two points of one name, at compile time.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use super::same_text;
use crate::table::Point;

/// For each of the `N` points, whether an earlier one has its name.
///
/// The compiler interprets this, so it chains the points by a hash and does not try every pair.
pub const fn repeated_names<const N: usize>(points: &[Point]) -> [bool; N] {
    let (mut latest, mut before) = ([None; N], [None; N]);
    let (mut is_repeated, mut index) = ([false; N], 0);
    while index < N {
        let name = points[index].name;
        let chain = hash(name.as_bytes()) as usize % N;
        let mut other = latest[chain];
        (before[index], latest[chain]) = (other, Some(index));
        while let Some(earlier) = other {
            is_repeated[index] |= same_text(points[earlier].name, name);
            other = before[earlier];
        }
        index += 1;
    }
    is_repeated
}

const fn hash(mut text: &[u8]) -> u32 {
    let mut hash = 0;
    while let [byte, rest @ ..] = text {
        hash = (hash * 31 + *byte as u32) % 1_000_003;
        text = rest;
    }
    hash
}

/// The first point from `first` up to `end` whose name is repeated.
pub const fn first_repeated(is_repeated: &[bool], mut first: usize, end: usize) -> Option<usize> {
    while first < end {
        if is_repeated[first] {
            return Some(first);
        }
        first += 1;
    }
    None
}

/// A call of `check` is a warning if `IS_REPEATED`. A macro has no other way to give one.
pub struct Names<const IS_REPEATED: bool>;

impl Names<false> {
    pub const fn check() {}
}

impl Names<true> {
    #[deprecated = "an earlier point has the same name as one of this field's: give it a `prefix` or a `name`"]
    pub const fn check() {}
}
