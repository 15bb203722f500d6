//! The genset controllers. Outside manual mode, a simulated one obeys no start and no breaker command.

use smartgen_devices::genset::{AutoState, Breaker, GensetCommand, GensetState, Mode, Switched};
use smartgen_devices::hgm6100can::Hgm6110canCommand;
use smartgen_devices::hgm6100n::{Hgm6110nCommand, Hgm6120nCommand};
use smartgen_devices::hgm6100z::{Hgm6110zCommand, Hgm6120zCommand, MainsState};
use smartgen_devices::sim::{GensetBehaviour, Simulated};
use smartgen_devices::{
    ControlError, Genset, Hgm6110n, Hgm6110z, Hgm6120n, Hgm6120z, Hsc941, hgm4100lt, hsc941,
};

use crate::rig::{Rig, rigs};
use crate::support::secs;

fn call_for_set<M: Simulated<Behaviour = GensetBehaviour>>(rig: &Rig<M>, is_called: bool) {
    rig.unit.configure(|site| site.remote_start = is_called);
}

#[test]
fn a_stop_is_done_only_in_stop_mode() {
    for mut rig in rigs::<Hgm6120n>() {
        rig.unit.update(|now| now.status.remote_lock = true);
        let error = rig
            .send_and_wait(Hgm6120nCommand::Stop, secs(5))
            .unwrap_err();
        assert!(matches!(error, ControlError::TimedOut(_)), "{error:?}");
        assert!(error.to_string().contains("remote lock is on"));

        rig.unit.update(|now| now.status.remote_lock = false);
        let now = rig.send_and_wait(Hgm6120nCommand::Stop, secs(5)).unwrap();
        assert_eq!(now.status.mode(), Mode::Stop);
    }
}

/// Runs a test with the commands that open and close the generator breaker, on each such model.
macro_rules! on_each_model {
    ($test:ident) => {
        $test(
            hgm4100lt::Command::OpenGenerator,
            hgm4100lt::Command::CloseGenerator,
        );
        $test(
            hsc941::Command::OpenGenerator,
            hsc941::Command::CloseGenerator,
        );
        $test(
            Hgm6110zCommand::OpenGenerator,
            Hgm6110zCommand::CloseGenerator,
        );
        $test(
            Hgm6110nCommand::OpenGenerator,
            Hgm6110nCommand::CloseGenerator,
        );
        $test(
            Hgm6110canCommand::OpenGenerator,
            Hgm6110canCommand::CloseGenerator,
        );
    };
}

#[test]
fn an_open_is_not_done_while_the_set_starts_in_auto() {
    fn test<C>(open: C, _: C)
    where
        C: GensetCommand<Model: Simulated<Behaviour = GensetBehaviour, Snapshot: Genset>>,
    {
        for mut rig in rigs::<C::Model>() {
            assert!(rig.is_done_at_once(open));
            call_for_set(&rig, true);
            assert!(!rig.is_done_at_once(open), "in the start delay");
            rig.run_until(|now| now.state() == GensetState::Crank);
            let error = rig.send_and_wait(open, secs(30)).unwrap_err();
            assert!(matches!(error, ControlError::TimedOut(_)), "{error:?}");
            assert!(rig.unit.snapshot().is_on_load());
        }
    }
    on_each_model!(test);
}

#[test]
fn a_start_or_a_close_is_not_done_in_the_stop_delay() {
    fn test<C>(_: C, close: C)
    where
        C: GensetCommand<Model: Simulated<Behaviour = GensetBehaviour, Snapshot: Genset>>,
    {
        for mut rig in rigs::<C::Model>() {
            call_for_set(&rig, true);
            rig.run_until(Genset::is_on_load);
            assert!(rig.is_done_at_once(C::START) && rig.is_done_at_once(close));

            // This keeps a model that watches the mains from going back to it at once.
            rig.unit.configure(|site| site.breakers_stuck = true);
            call_for_set(&rig, false);
            assert!(!rig.is_done_at_once(C::START));
            assert!(!rig.is_done_at_once(close));
            let now = rig.unit.snapshot();
            assert_eq!(
                (now.state(), now.is_on_load()),
                (GensetState::NormalRunning, true)
            );
        }
    }
    on_each_model!(test);
}

