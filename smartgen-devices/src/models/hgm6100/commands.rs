//! Function 05: the commands, which are the same on both maps.

/// Declares the commands of a map's HGM6110 and HGM6120, and how each shows.
macro_rules! hgm6100_commands {
    ($x10:ident: $x10_command:ident, $x20:ident: $x20_command:ident) => {
        hgm6100_commands! {
            /// The remote commands of the model that opens and closes the generator breaker.
            $x10: $x10_command {
                /// Open the generator breaker.
                #[coil(at = 5)]
                OpenGenerator,
                /// Close the generator breaker.
                #[coil(at = 6)]
                CloseGenerator,
            }
        }

        hgm6100_commands! {
            /// The remote commands of the model that toggles both breakers.
            ///
            /// Prefer [`GuardedBreakers`](crate::GuardedBreakers) to a bare toggle.
            $x20: $x20_command {
                /// Toggle the generator breaker.
                #[coil(at = 5)]
                ToggleGenerator,
                /// Toggle the mains breaker.
                #[coil(at = 6)]
                ToggleMains,
            }
        }

        genset_effects!($x10_command, opens_and_closes_by_the_mains, Test);
        genset_effects!($x20_command, toggles, Test);
    };
    ($(#[$doc:meta])* $model:ident: $command:ident { $($breakers:tt)* }) => {
        commands! {
            model = $model;

            $(#[$doc])*
            pub enum $command {
                /// Start the engine. Select manual mode first.
                #[coil(at = 0)]
                Start,
                /// Stop the engine. This also selects stop mode.
                #[coil(at = 1)]
                Stop,
                /// Select test mode. The set may then start by itself.
                #[coil(at = 2)]
                Test,
                /// Select auto mode. The set may then start by itself.
                #[coil(at = 3)]
                Auto,
                /// Select manual mode.
                #[coil(at = 4)]
                Manual,
                $($breakers)*
            }
        }
    };
}
