//! One table or flag type at several addresses.

use smartgen_devices::hat360::Warnings;
use smartgen_devices::{Hat360, Table};

#[derive(Table)]
#[table(model = Hat360)]
struct Source {
    #[register(at = 1000)]
    voltage: u16,
}

#[derive(Table)]
#[table(model = Hat360)]
struct SameNames {
    #[nested]
    s1: Source,
    #[nested(offset = 20)]
    s2: Source,
}

#[derive(Table)]
#[table(model = Hat360)]
struct Misplaced {
    #[nested(prefix = "s1")]
    s1: Source,
    #[nested(prefix = "s2")]
    no_offset: Source,
    #[nested(prefix = "s3", offset = 60)]
    beyond: Source,
    #[nested(prefix = "s4", offset = 65036)]
    wrapped: Source,
}

// Released programs may have such a table, so it is a warning.
#[derive(Table)]
#[table(model = Hat360)]
struct SameFlags {
    #[register(at = 503, flags)]
    first: Warnings,
    #[register(at = 504, flags)]
    second: Warnings,
}

// It is an error for whatever finds points by their names.
const _: () = <SameFlags as smartgen_devices::__private::Layout>::DISTINCT_NAMES;

fn main() {}
