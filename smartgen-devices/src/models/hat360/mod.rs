//! The HAT360 series of transfer-switch controllers (HAT361, HAT361C, HAT363 and HAT363C), after
//! version 1.0 of its protocol manual.

mod effects;
mod flags;
mod registers;
mod states;

pub use flags::*;
pub use registers::*;
pub use states::*;

use crate::genset::Mode;
use crate::table::Block;
use crate::{CommandSet, Effect, Line};

model! {
    /// A transfer-switch controller of the HAT360 series.
    Hat360 {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hat360";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[
            Block::registers(500..=509).with_limit(120),
            Block::registers(1000..=1053).with_limit(120),
        ];
        const COMMANDS: CommandSet<Self> =
            Command::SET.with_stop(&Command::Stop).with_start(&Command::Start);
        const ALIASES: &'static [&'static str] = &["hat361", "hat361c", "hat363", "hat363c"];
        const BAUD_RATES: &'static [u32] = &[2400, 4800, 9600, 19_200];
    }
}

tables! {
    model = Hat360;

    /// Everything that the controller reports, in two requests.
    pub struct Snapshot {
        /// The mode, the alarms, the inputs and the outputs.
        #[nested]
        pub status: Status,
        /// The state and its countdowns.
        #[nested]
        pub sequence: Sequence,
        /// Source 1.
        #[nested]
        pub s1: S1,
        /// Source 2.
        #[nested]
        pub s2: S2,
    }

    /// The mode, the state and the alarms: what is polled while waiting for a command.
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
    model = Hat360;

    /// The remote commands.
    pub enum Command {
        /// Close the switch on source 1.
        #[coil(at = 15000)]
        CloseS1,
        /// Open the switch on source 1.
        #[coil(at = 15001)]
        OpenS1,
        /// Close the switch on source 2.
        #[coil(at = 15002)]
        CloseS2,
        /// Open the switch on source 2.
        #[coil(at = 15003)]
        OpenS2,
        /// Select auto mode. The switch may then move by itself.
        #[coil(at = 15004, value = 0xFF00)]
        Auto,
        /// Select manual mode.
        #[coil(at = 15004, value = 0x0000)]
        Manual,
        /// Make source 1 the master.
        #[coil(at = 15005)]
        S1Master,
        /// Make source 2 the master.
        #[coil(at = 15006)]
        S2Master,
        /// Reset the alarms.
        #[coil(at = 15007)]
        ResetAlarms,
        /// Start the genset.
        #[coil(at = 15008)]
        Start,
        /// Stop the genset.
        #[coil(at = 15009)]
        Stop,
        /// Select off mode.
        #[coil(at = 15010)]
        Off,
        /// Remote control. The manual states no effect, so it cannot be waited for.
        #[coil(at = 15012)]
        RemoteControl,
    }
}

impl Status {
    /// The mode that the flags show: off, auto or manual.
    #[must_use]
    pub const fn mode(&self) -> Mode {
        match (self.off_mode, self.auto_mode) {
            (true, _) => Mode::Off,
            (false, true) => Mode::Auto,
            (false, false) => Mode::Manual,
        }
    }
}
