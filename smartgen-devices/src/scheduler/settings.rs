use core::time::Duration;

use crate::Config;
use crate::control::time::Time;

/// The least time that a command has to go out. On a slow link it has longer: four reply timeouts,
/// and the wire time of three long frames.
pub const SEND_WITHIN: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// From one round of snapshots to the next.
    pub interval: Time,
    /// Whether short reads go between the snapshots on a crowded line.
    pub short_reads: bool,
    /// How often a read is repeated when it gets no answer.
    pub retries: u8,
    /// How long a command has to go out. No attempt takes more than a third of it.
    pub limit: Time,
    /// How many calls one unit may have, besides a Stop.
    pub depth: usize,
}

impl Settings {
    /// For a bus with the default [`Config`], until [`follow`](Self::follow) says otherwise.
    pub fn new(interval: Duration, depth: usize) -> Self {
        Self {
            interval: interval.into(),
            short_reads: true,
            retries: 2,
            limit: SEND_WITHIN.into(),
            depth,
        }
    }

    /// Takes what depends on the bus.
    pub fn follow(&mut self, config: &Config) {
        self.retries = config.retries();
        self.limit = Time(config.longest_delay()).max(SEND_WITHIN.into());
    }
}
