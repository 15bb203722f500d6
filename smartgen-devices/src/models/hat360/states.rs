//! Tables 13 to 16 of the manual.

states! {
    /// The state of a source.
    pub enum SourceState {
        /// Counting toward normal.
        #[state(value = 0)]
        Available,
        /// Counting toward abnormal.
        #[state(value = 1)]
        Unavailable,
        /// Steadily good.
        #[state(value = 2)]
        Normal,
        /// Blackout.
        #[state(value = 3)]
        Blackout,
        /// Overvoltage.
        #[state(value = 4)]
        Overvoltage,
        /// Undervoltage.
        #[state(value = 5)]
        Undervoltage,
        /// Overfrequency.
        #[state(value = 6)]
        Overfrequency,
        /// Underfrequency.
        #[state(value = 7)]
        Underfrequency,
        /// Phase loss.
        #[state(value = 8)]
        PhaseLoss,
        /// Reverse phase sequence.
        #[state(value = 9)]
        ReversePhaseSequence,
    }

    /// The controller's call for the genset.
    pub enum GensetState {
        /// Start delay.
        #[state(value = 0)]
        StartDelay,
        /// Stop delay.
        #[state(value = 1)]
        StopDelay,
        /// Started.
        #[state(value = 2)]
        Started,
        /// Standby.
        #[state(value = 3)]
        Standby,
    }

    /// The state of the switch.
    pub enum SwitchState {
        /// Ready to transfer.
        #[state(value = 0)]
        ReadyToTransfer,
        /// S1 closing.
        #[state(value = 1)]
        S1Closing,
        /// S1 opening.
        #[state(value = 2)]
        S1Opening,
        /// S2 closing.
        #[state(value = 3)]
        S2Closing,
        /// S2 opening.
        #[state(value = 4)]
        S2Opening,
        /// Transfer rest.
        #[state(value = 5)]
        TransferRest,
        /// S1 reclosing.
        #[state(value = 6)]
        S1Reclosing,
        /// S1 reopening.
        #[state(value = 7)]
        S1Reopening,
        /// S2 reclosing.
        #[state(value = 8)]
        S2Reclosing,
        /// S2 reopening.
        #[state(value = 9)]
        S2Reopening,
        /// S1 on load.
        #[state(value = 10)]
        S1OnLoad,
        /// S2 on load.
        #[state(value = 11)]
        S2OnLoad,
        /// Off load.
        #[state(value = 12)]
        OffLoad,
    }
}
