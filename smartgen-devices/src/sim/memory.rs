//! A unit's coils, inputs and registers, with the rules for reading them.

use core::marker::PhantomData;
use core::{array, fmt, mem};
use std::vec;
use std::vec::Vec;

use crate::frame::{Exception, Frame, Function, Request, Space};
use crate::table::{Block, Point};
use crate::{Command, Model, Table};

/// Who is changing the memory, which decides what happens to the values that the user has set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    /// Holds what it changes.
    User,
    /// Takes back what it changes.
    Controller,
    /// Leaves what is held alone.
    Measurement,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    value: u16,
    /// The bits that the user has set.
    held: u16,
}

/// One word, or some bits of one, as a table encodes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Word {
    pub space: Space,
    pub address: u16,
    pub value: u16,
}

impl Word {
    fn is_in(&self, point: &Point) -> bool {
        self.space == point.space && self.address.wrapping_sub(point.address) < point.count
    }
}

/// A simulated unit's coils, inputs and registers, as its [`Behaviour`](super::Behaviour) sees them.
pub struct Memory<M> {
    /// The cells of each space, by `Space as usize`.
    spaces: [Vec<Cell>; 4],
    blocks: &'static [Block],
    unit: u8,
    on_values: Vec<u16>,
    author: Author,
    changed: bool,
    model: PhantomData<fn() -> M>,
}

impl<M: Model> Memory<M> {
    pub(super) fn new(unit: u8, table: &M::Snapshot) -> Self {
        let mut memory = Self::blank(unit, M::BLOCKS, M::ON);
        table.encode(|space, address, value, mask| {
            memory.store(
                Word {
                    space,
                    address,
                    value,
                },
                mask,
            );
        });
        memory
    }

    /// Zeros in these blocks, which need not be `M`'s.
    pub(super) fn blank(unit: u8, blocks: &'static [Block], on: u16) -> Self {
        let cells = |space| {
            let blocks = blocks.iter().filter(|block| block.space as usize == space);
            let last = blocks.map(|block| block.last).max();
            vec![Cell::default(); last.map_or(0, |last| usize::from(last) + 1)]
        };
        Self {
            spaces: array::from_fn(cells),
            blocks,
            unit,
            on_values: vec![on],
            author: Author::Controller,
            changed: false,
            model: PhantomData,
        }
    }

