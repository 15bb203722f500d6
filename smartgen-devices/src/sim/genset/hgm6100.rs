//! The HGM6100Z, HGM6100N and HGM6100CAN, which watch the mains.

use core::mem::swap;

use super::plant::{self, Load, RATED_RPM};
use super::sequence::{Key, Panel};
use super::{ALSO_ON, Counters, GensetBehaviour, Tables, energy_plus, has_specific};
use crate::frame::{Exception, Function, Request};
use crate::genset::{AutoState, Breaker, GensetState, TransferState};
use crate::hgm6100z::MainsState;
use crate::sim::supply::{Trouble, judge_supply, only_if, show_supply};
use crate::sim::{Behaviour, Memory, Simulated};
use crate::table::Severity;
use crate::value::*;
use crate::{Model, hgm6100can, hgm6100n, hgm6100z};

/// What an idle HGM6100N has been seen to report as its transfer state.
const IDLE_TRANSFER_CODE: u16 = 2;

/// What one of the three maps does beyond the others.
trait Map: Model {
    fn power_up<M: Model<Family = Self>>(memory: &mut Memory<M>);
    fn measure<M: Model<Family = Self>>(memory: &mut Memory<M>, load: &Load);
}

/// Simulates the two models of a map, which differ only in their breaker commands.
macro_rules! family {
    (
        $map:ident, $x10:ident: $x10_command:ident, $x20:ident: $x20_command:ident,
        transfer_state: $swap:ident $(, lock: $lock:ident, command: $test:ident)?
    ) => {
        impl Tables for $map::Snapshot {
            const HAS_AFTER_STOP: bool = true;

            shared_items! {
                status: test_mode, mains_on_load, mains_normal, mains_abnormal;
                sequence: transfer_delay, mains_state, mains_delay;
                + $swap
            }

            fn add_energy(&mut self, whole: u128) {
                self.totals.energy = self.totals.energy.map(|energy| energy_plus(energy, whole));
            }

            fn is_mains_good(&self) -> Option<bool> {
                Some(judge_supply!(self.mains).is_none())
            }

            $(fn is_locked(&self) -> bool {
                self.status.$lock
            })?
        }

        family!(@model $map, $x10, $x10_command, $($test => Key::Test,)?
            OpenGenerator => Key::Open(Breaker::Generator),
            CloseGenerator => Key::Close(Breaker::Generator)
        );
        family!(@model $map, $x20, $x20_command, $($test => Key::Test,)?
            ToggleGenerator => Key::Toggle(Breaker::Generator),
            ToggleMains => Key::Toggle(Breaker::Mains)
        );
    };
    (@model $map:ident, $model:ident, $command:ident, $($name:ident => $key:expr),+) => {
        impl Simulated for $map::$model {
            type Behaviour = GensetBehaviour;
        }

        impl Behaviour<$map::$model> for GensetBehaviour {
            // Their documents name function 06, and no address for it.
            commands_and_time!($map::$model, $map::$command, registers: ILLEGAL_ADDRESS, $($name => $key),+);

            fn power_up(&mut self, memory: &mut Memory<$map::$model>) {
                memory.set_on_values(&[$map::$model::ON, ALSO_ON]);
                memory.update(|now: &mut $map::Snapshot| {
                    power_up_hgm!(now);
                    (now.status.mains_normal, now.status.mains_on_load) = (true, true);
                    now.sequence.mains_state = MainsState::NoDelay;
                });
                <$map::$model as Model>::Family::power_up(memory);
            }

            fn call_for_power(&mut self, _: &mut Memory<$map::$model>) {
                self.remote_start = true;
            }

            fn measure(&self, memory: &mut Memory<$map::$model>) {
                let load = memory.update(|now: &mut $map::Snapshot| {
                    judge_both_supplies!(now);
                    show_supply!(now.mains, if self.mains_present { 100 } else { 0 });
                    measure!(now, self)
                });
                <$map::$model as Model>::Family::measure(memory, &load);
            }
        }
    };
}

