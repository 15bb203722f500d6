//! The HGM6110CAN and HGM6120CAN genset controllers, for engines with an ECU.
//!
//! **This map is partly second-hand**: it follows other people's transcriptions of version 1.7 of
//! SmartGen's protocol document, which the repository's `docs/hgm6100n.md` credits. SmartGen's own
//! version 1.4 bears out most of it up to coil 81 and register 97. No source shows a real unit of
//! these models. It is not the HGM6100Z's map or the HGM6100N's.
//!
//! **Choose the right model**: no known register tells the two apart, and the HGM6110CAN's "close
//! generator" toggles the *mains* breaker of an HGM6120CAN.

mod coils;
mod registers;

pub use coils::Status;
pub use registers::*;

use crate::table::{AnyTable, Block};
use crate::{CommandSet, Effect, Line, Toggles};

model! {
    /// Either of the two, for reading only: it has no commands.
    Hgm6100can {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6100can";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[
            Block::coils(0..=127),
            Block::registers(0..=219).with_limit(120),
            Block::registers(2500..=2511).with_limit(120),
        ];
        const BAUD_RATES: &'static [u32] = &[2400, 4800, 9600, 19_200, 115_200];
        const OTHER_TABLES: &'static [AnyTable] =
            &[AnyTable::of::<Mirror>()];
        const IS_SECOND_HAND: bool = true;
        const CONFLICT: Option<crate::__private::Conflict> = Some(ON_LOAD_AT_REST);
    }
}

model! {
    /// The HGM6110CAN, which opens and closes the generator breaker.
    Hgm6110can {
        type Family = Hgm6100can;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6110can";
        const LINE: Line = Hgm6100can::LINE;
        const BLOCKS: &'static [Block] = Hgm6100can::BLOCKS;
        const COMMANDS: CommandSet<Self> =
            Hgm6110canCommand::SET.with_stop(&Hgm6110canCommand::Stop).with_start(&Hgm6110canCommand::Start);
        const BAUD_RATES: &'static [u32] = Hgm6100can::BAUD_RATES;
        const OTHER_TABLES: &'static [AnyTable] = Hgm6100can::OTHER_TABLES;
        const IS_SECOND_HAND: bool = Hgm6100can::IS_SECOND_HAND;
    }
}

model! {
    /// The HGM6120CAN, which toggles the generator and mains breakers.
    Hgm6120can {
        type Family = Hgm6100can;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6120can";
        const LINE: Line = Hgm6100can::LINE;
        const BLOCKS: &'static [Block] = Hgm6100can::BLOCKS;
        const COMMANDS: CommandSet<Self> =
            Self::GUARDED_SET.with_stop(&Hgm6120canCommand::Stop).with_start(&Hgm6120canCommand::Start);
        const BAUD_RATES: &'static [u32] = Hgm6100can::BAUD_RATES;
        const OTHER_TABLES: &'static [AnyTable] = Hgm6100can::OTHER_TABLES;
        const IS_SECOND_HAND: bool = Hgm6100can::IS_SECOND_HAND;
    }
}

tables! {
    model = Hgm6100can;

    /// Everything that the controller reports, in three requests.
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
        /// What the ECU reports.
        #[nested]
        pub ecu: Ecu,
        /// The ECU's fault lists.
        #[nested]
        pub fault_codes: FaultCodes,
        /// Urea and the particulate filter.
        #[nested]
        pub aftertreatment: Aftertreatment,
        /// The controller itself.
        #[nested]
        pub controller: Controller,
        /// Currents and powers to a tenth.
        #[nested]
        pub precise: Precise,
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

hgm6100_commands!(Hgm6110can: Hgm6110canCommand, Hgm6120can: Hgm6120canCommand);
genset!(fuel: fuel_level; mains: test_mode, mains_normal, mains_abnormal);

impl Toggles for Hgm6120can {
    type Command = Hgm6120canCommand;
    const GENERATOR: Self::Command = Hgm6120canCommand::ToggleGenerator;
    const MAINS: Self::Command = Hgm6120canCommand::ToggleMains;
}
