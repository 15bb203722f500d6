//! The text of a compile error that only constant evaluation can know.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use super::Span;
use crate::frame::Space;
use crate::table::Block;
use crate::value::Decimal;

const ROOM: usize = 1024;

/// What does not fit is left out.
pub struct Message {
    bytes: [u8; ROOM],
    len: usize,
}

impl Message {
    pub const fn of(mut parts: &[&str]) -> Self {
        let mut message = Self {
            bytes: [0; ROOM],
            len: 0,
        };
        while let [part, rest @ ..] = parts {
            message.push(part.as_bytes());
            parts = rest;
        }
        message
    }

    /// Adds a list such as `coils 0..=7, registers 0..=10 (at most 10 in a read)`.
    pub const fn and_blocks(mut self, blocks: &[Block]) -> Self {
        let mut index = 0;
        while index < blocks.len() {
            let block = &blocks[index];
            if index > 0 {
                self.push(b", ");
            }
            self.push(match block.space {
                Space::Coil => b"coils ",
                Space::DiscreteInput => b"discrete inputs ",
                Space::Register => b"registers ",
                Space::InputRegister => b"input registers ",
            });
            self.push_number(block.first);
            self.push(b"..=");
            self.push_number(block.last);
            if block.limit < block.space.max_count()
                && block.limit <= block.last.saturating_sub(block.first)
            {
                self.push(b" (at most ");
                self.push_number(block.limit);
                self.push(b" in a read)");
            }
            index += 1;
        }
        if blocks.is_empty() {
            self.push(b"it has none");
        }
        self
    }

    pub const fn and(mut self, text: &str) -> Self {
        self.push(text.as_bytes());
        self
    }

    /// Adds a place such as `address 3, bit 2`: the first that `span` takes.
    pub const fn and_place(mut self, span: Span) -> Self {
        self.push(b"address ");
        self.push_number(span.start);
        if !span.space.holds_bits() && span.mask != u16::MAX {
            self.push(b", bit ");
            self.push_number(span.mask.trailing_zeros() as u16);
        }
        self
    }

    /// Adds the value of so many steps of `scale`.
    pub const fn and_steps(mut self, steps: i64, scale: Decimal) -> Self {
        let digits = steps.saturating_mul(scale.digits());
        if digits < 0 {
            self.push(b"-");
        }
        self.push_digits(digits.unsigned_abs(), scale.decimals());
        self
    }

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }

    const fn push_number(&mut self, number: u16) {
        self.push_digits(number as u64, 0);
    }

    const fn push_digits(&mut self, digits: u64, decimals: u8) {
        let (mut place, mut top) = (decimals as u32, digits / 10_u64.pow(decimals as u32));
        while top >= 10 {
            (place, top) = (place + 1, top / 10);
        }
        loop {
            self.push(&[b'0' + (digits / 10_u64.pow(place) % 10) as u8]);
            if place == 0 {
                return;
            }
            if place == decimals as u32 {
                self.push(b".");
            }
            place -= 1;
        }
    }

    const fn push(&mut self, mut text: &[u8]) {
        if self.len + text.len() > ROOM {
            return;
        }
        while let [byte, rest @ ..] = text {
            self.bytes[self.len] = *byte;
            self.len += 1;
            text = rest;
        }
    }
}