    pub(super) const fn blocks(&self) -> &'static [Block] {
        self.blocks
    }

    /// Decodes any of the model's tables.
    #[must_use]
    pub fn get<T: Table<Family = M::Family>>(&self) -> T {
        T::decode(|space, address| self.load(space, address))
    }

    /// Changes values in any of the model's tables. Each is rounded and clamped to its registers.
    pub fn update<T: Table<Family = M::Family>, R>(
        &mut self,
        change: impl FnOnce(&mut T) -> R,
    ) -> R {
        let mut table = self.get();
        let before = words(&table);
        let result = change(&mut table);
        let after = words(&table);
        // Only what has changed is stored: a raw value need not survive decoding and encoding.
        for (old, new) in before.iter().zip(&after).filter(|(old, new)| old != new) {
            match T::POINTS.iter().find(|point| new.is_in(point)) {
                Some(point) if point.bit.is_none() && point.bits.is_none() => {
                    let whole = after.iter().filter(|word| word.is_in(point));
                    whole.for_each(|&word| self.store(word, u16::MAX));
                }
                _ => self.store(*new, old.value ^ new.value),
            }
        }
        result
    }

    /// The address that the unit answers at.
    #[must_use]
    pub const fn unit(&self) -> u8 {
        self.unit
    }

    /// Moves the unit to another address, from the next request.
    pub const fn set_unit(&mut self, unit: u8) {
        self.unit = unit;
    }

    /// Sets the values that turn a coil on. At first that is [`Model::ON`] alone.
    pub fn set_on_values(&mut self, values: &[u16]) {
        self.on_values = values.to_vec();
    }

    /// The command that a write carries, or `None` if it only turns a command's coil off.
    ///
    /// # Errors
    ///
    /// Exception 01 for a register, 02 for a coil with no command, and 03 for any other value.
    pub fn command<C: Command<Model = M>>(&self, write: Request) -> Result<Option<C>, Exception> {
        let (Function::WriteCoil, Some(value)) = (write.function(), write.value()) else {
            return Err(Exception::ILLEGAL_FUNCTION);
        };
        let at_address = || {
            C::ALL
                .iter()
                .filter(|command| command.address() == write.address())
        };
        at_address().next().ok_or(Exception::ILLEGAL_ADDRESS)?;
        let is_on = self.on_values.contains(&value);
        match at_address().find(|command| command.value().map_or(is_on, |own| own == value)) {
            None if value != 0 => Err(Exception::ILLEGAL_VALUE),
            command => Ok(command.copied()),
        }
    }

    /// Stores a write of function 06, as a unit does with a setting.
    ///
    /// # Errors
    ///
    /// Exception 01 for a coil, and 02 outside the model's [blocks](Model::BLOCKS).
    pub fn store_register(&mut self, write: Request) -> Result<(), Exception> {
        let (Function::WriteRegister, Some(value)) = (write.function(), write.value()) else {
            return Err(Exception::ILLEGAL_FUNCTION);
        };
        let (space, address) = (Space::Register, write.address());
        self.block_at(space, address)
            .ok_or(Exception::ILLEGAL_ADDRESS)?;
        self.store(
            Word {
                space,
                address,
                value,
            },
            u16::MAX,
        );
        Ok(())
    }

    /// The reply to a read, within the model's [blocks](Model::BLOCKS).
    ///
    /// # Errors
    ///
    /// Exception 01 if the model has no such space, 03 over a block's limit, and 02 outside it.
    pub fn reply(&self, read: Request) -> Result<Frame, Exception> {
        let (block, values) = self.values(read)?;
        let unit = read.unit();
        match block.space {
            Space::Coil => Frame::coils(unit, values.map(|value| value != 0)),
            Space::DiscreteInput => Frame::discrete_inputs(unit, values.map(|value| value != 0)),
            _ if block.byte_wide => {
                let mut pdu = vec![read.function().code(), read.count() as u8];
                pdu.extend(values.map(|value| value as u8));
                Frame::new(unit, &pdu)
            }
            Space::InputRegister => Frame::input_registers(unit, values),
            _ => Frame::registers(unit, values),
        }
        .map_err(|_| Exception::ILLEGAL_VALUE)
    }

    pub(super) fn values(
        &self,
        read: Request,
    ) -> Result<(Block, impl Iterator<Item = u16>), Exception> {
        let (space, start, count) = (read.function().space(), read.address(), read.count());
        self.blocks_of(space)
            .next()
            .ok_or(Exception::ILLEGAL_FUNCTION)?;
        let block = self
            .block_at(space, start)
            .ok_or(Exception::ILLEGAL_ADDRESS)?;
        if count > block.limit {
            Err(Exception::ILLEGAL_VALUE)
        } else if block.contains(space, start, count) {
            Ok((
                block,
                (0..count).map(move |index| self.load(space, start + index)),
            ))
        } else {
            Err(Exception::ILLEGAL_ADDRESS)
        }
    }

    pub(super) fn block_at(&self, space: Space, address: u16) -> Option<Block> {
        self.blocks_of(space)
            .find(|block| block.contains(space, address, 1))
    }

    pub(super) fn on_value(&self) -> u16 {
        self.on_values.first().copied().unwrap_or(M::ON)
    }

    /// Runs `change` as `author`, and says whether any value changed.
    pub(super) fn edit(&mut self, author: Author, change: impl FnOnce(&mut Self)) -> bool {
        self.author = author;
        self.changed = false;
        change(self);
        self.author = Author::Controller;
        mem::take(&mut self.changed)
    }

    pub(super) fn release(&mut self) {
        for cell in self.spaces.iter_mut().flatten() {
            cell.held = 0;
        }
    }

    pub(super) fn store(&mut self, word: Word, mut mask: u16) {
        let cells = self.spaces.get_mut(word.space as usize);
        let Some(cell) = cells.and_then(|cells| cells.get_mut(usize::from(word.address))) else {
            return;
        };
        match self.author {
            Author::User => cell.held |= mask,
            Author::Controller => cell.held &= !mask,
            Author::Measurement => mask &= !cell.held,
        }
        let flipped = (cell.value ^ word.value) & mask;
        cell.value ^= flipped;
        self.changed |= flipped != 0;
    }

    pub(super) fn load(&self, space: Space, address: u16) -> u16 {
        let cells = self.spaces.get(space as usize);
        let cell = cells.and_then(|cells| cells.get(usize::from(address)));
        cell.map_or(0, |cell| cell.value)
    }

    fn blocks_of(&self, space: Space) -> impl Iterator<Item = Block> {
        self.blocks
            .iter()
            .copied()
            .filter(move |block| block.space == space)
    }
}

fn words<T: Table>(table: &T) -> Vec<Word> {
    let mut words = Vec::with_capacity(2 * T::POINTS.len());
    table.encode(|space, address, value, _| {
        words.push(Word {
            space,
            address,
            value,
        })
    });
    words
}

impl<M: Model> fmt::Debug for Memory<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory")
            .field("model", &M::NAME)
            .field("unit", &self.unit)
            .finish_non_exhaustive()
    }
}