#[test]
fn a_close_is_not_done_while_the_flag_lags_behind_a_stop() {
    for mut rig in rigs::<Hsc941>() {
        call_for_set(&rig, true);
        rig.run_until(Genset::is_on_load);
        rig.unit.configure(|site| site.breakers_stuck = true);
        rig.unit.press(hsc941::Command::Stop);
        rig.run_until(|now| now.state() == GensetState::Cooling);
        rig.unit.press(hsc941::Command::Manual);
        assert!(!rig.is_done_at_once(hsc941::Command::CloseGenerator));
    }
}

#[test]
fn an_open_is_not_done_in_the_rest_before_a_close() {
    for mut rig in rigs::<Hgm6110n>() {
        rig.unit.press(Hgm6110nCommand::Manual);
        rig.unit.press(Hgm6110nCommand::Start);
        rig.run_until(|now| now.state() == GensetState::NormalRunning);
        rig.unit.press(Hgm6110nCommand::CloseGenerator);
        rig.unit.update(|now| now.status.remote_lock = true);
        assert!(!rig.is_done_at_once(Hgm6110nCommand::OpenGenerator));
        rig.run_until(Genset::is_on_load);
    }
}

#[test]
fn what_an_hgm6110_may_not_fill_in_keeps_no_goal_from_showing() {
    for mut rig in rigs::<Hgm6110n>() {
        rig.unit.update(|now| {
            now.sequence.transfer_state = 32767;
            now.sequence.mains_state = MainsState::Abnormal;
        });
        assert!(rig.is_done_at_once(Hgm6110nCommand::OpenGenerator));
    }
}

#[test]
fn in_manual_mode_an_open_is_done_while_the_set_starts() {
    for mut rig in rigs::<Hgm6110z>() {
        rig.unit.press(Hgm6110zCommand::Manual);
        rig.unit.press(Hgm6110zCommand::Start);
        assert!(rig.is_done_at_once(Hgm6110zCommand::OpenGenerator));
    }
}

/// For the generator and then the mains, whether asking for where it is now finds it there.
fn are_already_there(rig: &mut Rig<Hgm6120z>) -> [bool; 2] {
    let now = rig.unit.snapshot().status;
    let breakers = [
        (Breaker::Generator, now.generator_on_load),
        (Breaker::Mains, now.mains_on_load),
    ];
    let found = breakers.map(
        |(breaker, is_closed)| match rig.switch(breaker, is_closed) {
            Ok(Switched::Already) => true,
            Err(ControlError::NotManual(_)) => false,
            other => panic!("{other:?}"),
        },
    );
    assert!(rig.written().is_empty());
    found
}

#[test]
fn a_guarded_breaker_is_not_already_there_while_the_set_starts_in_auto() {
    for mut rig in rigs::<Hgm6120z>() {
        rig.unit.configure(|site| site.mains_present = false);
        rig.run_until(|now| now.sequence.mains_state == MainsState::Abnormal);
        assert_eq!(are_already_there(&mut rig), [false; 2]);
        rig.run_until(|now| now.state() == GensetState::Crank);
        assert_eq!(are_already_there(&mut rig), [false; 2]);
        rig.run_until(Genset::is_on_load);
        assert_eq!(are_already_there(&mut rig), [true; 2]);
    }
}

#[test]
fn a_guarded_breaker_is_not_already_there_while_the_mains_returns() {
    for mut rig in rigs::<Hgm6120z>() {
        rig.unit.configure(|site| site.mains_present = false);
        rig.run_until(Genset::is_on_load);
        rig.unit.configure(|site| site.mains_present = true);
        rig.run_until(|now| now.sequence.mains_state == MainsState::Normal);
        assert_eq!(are_already_there(&mut rig), [false; 2]);

        // The set still runs, and both breakers have done their moves.
        rig.run_until(|now| now.status.mains_on_load);
        assert_eq!(
            rig.unit.snapshot().sequence.auto_state,
            AutoState::StopDelay
        );
        assert_eq!(are_already_there(&mut rig), [true; 2]);
    }
}

#[test]
fn in_manual_mode_a_guarded_breaker_moves_whatever_the_set_is_doing() {
    for mut rig in rigs::<Hgm6120z>() {
        rig.unit.press(Hgm6120zCommand::Manual);
        rig.unit.press(Hgm6120zCommand::Start);
        rig.unit.configure(|site| site.mains_present = false);
        assert_eq!(are_already_there(&mut rig), [true; 2]);
        assert_eq!(rig.open(Breaker::Mains), Ok(Switched::Toggled));
    }
}
