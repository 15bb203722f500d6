//! The status tables that the genset controllers share.

/// Gives status enums the derives that every built-in one has, and a variant for unlisted numbers.
macro_rules! states {
    ($($(#[$doc:meta])* pub enum $name:ident { $($variant:tt)* })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, $crate::State)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(
            feature = "serde",
            derive(serde::Serialize, serde::Deserialize),
            serde(rename_all = "snake_case")
        )]
        #[non_exhaustive]
        pub enum $name {
            $($variant)*
            /// A number that the manual does not list.
            Unknown(u16),
        }
    )*};
}

states! {
    /// A step of the start and stop sequence.
    pub enum GensetState {
        /// At rest.
        #[state(value = 0)]
        Standby,
        /// Preheat.
        #[state(value = 1)]
        Preheat,
        /// The fuel relay is on before cranking.
        #[state(value = 2)]
        FuelOutput,
        /// Crank.
        #[state(value = 3)]
        Crank,
        /// Between two attempts to crank.
        #[state(value = 4)]
        CrankRest,
        /// Started; some protections are held off.
        #[state(value = 5)]
        SafetyDelay,
        /// Idling after the start.
        #[state(value = 6)]
        StartIdle,
        /// Warming up.
        #[state(value = 7)]
        WarmingUp,
        /// At speed and off load.
        #[state(value = 8)]
        WaitForLoad,
        /// Normal running.
        #[state(value = 9)]
        NormalRunning,
        /// Cooling.
        #[state(value = 10)]
        Cooling,
        /// Idling before the stop.
        #[state(value = 11)]
        StopIdle,
        /// The stop solenoid is held: ETS.
        #[state(value = 12)]
        EnergizeToStop,
        /// Wait for stop.
        #[state(value = 13)]
        WaitForStop,
        /// Stop failure.
        #[state(value = 14)]
        StopFailure,
        /// Just stopped. Only the HGM6100 models have it.
        #[state(value = 15)]
        AfterStop,
    }

    /// The countdown to an automatic start or stop.
    pub enum AutoState {
        /// Start delay.
        #[state(value = 0)]
        StartDelay,
        /// Stop delay.
        #[state(value = 1)]
        StopDelay,
        /// No delay.
        #[state(value = 2)]
        NoDelay,
    }

    /// The pause between opening one breaker and closing the other. Idle units may report 2.
    pub enum TransferState {
        /// No delay.
        #[state(value = 0)]
        NoDelay,
        /// Transfer rest.
        #[state(value = 1)]
        TransferRest,
    }
}
