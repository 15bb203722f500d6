//! Read plans, made at compile time.

#![expect(
    clippy::indexing_slicing,
    reason = "a bad index here is a compile error"
)]

use crate::frame::{Request, Space};
use crate::table::{Block, Read};

/// The addresses of one value, which a read never cuts in two.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub space: Space,
    pub start: u16,
    pub count: u16,
    /// The bits that it takes of each register.
    pub mask: u16,
}

impl Span {
    pub const NONE: Self = Self::new(Space::Coil, 0, 0, 0);

    pub const fn new(space: Space, start: u16, count: u16, mask: u16) -> Self {
        Self {
            space,
            start,
            count,
            mask,
        }
    }

    /// Element `index` of an array that begins with this span.
    pub const fn element(self, index: u16) -> Self {
        self.moved(index as u32 * self.count as u32)
    }

    /// Past 65535 it is in no block.
    pub(super) const fn moved(self, by: u32) -> Self {
        let start = self.start as u32 + by;
        if start > u16::MAX as u32 {
            Self {
                start: u16::MAX,
                count: u16::MAX,
                ..self
            }
        } else {
            Self {
                start: start as u16,
                ..self
            }
        }
    }

    const fn end(&self) -> u32 {
        self.start as u32 + self.count as u32
    }

    const fn fits(&self, block: &Block) -> bool {
        block.contains(self.space, self.start, self.count)
            && self.count >= 1
            && self.count <= block.limit
    }

    /// The index of the first block that can read it whole.
    const fn block(&self, blocks: &[Block]) -> Option<usize> {
        let mut index = 0;
        while index < blocks.len() {
            if self.fits(&blocks[index]) {
                return Some(index);
            }
            index += 1;
        }
        None
    }
}

pub const fn all_readable(spans: &[Span], blocks: &[Block]) -> bool {
    let mut index = 0;
    while index < spans.len() && spans[index].block(blocks).is_some() {
        index += 1;
    }
    index == spans.len()
}

pub const fn same_blocks(mut ours: &[Block], mut theirs: &[Block]) -> bool {
    while let ([a, our_rest @ ..], [b, their_rest @ ..]) = (ours, theirs) {
        let same_range = a.space as u8 == b.space as u8 && a.first == b.first && a.last == b.last;
        if !same_range || a.limit != b.limit || a.byte_wide != b.byte_wide {
            return false;
        }
        (ours, theirs) = (our_rest, their_rest);
    }
    ours.is_empty() && theirs.is_empty()
}

/// The first of the fields before `field` that shares a bit with it.
pub const fn overlapped(fields: &[&[Span]], field: usize) -> Option<(usize, Span)> {
    let mut earlier = 0;
    while earlier < field {
        let mut own = fields[field];
        while let [a, own_rest @ ..] = own {
            let mut others = fields[earlier];
            while let [b, rest @ ..] = others {
                let shared = a.space as u8 == b.space as u8 && a.mask & b.mask != 0;
                if shared && (a.start as u32) < b.end() && (b.start as u32) < a.end() {
                    let start = if a.start > b.start { a.start } else { b.start };
                    return Some((earlier, Span::new(a.space, start, 1, a.mask & b.mask)));
                }
                others = rest;
            }
            own = own_rest;
        }
        earlier += 1;
    }
    None
}

pub const NO_READ: Read = Read {
    space: Space::Coil,
    start: 0,
    count: 1,
    byte_wide: false,
};

/// Up to `N` reads.
pub struct Plan<const N: usize> {
    reads: [Read; N],
    len: usize,
}

impl<const N: usize> Plan<N> {
    /// The fewest requests that cover at most `N` spans, and among those the fewest bytes.
    ///
    /// A span that no block holds is left out, so that its own check is the only error.
    pub const fn new(spans: &[Span], blocks: &[Block]) -> Self {
        let mut plan = Self {
            reads: [NO_READ; N],
            len: 0,
        };
        let (mut block_of, mut index) = ([None; N], 0);
        while index < spans.len() {
            block_of[index] = spans[index].block(blocks);
            index += 1;
        }
        let mut block = 0;
        while block < blocks.len() {
            let (mut sorted, mut len) = ([Span::NONE; N], 0);
            let (mut rest, mut index) = (spans, 0);
            while let [span, later @ ..] = rest {
                if matches!(block_of[index], Some(found) if found == block) {
                    let mut place = len;
                    while place > 0 && sorted[place - 1].start > span.start {
                        sorted[place] = sorted[place - 1];
                        place -= 1;
                    }
                    sorted[place] = *span;
                    len += 1;
                }
                (rest, index) = (later, index + 1);
            }
            if len > 0 {
                plan.cover(sorted.split_at(len).0, &blocks[block]);
            }
            block += 1;
        }
        plan
    }

