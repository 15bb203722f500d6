//! Mistakes in what a table says of its points.

use smartgen_devices::hat360::Switch;
use smartgen_devices::hgm501::Level;
use smartgen_devices::value::{Date, Reading, Volts};
use smartgen_devices::{Hgm6120z, Table};

#[derive(Table)]
#[table(model = Hgm6120z)]
struct OutOfPlace {
    #[register(at = 0, lock)]
    lock_on_a_number: u16,
    #[register(at = 1, bit = 0, total)]
    total_of_a_flag: bool,
    #[register(at = 2, event)]
    event_of_an_array: [u16; 2],
    #[register(at = 4, main_state)]
    state: Level,
    #[register(at = 5, main_state)]
    second_state: Level,
    #[register(at = 6)]
    #[countdown(of = nothing)]
    countdown_of_nothing: u16,
    #[register(at = 7, prefix = "a")]
    prefix_of_one_point: u16,
    #[register(at = 8, bits = 7..=4)]
    falling_bits: u16,
    #[register(at = 9, bits = 0..=3, words = low_first)]
    bits_of_two_words: u32,
    #[register(at = 11, no_data = 65536)]
    marker_too_wide: Reading<u16>,
    #[register(at = 12, bits = 0..=3, no_data = 16)]
    marker_beyond_its_bits: Reading<u16>,
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Unknown {
    #[register(at = 0, flags, event = S3_CLOSED)]
    switch: Switch,
    #[register(at = 1)]
    state: Level,
    #[register(at = 2)]
    #[countdown(of = state, idle = Resting)]
    left: u16,
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct WrongType {
    #[register(at = 0, unit = "mV")]
    second_unit: Volts,
    #[register(at = 1, no_data = 0)]
    cannot_be_missing: u16,
    #[register(at = 2, bits = 0..=8)]
    too_many_bits: u8,
    #[register(at = 3, bits = 0..=3)]
    several_registers: Reading<Date>,
    #[register(at = 9, shown_signed)]
    not_a_word: Volts,
}

fn main() {}
