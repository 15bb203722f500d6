//! The HGM4100LT genset controller, after version 1.1 of its protocol manual.

mod alarms;
mod coils;
mod registers;

pub use coils::Status;
pub use registers::*;

use crate::table::Block;
use crate::{CommandSet, Effect, Line};

model! {
    /// The HGM4100LT genset controller.
    Hgm4100lt {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm4100lt";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[Block::coils(0..=95), Block::registers(0..=110).with_limit(120)];
        const COMMANDS: CommandSet<Self> =
            Command::SET.with_stop(&Command::Stop).with_start(&Command::Start);
        const CONFLICT: Option<crate::__private::Conflict> = Some(ON_LOAD_AT_REST);
    }
}

tables! {
    model = Hgm4100lt;

    /// Everything that the controller reports, in two requests.
    #[table(genset, plausible = Self::agrees_with_itself)]
    #[table(alarm_filter = Self::counts_alarm)]
    pub struct Snapshot {
        /// The mode, the alarms, the inputs and the outputs.
        #[nested]
        pub status: Status,
        /// The state and its countdowns.
        #[nested]
        pub sequence: Sequence,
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
        /// The controller itself.
        #[nested]
        pub controller: Controller,
    }

    /// The mode, the state and the alarms: what is polled while waiting for a command.
    #[table(plausible = Self::agrees_with_itself)]
    #[table(alarm_filter = Self::counts_alarm)]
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
    model = Hgm4100lt;

    /// The remote commands.
    pub enum Command {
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

genset!(fuel: fuel_level;);
genset_effects!(Command, opens_and_closes);
