//! `decode`. The spellings of a log are tested beside the parser.

mod logs;

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;

use serde_json::{Value, json};

use crate::support::{
    MODELS, PATIENCE, Peer, Run, bytes, command, framed, smartgen, smartgen_fed, squeeze,
};

const BATTERY: &str = "01 03 00 18 00 02 44 0C\n01 03 04 01 12 00 00 5B CA\n";

/// Decodes frames that lack their CRC, each with or without a direction mark. One that ends in `!`
/// gets a wrong CRC.
fn decode(options: &str, frames: &[&str]) -> Run {
    let line = |frame: &&str| {
        let hex = frame.trim_start_matches(['<', '>']);
        let mut bytes = framed(hex.trim_end_matches('!'));
        *bytes.last_mut().unwrap() ^= u8::from(hex.ends_with('!'));
        let pairs: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        format!(
            "{} {}\n",
            &frame[..frame.len() - hex.len()],
            pairs.join(" ")
        )
    };
    let log: String = frames.iter().map(line).collect();
    smartgen_fed(&format!("decode {options}"), log)
}

fn objects(run: &Run) -> Vec<Value> {
    let lines = run.stdout.lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[track_caller]
fn assert_kinds(options: &str, frames: &[&str], expected: &str) {
    let objects = objects(&decode(&format!("--json {options}"), frames));
    let kinds: Vec<_> = objects
        .iter()
        .map(|object| object["kind"].as_str().unwrap())
        .collect();
    assert_eq!(kinds.join(" "), expected);
}

#[test]
fn a_file_or_standard_input_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.txt");
    std::fs::write(&path, BATTERY).unwrap();
    let run = smartgen(&format!("decode --model HGM6120Z {}", path.display())).exits(0);
    assert_eq!(
        run.stdout,
        "    1 > unit 1: read 2 registers from 24
    2 < unit 1: 2 registers, for line 1
           24  battery_voltage  27.4 V
           25  charger_voltage  0.0 V
"
    );
    assert_eq!(run.stderr, "");
    smartgen_fed("decode -", BATTERY)
        .exits(0)
        .prints("24 274 (0x0112)");
}

#[test]
fn json_has_the_words_and_the_points() {
    let run = smartgen_fed("decode --json -m hsc941", format!("{BATTERY}01 03 0G 18\n")).exits(1);
    let objects = objects(&run);
    assert_eq!(
        objects[0],
        json!({"line": 1, "kind": "request", "unit": 1, "frame": "01 03 00 18 00 02 44 0C",
            "function": 3, "table": "register", "address": 24, "count": 2})
    );
    assert_eq!(objects[1]["request_line"], 1);
    assert_eq!(objects[1]["values"], json!([274, 0]));
    assert_eq!(
        objects[1]["points"]["battery_voltage"],
        json!({"table": "register", "address": 24, "count": 1, "value": 27.4, "unit": "V"})
    );
    assert_eq!(
        objects[2],
        json!({"line": 3, "kind": "problem", "error": "not a frame: \"0G\" is not hex bytes"})
    );
}

#[test]
fn bad_input_names_its_cause() {
    smartgen("decode no-such.log")
        .exits(1)
        .complains("no-such.log: ");
    smartgen("decode --model hgm1")
        .exits(2)
        .complains("hgm6120z");
    smartgen("decode")
        .exits(1)
        .complains("no frames were found");
    smartgen_fed("decode", bytes(BATTERY))
        .exits(1)
        .complains("raw capture");
}

#[test]
fn a_bad_line_is_reported_by_number_and_the_rest_is_read() {
    let long = "00 ".repeat(400_000);
    let log = format!("Site log\n\n01 03 00 18 00 02 44 0D\n{long}\n{BATTERY}");
    smartgen_fed("decode -m hgm6120z", log)
        .exits(1)
        .complains("line 3: bad CRC, expected 44 0C")
        .complains("line 4: refused: it is over 64 KiB")
        .complains("2 good frames and 2 problems, the first on line 3")
        .prints("battery_voltage 27.4 V");
}

