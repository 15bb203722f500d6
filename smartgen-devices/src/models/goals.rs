//! How a genset controller's commands show.

use crate::genset::TransferState;

/// What register 38 holds.
pub(crate) trait TransferCode {
    fn may_be_rest(self) -> bool;
}

impl TransferCode for TransferState {
    fn may_be_rest(self) -> bool {
        self == Self::TransferRest
    }
}

/// Where no codes are published, only the two that are thought to mean "idle" allow a toggle.
impl TransferCode for u16 {
    fn may_be_rest(self) -> bool {
        !matches!(self, 0 | 2)
    }
}

/// What a genset's commands are waited for by. `Test` is for a model that has that command.
macro_rules! genset_effects {
    ($command:ty, opens_and_closes $(, $test:ident)?) => {
        genset_effects! {
            $command, $($test)?;
            OpenGenerator => $crate::Goal::shows(|now: &Overview| !now.status.generator_on_load),
            CloseGenerator => $crate::Goal::shows(|now: &Overview| now.status.generator_on_load),
        }
    };
    ($command:ty, toggles $(, $test:ident)?) => {
        genset_effects! {
            $command, $($test)?;
            ToggleGenerator => $crate::Goal::flips(|now: &Overview| now.status.generator_on_load)
                .once_settled(|now| !$crate::models::goals::TransferCode::may_be_rest(now.sequence.transfer_state)),
            ToggleMains => $crate::Goal::flips(|now: &Overview| now.status.mains_on_load)
                .once_settled(|now| !$crate::models::goals::TransferCode::may_be_rest(now.sequence.transfer_state)),
        }
    };
    ($command:ty, $($test:ident)?; $($breaker:ident => $goal:expr,)*) => {
        impl $crate::genset::GensetCommand for $command {
            const START: Self = Self::Start;
            const STOP: Self = Self::Stop;
            const AUTO: Self = Self::Auto;
            const MANUAL: Self = Self::Manual;
        }

        impl $crate::Effect for $command {
            type State = Overview;

            fn goal(self) -> Option<$crate::Goal<Overview>> {
                use $crate::{Goal, genset::Mode};
                Some(match self {
                    Self::Start => Goal::shows(|now: &Overview| now.sequence.state.is_ready_for_load())
                        .unless(|now| now.status.common_shutdown),
                    // Zeros read as standby, so they never show a stop, whatever the coils say.
                    Self::Stop => Goal::shows(|now: &Overview| {
                        now.sequence.state.is_stopped() && $crate::control::plausible::is_not_blank(&now.sequence)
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
