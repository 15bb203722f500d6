#![expect(
    missing_debug_implementations,
    reason = "only generated code uses this"
)]

mod alarms;
mod codec;
mod decimal;
mod describe;
mod flags;
mod float;
mod layout;
mod message;
mod names;
mod nested;
mod number;
mod plan;
mod reply;
mod writable;

pub use alarms::*;
pub use bitflags::Flags;
pub use codec::*;
pub use describe::*;
pub use flags::*;
#[cfg(feature = "serde")]
pub(crate) use float::to_decimal;
pub use layout::Layout;
pub use message::*;
pub use names::*;
pub use nested::*;
pub use number::Number;
pub(crate) use number::number_codec;
pub use plan::*;
pub use reply::registers;
pub use writable::*;

#[cfg(feature = "serde")]
pub use crate::file::form;
pub use crate::frame::Space;
pub use crate::table::untyped::*;
pub use crate::table::{
    Alarm, Block, Command, Field, Mode, Model, Point, Read, Severity, Table, Value,
};
pub use crate::value::Reading;

/// Where a table's encoder writes: the space, the address, the value and its mask.
pub type Sink<'a> = &'a mut dyn FnMut(Space, u16, u16, u16);

/// Compiles only if a nested table is of the same family as its parent.
pub const fn same_family<T: Table<Family = F>, F>() {}

#[inline]
pub fn word_at(image: &[u16], (index, _): (usize, u8)) -> u16 {
    match image.get(index) {
        Some(word) => *word,
        None => 0,
    }
}

#[inline]
pub fn bit_at(image: &[u16], place: (usize, u8), bit: u8) -> bool {
    word_at(image, place) >> (place.1 + bit) & 1 == 1
}

#[inline(always)] // The place and format are constants, and only inlined do they fold away.
pub fn decode_at<T: Codec>(image: &[u16], index: usize, format: Format) -> T {
    let words = match image.get(index..index + format.registers as usize) {
        Some(words) => words,
        None => &[],
    };
    T::decode(words, format)
}

#[inline(always)] // As `decode_at`.
pub fn decode_bits<T: Codec>(image: &[u16], place: (usize, u8), format: Format) -> T {
    T::decode(&[format.extract(word_at(image, place))], format)
}

pub fn decode_array<T: Codec>(fields: &mut [T], image: &[u16], index: usize, format: Format) {
    let words = image.get(index..).unwrap_or_default();
    for (field, words) in fields
        .iter_mut()
        .zip(words.chunks_exact(usize::from(format.registers).max(1)))
    {
        *field = T::decode(words, format);
    }
}

#[inline]
pub fn encode_bit(is_set: bool, space: Space, address: u16, mask: u16, sink: Sink<'_>) {
    sink(space, address, if is_set { mask } else { 0 }, mask);
}

#[inline]
pub fn encode_one<T: Codec>(field: &T, space: Space, address: u16, format: Format, sink: Sink<'_>) {
    encode_at(core::slice::from_ref(field), space, address, format, sink);
}

/// Encodes the fields one after another from `address`.
pub fn encode_at<T: Codec>(
    fields: &[T],
    space: Space,
    mut address: u16,
    format: Format,
    sink: Sink<'_>,
) {
    let mask = format.mask();
    for field in fields {
        let mut words = [0; Space::Register.max_count() as usize];
        let words = words
            .get_mut(..usize::from(format.registers))
            .unwrap_or_default();
        field.encode(words, format);
        for word in words {
            sink(space, address, *word << mask.trailing_zeros() & mask, mask);
            address = address.wrapping_add(1);
        }
    }
}
