//! Opening and closing a breaker on a model whose commands only toggle.

pub(crate) mod guard;
mod methods;

pub use methods::GuardedBreakers;

/// One of the two breakers of a controller that watches the mains.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Breaker {
    /// The generator's.
    Generator,
    /// The mains'.
    Mains,
}

/// How a breaker came to be where it was wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Switched {
    /// It was there, and nothing was written.
    Already,
    /// It was toggled, and was seen to move.
    Toggled,
}

/// Gives a model the guard. Its `Overview` and its commands have the same names on every model.
macro_rules! toggles {
    ($model:ty, $command:ty) => {
        impl $crate::control::breaker::guard::Toggles for $model {
            type Overview = Overview;
            type Toggle = $command;

            fn toggle_of(breaker: $crate::genset::Breaker) -> $command {
                match breaker {
                    $crate::genset::Breaker::Generator => <$command>::ToggleGenerator,
                    $crate::genset::Breaker::Mains => <$command>::ToggleMains,
                }
            }

            fn facts(now: &Overview) -> $crate::control::breaker::guard::Facts {
                $crate::control::breaker::guard::Facts {
                    mode: now.status.mode(),
                    generator_on_load: now.status.generator_on_load,
                    mains_on_load: now.status.mains_on_load,
                }
            }
        }
    };
}

/// The items of `BuiltIn` that offer the guard to a program that chooses its model at run time.
macro_rules! guarded_commands {
    () => {
        fn toggle(breaker: $crate::genset::Breaker) -> Option<Self::Command> {
            Some(<Self as $crate::control::breaker::guard::Toggles>::toggle_of(breaker))
        }

        fn begin_switch(
            device: &$crate::Device<Self>,
            wire: &mut impl $crate::control::wire::Wire,
            breaker: $crate::genset::Breaker,
            close: bool,
            timeout: core::time::Duration,
        ) -> impl Future<Output = $crate::control::breaker::guard::Begun<Overview>> {
            $crate::control::breaker::guard::begin_switch(device, wire, breaker, close, timeout)
        }
    };
}
