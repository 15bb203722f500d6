//! A command is not done while its goal shows only by chance, or while the unit is undoing it.

mod gensets;
mod hat360;

use std::fmt::Debug;
use std::time::Duration;

use smartgen_devices::sim::Simulated;
use smartgen_devices::{ControlError, Effect};

use crate::rig::Rig;

impl<M: Simulated> Rig<M> {
    /// Lets time pass until the unit is in the state that the test needs.
    #[track_caller]
    fn run_until(&self, is_there: impl Fn(&M::Snapshot) -> bool) {
        let found = (0..600).any(|_| {
            is_there(&self.unit.snapshot()) || {
                self.line.advance(Duration::from_millis(100));
                false
            }
        });
        assert!(found, "the unit never got there");
    }

    /// Whether the first poll after the command finds it done.
    #[track_caller]
    fn is_done_at_once<C: Effect<Model = M, State: Debug>>(&mut self, command: C) -> bool {
        match self.send_and_wait(command, Duration::ZERO) {
            Ok(_) => true,
            Err(ControlError::TimedOut(_)) => false,
            Err(error) => panic!("{error:?}"),
        }
    }
}