#[test]
fn no_control_sequence_from_a_log_is_printed() {
    let log = "\x1B]0;title\x07\n01 03 \x1B[2J00 \u{9B}1G 00 02\x08 44 0C \x1Bc\n";
    let run = smartgen_fed("decode", log).exits(1);
    let all = run.stdout + &run.stderr;
    assert!(all.contains("line 2"), "{all}");
    assert!(all.chars().all(|c| c == '\n' || !c.is_control()), "{all:?}");
}

#[test]
fn values_appear_while_the_pipe_is_open() {
    let mut child = command("decode -m hgm6120z")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (sender, lines) = mpsc::channel();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || {
        stdout
            .lines()
            .try_for_each(|line| sender.send(line.unwrap()))
    });

    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(BATTERY.as_bytes()).unwrap();
    while !lines.recv_timeout(PATIENCE).unwrap().contains("27.4 V") {}
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_value_that_is_partly_read_is_not_made_up() {
    let run = decode(
        "-m hgm6120z",
        &["01 03 00 2F 00 04", "01 03 08 00 04 00 0C 0D 80 00 11"],
    );
    run.exits(0)
        .prints("47 (part of starts) 4 (0x0004)")
        .prints("48 energy 123456 kWh")
        .prints("50 software_version 1.7");
}

#[test]
fn values_outside_the_snapshot_are_named() {
    decode(
        "-m hgm6110z",
        &["01 03 09 C4 00 02", "01 03 04 04 D2 00 00"],
    )
    .prints("2500 mirror_current_a 123.4 A");
    for (address, shown) in [("03 EA", 1002), ("10 02", 4098)] {
        decode(
            "-m hgm501",
            &[&format!("01 03 {address} 00 01"), "01 03 02 00 32"],
        )
        .prints(&format!("{shown} rated_frequency 50 Hz"));
    }
    decode("-m hgm6120z", &["01 03 01 F4 00 01", "01 03 02 00 07"]).prints("500 (no name) 7");
}

#[test]
fn one_byte_registers_are_taken_only_from_the_hgm501() {
    let frames = ["01 03 00 0B 00 02", "01 03 02 80 00"];
    decode("-m hgm501", &frames)
        .prints("2 registers of one byte")
        .prints("11 protection on");
    decode("-m hsc941", &frames).prints("does not answer line 1 (wrong length)");
}

#[test]
fn a_long_reply_lists_the_flags_that_are_on_unless_all_are_asked_for() {
    let frames = ["01 01 00 00 00 20", "01 01 04 00 01 00 00"];
    let run = decode("-m hgm6120z", &frames).prints("8 emergency_stop on");
    assert_eq!(run.prints("and 31 that are off").stdout.lines().count(), 4);
    assert_eq!(
        decode("-m hgm6120z --all", &frames).stdout.lines().count(),
        34
    );
}

#[test]
fn writes_are_named_as_the_model_means_them() {
    let cases = [
        (
            "hgm6110z",
            "01 05 00 06 FF 00",
            "0xFF00 to coil 6: close-generator\n",
        ),
        (
            "hgm6120z",
            "01 05 00 06 FF 00",
            "0xFF00 to coil 6: toggle-mains\n",
        ),
        ("hgm6120z", "01 05 00 00 00 00", "0x0000 to coil 0\n"),
        (
            "hgm4100lt",
            "01 05 00 00 00 FF",
            "start, whose usual value is 0xFF00\n",
        ),
        ("hat360", "01 05 3A 9C 00 00", "coil 15004: manual\n"),
        ("hat360", "01 05 3A 9C FF 00", "coil 15004: auto\n"),
        (
            "hgm501",
            "01 06 00 02 00 3C",
            "60 to register 2: rated_frequency 60 Hz\n",
        ),
    ];
    for (model, write, text) in cases {
        decode(&format!("-m {model}"), &[write])
            .exits(0)
            .prints(text);
    }
}

