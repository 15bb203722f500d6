//! The HAT360: two sources, and the switch between them.

use super::counters::{count_down, until_first};
use super::supply::{Trouble, judge_supply, show_supply};
use super::{Behaviour, Memory, Simulated};
use crate::Hat360;
use crate::frame::{Exception, Request};
use crate::hat360::{
    Command, Conditions, Faults, GensetState, Snapshot, SourceState, Switch, SwitchState,
};
use crate::value::Seconds;

const NONE: Seconds = Seconds::new(0);
const ABNORMAL_DELAY: Seconds = Seconds::new(2);
const NORMAL_DELAY: Seconds = Seconds::new(3);
const START_DELAY: Seconds = Seconds::new(1);
const STOP_DELAY: Seconds = Seconds::new(3);
/// Opening, resting and closing take this long each.
const STEP: Seconds = Seconds::new(1);

const CLOSED: Switch = Switch::S1_CLOSED.union(Switch::S2_CLOSED);

/// A transfer switch and its site, for [`Unit::configure`](super::Unit::configure).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hat360Behaviour {
    /// Whether source 1 is live; at first it is.
    pub s1_present: bool,
    /// Whether source 2 is live; at first it is.
    pub s2_present: bool,
    /// Whether the switch is jammed, so that a move ends in a transfer failure.
    pub stuck: bool,
    /// Where the switch is going: one of the closed flags, or neither.
    target: Option<Switch>,
    /// Whether a start command stands.
    remote_start: bool,
}

impl Default for Hat360Behaviour {
    fn default() -> Self {
        Self {
            s1_present: true,
            s2_present: true,
            stuck: false,
            target: None,
            remote_start: false,
        }
    }
}

impl Simulated for Hat360 {
    type Behaviour = Hat360Behaviour;
}

impl Behaviour<Hat360> for Hat360Behaviour {
    fn power_up(&mut self, memory: &mut Memory<Hat360>) {
        memory.update(|now: &mut Snapshot| {
            (now.status.auto_mode, now.status.s1_master) = (true, true);
            now.status.switch = Switch::S1_CLOSED;
            now.sequence.state = SwitchState::S1OnLoad;
            now.sequence.genset_state = GensetState::Standby;
            for source in sources(now) {
                (*source.state, *source.conditions) =
                    (SourceState::Normal, Conditions::VOLTAGE_NORMAL);
            }
        });
    }

    fn write(&mut self, memory: &mut Memory<Hat360>, write: Request) -> Result<(), Exception> {
        if let Some(command) = memory.command(write)? {
            memory.update(|now| self.obey(now, command));
        }
        Ok(())
    }

    fn advance(&mut self, memory: &mut Memory<Hat360>, seconds: u64) -> u64 {
        memory.update(|now: &mut Snapshot| {
            let sequence = &now.sequence;
            let countdowns = [
                now.s1.state_delay,
                now.s2.state_delay,
                sequence.genset_delay,
                sequence.state_delay,
            ];
            let passed = until_first(countdowns, seconds);
            sources(now)
                .into_iter()
                .for_each(|source| source.watch(passed));
            self.call_genset(now, passed);
            self.move_switch(now, passed);
            passed
        })
    }

    fn call_for_power(&mut self, _: &mut Memory<Hat360>) {
        self.s1_present = false;
    }

    fn measure(&self, memory: &mut Memory<Hat360>) {
        memory.update(|now: &mut Snapshot| {
            sources(now).into_iter().for_each(Source::show_conditions);
            show_supply!(now.s1, if self.s1_present { 100 } else { 0 });
            show_supply!(now.s2, if self.s2_present { 100 } else { 0 });

            let status = &mut now.status;
            // This uses the flags as they stand, which the user may have set. The next round catches
            // up.
            status.common_alarm = status.common_warning || status.common_fault;
            status.common_warning = !status.warnings.is_empty();
            status.common_fault = !status.faults.is_empty();
            for (output, state) in [
                (Switch::S1_CLOSE_OUTPUT, SwitchState::S1Closing),
                (Switch::S1_OPEN_OUTPUT, SwitchState::S1Opening),
                (Switch::S2_CLOSE_OUTPUT, SwitchState::S2Closing),
                (Switch::S2_OPEN_OUTPUT, SwitchState::S2Opening),
            ] {
                status.switch.set(output, now.sequence.state == state);
            }
        });
    }
}

