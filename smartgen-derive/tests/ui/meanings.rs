//! What would compile to a wrong value or a wrong write.

use smartgen_devices::any::ToCommand;
use smartgen_devices::hgm501::Level;
use smartgen_devices::{CommandSet, Commands, Effect, Goal, Hgm6120z, Reading, Table};

#[derive(Table)]
#[table(model = Hgm6120z, no_data = 32766, no_data_32 = -9999)]
struct Markers {
    #[register(at = 0, words = high_first)]
    value_or_bits: Reading<f32>,
    #[register(at = 2, words = base_10000, no_data = 99999999)]
    count_or_bits: Reading<u32>,
    #[register(at = 4, words = high_first, no_data = -1.0)]
    not_a_float: Reading<u32>,
    #[register(at = 6, words = high_first, no_data = usual)]
    none_is_usual: Reading<f32>,
    #[register(at = 8, sensor)]
    never_open: Reading<u16>,
    #[register(at = 9, bits = 0..=0)]
    never_over: Level,
    #[register(at = 9, bits = 1..=1, last_state = 1)]
    fits: Level,
}

#[derive(Debug, Clone, Copy, Commands)]
#[table(model = Hgm6120z)]
enum Key {
    #[coil(at = 0)]
    Start,
    #[coil(at = 0, value = 0x00FF)]
    Stop,
    #[coil(at = 0, value = 0xFF00)]
    Reset,
}

impl Effect for Key {
    type State = Markers;

    fn goal(self) -> Option<Goal<Markers>> {
        None
    }
}

const _: CommandSet<Hgm6120z> = Key::SET;

fn send(_: impl ToCommand) {}

fn main() {
    send(Key::Start);
}