const READ: &str = "01 03 00 00 00 01";
const REPLY: &str = "01 03 02 00 2A";

#[test]
fn echoes_retries_and_exceptions_are_told_apart() {
    let [sent, echo, reply] = [
        ">01 03 00 00 00 01",
        "<01 03 00 00 00 01",
        "<01 03 02 00 2A",
    ];
    assert_kinds("", &[sent, echo, reply], "request echo reply");
    assert_kinds("", &[sent, sent, reply], "request no_reply request reply");
    assert_kinds("", &[READ, READ, REPLY], "request repeat reply");
    assert_kinds(
        "",
        &[REPLY, READ, REPLY, REPLY],
        "unpaired request reply unpaired",
    );
    // A server's log.
    assert_kinds("", &[echo, ">01 03 02 00 2A"], "request reply");
    // This request has the shape of its own reply.
    assert_kinds(
        "",
        &[">01 01 03 00 00 18", "<01 01 03 00 00 18"],
        "request echo no_reply",
    );
    decode("", &[READ, "01 83 02"])
        .exits(0)
        .prints("exception 02 (illegal data address), for line 1");
}

#[test]
fn an_echo_is_not_taken_for_an_acknowledgement() {
    let [write, copy] = [">01 05 00 03 FF 00", "<01 05 00 03 FF 00"];
    let plain = [">01 03 00 00 00 01", "<01 03 02 00 2A"];
    let echoed = [plain[0], "<01 03 00 00 00 01", plain[1]];
    let after = |read: &[&str], rest: &[&str]| decode("", &[read, rest].concat()).exits(0);

    after(&plain, &[write, copy]).prints("acknowledged, for line 3\n");
    after(&echoed, &[write, copy, copy]).prints("6 < unit 1: acknowledged, for line 4\n");
    let dead = after(&echoed, &[write, copy]).prints("no reply to line 4");
    assert!(!dead.stdout.contains("acknowledged"));
    after(&[], &[write, copy]).prints("acknowledged, for line 1, unless it is the adapter's echo");
    after(&[], &[write, copy, "<01 85 02"])
        .prints("exception 02 (illegal data address), for line 1");
    assert_kinds("", &[write, write], "request no_reply request no_reply");
}

#[test]
fn marks_are_judged_by_what_they_stand_on() {
    let [write, copy] = [">01 05 00 03 FF 00", "<01 05 00 03 FF 00"];
    let [read, reply] = [">01 03 00 00 00 01", "<01 03 02 00 2A"];
    // A tap on the line receives both sides.
    let tap = ["<01 03 00 00 00 01", reply, copy, copy];
    assert_kinds("", &tap, "request reply request acknowledgement");
    // Some masters log only what they receive.
    assert_kinds("", &[reply, copy], "unpaired unpaired");
    decode("", &[read, reply, write, read, copy]).prints("5 < unit 1: acknowledged, for line 3");
}

#[test]
fn only_the_hsc941_may_acknowledge_with_another_value() {
    let frames = [">01 05 00 03 FF FF", "<01 05 00 03 FF 00"];
    assert_kinds("-m hsc941", &frames, "request acknowledgement");
    assert_kinds("-m hgm6120z", &frames, "request misfit no_reply");
}

#[test]
fn a_reply_is_never_named_after_the_wrong_request() {
    let other = "01 03 00 18 00 01";
    assert_kinds(
        "",
        &[READ, &format!("{other}!"), REPLY],
        "request problem unpaired",
    );
    assert_kinds(
        "",
        &[READ, "01 03 00 00 00 C8", REPLY],
        "request no_reply problem unpaired",
    );
    decode("", &[READ, other, REPLY]).prints("for line 2, unless it is late for line 1");
    decode("", &[READ, "02 03 00 18 00 01", REPLY, "02 03 02 00 07"])
        .prints("3 < unit 1: 1 register, for line 1\n 0 42")
        .prints("4 < unit 2: 1 register, for line 2\n 24 7");
}

