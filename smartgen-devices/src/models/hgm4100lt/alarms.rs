//! A generator at rest has no voltage and no frequency, which is no alarm.

use super::{Overview, Snapshot, Status};
use crate::table::Alarm;

fn counts(alarm: &Alarm, is_running: bool) -> bool {
    is_running
        || !matches!(
            alarm.name,
            "generator_undervoltage_warning" | "generator_underfrequency_warning"
        )
}

impl Status {
    /// The coils do not have the state, so the relays must tell whether the engine runs.
    pub(super) fn counts_alarm(&self, alarm: &Alarm) -> bool {
        let is_fuelled = self.fuel_relay_output && !self.start_relay_output;
        counts(alarm, is_fuelled || self.generator_on_load)
    }
}

impl Overview {
    pub(super) fn counts_alarm(&self, alarm: &Alarm) -> bool {
        counts(alarm, self.sequence.state.is_running())
    }
}

impl Snapshot {
    pub(super) fn counts_alarm(&self, alarm: &Alarm) -> bool {
        counts(alarm, self.sequence.state.is_running())
    }
}