impl Hat360Behaviour {
    fn obey(&mut self, now: &mut Snapshot, command: Command) {
        let status = &mut now.status;
        let heading = self.target.unwrap_or(status.switch & CLOSED);
        match command {
            Command::Auto | Command::Manual | Command::Off => {
                (status.auto_mode, status.off_mode) =
                    (command == Command::Auto, command == Command::Off);
            }
            Command::S1Master | Command::S2Master => {
                (status.s1_master, status.s2_master) =
                    (command == Command::S1Master, command == Command::S2Master);
            }
            Command::ResetAlarms => (status.faults, status.common_fault) = (Faults::empty(), false),
            Command::RemoteControl => {}
            _ if status.off_mode => {}
            Command::Start | Command::Stop => self.remote_start = command == Command::Start,
            _ if status.auto_mode => {}
            Command::CloseS1 => self.target = Some(Switch::S1_CLOSED),
            Command::CloseS2 => self.target = Some(Switch::S2_CLOSED),
            Command::OpenS1 => self.target = Some(heading - Switch::S1_CLOSED),
            Command::OpenS2 => self.target = Some(heading - Switch::S2_CLOSED),
        }
    }

    fn call_genset(&mut self, now: &mut Snapshot, passed: u64) {
        let [(_, is_master_normal), _] = by_rank(now);
        let (status, sequence) = (&mut now.status, &mut now.sequence);
        let has_failed = status.auto_mode && !is_master_normal;
        let is_needed = !status.off_mode && (self.remote_start || has_failed);

        let has_ended = count_down(&mut sequence.genset_delay, passed);
        if has_ended {
            status.genset_start_output = sequence.genset_state == GensetState::StartDelay;
            status.switch.set(
                Switch::MAINS_ABNORMAL_START,
                status.genset_start_output && has_failed,
            );
        }
        let (state, delay) = match (is_needed, status.genset_start_output) {
            (true, false) => (GensetState::StartDelay, START_DELAY),
            (false, true) => (GensetState::StopDelay, STOP_DELAY),
            _ if !has_ended && sequence.genset_delay == NONE => return,
            (true, true) => (GensetState::Started, NONE),
            (false, false) => (GensetState::Standby, NONE),
        };
        if sequence.genset_state != state {
            (sequence.genset_state, sequence.genset_delay) = (state, delay);
        }
    }

    fn move_switch(&mut self, now: &mut Snapshot, passed: u64) {
        use SwitchState::*;
        let best = by_rank(now).into_iter().find(|&(_, is_normal)| is_normal);
        let (status, sequence) = (&mut now.status, &mut now.sequence);

        let has_ended = count_down(&mut sequence.state_delay, passed);
        if has_ended {
            match sequence.state {
                S1Closing | S1Opening | S2Closing | S2Opening if self.stuck => {
                    status.faults |= Faults::TRANSFER_FAILURE;
                }
                S1Closing => status.switch |= Switch::S1_CLOSED,
                S1Opening => status.switch -= Switch::S1_CLOSED,
                S2Closing => status.switch |= Switch::S2_CLOSED,
                S2Opening => status.switch -= Switch::S2_CLOSED,
                _ => {}
            }
        }
        if status.off_mode || status.common_fault || !status.faults.is_empty() {
            self.target = None;
        } else if status.auto_mode {
            self.target = best.map(|(closed, _)| closed);
        }
        if sequence.state_delay > NONE {
            return;
        }

        let position = status.switch & CLOSED;
        self.target.take_if(|target| *target == position);
        (sequence.state, sequence.state_delay) = match self.target {
            None if !has_ended => return,
            None if position == Switch::S1_CLOSED => (S1OnLoad, NONE),
            None if position == Switch::S2_CLOSED => (S2OnLoad, NONE),
            None => (OffLoad, NONE),
            Some(target) if (position - target).contains(Switch::S1_CLOSED) => (S1Opening, STEP),
            Some(target) if (position - target).contains(Switch::S2_CLOSED) => (S2Opening, STEP),
            Some(_) if matches!(sequence.state, S1Opening | S2Opening) => (TransferRest, STEP),
            Some(Switch::S1_CLOSED) => (S1Closing, STEP),
            Some(_) => (S2Closing, STEP),
        };
    }
}