macro_rules! judge_both_supplies {
    ($now:ident) => {
        use Trouble::*;
        let (mains, generator) = (judge_supply!($now.mains), judge_supply!($now.generator));
        let status = &mut $now.status;
        status.mains_blackout = mains == Some(Blackout);
        status.mains_phase_loss = mains == Some(PhaseLoss);
        status.mains_overvoltage = mains == Some(Overvoltage);
        status.mains_undervoltage = mains == Some(Undervoltage);
        status.generator_normal = generator.is_none();
        status.generator_overvoltage = generator == Some(Overvoltage);
        status.generator_overfrequency = generator == Some(Overfrequency);
        // Both are on at rest, as on a real unit.
        status.generator_undervoltage =
            matches!(generator, Some(Blackout | PhaseLoss | Undervoltage));
        status.generator_underfrequency = matches!(generator, Some(Blackout | Underfrequency));
    };
}

/// Shows the load in a table of currents and powers to a tenth.
macro_rules! show_precisely {
    ($table:expr, $load:ident) => {{
        [$table.current_a, $table.current_b, $table.current_c] = [$load.current.into(); 3];
        $table.active_power = $load.active.into();
        $table.reactive_power = $load.reactive.into();
        $table.apparent_power = $load.apparent.into();
    }};
}

/// Measures what the two maps with an ECU share. Their block at 2500 repeats the snapshot's values.
macro_rules! measure_ecu_and_mirror {
    ($map:ident, $memory:ident, $load:ident) => {
        $memory.update(|now: &mut $map::Snapshot| {
            measure_ecu!(now, $load);
            show_precisely!(now.precise, $load);
        });
        let precise: $map::Precise = $memory.get();
        $memory.update(|mirror: &mut $map::Mirror| {
            mirror.current_a = precise.current_a;
            mirror.current_b = precise.current_b;
            mirror.current_c = precise.current_c;
            mirror.active_power = precise.active_power;
            mirror.reactive_power = precise.reactive_power;
            mirror.apparent_power = precise.apparent_power;
        });
    };
}

family!(hgm6100z, Hgm6110z: Hgm6110zCommand, Hgm6120z: Hgm6120zCommand, transfer_state: swap);
family!(
    hgm6100n, Hgm6110n: Hgm6110nCommand, Hgm6120n: Hgm6120nCommand,
    transfer_state: swap_code, lock: remote_lock, command: Test
);
family!(
    hgm6100can, Hgm6110can: Hgm6110canCommand, Hgm6120can: Hgm6120canCommand,
    transfer_state: swap_code, lock: remote_lock, command: Test
);

/// Swaps a transfer state that is a plain number.
fn swap_code(code: &mut u16, state: &mut TransferState) {
    *code = match core::mem::replace(state, (*code).into()) {
        TransferState::NoDelay => IDLE_TRANSFER_CODE,
        other => other.into(),
    };
}

impl Map for hgm6100z::Hgm6100z {
    fn power_up<M: Model<Family = Self>>(memory: &mut Memory<M>) {
        memory.update(|controller: &mut hgm6100z::Controller| {
            controller.internal_temperature = Celsius::new(31).into();
            controller.lcd_temperature = Celsius::new(29).into();
            controller.lcd_heating = Percent::new(0).into();
        });
    }

    fn measure<M: Model<Family = Self>>(memory: &mut Memory<M>, load: &Load) {
        measure_ecu_and_mirror!(hgm6100z, memory, load);
    }
}

impl Map for hgm6100n::Hgm6100n {
    fn power_up<M: Model<Family = Self>>(memory: &mut Memory<M>) {
        let level = memory.get::<hgm6100n::Engine>().fuel_level;
        memory.update(|history: &mut hgm6100n::FuelHistory| {
            history.fuel_level_before_change = level;
            history.fuel_level_sample.fill(level);
        });
    }

    fn measure<M: Model<Family = Self>>(memory: &mut Memory<M>, load: &Load) {
        memory.update(|mirror: &mut hgm6100n::Mirror| show_precisely!(mirror, load));
    }
}

impl Map for hgm6100can::Hgm6100can {
    fn power_up<M: Model<Family = Self>>(memory: &mut Memory<M>) {
        memory.update(|controller: &mut hgm6100can::Controller| {
            controller.pc_software_version = LongVersion([6, 1, 4, 7]);
        });
    }

    fn measure<M: Model<Family = Self>>(memory: &mut Memory<M>, load: &Load) {
        measure_ecu_and_mirror!(hgm6100can, memory, load);
    }
}
