//! `check`, against units whose registers are literal numbers at the manuals' addresses.

use serde_json::{Value, json};

use crate::support::{MODELS, Peer, Run, bytes, framed, smartgen};

/// Runs of words, each from its address. All else is 0.
type Words = &'static [(u16, &'static [u16])];

#[derive(Default, Clone, Copy)]
struct Unit {
    coils: &'static [u16],
    registers: Words,
    /// Reads of registers from these addresses get this exception.
    refuses: &'static [(u16, u8)],
    /// A read from this address gets one byte a register.
    narrow: Option<u16>,
    echoes: bool,
}

fn holding(registers: Words) -> Unit {
    Unit {
        registers,
        ..Unit::default()
    }
}

impl Unit {
    fn reply(&self, request: &[u8]) -> Vec<u8> {
        let [start, count] = [2, 4].map(|at| u16::from_be_bytes([request[at], request[at + 1]]));
        let register = |address: u16| {
            let mut runs = self.registers.iter();
            let word =
                runs.find_map(|(first, run)| run.get(usize::from(address.checked_sub(*first)?)));
            word.copied().unwrap_or(0)
        };
        let coil = |address| u8::from(self.coils.contains(&address));
        let addresses = start..start + count;
        let data: Vec<u8> = match self.refuses.iter().find(|(from, _)| *from == start) {
            _ if request[1] == 1 => (addresses.step_by(8))
                .map(|first| (0..8).map(|bit| coil(first + bit) << bit).sum())
                .collect(),
            Some((_, code)) => return framed(&format!("01 83 {code:02X}")),
            None if self.narrow == Some(start) => addresses.map(|at| register(at) as u8).collect(),
            None => addresses
                .flat_map(|at| register(at).to_be_bytes())
                .collect(),
        };
        let body = [&request[..2], &[data.len() as u8], &data].concat();
        let pairs: Vec<_> = body.iter().map(|byte| format!("{byte:02X}")).collect();
        framed(&pairs.join(" "))
    }

    /// Every run also shows that nothing is written.
    fn check(self, options: &str) -> Run {
        let peer = Peer::new(move |request| {
            let echo = if self.echoes { request } else { "" };
            [bytes(echo), self.reply(&bytes(request))].concat()
        });
        let run = smartgen(&format!(
            "check --samples 1 --timeout 60s {options} {}",
            peer.link()
        ));
        assert!(peer.requests().len() > 2);
        assert_eq!(peer.writes(), [""; 0]);
        run
    }

    #[track_caller]
    fn gives(self, model: &str, test: &str, verdict: &str, evidence: &str) {
        let report = self.check(&format!("--json --model {model}")).json();
        let mut findings = report["findings"].as_array().unwrap().iter();
        let finding = findings.find(|finding| finding["test"] == test).unwrap();
        assert_eq!(finding["verdict"], verdict, "{finding}");
        assert!(
            finding["evidence"].as_str().unwrap().contains(evidence),
            "{finding}"
        );
    }
}

const AGREES: &str = "agrees";
const CONTRADICTS: &str = "contradicts";
const UNDECIDED: &str = "cannot_decide";

#[track_caller]
fn assert_verdicts(model: &str, test: &str, cases: &[(Words, &str, &str)]) {
    for (registers, verdict, evidence) in cases {
        holding(registers).gives(model, test, verdict, evidence);
    }
}

#[test]
fn the_report_ends_with_the_raw_words() {
    let unit = Unit {
        coils: &[8],
        ..holding(&[(24, &[274]), (2510, &[65535, 7])])
    };
    let run = unit
        .check("--model hgm6120z")
        .exits(0)
        .prints("echo no\n")
        .prints("in 1 read of one value")
        .prints("5 sent, 5 answered, 0 repeated")
        .prints("errors none")
        .prints("word order cannot decide no current or power")
        .prints("coils 0 to ")
        .prints(" 0: 0000000010 0000000000")
        .prints(" 20: 0 0 0 0 274 0 0 0 0 0\n");
    assert!(
        run.stdout.ends_with("2510: 65535     7\n"),
        "{}",
        run.stdout
    );
    assert!(run.stdout.lines().all(|line| line.chars().count() <= 80));
}

