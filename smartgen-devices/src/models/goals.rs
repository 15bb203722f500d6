//! How a genset controller's commands show.
//!
//! A flag alone proves little: it may have been so before the command, and the controller may be
//! about to change it. So a goal also asks the [`Course`] whether what it sees is going to last.

use crate::genset::{AutoState, GensetState, Mode, TransferState};

/// What a controller is doing by itself.
pub(super) struct Course {
    pub mode: Mode,
    pub state: GensetState,
    pub auto_state: AutoState,
    pub is_tripped: bool,
    pub generator_on_load: bool,
    /// Whether one breaker has opened, and the other may be about to close.
    pub is_resting: bool,
    pub mains: Mains,
}

/// What a controller finds of the mains. The default is for one that has no mains breaker.
#[derive(Default)]
pub(super) struct Mains {
    pub is_on_load: bool,
    pub is_normal: bool,
    /// It is being counted toward normal.
    pub is_returning: bool,
    /// It is being counted toward abnormal.
    pub is_failing: bool,
}

impl Course {
    /// Whether the set is on its way to taking the load, unless it has it.
    fn is_called(&self) -> bool {
        let is_up_or_starting = !(self.state.is_stopped() || self.is_stopping());
        let is_needed = self.mode == Mode::Test
            || self.mains.is_failing
            || self.auto_state == AutoState::StartDelay
            || (is_up_or_starting && self.auto_state != AutoState::StopDelay);
        matches!(self.mode, Mode::Auto | Mode::Test) && !self.is_tripped && is_needed
    }

    /// Whether the set is on its way to giving up the load and stopping.
    pub fn is_dismissed(&self) -> bool {
        let is_needless = self.auto_state == AutoState::StopDelay || self.mains.is_returning;
        self.is_tripped
            || self.is_stopping()
            || self.mode == Mode::Stop
            || (self.mode == Mode::Auto && is_needless)
    }

    const fn is_stopping(&self) -> bool {
        use GensetState::*;
        matches!(
            self.state,
            Cooling | StopIdle | EnergizeToStop | WaitForStop | StopFailure
        )
    }

    /// Whether the generator breaker stays where it is.
    pub fn keeps_generator(&self) -> bool {
        if self.generator_on_load {
            !self.is_dismissed() && !self.state.is_stopped()
        } else {
            !self.is_resting && !self.is_called()
        }
    }

    /// Whether the mains breaker stays where it is.
    pub fn keeps_mains(&self) -> bool {
        if self.mains.is_on_load {
            !self.is_called()
        } else {
            let is_offered = self.mains.is_normal || self.mains.is_returning;
            let is_load_free = !self.generator_on_load || self.is_dismissed();
            !(is_offered && is_load_free)
        }
    }

    /// Whether a toggle's flag can be trusted. In manual mode only a transfer rest counts against
    /// it, so that nothing else keeps an operator from moving a breaker.
    pub fn is_settled(&self, keeps_breaker: fn(&Self) -> bool) -> bool {
        !self.is_resting && (self.mode == Mode::Manual || keeps_breaker(self))
    }
}

/// What register 38 holds.
pub(super) trait TransferCode: Copy {
    fn is_rest(self) -> bool;

    /// Whether it is too doubtful for a toggle.
    fn may_be_rest(self) -> bool {
        self.is_rest()
    }
}

impl TransferCode for TransferState {
    fn is_rest(self) -> bool {
        self == Self::TransferRest
    }
}

/// Where no codes are published, only the two that are thought to mean "idle" allow a toggle.
impl TransferCode for u16 {
    fn is_rest(self) -> bool {
        self == 1
    }

    fn may_be_rest(self) -> bool {
        !matches!(self, 0 | 2)
    }
}

