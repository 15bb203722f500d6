//! The HGM501 genset controller, after version 1.0 of its protocol manual.
//!
//! That manual is thin: it gives no baud rate, no ratios and no remote coils. So the measurements
//! are plain numbers and there are no commands. Its settings can be read and written.

mod setting;
mod settings;
mod states;
mod store;
mod tables;

pub use crate::table::Allowed;
pub use crate::{SettingError, Stored};
pub use setting::Setting;
#[cfg(feature = "sim")]
pub(crate) use settings::Eeprom;
pub use settings::Settings;
pub use states::*;
pub use tables::{Measurements, Status};

use crate::table::{AnyTable, Block};
use crate::{Line, StopBits};

/// The most two-byte registers in one read.
const READ_LIMIT: u16 = 10;

/// What may be added to a setting's address to read it. The manual says "1000", and not in which
/// base, so they are tried in this order.
pub const SETTINGS_OFFSETS: &[u16] = &[1000, 0x1000];

model! {
    /// The HGM501 genset controller.
    Hgm501 {
        type Family = Self;
        type Snapshot = Snapshot;
        const NAME: &'static str = "hgm501";
        const LINE: Line = Line::new(9600).with_stop_bits(StopBits::Two).with_gap_characters(4);
        const BLOCKS: &'static [Block] = &[
            Block::coils(0x00..=0x07),
            Block::registers(0x00..=0x0A).with_limit(READ_LIMIT),
            Block::registers(0x0B..=0x11).with_limit(7).with_byte_registers(),
        ];
        const OTHER_TABLES: &'static [AnyTable] =
            &[AnyTable::of::<Settings>().with_read_offsets(SETTINGS_OFFSETS)];
        const IS_MAPPED_IN_HEX: bool = true;
    }
}

tables! {
    model = Hgm501;

    /// Everything but the settings, in four requests.
    pub struct Snapshot {
        /// The coils, and the states of the protections.
        #[nested]
        pub status: Status,
        /// The measurements.
        #[nested]
        pub measurements: Measurements,
    }
}