#[test]
fn the_simulator_contradicts_nothing_and_is_sent_no_write() {
    for model in MODELS {
        let run = smartgen(&format!("check --sim --samples 1 --trace -m {model}")).exits(0);
        assert!(!run.stdout.contains("CONTRADICTS"), "{}", run.stdout);
        let sent: Vec<_> = run
            .stderr
            .split(" > 01 ")
            .skip(1)
            .map(|rest| &rest[..2])
            .collect();
        assert!(
            sent.len() > 2 && sent.iter().all(|code| matches!(*code, "01" | "03")),
            "{sent:?}"
        );
    }
}

#[test]
fn echo_and_errors_are_reported() {
    let unit = Unit {
        echoes: true,
        ..Unit::default()
    };
    unit.check("-m hat360").prints("echo yes");
    unit.check("-m hat360 --echo on").prints("echo not tested");

    let mut noise = Some(bytes("FF FF FF"));
    let peer = Peer::new(move |request| {
        [
            noise.take().unwrap_or_default(),
            unit.reply(&bytes(request)),
        ]
        .concat()
    });
    let check = format!(
        "check -m hat360 --samples 2 --timeout 60s --json {}",
        peer.link()
    );
    let report = smartgen(&check).exits(0).json();
    assert_eq!(
        (&report["model"], &report["unit"]),
        (&json!("hat360"), &json!(1))
    );
    assert_eq!(report["line"]["counts"]["skipped_bytes"], 3);
    assert_eq!(report["line"]["latency"]["samples"], 2);
    assert_eq!(report["dump"][0]["address"], 500);
    assert_eq!(report["dump"][0]["values"], Value::from(vec![0; 10]));
}

#[test]
fn a_dead_line_or_a_missing_model_gives_no_report() {
    let peer = Peer::script(&[]);
    smartgen(&format!("check {}", peer.link()))
        .exits(2)
        .complains("--model");
    let run = smartgen(&format!("check -m hsc941 --timeout 20ms {}", peer.link()));
    assert_eq!(run.exits(1).complains("the line was silent").stdout, "");
}

#[test]
fn a_failed_read_is_reported_and_its_values_are_not_judged() {
    let refusing = |refuses| Unit {
        refuses,
        ..Unit::default()
    };
    Unit::default().gives("hat360", "requests", AGREES, "all 2 reads");
    refusing(&[(1000, 2)]).gives("hat360", "requests", CONTRADICTS, "registers 1000 to 1053");
    refusing(&[(1000, 6)]).gives("hat360", "requests", UNDECIDED, "device busy");
    refusing(&[(1000, 2)]).gives("hat360", "states", UNDECIDED, "could not be read");
    refusing(&[(1000, 2)])
        .check("-m hat360")
        .exits(1)
        .prints("Raw dump");
}

#[test]
fn word_order() {
    assert_verdicts(
        "hgm6120z",
        "word order",
        &[
            (&[(14, &[123]), (176, &[1234, 0])], AGREES, "123.4 A"),
            (
                &[(26, &[65516]), (182, &[65336, 65535])],
                AGREES,
                "-20.0 kW",
            ),
            (
                &[(14, &[123]), (176, &[0, 1234])],
                CONTRADICTS,
                "123.4 A only with the high word first",
            ),
            (&[], UNDECIDED, "on load"),
            (&[(14, &[123]), (176, &[7, 7])], UNDECIDED, "either order"),
        ],
    );
}

#[test]
fn mirror_block() {
    assert_verdicts(
        "hgm6110z",
        "mirror block",
        &[
            (&[(176, &[1234]), (2500, &[1240])], AGREES, "124.0 A"),
            (&[(176, &[1234])], CONTRADICTS, "mirror_current_a is 0.0 A"),
            (&[], UNDECIDED, "on load"),
        ],
    );
    let refuses = &[(2500, 2)];
    Unit {
        refuses,
        ..Unit::default()
    }
    .gives("hgm6110z", "mirror block", CONTRADICTS, "exception 02");
}

