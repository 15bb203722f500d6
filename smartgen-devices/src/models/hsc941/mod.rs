//! The HSC941 genset controller, after version 1.0 of its protocol manual.

mod coils;
mod energy;
mod registers;

pub use coils::Status;
pub use energy::Energy;
pub use registers::*;

use crate::table::Block;
use crate::{CommandSet, Effect, Line};

model! {
    /// The HSC941 genset controller.
    Hsc941 {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hsc941";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[Block::coils(0..=87), Block::registers(0..=65).with_limit(120)];
        const ON: u16 = 0xFFFF;
        const LOOSE_ACKNOWLEDGEMENT: bool = true;
        const COMMANDS: CommandSet<Self> =
            Command::SET.with_stop(&Command::Stop).with_start(&Command::Start);
        const CONFLICT: Option<crate::__private::Conflict> = Some(ON_LOAD_AT_REST);
    }
}

tables! {
    model = Hsc941;

    /// Everything that the controller reports, in two requests.
    #[table(genset, plausible = Self::agrees_with_itself)]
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

commands! {
    model = Hsc941;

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

genset!();
genset_effects!(Command, opens_and_closes_with_no_rest);