#[test]
fn other_equipment_on_the_line_is_no_problem() {
    decode("", &["09 08 00 00 00 01", "09 88 01", "00 06 00 01 00 02"])
        .exits(0)
        .prints("unit 9: function 08, not decoded")
        .prints("unit 9: exception 01")
        .prints("unit 0: broadcast");
}

/// At these addresses, most models have coils and registers with names.
const INPUTS: [&str; 4] = [
    "01 04 00 00 00 02",
    "01 04 04 43 66 00 00",
    "01 02 00 00 00 02",
    "01 02 01 02",
];

#[test]
fn inputs_are_decoded_and_never_named_after_a_model() {
    let plain = decode("", &INPUTS)
        .exits(0)
        .prints("1 > unit 1: read 2 input registers from 0")
        .prints("2 input registers, for line 1\n 0 17254 (0x4366)\n 1 0 (0x0000)\n")
        .prints("3 > unit 1: read 2 discrete inputs from 0")
        .prints("2 discrete inputs, for line 3\n 0 off\n 1 on\n");
    let json = decode("--json", &INPUTS);
    for model in MODELS {
        assert_eq!(decode(&format!("-m {model}"), &INPUTS).stdout, plain.stdout);
        assert_eq!(
            decode(&format!("--json -m {model}"), &INPUTS).stdout,
            json.stdout
        );
    }
}

#[test]
fn inputs_in_json_have_their_frame_and_their_table() {
    let frames = [
        "11 04 00 08 00 01",
        "11 04 02 00 0A",
        "11 02 00 C4 00 16",
        "11 82 02",
    ];
    let objects = objects(&decode("--json", &frames).exits(0));
    assert_eq!(
        objects[1],
        json!({"line": 2, "kind": "reply", "unit": 17, "frame": "11 04 02 00 0A F8 F4", "request_line": 1,
            "function": 4, "table": "input_register", "address": 8, "count": 1, "values": [10]})
    );
    assert_eq!(
        objects[2],
        json!({"line": 3, "kind": "request", "unit": 17, "frame": "11 02 00 C4 00 16 BA A9",
            "function": 2, "table": "discrete_input", "address": 196, "count": 22})
    );
    assert_eq!(objects[3]["exception"], 2);
}

#[test]
fn a_trace_gives_the_values_that_were_read_on_every_model() {
    for model in MODELS {
        let read = smartgen(&format!("read --json --sim --trace -m {model}")).exits(0);
        let decoded = smartgen_fed(&format!("decode --json -m {model}"), read.stderr.clone());
        let mut points = serde_json::Map::new();
        for object in objects(&decoded.exits(0)) {
            points.extend(object["points"].as_object().cloned().unwrap_or_default());
        }
        assert!(points.len() > 20, "{model}");
        assert_eq!(Value::Object(points), read.json()["points"], "{model}");
    }
}

#[test]
fn a_trace_of_a_bad_line_gives_the_values_that_were_read() {
    let peer = Peer::new(|request| {
        let reply = match &request[6..11] {
            "00 18" => [bytes("FF 00 FF 00 FF"), framed("01 03 02 01 12")].concat(),
            _ => framed("01 83 02"),
        };
        [bytes(request), reply].concat()
    });
    let raw = format!("raw registers 999 24 --timeout 60s --trace {}", peer.link());
    let trace = smartgen(&raw).exits(1).prints("24 274").complains("error:");
    let run = smartgen_fed("decode -m hgm4100lt", trace.stderr)
        .exits(1)
        .complains("FF 00 FF 00 FF")
        .complains("1 problem")
        .prints("echo of line 1");
    assert!(squeeze(&run.stdout).ends_with("24 battery_voltage 27.4 V\n"));
}

#[test]
fn bits_with_no_name_are_shown_beside_the_named() {
    let failures = |word| decode("-m hat360", &["01 03 01 F7 00 01", word]);
    failures("01 03 02 00 09").prints("503 (bits with no name) 0x0008");
    assert!(!failures("01 03 02 00 01").stdout.contains("no name"));
}