/// What a genset's commands are waited for by. `Test` is for a model that has that command.
///
/// It is a macro because the models' tables share their fields' names, and no type.
macro_rules! genset_effects {
    ($command:ty, opens_and_closes_with_no_rest) => {
        genset_effects!(@opens $command, ; |now| false, goals::Mains::default());
    };
    ($command:ty, opens_and_closes) => {
        genset_effects! {
            @opens $command, ;
            |now| goals::TransferCode::is_rest(now.sequence.transfer_state), goals::Mains::default()
        }
    };
    // An HGM6110 may leave its mains rows at zero, so only a countdown that runs is believed.
    ($command:ty, opens_and_closes_by_the_mains $(, $test:ident)?) => {
        genset_effects! {
            @opens $command, $($test)?;
            |now| goals::TransferCode::is_rest(now.sequence.transfer_state), {
                let is_counting = |toward| now.sequence.mains_state == toward && now.sequence.mains_delay.whole() > 0;
                goals::Mains {
                    is_returning: is_counting($crate::hgm6100z::MainsState::Normal),
                    is_failing: is_counting($crate::hgm6100z::MainsState::Abnormal),
                    ..goals::Mains::default()
                }
            }
        }
    };
    (@opens $command:ty, $($test:ident)?; |$now:ident| $is_resting:expr, $mains:expr) => {
        genset_effects! {
            @all $command, $($test)?;
            |$now| $is_resting, $mains;
            OpenGenerator => Goal::shows(|now: &Overview| !now.status.generator_on_load)
                .once_settled(|now| course(now).keeps_generator()),
            CloseGenerator => Goal::shows(|now: &Overview| now.status.generator_on_load)
                .once_settled(|now| course(now).keeps_generator()),
        }
    };
    ($command:ty, toggles $(, $test:ident)?) => {
        genset_effects! {
            @all $command, $($test)?;
            |now| goals::TransferCode::may_be_rest(now.sequence.transfer_state), goals::Mains {
                is_on_load: now.status.mains_on_load,
                is_normal: now.status.mains_normal,
                is_returning: now.sequence.mains_state == $crate::hgm6100z::MainsState::Normal,
                is_failing: now.sequence.mains_state == $crate::hgm6100z::MainsState::Abnormal,
            };
            ToggleGenerator => Goal::flips(|now: &Overview| now.status.generator_on_load)
                .once_settled(|now| course(now).is_settled(Course::keeps_generator)),
            ToggleMains => Goal::flips(|now: &Overview| now.status.mains_on_load)
                .once_settled(|now| course(now).is_settled(Course::keeps_mains)),
        }
    };
    (
        @all $command:ty, $($test:ident)?;
        |$now:ident| $is_resting:expr, $mains:expr;
        $($breaker:ident => $goal:expr,)*
    ) => {
        impl $crate::genset::GensetCommand for $command {
            const START: Self = Self::Start;
            const STOP: Self = Self::Stop;
            const AUTO: Self = Self::Auto;
            const MANUAL: Self = Self::Manual;
        }

        impl $crate::Effect for $command {
            type State = Overview;

            fn goal(self) -> Option<$crate::Goal<Overview>> {
                use $crate::models::goals::{self, Course};
                use $crate::{Goal, genset::Mode};

                fn course($now: &Overview) -> Course {
                    Course {
                        mode: $now.status.mode(),
                        state: $now.sequence.state,
                        auto_state: $now.sequence.auto_state,
                        is_tripped: $now.status.common_shutdown,
                        generator_on_load: $now.status.generator_on_load,
                        is_resting: $is_resting,
                        mains: $mains,
                    }
                }

                Some(match self {
                    Self::Start => Goal::shows(|now: &Overview| now.sequence.state.is_ready_for_load())
                        .once_settled(|now| !course(now).is_dismissed())
                        .unless(|now| now.status.common_shutdown),
                    // In any other mode, a set at rest has not taken the command. Nor is it
                    // done while its breaker is closed.
                    Self::Stop => Goal::shows(|now: &Overview| {
                        now.sequence.state.is_stopped() && now.status.mode() == Mode::Stop && !now.status.generator_on_load
                    }),
                    Self::Auto => Goal::shows(|now: &Overview| now.status.mode() == Mode::Auto),
                    Self::Manual => Goal::shows(|now: &Overview| now.status.mode() == Mode::Manual),
                    $(Self::$test => Goal::shows(|now: &Overview| now.status.mode() == Mode::Test),)?
                    $(Self::$breaker => $goal,)*
                })
            }
        }
    };
}