/// Each source's closed flag, and whether it counts as normal: the master first.
fn by_rank(now: &Snapshot) -> [(Switch, bool); 2] {
    let s1 = (
        Switch::S1_CLOSED,
        now.s1.conditions.contains(Conditions::VOLTAGE_NORMAL),
    );
    let s2 = (
        Switch::S2_CLOSED,
        now.s2.conditions.contains(Conditions::VOLTAGE_NORMAL),
    );
    if now.status.s2_master {
        [s2, s1]
    } else {
        [s1, s2]
    }
}

/// Either source, whose tables are of different types.
struct Source<'a> {
    trouble: Option<Trouble>,
    conditions: &'a mut Conditions,
    state: &'a mut SourceState,
    delay: &'a mut Seconds,
}

fn sources(now: &mut Snapshot) -> [Source<'_>; 2] {
    macro_rules! source {
        ($table:expr) => {
            Source {
                trouble: judge_supply!($table),
                conditions: &mut $table.conditions,
                state: &mut $table.state,
                delay: &mut $table.state_delay,
            }
        };
    }
    [source!(now.s1), source!(now.s2)]
}

const TROUBLES: [(Trouble, SourceState, Conditions); 6] = [
    (
        Trouble::Blackout,
        SourceState::Blackout,
        Conditions::BLACKOUT,
    ),
    (
        Trouble::PhaseLoss,
        SourceState::PhaseLoss,
        Conditions::PHASE_LOSS,
    ),
    (
        Trouble::Overvoltage,
        SourceState::Overvoltage,
        Conditions::OVERVOLTAGE,
    ),
    (
        Trouble::Undervoltage,
        SourceState::Undervoltage,
        Conditions::UNDERVOLTAGE,
    ),
    (
        Trouble::Overfrequency,
        SourceState::Overfrequency,
        Conditions::OVERFREQUENCY,
    ),
    (
        Trouble::Underfrequency,
        SourceState::Underfrequency,
        Conditions::UNDERFREQUENCY,
    ),
];

impl Source<'_> {
    fn watch(self, passed: u64) {
        let has_ended = count_down(self.delay, passed);
        if has_ended {
            self.conditions
                .set(Conditions::VOLTAGE_NORMAL, self.trouble.is_none());
            self.conditions
                .set(Conditions::VOLTAGE_ABNORMAL, self.trouble.is_some());
        }
        let trouble = TROUBLES
            .iter()
            .find(|(trouble, ..)| self.trouble == Some(*trouble));
        let (state, delay) = match (
            trouble,
            self.conditions.contains(Conditions::VOLTAGE_NORMAL),
        ) {
            (Some(_), true) => (SourceState::Unavailable, ABNORMAL_DELAY),
            (Some(&(_, state, _)), false) => (state, NONE),
            (None, false) => (SourceState::Available, NORMAL_DELAY),
            (None, true) if has_ended || *self.delay > NONE => (SourceState::Normal, NONE),
            (None, true) => return,
        };
        if *self.state != state {
            (*self.state, *self.delay) = (state, delay);
        }
    }

    fn show_conditions(self) {
        self.conditions
            .set(Conditions::INSTANTLY_NORMAL, self.trouble.is_none());
        self.conditions
            .set(Conditions::INSTANTLY_ABNORMAL, self.trouble.is_some());
        for (trouble, _, condition) in TROUBLES {
            self.conditions
                .set(condition, self.trouble == Some(trouble));
        }
    }
}
