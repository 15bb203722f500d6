//! Function 03: the registers of this map alone. The rest are in `hgm6100/registers.rs`.

use super::Hgm6100n;
use crate::genset::{AutoState, GensetState};
use crate::hgm6100z::MainsState;
use crate::value::*;

hgm6100_registers! {
    model = Hgm6100n;
}

tables! {
    model = Hgm6100n;

    /// How the fuel level has changed. It is not in the snapshot.
    pub struct FuelHistory {
        /// Fuel level change.
        #[register(at = 98, signed)]
        pub fuel_level_change: Reading<Percent>,
        /// Fuel level before the change.
        #[register(at = 99)]
        pub fuel_level_before_change: Reading<Percent>,
        /// Fuel level change flag. It marks a change of more than 5 %.
        #[register(at = 100)]
        pub fuel_level_change_flag: u16,
        /// Fuel level sample. These are the last ten.
        #[register(at = 101)]
        pub fuel_level_sample: [Reading<Percent>; 10],
    }
}
