//! What each command is waited for by.
//!
//! The flags and the states come in two replies, and the switch may move in between. So a flag
//! counts only if the state agrees with it.

use super::{Command, GensetState, Overview, Switch, SwitchState};
use crate::genset::Mode;
use crate::{Effect, Goal};

impl Effect for Command {
    type State = Overview;

    fn goal(self) -> Option<Goal<Overview>> {
        let shows = Goal::<Overview>::shows;
        let position = |test| shows(test).once_settled(stays_in_place);
        Some(match self {
            Self::CloseS1 => position(|now| now.status.switch.contains(Switch::S1_CLOSED)),
            Self::OpenS1 => position(|now| !now.status.switch.contains(Switch::S1_CLOSED)),
            Self::CloseS2 => position(|now| now.status.switch.contains(Switch::S2_CLOSED)),
            Self::OpenS2 => position(|now| !now.status.switch.contains(Switch::S2_CLOSED)),
            Self::Auto => shows(|now| now.status.mode() == Mode::Auto),
            Self::Manual => shows(|now| now.status.mode() == Mode::Manual),
            Self::S1Master => shows(|now| now.status.s1_master),
            Self::S2Master => shows(|now| now.status.s2_master),
            // A warning follows its cause, and no reset clears it. A fault comes back if the switch
            // tries its move again, and fails again.
            Self::ResetAlarms => {
                shows(|now| !now.status.common_fault && now.status.faults.is_empty())
                    .once_settled(|now| !is_moving(now))
            }
            Self::Start => shows(|now| now.status.genset_start_output).once_settled(|now| {
                use GensetState::{Standby, StopDelay};
                !matches!(now.sequence.genset_state, StopDelay | Standby)
            }),
            Self::Stop => shows(|now| !now.status.genset_start_output).once_settled(|now| {
                use GensetState::{StartDelay, Started};
                !matches!(now.sequence.genset_state, StartDelay | Started)
            }),
            Self::Off => shows(|now| now.status.off_mode),
            Self::RemoteControl => return None,
        })
    }
}

const CLOSED: Switch = Switch::S1_CLOSED.union(Switch::S2_CLOSED);
const OPENING: Switch = Switch::S1_OPEN_OUTPUT.union(Switch::S2_OPEN_OUTPUT);
const CALLED_FOR_LOAD: Switch = Switch::MAINS_ABNORMAL_START.union(Switch::REMOTE_START_ON_LOAD);

fn stays_in_place(now: &Overview) -> bool {
    !is_moving(now) && !is_about_to_move(now)
}

fn is_moving(now: &Overview) -> bool {
    let switch = now.status.switch;
    match now.sequence.state {
        SwitchState::S1OnLoad => !switch.contains(Switch::S1_CLOSED),
        SwitchState::S2OnLoad => !switch.contains(Switch::S2_CLOSED),
        SwitchState::OffLoad => switch.intersects(CLOSED) && switch.intersects(OPENING),
        // Nothing is known of it, so the flags decide.
        SwitchState::Unknown(_) => false,
        _ => true,
    }
}

/// An overview has no sources, so this goes by the controller's call for the genset.
fn is_about_to_move(now: &Overview) -> bool {
    let (status, genset) = (&now.status, now.sequence.genset_state);
    let master = if status.s2_master {
        Switch::S2_CLOSED
    } else {
        Switch::S1_CLOSED
    };
    if status.mode() != Mode::Auto || status.switch.contains(Switch::FORCED_OPEN) {
        false
    } else if status.switch.contains(master) {
        // The load goes to the genset once that is up.
        let is_called =
            status.switch.intersects(CALLED_FOR_LOAD) && genset != GensetState::StopDelay;
        is_called || genset == GensetState::StartDelay
    } else if status.switch.intersects(CLOSED) {
        // The load goes back to the master before the genset stops.
        genset == GensetState::StopDelay
    } else {
        // The load goes to the first source that is good.
        true
    }
}