#[test]
fn counter_form() {
    assert_verdicts(
        "hgm4100lt",
        "counter form",
        &[
            (&[(46, &[1, 4, 12, 3456])], AGREES, "starts is 10004"),
            (&[(48, &[1, 57920])], CONTRADICTS, "not base 10000"),
            (&[(42, &[99, 0])], CONTRADICTS, "over a century"),
            (&[(42, &[1234, 0])], CONTRADICTS, "not base 10000"),
            (&[(48, &[12, 3456])], UNDECIDED, "123456 kWh"),
            (&[(42, &[0, 1234])], UNDECIDED, "past 9999"),
        ],
    );
}

#[test]
fn an_hgm6100ns_currents_are_compared_with_its_block_at_2500() {
    const WHOLE: Words = &[(14, &[109]), (2500, &[1087, 0])];
    assert_verdicts(
        "hgm6120n",
        "power ratio",
        &[
            (WHOLE, AGREES, "109 A, and mirror_current_a is 108.7 A"),
            (&[(14, &[1087]), (2500, &[1087, 0])], CONTRADICTS, "1087 A"),
            (&[], UNDECIDED, "a load of 10 A"),
        ],
    );
    assert_verdicts(
        "hgm6110n",
        "word order",
        &[
            (WHOLE, AGREES, "low word first"),
            (
                &[(14, &[109]), (2500, &[0, 1087])],
                CONTRADICTS,
                "high word first",
            ),
        ],
    );
    assert_verdicts(
        "hgm6120can",
        "mirror block",
        &[
            (&[(206, &[1087, 0]), (2500, &[1087, 0])], AGREES, "108.7 A"),
            (&[(206, &[1087, 0])], CONTRADICTS, "108.7 A"),
        ],
    );
}

#[test]
fn an_hgm4100lts_currents_are_to_be_compared_with_the_panel() {
    assert_verdicts(
        "hgm4100lt",
        "power ratio",
        &[
            (&[(14, &[109])], UNDECIDED, "10.9 A"),
            (&[], UNDECIDED, "with the panel"),
        ],
    );
}

#[test]
fn hsc941_energy() {
    assert_verdicts(
        "hsc941",
        "energy form",
        &[
            (
                &[(42, &[0, 20]), (48, &[0x000C, 0x0D80])],
                AGREES,
                "123456 kWh in base 10000",
            ),
            (
                &[(42, &[0, 900]), (48, &[0x000C, 0x0D80])],
                UNDECIDED,
                "789888 kWh in binary with the high word first",
            ),
            (
                &[(48, &[0xE240, 0x0001])],
                CONTRADICTS,
                "only be binary, 123456 kWh",
            ),
            (
                &[(42, &[0, 90]), (48, &[1234, 0])],
                CONTRADICTS,
                "1234 kWh in binary",
            ),
            (
                &[(42, &[0, 900]), (48, &[12, 3])],
                UNDECIDED,
                "with the panel",
            ),
            (
                &[(42, &[0, 3000]), (48, &[1, 57920])],
                CONTRADICTS,
                "high word first",
            ),
            (&[], UNDECIDED, "in both forms"),
        ],
    );
}

#[test]
fn missing_values() {
    assert_verdicts(
        "hgm4100lt",
        "missing values",
        &[
            (
                &[(17, &[32766])],
                AGREES,
                "water_temperature is sensor open",
            ),
            (
                &[(17, &[32766]), (19, &[65535])],
                CONTRADICTS,
                "oil_pressure",
            ),
            (&[(35, &[32767])], CONTRADICTS, "state_delay"),
            (&[(17, &[65535])], UNDECIDED, "no value is missing"),
        ],
    );
}

#[test]
fn signs_and_ratios() {
    assert_verdicts(
        "hsc941",
        "signed temperatures",
        &[
            (&[(17, &[65516])], AGREES, "-20 °C"),
            (&[(17, &[0x8014])], CONTRADICTS, "sent as 32788"),
            (&[(17, &[20])], UNDECIDED, "below 0"),
        ],
    );
    assert_verdicts(
        "hsc941",
        "power factor",
        &[
            (&[(58, &[800, 600, 1000, 80])], AGREES, "0.80"),
            (&[(58, &[800, 600, 1000, 8])], CONTRADICTS, "0.08"),
            (&[(61, &[100])], UNDECIDED, "a load"),
        ],
    );
}

