//! Dumps, loaded and played back.

use std::io;

use smartgen_devices::Line;
use smartgen_devices::any::ModelName;
use smartgen_devices::sim::{Dump, DumpError, Simulator};

use crate::exchange;

const DUMP: &str = r#"{"model":"hgm6120n","unit":7,"findings":[{"evidence":"-5 °C"}],"dump":[
{"table":"coil","address":0,"count":3,"values":[1,0,1]},
{"table":"register","address":24,"count":2,"values":[274,5]},
{"table":"register","address":31,"count":1,"values":[31]},
{"table":"register","address":34,"count":1,"values":[9]},
{"table":"register","address":71,"count":2,"values":[],"error":"the unit answered with exception 03 (illegal data value)"},
{"table":"register","address":71,"count":1,"values":[6]},
{"table":"register","address":72,"count":1,"values":[7]},
{"table":"register","address":92,"count":6,"values":[],"error":"no reply: the line was silent"},
{"table":"register","address":2500,"count":12,"values":[],"error":"the gateway answered with exception 0B (the unit did not reply)"}
]}
"#;

fn playing(bytes: &[u8]) -> Simulator {
    let dump = Dump::read(bytes).unwrap();
    assert_eq!(dump.device().model(), ModelName::Hgm6120n);
    let line = Simulator::new(Line::default());
    line.replay(&dump);
    line
}

#[test]
fn it_answers_what_the_unit_answered_and_invents_nothing() {
    let line = playing(DUMP.as_bytes());
    exchange(&line, "07 01 00 00 00 03", "07 01 01 05");
    exchange(&line, "07 03 00 19 00 01", "07 03 02 00 05");
    // Registers 32 and 33 are reserved, and 26 is a power.
    exchange(
        &line,
        "07 03 00 1F 00 04",
        "07 03 08 00 1F 00 00 00 00 00 09",
    );
    exchange(&line, "07 03 00 19 00 02", "07 83 02");
    exchange(&line, "07 05 00 03 FF 00", "07 85 01");
    assert_eq!(line.answer(1, &[3, 0, 24, 0, 1]), None);
}

#[test]
fn it_refuses_what_the_unit_refused() {
    let line = playing(DUMP.as_bytes());
    exchange(&line, "07 03 00 47 00 02", "07 83 03");
    exchange(&line, "07 03 00 48 00 01", "07 03 02 00 07");
    exchange(&line, "07 03 09 C5 00 01", "07 83 0B");
    assert_eq!(line.answer(7, &[3, 0, 92, 0, 6]), None);
}

#[test]
fn it_loads_as_windows_saves_it() {
    let crlf = DUMP.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{crlf}");
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let files: [Vec<u8>; 6] = [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(&crlf, u16::to_le_bytes),
        crlf.chars().map(|letter| letter as u8).collect(),
        format!("{crlf}\x1A").into(),
        marked.into(),
    ];
    for file in files {
        exchange(&playing(&file), "07 03 00 18 00 01", "07 03 02 01 12");
    }
}

#[test]
fn damage_is_named() {
    for (from, to, cause) in [
        (DUMP, " \n", "it is empty"),
        (
            DUMP,
            "HGM6120N  unit 1",
            "does not begin with a JSON object",
        ),
        (
            DUMP,
            r#"{"model":"hgm6120n","unit":1}"#,
            "missing field `dump`",
        ),
        (
            DUMP,
            r#"{"model":"hgm6120n","unit":1,"dump":[]}"#,
            "no reads",
        ),
        ("\n]}", "", "cut short at line 10"),
        (":7,", ":0,", "its unit is 0"),
        (
            "[274,5]",
            "[274]",
            "read 2, from register 24: it has 1 values, not 2",
        ),
        ("[274,5]", "[274,65536]", "65536"),
        ("[1,0,1]", "[1,0,2]", "the value 2 is above 1"),
        (":24,", ":65535,", "read 2, from register 65535"),
        ("hgm6120n", r"\u001b[2J", r"model '\u{1b}[2J'"),
        ("coil", r"\u001b[2J", r"`\u{1b}[2J`"),
    ] {
        let error = Dump::read(DUMP.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_limit_is_1_mib() {
    let mut file = Vec::from(DUMP);
    file.resize(1_048_576, b' ');
    assert!(Dump::read(&file[..]).is_ok());
    file.push(b' ');
    assert!(matches!(Dump::read(&file[..]), Err(DumpError::TooLarge)));
    assert!(matches!(
        Dump::read(io::repeat(0)),
        Err(DumpError::TooLarge)
    ));
}
