//! Generated code depends on no name in the user's scope.

use smartgen_devices::{Command, Table};

use crate::support::{alarms, coils};
use crate::values;

mod shadowed {
    #![no_implicit_prelude]
    #![expect(
        dead_code,
        unused_macros,
        reason = "they are only here to be in the way"
    )]

    mod core {}
    mod std {}
    mod smartgen_devices {}
    struct Option;
    struct Some;
    struct None;
    struct Result;
    struct Ok;
    struct Err;
    struct From;
    struct Default;
    struct Value;
    struct Model;
    macro_rules! matches {
        () => {};
    }
    macro_rules! unreachable {
        () => {};
    }

    #[derive(::smartgen_devices::State)]
    pub(super) enum Kind {
        #[state(value = 1)]
        Some,
        #[state(value = 2)]
        None,
        Unknown(u16),
    }

    #[derive(Debug, Clone, Copy, ::smartgen_devices::Commands)]
    #[table(model = ::smartgen_devices::Hsc941)]
    pub(super) enum Command {
        #[coil(at = 1, value = 2)]
        Model,
        #[coil(at = 2)]
        Ok,
    }

    /// The fields have the names of generated methods and variables.
    #[derive(::smartgen_devices::Table)]
    #[table(model = ::smartgen_devices::Hsc941)]
    pub(super) struct Table {
        #[coil(at = 0, common = warning)]
        severity: bool,
        #[register(at = 0, last_state = 2)]
        #[alarm(state = None, severity = fault, when = severity)]
        index: Kind,
        #[register(at = 1)]
        image: [u16; 1],
        #[register(at = 2, flags, alarm = warning)]
        point: ::smartgen_devices::hat360::Warnings,
        #[nested]
        store: Inner,
    }

    #[derive(::smartgen_devices::Table)]
    #[table(model = ::smartgen_devices::Hsc941)]
    struct Inner {
        #[register(at = 3, scale = 0.1)]
        sink: ::smartgen_devices::value::Volts,
    }

    #[derive(::smartgen_devices::Table)]
    #[table(model = ::smartgen_devices::Hsc941)]
    struct Marked {
        #[register(at = 0, bits = 0..=3, main_state)]
        state: Kind,
        #[register(at = 1, total, unit = "s", shown_signed)]
        #[countdown(of = state, idle = None | Unknown(3))]
        other: u16,
        #[register(at = 2, flags, event, lock = FORCED_OPEN_WARNING, prefix = "a")]
        group: ::smartgen_devices::hat360::Warnings,
        #[nested(offset = 1, prefix = "b")]
        slot: Inner,
    }

    #[derive(Clone, Copy, ::smartgen_devices::Writable)]
    #[table(of = Inner)]
    enum Setting {
        #[setting(allowed = 0..=1, default = 1, name = "sink")]
        Some(::smartgen_devices::value::Volts),
    }
}

#[test]
fn the_prelude_may_be_shadowed() {
    let table: shadowed::Table = coils(&[0]).and_registers(0, &[2, 7, 0, 15]).read();
    assert_eq!(
        values(&table),
        [
            "severity=on",
            "index=none",
            "image_1=7",
            "forced_open_warning=off",
            "sink=1.5"
        ]
    );
    assert_eq!(alarms(&table), ["fault index", "warning unspecified"]);
    let values: Vec<_> = shadowed::Command::ALL
        .iter()
        .map(|command| command.value())
        .collect();
    assert_eq!(values, [Some(2), None]);
}

/// Stands for a crate that re-exports the library. A derive that ignored its path would leave the
/// import unused, which is an error here.
macro_rules! facades {
    ($($name:ident),+) => {$(
        mod $name {
            pub(super) use smartgen_devices::__private;
        }
    )+};
}
facades!(for_state, for_commands, for_table);

#[test]
fn the_library_may_have_another_path() {
    #[derive(smartgen_devices::State)]
    #[table(crate = for_state)]
    enum Lamp {
        #[state(value = 0)]
        Dark,
        Unknown(u16),
    }

    #[derive(Debug, Clone, Copy, smartgen_devices::Commands)]
    #[table(model = smartgen_devices::Hsc941, crate = self::for_commands)]
    enum Key {
        #[coil(at = 9)]
        LampTest,
    }

    #[derive(Table)]
    #[table(model = smartgen_devices::Hsc941)]
    #[table(crate = crate::hygiene::for_table)]
    struct Panel {
        #[register(at = 0)]
        lamp: Lamp,
    }

    assert_eq!(values(&Panel::EMPTY), ["lamp=dark"]);
    assert_eq!(
        (Key::LampTest.to_string(), Key::LampTest.label()),
        ("lamp-test".to_owned(), "Lamp test")
    );
}

#[test]
fn raw_identifiers_lose_their_mark() {
    #[derive(Table)]
    #[table(model = smartgen_devices::Hsc941)]
    struct r#Raw {
        #[coil(at = 0)]
        r#in: bool,
        #[coil(at = 1, alarm = warning, when = r#in)]
        r#loop: bool,
        #[register(at = 0)]
        r#type: u16,
    }

    let raw: Raw = coils(&[0, 1]).read();
    assert_eq!(values(&raw), ["in=on", "loop=on", "type=0"]);
    assert_eq!(
        (alarms(&raw), Raw::POINTS[0].group),
        (vec!["warning loop".to_owned()], "raw")
    );
}

#[test]
fn a_macro_may_write_a_table() {
    macro_rules! table {
        ($model:ty, $at:literal, $scale:literal, $flag:ty, $list:ty, $len:expr) => {
            #[derive(Table)]
            #[table(model = $model)]
            struct Written {
                #[coil(at = $at)]
                flag: $flag,
                #[register(at = $at, scale = $scale)]
                list: $list,
                #[register(at = 9)]
                sized: [u16; $len],
            }
        };
    }
    table!(
        smartgen_devices::Hsc941,
        4,
        0.5,
        bool,
        [smartgen_devices::value::Volts; 1],
        1
    );

    let written: Written = coils(&[4]).and_registers(4, &[3]).read();
    assert_eq!(values(&written), ["flag=on", "list_1=1.5", "sized_1=0"]);
}
