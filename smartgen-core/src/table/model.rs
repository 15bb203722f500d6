use core::any::Any;
use core::fmt::Debug;
use core::ops::RangeInclusive;

use super::{Alarm, AnyTable, CommandSet, Table};
use crate::Line;
use crate::frame::{COIL_ON, Space};

/// A kind of controller: its line, its limits, and the table that holds all it has to say.
pub trait Model: Sized + 'static {
    /// The model whose tables this one has: `Self`, unless several models share a map.
    type Family: Model;

    /// The table of all its usual points.
    type Snapshot: Table<Family = Self::Family>;

    /// Its name, in lower case.
    const NAME: &'static str;

    /// Its serial settings from the factory.
    const LINE: Line;

    /// What can be read. The first address of the first block is the one read to learn echo, so
    /// make it a status point. The models of a family have the same blocks.
    const BLOCKS: &'static [Block];

    /// The value that turns one of its coils on.
    const ON: u16 = COIL_ON;

    /// Whether it may acknowledge an "on" with `0xFF00` or `0xFFFF`, whichever was sent.
    const LOOSE_ACKNOWLEDGEMENT: bool = false;

    /// The commands that it takes by name, in a site or wherever the model is chosen at run time:
    /// `Command::SET.with_stop(&Command::Stop)`.
    const COMMANDS: CommandSet<Self> = CommandSet::NONE;

    /// Other names that it is sold under, in lower case.
    const ALIASES: &'static [&'static str] = &[];

    /// The rates that it can be set to, in ascending order.
    const BAUD_RATES: &'static [u32] = &[Self::LINE.baud()];

    /// Its tables that are not part of the snapshot, for a program that lists or decodes them.
    const OTHER_TABLES: &'static [AnyTable] = &[];

    /// Whether some of its map comes from other people's transcriptions, and not from its maker's manual.
    const IS_SECOND_HAND: bool = false;

    /// Whether its manual gives the addresses in hexadecimal.
    const IS_MAPPED_IN_HEX: bool = false;

    /// The family's warning that has no flag of its own.
    #[doc(hidden)]
    const CONFLICT: Option<Conflict> = None;
}

/// A warning that is told from values of several replies. A unit that changes between those can
/// show it falsely, so a site reads again before it believes it.
#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct Conflict {
    pub warning: Alarm,
    /// Whether one of the family's tables shows it.
    pub is_shown: fn(&dyn Any) -> bool,
}

impl Conflict {
    /// The warning, if `table` shows it.
    pub(super) fn of<T: Table>(table: &T) -> Option<Alarm> {
        let conflict = T::Family::CONFLICT?;
        (conflict.is_shown)(table).then_some(conflict.warning)
    }
}

/// A range of addresses that a model can read in one request, up to a limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Block {
    /// The space of its addresses.
    pub space: Space,
    /// The first address.
    pub first: u16,
    /// The last address.
    pub last: u16,
    /// The most addresses in one read.
    pub limit: u16,
    /// Whether its registers may come as one byte each.
    pub byte_wide: bool,
}

impl Block {
    /// Coils, as many a read as Modbus allows.
    #[must_use]
    pub const fn coils(addresses: RangeInclusive<u16>) -> Self {
        Self::new(Space::Coil, &addresses)
    }

    /// Holding registers, as many a read as Modbus allows.
    #[must_use]
    pub const fn registers(addresses: RangeInclusive<u16>) -> Self {
        Self::new(Space::Register, &addresses)
    }

    /// Discrete inputs, as many a read as Modbus allows.
    #[must_use]
    pub const fn discrete_inputs(addresses: RangeInclusive<u16>) -> Self {
        Self::new(Space::DiscreteInput, &addresses)
    }

    /// Input registers, as many a read as Modbus allows.
    #[must_use]
    pub const fn input_registers(addresses: RangeInclusive<u16>) -> Self {
        Self::new(Space::InputRegister, &addresses)
    }

    const fn new(space: Space, addresses: &RangeInclusive<u16>) -> Self {
        Self {
            space,
            first: *addresses.start(),
            last: *addresses.end(),
            limit: space.max_count(),
            byte_wide: false,
        }
    }

    /// The same block with at most `limit` addresses a read. It never raises the limit.
    #[must_use]
    pub const fn with_limit(mut self, limit: u16) -> Self {
        if limit < self.limit {
            self.limit = limit;
        }
        self
    }

    /// The same block, whose registers may come as one byte each.
    #[must_use]
    pub const fn with_byte_registers(mut self) -> Self {
        self.byte_wide = true;
        self
    }

    /// Whether it holds all `count` addresses of `space` from `start`.
    #[must_use]
    pub const fn contains(&self, space: Space, start: u16, count: u16) -> bool {
        self.space as u8 == space as u8
            && start >= self.first
            && start as u32 + count as u32 <= self.last as u32 + 1
    }
}

/// The remote commands of a model: one write of function 05 each. Derive it with `Commands`.
pub trait Command: Copy + Debug + 'static {
    /// The one model that takes them.
    type Model: Model;

    /// Every command.
    const ALL: &'static [Self];

    /// Whatever tells commands apart by their writes evaluates this, which fails if two make the
    /// same one with the model's "on" value.
    #[doc(hidden)]
    const DISTINCT_WRITES: () = ();

    /// The command with this [`name`](Self::name).
    #[must_use]
    fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|command| command.name() == name)
    }

    /// Its name for programs, such as `open-generator`.
    fn name(self) -> &'static str;

    /// What it does, for people.
    fn label(self) -> &'static str;

    /// The coil that it writes.
    fn address(self) -> u16;

    /// The value that it writes, if that is not the unit's "on" value.
    fn value(self) -> Option<u16>;
}
