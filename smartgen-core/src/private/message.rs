//! The text of a compile error that only constant evaluation can know.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use crate::frame::Space;
use crate::table::Block;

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

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }

    const fn push_number(&mut self, number: u16) {
        if number >= 10 {
            self.push_number(number / 10);
        }
        self.push(&[b'0' + (number % 10) as u8]);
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