#[test]
fn clock() {
    assert_verdicts(
        "hgm6120z",
        "clock",
        &[
            (&[(72, &[24, 3, 3, 0, 12, 30, 0])], AGREES, "Sunday"),
            (&[(72, &[24, 3, 3, 1, 12, 30, 0])], CONTRADICTS, "Monday"),
            (&[(72, &[2024, 3, 3, 0, 12, 30, 0])], CONTRADICTS, "no date"),
            (&[], UNDECIDED, "not set"),
        ],
    );
}

#[test]
fn states_and_fault_codes() {
    assert_verdicts(
        "hgm6120z",
        "states",
        &[
            (&[(34, &[9])], AGREES, "lists every"),
            (&[(34, &[99])], CONTRADICTS, "state is 99"),
        ],
    );
    assert_verdicts(
        "hgm6120z",
        "fault codes",
        &[
            (&[(98, &[100, 0, 0x0201])], AGREES, "SPN 100 FMI 1"),
            (&[(98, &[0, 100, 0x0201])], CONTRADICTS, "no J1939 fault"),
            (&[], UNDECIDED, "no fault"),
        ],
    );
}

#[test]
fn alarm_severity() {
    let cases: [(&[u16], _, _); 4] = [
        (&[0, 2, 8], AGREES, "emergency_stop"),
        (&[0, 8], CONTRADICTS, "common_shutdown is off"),
        (&[0, 2], CONTRADICTS, "no known shutdown"),
        (&[], UNDECIDED, "no alarm"),
    ];
    for (coils, verdict, evidence) in cases {
        Unit {
            coils,
            ..Unit::default()
        }
        .gives("hsc941", "alarm severity", verdict, evidence);
    }
}

#[test]
fn hgm501_width_and_input() {
    let unit = Unit::default();
    let width = "register width";
    Unit {
        narrow: Some(0x0B),
        ..unit
    }
    .gives("hgm501", width, AGREES, "one byte each");
    unit.gives("hgm501", width, AGREES, "two bytes each");
    Unit {
        refuses: &[(0x0B, 3)],
        ..unit
    }
    .gives("hgm501", width, CONTRADICTS, "exception 03");
    Unit {
        refuses: &[(0x0B, 6)],
        ..unit
    }
    .gives("hgm501", width, UNDECIDED, "busy");

    let input = "oil pressure input";
    Unit {
        coils: &[0, 1],
        ..unit
    }
    .gives("hgm501", input, AGREES, "off while");
    Unit {
        coils: &[0],
        ..unit
    }
    .gives("hgm501", input, CONTRADICTS, "on while");
    unit.gives("hgm501", input, UNDECIDED, "running engine");
}

#[test]
fn hgm501_settings_offset() {
    const SETTINGS: &[u16] = &[
        230, 5, 50, 0x80, 50, 1, 1, 0, 0, 0, 0, 0, 0, 1000, 1000, 65531,
    ];
    assert_verdicts(
        "hgm501",
        "settings offset",
        &[
            (&[(1000, SETTINGS)], AGREES, "offset 1000 (3E8H)"),
            (&[(0x1000, SETTINGS)], AGREES, "offset 4096 (1000H)"),
            (
                &[(1002, &[500]), (1000, SETTINGS)],
                CONTRADICTS,
                "rated_frequency is 500, not 50 or 60",
            ),
            (&[], CONTRADICTS, "neither"),
        ],
    );
    let busy = Unit {
        refuses: &[(1000, 6)],
        ..holding(&[(1000, SETTINGS)])
    };
    busy.gives("hgm501", "settings offset", UNDECIDED, "busy");
}

#[test]
fn only_zeros_are_the_first_finding() {
    let first = |unit: Unit, model| {
        let report = unit.check(&format!("--json --model {model}")).json();
        report["findings"][0].clone()
    };
    for model in MODELS {
        let finding = first(Unit::default(), model);
        assert_eq!(finding["test"], "blank state", "{model}");
        assert_eq!(finding["verdict"], CONTRADICTS);
    }
    assert_ne!(
        first(holding(&[(24, &[274])]), "hgm6120z")["test"],
        "blank state"
    );
}
