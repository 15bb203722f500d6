//! What each command is waited for by.

use super::{Command, Overview, Switch};
use crate::genset::Mode;
use crate::{Effect, Goal};

impl Effect for Command {
    type State = Overview;

    fn goal(self) -> Option<Goal<Overview>> {
        Some(Goal::<Overview>::shows(match self {
            Self::CloseS1 => |now| now.status.switch.contains(Switch::S1_CLOSED),
            Self::OpenS1 => |now| !now.status.switch.contains(Switch::S1_CLOSED),
            Self::CloseS2 => |now| now.status.switch.contains(Switch::S2_CLOSED),
            Self::OpenS2 => |now| !now.status.switch.contains(Switch::S2_CLOSED),
            Self::Auto => |now| now.status.mode() == Mode::Auto,
            Self::Manual => |now| now.status.mode() == Mode::Manual,
            Self::S1Master => |now| now.status.s1_master,
            Self::S2Master => |now| now.status.s2_master,
            // A warning follows its cause, and no reset clears it.
            Self::ResetAlarms => |now| !now.status.common_fault && now.status.faults.is_empty(),
            Self::Start => |now| now.status.genset_start_output,
            Self::Stop => |now| !now.status.genset_start_output,
            Self::Off => |now| now.status.off_mode,
            Self::RemoteControl => return None,
        }))
    }
}
