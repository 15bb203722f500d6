//! The HGM6110N and HGM6120N genset controllers, and the HGM6110NC and HGM6120NC, which have RS485.
//!
//! **This map is partly second-hand**: it follows other people's transcriptions of version 1.7 of
//! SmartGen's protocol document, which the repository's `docs/hgm6100n.md` credits. SmartGen's own
//! version 1.4 bears out most of it. It is not the HGM6100Z's map or the HGM6100CAN's.
//!
//! **Choose the right model**: no known register tells the two apart, and the HGM6110N's "close
//! generator" toggles the *mains* breaker of an HGM6120N.

mod coils;
mod registers;

pub use coils::Status;
pub use registers::*;

use crate::table::{AnyTable, Block};
use crate::{CommandSet, Effect, Line, Toggles};

model! {
    /// Either of the two, for reading only: it has no commands.
    Hgm6100n {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6100n";
        const LINE: Line = Line::new(9600);
        // No real unit is known to answer for an address outside these blocks.
        const BLOCKS: &'static [Block] = &[
            Block::coils(0..=79),
            Block::registers(0..=55).with_limit(120),
            Block::registers(71..=81).with_limit(120),
            Block::registers(92..=97).with_limit(120),
            Block::registers(98..=110).with_limit(120),
            Block::registers(2500..=2511).with_limit(120),
        ];
        const BAUD_RATES: &'static [u32] = &[2400, 4800, 9600, 19_200, 115_200];
        const OTHER_TABLES: &'static [AnyTable] =
            &[AnyTable::of::<FuelHistory>(), AnyTable::of::<Mirror>()];
        const IS_SECOND_HAND: bool = true;
        const CONFLICT: Option<crate::__private::Conflict> = Some(ON_LOAD_AT_REST);
    }
}

model! {
    /// The HGM6110N and HGM6110NC, which open and close the generator breaker.
    Hgm6110n {
        type Family = Hgm6100n;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6110n";
        const LINE: Line = Hgm6100n::LINE;
        const BLOCKS: &'static [Block] = Hgm6100n::BLOCKS;
        const COMMANDS: CommandSet<Self> =
            Hgm6110nCommand::SET.with_stop(&Hgm6110nCommand::Stop).with_start(&Hgm6110nCommand::Start);
        const ALIASES: &'static [&'static str] = &["hgm6110nc"];
        const BAUD_RATES: &'static [u32] = Hgm6100n::BAUD_RATES;
        const OTHER_TABLES: &'static [AnyTable] = Hgm6100n::OTHER_TABLES;
        const IS_SECOND_HAND: bool = Hgm6100n::IS_SECOND_HAND;
    }
}

model! {
    /// The HGM6120N and HGM6120NC, which toggle the generator and mains breakers.
    Hgm6120n {
        type Family = Hgm6100n;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6120n";
        const LINE: Line = Hgm6100n::LINE;
        const BLOCKS: &'static [Block] = Hgm6100n::BLOCKS;
        const COMMANDS: CommandSet<Self> =
            Self::GUARDED_SET.with_stop(&Hgm6120nCommand::Stop).with_start(&Hgm6120nCommand::Start);
        const ALIASES: &'static [&'static str] = &["hgm6120nc"];
        const BAUD_RATES: &'static [u32] = Hgm6100n::BAUD_RATES;
        const OTHER_TABLES: &'static [AnyTable] = Hgm6100n::OTHER_TABLES;
        const IS_SECOND_HAND: bool = Hgm6100n::IS_SECOND_HAND;
    }
}

tables! {
    model = Hgm6100n;

    /// Everything but the fuel history and the block at 2500, in four requests.
    #[table(genset, plausible = Self::agrees_with_itself)]
    pub struct Snapshot {
        /// The mode, the alarms, the inputs and the outputs.
        #[nested]
        pub status: Status,
        /// The state and its countdowns.
        #[nested]
        pub sequence: Sequence,
        /// The mains supply.
        #[nested]
        pub mains: Mains,
        /// The generator's output.
        #[nested]
        pub generator: Generator,
        /// The engine's sensors, and the battery.
        #[nested]
        pub engine: Engine,
        /// Hours, starts and energy.
        #[nested]
        pub totals: Totals,
        /// The controller itself.
        #[nested]
        pub controller: Controller,
    }

    /// The mode, the state and the alarms: what is polled while waiting for a command.
    #[table(plausible = Self::agrees_with_itself)]
    pub struct Overview {
        /// The mode, the alarms, the inputs and the outputs.
        #[nested]
        pub status: Status,
        /// The state and its countdowns.
        #[nested]
        pub sequence: Sequence,
    }
}

hgm6100_commands!(Hgm6110n: Hgm6110nCommand, Hgm6120n: Hgm6120nCommand);
genset!(fuel: fuel_level; mains: test_mode, mains_normal, mains_abnormal);

impl Toggles for Hgm6120n {
    type Command = Hgm6120nCommand;
    const GENERATOR: Self::Command = Hgm6120nCommand::ToggleGenerator;
    const MAINS: Self::Command = Hgm6120nCommand::ToggleMains;
}
