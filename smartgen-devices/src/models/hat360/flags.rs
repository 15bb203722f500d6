//! The flag words of table 2 of the manual. A bit that it does not name is kept.

flag_words! {
    /// What the controller finds of a source. These are not alarms.
    pub struct Conditions {
        /// Voltage normal.
        const VOLTAGE_NORMAL = 1 << 0;
        /// Voltage abnormal.
        const VOLTAGE_ABNORMAL = 1 << 1;
        /// Abnormal at this instant.
        const INSTANTLY_ABNORMAL = 1 << 2;
        /// Normal at this instant.
        const INSTANTLY_NORMAL = 1 << 3;
        /// Blackout.
        const BLACKOUT = 1 << 8;
        /// Overvoltage.
        const OVERVOLTAGE = 1 << 9;
        /// Undervoltage.
        const UNDERVOLTAGE = 1 << 10;
        /// Overfrequency.
        const OVERFREQUENCY = 1 << 11;
        /// Underfrequency.
        const UNDERFREQUENCY = 1 << 12;
        /// Phase loss.
        const PHASE_LOSS = 1 << 13;
        /// Reverse phase sequence.
        const REVERSE_PHASE_SEQUENCE = 1 << 14;
    }

    /// The faults.
    pub struct Faults {
        /// Transfer failure.
        const TRANSFER_FAILURE = 1 << 0;
        /// S1 close failure.
        const S1_CLOSE_FAILURE = 1 << 1;
        /// S1 open failure.
        const S1_OPEN_FAILURE = 1 << 2;
        /// S2 close failure.
        const S2_CLOSE_FAILURE = 1 << 4;
        /// S2 open failure.
        const S2_OPEN_FAILURE = 1 << 5;
        /// Forced open fault.
        const FORCED_OPEN_FAULT = 1 << 10;
        /// Trip fault.
        const TRIP_FAULT = 1 << 13;
        /// Simultaneous close fault.
        const SIMULTANEOUS_CLOSE_FAULT = 1 << 15;
    }

    /// The warnings.
    pub struct Warnings {
        /// Forced open warning.
        const FORCED_OPEN_WARNING = 1 << 2;
    }

    /// The switch's outputs and position, and why the genset is called for.
    pub struct Switch {
        /// S1 close output.
        const S1_CLOSE_OUTPUT = 1 << 0;
        /// S1 open output.
        const S1_OPEN_OUTPUT = 1 << 1;
        /// S2 close output.
        const S2_CLOSE_OUTPUT = 1 << 2;
        /// S2 open output.
        const S2_OPEN_OUTPUT = 1 << 3;
        /// S1 closed.
        const S1_CLOSED = 1 << 4;
        /// S2 closed.
        const S2_CLOSED = 1 << 5;
        /// Forced open.
        const FORCED_OPEN = 1 << 6;
        /// Remote start on load.
        const REMOTE_START_ON_LOAD = 1 << 12;
        /// Remote start off load.
        const REMOTE_START_OFF_LOAD = 1 << 13;
        /// Mains abnormal start.
        const MAINS_ABNORMAL_START = 1 << 14;
    }

    /// What is held off.
    pub struct Inhibits {
        /// Start inhibit.
        const START_INHIBIT = 1 << 10;
        /// S1 close inhibit.
        const S1_CLOSE_INHIBIT = 1 << 12;
        /// S2 close inhibit.
        const S2_CLOSE_INHIBIT = 1 << 13;
    }

    /// The links to other equipment.
    pub struct Linkage {
        /// Fire linkage output.
        const FIRE_LINKAGE_OUTPUT = 1 << 6;
        /// The input for automatic transfer and restore.
        const AUTO_RESTORE_INPUT = 1 << 11;
        /// Remote inhibit input.
        const REMOTE_INHIBIT_INPUT = 1 << 12;
    }
}
