//! `#[ruling(…)]`: what the built-in models need beyond the documented attributes.
//!
//! It is not public API, and may change. `docs/architecture.md` lists the rulings.

use syn::{Attribute, Path};

use crate::attr::{self, Args, Errors};

/// The rulings on a field.
pub(super) struct Rulings {
    /// The number 32766 is no data in this 32-bit reading, as it is in 16 bits.
    pub no_data_at_32766: bool,
    /// This `u16` is in two's complement among the table's values.
    pub shown_signed: bool,
}

pub(super) fn of_field(attrs: &[Attribute], errors: &mut Errors) -> Rulings {
    const KEYS: [&str; 2] = ["no_data_at_32766", "shown_signed"];
    let mut args = Args::parse(attr::named(attrs, "ruling"), &KEYS, errors);
    let [no_data_at_32766, shown_signed] = KEYS.map(|key| args.flag(key).is_some());
    Rulings {
        no_data_at_32766,
        shown_signed,
    }
}

/// The rulings on a table.
pub(super) struct TableRulings {
    /// A `fn(&Self, &Alarm) -> bool` that says whether an alarm whose flag is on counts. It takes
    /// the place of the filters of nested tables.
    pub alarm_filter: Option<Path>,
    /// The constant assertions are left out, because another build of the same table makes them.
    pub checked_elsewhere: bool,
}

pub(super) fn of_table(attrs: &[Attribute], errors: &mut Errors) -> TableRulings {
    let keys = ["alarm_filter", "checked_elsewhere"];
    let mut args = Args::parse(attr::named(attrs, "ruling"), &keys, errors);
    TableRulings {
        alarm_filter: args.value("alarm_filter"),
        checked_elsewhere: args.flag("checked_elsewhere").is_some(),
    }
}
