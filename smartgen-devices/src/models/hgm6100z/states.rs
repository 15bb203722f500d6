//! Register 40, and tables 15 to 20 of the manual.

use super::Aftertreatment;
use crate::Reading;

states! {
    /// The countdown to the mains being taken as good or bad.
    pub enum MainsState {
        /// Counting toward normal.
        #[state(value = 0)]
        Normal,
        /// Counting toward abnormal.
        #[state(value = 1)]
        Abnormal,
        /// No delay.
        #[state(value = 2)]
        NoDelay,
    }

    /// An icon on the panel.
    pub enum Icon {
        /// Not shown.
        #[state(value = 0)]
        Off,
        /// Shown steadily.
        #[state(value = 1)]
        On,
        /// Flashing slowly.
        #[state(value = 2)]
        FlashingSlowly,
        /// Flashing rapidly.
        #[state(value = 3)]
        FlashingRapidly,
    }

    /// The driver alarm's icon.
    pub enum DriverAlarm {
        /// Not shown.
        #[state(value = 0)]
        Off,
        /// Shown steadily: a severe limit will soon apply.
        #[state(value = 5)]
        On,
        /// Flashing.
        #[state(value = 6)]
        Flashing,
        /// There is an alarm, and no icon.
        #[state(value = 7)]
        Hidden,
    }
}

impl Aftertreatment {
    /// The icon that the panel shows for the carbon deposit. The manual gives no rate of flashing,
    /// which is taken as slow.
    #[must_use]
    pub fn carbon_deposit_icon(&self) -> Reading<Icon> {
        self.carbon_deposit.map(|deposit| match deposit {
            0..=8 => Icon::Off,
            9..=10 => Icon::FlashingSlowly,
            11.. => Icon::On,
        })
    }
}