    /// The compiler interprets this for every table, so it tries only the cuts that add no request.
    const fn cover(&mut self, sorted: &[Span], block: &Block) {
        let len = sorted.len();
        if Self::count(sorted, 0, len) <= block.limit as u32 {
            return self.push(sorted, 0, len, block);
        }

        // From each span on: the first span that one read cannot reach, and the fewest reads.
        let (mut reach, mut reads) = ([0; N], [0; N]);
        let (mut first, mut next) = (len, len);
        while first > 0 {
            first -= 1;
            while Self::count(sorted, first, next) > block.limit as u32 {
                next -= 1;
            }
            reach[first] = next;
            reads[first] = if next < len { reads[next] + 1 } else { 1 };
        }

        // By the number of reads that come after it, the latest span at which a read can begin.
        let mut latest = [0; N];
        while first < len {
            latest[reads[first] - 1] = first;
            first = reach[first];
        }

        // From each span at which a read can begin: the fewest bytes, and where the next read begins.
        let mut best = [(usize::MAX, 0); N];
        while first > 0 {
            first -= 1;
            let later_reads = reads[first] - 1;
            if first > latest[later_reads] {
                continue;
            }
            let mut next = reach[first];
            while next == len || reads[next] == later_reads {
                let rest = if next < len { best[next].0 } else { 0 };
                let bytes = block
                    .space
                    .data_len(Self::count(sorted, first, next) as u16)
                    + rest;
                if bytes < best[first].0 {
                    best[first] = (bytes, next);
                }
                next -= 1;
            }
        }
        while first < len {
            self.push(sorted, first, best[first].1, block);
            first = best[first].1;
        }
    }

    /// The addresses in a read of the spans from `first` up to `next`.
    const fn count(sorted: &[Span], first: usize, next: usize) -> u32 {
        sorted[next - 1].end() - sorted[first].start as u32
    }

    const fn push(&mut self, sorted: &[Span], first: usize, next: usize, block: &Block) {
        self.reads[self.len] = Read {
            space: block.space,
            start: sorted[first].start,
            count: Self::count(sorted, first, next) as u16,
            byte_wide: block.byte_wide,
        };
        self.len += 1;
    }

    /// The same plan with room for just `M` reads, so that less is linked.
    pub const fn shrunk<const M: usize>(self) -> Plan<M> {
        Plan {
            reads: super::concat(&[self.reads()], NO_READ),
            len: self.len,
        }
    }

    pub const fn reads(&self) -> &[Read] {
        self.reads.split_at(self.len).0
    }
}

/// A read of a plan, made ready at compile time.
#[derive(Clone, Copy)]
pub struct Step {
    pub(crate) request: Request,
    /// Where in the image its reply goes.
    pub(crate) index: usize,
}

/// `N` is the length of the plan.
pub const fn steps<const N: usize>(plan: &[Read]) -> [Step; N] {
    let (mut steps, mut index) = ([step(&NO_READ, 0); N], 0);
    while index < N {
        steps[index] = step(&plan[index], image_len(plan.split_at(index).0));
        index += 1;
    }
    steps
}

const fn step(read: &Read, index: usize) -> Step {
    match read.request(1) {
        Ok(request) => Step { request, index },
        #[expect(clippy::panic, reason = "a compile error")]
        Err(_) => panic!("a block's limit is above what Modbus allows"),
    }
}

/// See `Layout::CONTINUED`. `N` bytes hold a bit for each word of the image.
pub const fn continued<const N: usize>(mut spans: &[Span], plan: &[Read]) -> [u8; N] {
    let mut bits = [0; N];
    while let [span, rest @ ..] = spans {
        let mut offset = 1;
        while offset < span.count as usize {
            let word = locate(plan, span.space, span.start).0 + offset;
            if word / 8 < N {
                bits[word / 8] |= 1 << (word % 8);
            }
            offset += 1;
        }
        spans = rest;
    }
    bits
}

pub const fn image_len(mut plan: &[Read]) -> usize {
    let mut len = 0;
    while let [read, rest @ ..] = plan {
        len += read.words();
        plan = rest;
    }
    len
}

/// The word of the image that holds an address, and in a space of bits the bit.
pub const fn locate(mut plan: &[Read], space: Space, address: u16) -> (usize, u8) {
    let mut index = 0;
    while let [read, rest @ ..] = plan {
        let offset = address.wrapping_sub(read.start);
        if read.space as u8 == space as u8 && offset < read.count {
            return if space.holds_bits() {
                (index + offset as usize / 16, (offset % 16) as u8)
            } else {
                (index + offset as usize, 0)
            };
        }
        index += read.words();
        plan = rest;
    }
    (index, 0)
}
