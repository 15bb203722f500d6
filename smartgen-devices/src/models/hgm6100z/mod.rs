//! The HGM6110Z and HGM6120Z genset controllers, after version 1.4 of their protocol manual.
//!
//! They have one map, and differ in two commands. **Choose the right model**: no register tells
//! them apart, and the HGM6110Z's "close generator" toggles the *mains* breaker of an HGM6120Z.

mod breaker;
mod coils;
mod registers;
mod states;

pub use crate::genset::{Breaker, Switched};
pub use coils::Status;
pub use registers::*;
pub use states::*;

use crate::table::{AnyTable, Block};
use crate::{CommandSet, Effect, Line, Toggles};

model! {
    /// Either of the two, for reading only: it has no commands.
    Hgm6100z {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6100z";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[
            Block::coils(0..=111),
            Block::registers(0..=187).with_limit(120),
            Block::registers(2500..=2511).with_limit(120),
        ];
        const BAUD_RATES: &'static [u32] = &[2400, 4800, 9600, 19_200, 115_200];
        const OTHER_TABLES: &'static [AnyTable] =
            &[AnyTable::of::<Mirror>()];
        const CONFLICT: Option<crate::__private::Conflict> = Some(ON_LOAD_AT_REST);
    }
}

model! {
    /// The HGM6110Z, which opens and closes the generator breaker.
    Hgm6110z {
        type Family = Hgm6100z;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6110z";
        const LINE: Line = Hgm6100z::LINE;
        const BLOCKS: &'static [Block] = Hgm6100z::BLOCKS;
        const COMMANDS: CommandSet<Self> =
            Hgm6110zCommand::SET.with_stop(&Hgm6110zCommand::Stop).with_start(&Hgm6110zCommand::Start);
        const BAUD_RATES: &'static [u32] = Hgm6100z::BAUD_RATES;
        const OTHER_TABLES: &'static [AnyTable] = Hgm6100z::OTHER_TABLES;
    }
}

model! {
    /// The HGM6120Z, which toggles the generator and mains breakers.
    Hgm6120z {
        type Family = Hgm6100z;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm6120z";
        const LINE: Line = Hgm6100z::LINE;
        const BLOCKS: &'static [Block] = Hgm6100z::BLOCKS;
        const COMMANDS: CommandSet<Self> =
            Self::GUARDED_SET.with_stop(&Hgm6120zCommand::Stop).with_start(&Hgm6120zCommand::Start);
        const BAUD_RATES: &'static [u32] = Hgm6100z::BAUD_RATES;
        const OTHER_TABLES: &'static [AnyTable] = Hgm6100z::OTHER_TABLES;
    }
}

tables! {
    model = Hgm6100z;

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

commands! {
    model = Hgm6110z;

    /// The HGM6110Z's remote commands.
    pub enum Hgm6110zCommand {
        /// Start the engine. Select manual mode first.
        #[coil(at = 0)]
        Start,
        /// Stop the engine. This also selects stop mode.
        #[coil(at = 1)]
        Stop,
        /// Select auto mode. The set may then start by itself.
        #[coil(at = 3)]
        Auto,
        /// Select manual mode.
        #[coil(at = 4)]
        Manual,
        /// Open the generator breaker.
        #[coil(at = 5)]
        OpenGenerator,
        /// Close the generator breaker.
        #[coil(at = 6)]
        CloseGenerator,
    }
}

commands! {
    model = Hgm6120z;

    /// The HGM6120Z's remote commands.
    ///
    /// Prefer [`Device::open`](crate::Device::open) and [`Device::close`](crate::Device::close) to a
    /// bare toggle.
    pub enum Hgm6120zCommand {
        /// Start the engine. Select manual mode first.
        #[coil(at = 0)]
        Start,
        /// Stop the engine. This also selects stop mode.
        #[coil(at = 1)]
        Stop,
        /// Select auto mode. The set may then start by itself.
        #[coil(at = 3)]
        Auto,
        /// Select manual mode.
        #[coil(at = 4)]
        Manual,
        /// Toggle the generator breaker.
        #[coil(at = 5)]
        ToggleGenerator,
        /// Toggle the mains breaker.
        #[coil(at = 6)]
        ToggleMains,
    }
}

genset!(fuel: fuel_level; mains: test_mode, mains_normal, mains_abnormal);
genset_effects!(Hgm6110zCommand, opens_and_closes_by_the_mains);
genset_effects!(Hgm6120zCommand, toggles);

impl Toggles for Hgm6120z {
    type Command = Hgm6120zCommand;
    const GENERATOR: Self::Command = Hgm6120zCommand::ToggleGenerator;
    const MAINS: Self::Command = Hgm6120zCommand::ToggleMains;
}
