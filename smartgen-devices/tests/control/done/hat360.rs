//! The transfer switch. In auto mode, a simulated one obeys no open and no close.

use smartgen_devices::hat360::{Command, Faults, GensetState, Switch, SwitchState};
use smartgen_devices::{ControlError, Hat360};

use crate::rig::{Rig, rigs};
use crate::support::secs;

/// In auto mode, with S1 just lost.
fn losing_s1() -> impl Iterator<Item = Rig<Hat360>> {
    let lose_s1 = |rig: &Rig<Hat360>| rig.unit.configure(|site| site.s1_present = false);
    rigs().into_iter().inspect(lose_s1)
}

#[test]
fn an_open_is_not_done_during_a_transfer_to_that_source() {
    use SwitchState::*;
    for state in [S1Opening, TransferRest, S2Closing] {
        for mut rig in losing_s1() {
            rig.run_until(|now| now.sequence.state == state);
            let error = rig.send_and_wait(Command::OpenS2, secs(10)).unwrap_err();
            assert!(matches!(error, ControlError::TimedOut(_)), "{error:?}");
            assert_eq!(error.state().unwrap().sequence.state, S2OnLoad);
        }
    }
}

#[test]
fn in_manual_mode_an_open_is_done_when_the_transfer_has_ended_with_it_open() {
    for mut rig in rigs::<Hat360>() {
        rig.unit.press(Command::Manual);
        rig.unit.press(Command::CloseS2);
        rig.run_until(|now| now.sequence.state == SwitchState::S2Closing);
        let now = rig.send_and_wait(Command::OpenS2, secs(10)).unwrap();
        assert_eq!(now.sequence.state, SwitchState::OffLoad);
    }
}

#[test]
fn a_close_is_not_done_while_that_source_opens() {
    for mut rig in losing_s1() {
        rig.run_until(|now| now.sequence.state == SwitchState::S1Opening);
        assert!(!rig.is_done_at_once(Command::CloseS1));
    }
}

#[test]
fn flags_from_before_the_end_of_a_move_do_not_count() {
    for mut rig in losing_s1() {
        rig.run_until(|now| now.sequence.state == SwitchState::S2Closing);
        // The flags are in the first reply of a poll, and the state is in the second.
        rig.before_each(|frame, _, line| {
            if frame[2..4] == 1046_u16.to_be_bytes() {
                line.advance(secs(2));
            }
        });
        let error = rig.send_and_wait(Command::OpenS2, secs(0)).unwrap_err();
        let last = error.state().unwrap();
        assert!(!last.status.switch.contains(Switch::S2_CLOSED));
        assert_eq!(last.sequence.state, SwitchState::S2OnLoad);
    }
}

#[test]
fn in_auto_mode_no_position_is_done_while_the_genset_is_brought_up() {
    for mut rig in rigs::<Hat360>() {
        assert!(rig.is_done_at_once(Command::OpenS2) && rig.is_done_at_once(Command::CloseS1));
        rig.unit
            .configure(|site| (site.s1_present, site.s2_present) = (false, false));
        for state in [GensetState::StartDelay, GensetState::Started] {
            rig.run_until(|now| now.sequence.genset_state == state);
            assert!(!rig.is_done_at_once(Command::OpenS2), "{state}");
            assert!(!rig.is_done_at_once(Command::CloseS1), "{state}");
        }
        rig.unit.configure(|site| site.s2_present = true);
        rig.send_and_wait(Command::CloseS2, secs(10)).unwrap();
    }
}

#[test]
fn in_auto_mode_a_switch_that_is_off_load_stays_open_only_if_it_is_forced_to() {
    for mut rig in rigs::<Hat360>() {
        rig.unit.press(Command::Manual);
        rig.unit.press(Command::OpenS1);
        rig.unit
            .configure(|site| (site.s1_present, site.s2_present) = (false, false));
        rig.line.advance(secs(10));
        rig.unit.press(Command::Auto);
        assert!(!rig.is_done_at_once(Command::OpenS2));
        rig.unit
            .update(|now| now.status.switch |= Switch::FORCED_OPEN);
        assert!(rig.is_done_at_once(Command::OpenS2));
    }
}

#[test]
fn a_stop_is_not_done_in_the_start_delay() {
    for mut rig in losing_s1() {
        rig.run_until(|now| now.sequence.genset_state == GensetState::StartDelay);
        let error = rig.send_and_wait(Command::Stop, secs(10)).unwrap_err();
        assert!(matches!(error, ControlError::TimedOut(_)), "{error:?}");
        assert!(rig.unit.snapshot().status.genset_start_output);
    }
}

#[test]
fn a_start_is_not_done_in_the_stop_delay() {
    for mut rig in rigs::<Hat360>() {
        rig.send_and_wait(Command::Start, secs(10)).unwrap();
        // In off mode it obeys no start, and lets the genset go.
        rig.unit.press(Command::Off);
        let error = rig.send_and_wait(Command::Start, secs(10)).unwrap_err();
        assert!(matches!(error, ControlError::TimedOut(_)), "{error:?}");
        assert!(!rig.unit.snapshot().status.genset_start_output);
    }
}

#[test]
fn a_reset_is_not_done_while_the_switch_tries_the_move_that_failed() {
    for mut rig in losing_s1() {
        rig.unit.configure(|site| site.stuck = true);
        rig.run_until(|now| now.status.faults == Faults::TRANSFER_FAILURE);
        let error = rig
            .send_and_wait(Command::ResetAlarms, secs(5))
            .unwrap_err();
        assert!(error.to_string().ends_with("Transfer failure"), "{error}");

        rig.unit.configure(|site| site.stuck = false);
        let now = rig.send_and_wait(Command::ResetAlarms, secs(5)).unwrap();
        assert_eq!(now.sequence.state, SwitchState::S2OnLoad);
    }
}
