//! A model's own markers for no data.

use smartgen_devices::value::{Celsius, Reading};
use smartgen_devices::{Hgm6120z, Table};

use crate::support::{Memory, registers};
use crate::values;

#[derive(Table)]
#[table(model = Hgm6120z, no_data = 65535 | 0xFB00..=0xFBFF, no_data_32 = 0xFFFF_FFFF)]
struct Marked {
    #[register(at = 0)]
    own: Reading<u16>,
    #[register(at = 1)]
    bare: u16,
    #[register(at = 2, signed, sensor, no_data = -32768)]
    probe: Reading<Celsius>,
    #[register(at = 3, no_data = usual | 0)]
    both: Reading<u16>,
    #[register(at = 4, no_data = none)]
    never: Reading<u16>,
    #[register(at = 5, words = low_first)]
    wide: Reading<u32>,
}

fn read(word: u16) -> String {
    values(&Marked::decode(|_, _| word)).join(", ")
}

#[test]
fn its_own_markers_take_the_place_of_the_usual() {
    assert_eq!(
        read(65535),
        "own=no data, bare=65535, probe=-1, both=65535, never=65535, wide=no data"
    );
    assert_eq!(
        read(32767),
        "own=32767, bare=32767, probe=32767, both=no data, never=32767, wide=2147450879"
    );
    assert_eq!(
        read(32766),
        "own=32766, bare=32766, probe=sensor open, both=no data, never=32766, wide=2147385342"
    );
    assert_eq!(
        read(0x8000),
        "own=32768, bare=32768, probe=no data, both=32768, never=32768, wide=2147516416"
    );
    assert_eq!(
        read(0),
        "own=0, bare=0, probe=0, both=no data, never=0, wide=0"
    );
}

#[test]
fn a_range_takes_in_both_ends_and_32_bits_are_matched_whole() {
    let own = |word| registers(0, &[word]).read::<Marked>().own.value();
    assert_eq!(
        [0xFAFF, 0xFB00, 0xFBFF, 0xFC00].map(own),
        [Some(0xFAFF), None, None, Some(0xFC00)]
    );
    let wide = |words: [u16; 2]| registers(5, &words).read::<Marked>().wide.value();
    assert_eq!(
        [[0xFFFF, 0], [0, 0xFFFF]].map(wide),
        [Some(65535), Some(0xFFFF_0000)]
    );
}

#[test]
fn no_data_is_encoded_as_the_first_marker() {
    let empty = Marked {
        never: Reading::Value(7),
        ..Marked::EMPTY
    };
    assert_eq!(
        Memory::of(&empty),
        registers(0, &[65535, 0, 0x8000, 32767, 7, 0xFFFF, 0xFFFF])
    );
}

#[derive(Table)]
#[table(model = Hgm6120z, no_data_32 = 0xC61C_3C00)]
struct Wide {
    #[register(at = 0, words = high_first)]
    float: Reading<f32>,
    #[register(at = 2, words = base_10000)]
    counter: Reading<u32>,
    #[register(at = 4, words = low_first, no_data = -1.5 | 0x4000_0000)]
    own_float: Reading<f32>,
    #[register(at = 6, words = base_10000, no_data = 0x270F_270F)]
    own_counter: Reading<u32>,
}

#[test]
fn floats_and_counters_take_markers() {
    let read = |words: [u16; 8]| values(&registers(0, &words).read::<Wide>()).join(", ");
    let markers = [0xC61C, 0x3C00, 0xC61C, 0x3C00, 0, 0xBFC0, 9999, 9999];
    let missing = "float=no data, counter=no data, own_float=no data, own_counter=no data";
    assert_eq!(read(markers), missing);
    assert_eq!(
        read([0x7FC0, 0, 0xC61C, 0x3C00, 0, 0x4000, 9999, 9999]),
        missing
    );
    assert_eq!(
        read([0xBFC0, 0, 9999, 9999, 0x3C00, 0xC61C, 0xC61C, 0x3C00]),
        "float=-1.5, counter=99999999, own_float=-9999, own_counter=invalid"
    );
    assert_eq!(Memory::of(&Wide::EMPTY), registers(0, &markers));
}
