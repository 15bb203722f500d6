//! Point descriptions, built at compile time.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use super::{Format, Shape, Span};
use crate::table::{Point, Severity};

pub const fn total_len<T>(mut parts: &[&[T]]) -> usize {
    let mut len = 0;
    while let [part, rest @ ..] = parts {
        len += part.len();
        parts = rest;
    }
    len
}

/// The parts end to end. `N` is their [`total_len`].
pub const fn concat<T: Copy, const N: usize>(mut parts: &[&[T]], filler: T) -> [T; N] {
    let (mut all, mut len) = ([filler; N], 0);
    while let [part, rest @ ..] = parts {
        let mut part = *part;
        while let [item, items @ ..] = part {
            all[len] = *item;
            len += 1;
            part = items;
        }
        parts = rest;
    }
    all
}

pub const NO_POINT: Point = point(["", "", ""], Span::NONE, None, None);

/// A flag, or the start of any other point. `names` is its name, label and group.
pub const fn point(
    names: [&'static str; 3],
    span: Span,
    severity: Option<Severity>,
    common: Option<Severity>,
) -> Point {
    let is_bit = !span.space.holds_bits() && span.mask.is_power_of_two();
    Point {
        name: names[0],
        label: names[1],
        group: names[2],
        space: span.space,
        address: span.start,
        count: span.count,
        bit: if is_bit {
            Some(span.mask.trailing_zeros() as u8)
        } else {
            None
        },
        scale: None,
        signed: false,
        unit: None,
        severity,
        common,
        states: &[],
        is_total: false,
        bits: None,
    }
}

/// `point` as a value of whole registers, which has no state above `last_state`.
pub const fn with_format(point: Point, shape: Shape, format: Format, last_state: u16) -> Point {
    let mut states = shape.states;
    while let [known @ .., (number, _)] = states {
        if *number <= last_state {
            break;
        }
        states = known;
    }
    Point {
        scale: format.scale,
        signed: format.signed || format.shown_signed,
        unit: shape.unit,
        states,
        bit: None,
        bits: format.bits,
        ..point
    }
}

pub const fn with_unit(mut point: Point, unit: &'static str) -> Point {
    point.unit = Some(unit);
    point
}

pub const fn as_total(mut point: Point) -> Point {
    point.is_total = true;
    point
}

/// See `Layout::COUNTDOWN`. Each nested table gives whether it shows a state, its own countdown,
/// and the index of its first point.
pub const fn first_countdown(mut nested: &[(bool, Option<usize>, usize)]) -> Option<usize> {
    while let [table, rest @ ..] = nested {
        match *table {
            (true, Some(countdown), first) => return Some(first + countdown),
            (true, None, _) => return None,
            (false, ..) => nested = rest,
        }
    }
    None
}

pub const fn same_text(ours: &str, theirs: &str) -> bool {
    let (mut ours, mut theirs) = (ours.as_bytes(), theirs.as_bytes());
    if ours.len() != theirs.len() {
        return false;
    }
    // Names tend to begin alike, so they are compared from the end.
    while let ([our_rest @ .., a], [their_rest @ .., b]) = (ours, theirs) {
        if *a != *b {
            return false;
        }
        (ours, theirs) = (our_rest, their_rest);
    }
    true
}
