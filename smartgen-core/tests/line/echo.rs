//! An echo is never data and never an acknowledgement.

use embedded_io::ErrorKind;
use smartgen_core::frame::{Exception, Request, Space};
use smartgen_core::transaction::Echo;
use smartgen_core::{Error, WriteError};

use crate::frames::*;
use crate::rig::{assert_stats, rigs, scripted};
use crate::script::{Input, after, deliveries, echo, extremes, reply, silence};

const ONLY_ECHO: Result<(), WriteError> = Err(WriteError::Unknown(Error::EchoOnly));

/// Reads 24 coils from 0300H, and is a valid reply to itself.
const MIRROR: &[u8] = &[0x01, 0x01, 0x03, 0x00, 0x00, 0x18, 0x3C, 0x44];

/// Reads whose own bytes hold a valid reply: whole, less a final 00, or with 00 after them.
fn mirrors() -> Vec<Request> {
    let short = (1..=255).flat_map(|unit| (0x0200..0x0300).map(move |at| registers(unit, at, 1)));
    let mut reads: Vec<_> = short.filter(|read| read.encode()[7] == 0).take(3).collect();
    assert_eq!(reads.len(), 3);
    reads.extend([
        request(MIRROR),
        registers(1, 0x0300, 3).with_byte_registers(),
        registers(1, 0x0400, 2),
        registers(1, 0x0600, 3),
    ]);
    reads
}

#[test]
fn one_read_teaches_whether_there_is_an_echo() {
    for (echoes, first) in [false, true]
        .into_iter()
        .flat_map(|e| [(e, A), (e, REFUSAL)])
    {
        for mut rig in scripted(DEFAULT, &[reply(first), reply(W), reply(W)]) {
            rig.wire().echoes = echoes;
            assert_eq!(rig.bus.echoes(), None);
            assert_eq!(rig.read(RA).is_ok(), first == A);
            assert_eq!(rig.bus.echoes(), Some(echoes));
            assert_eq!((rig.write(W), rig.write(W)), (Ok(()), Ok(())));
            assert_eq!(rig.frames(), [RA, W, W]);
            let exceptions = u32::from(first != A);
            assert_stats!(rig, requests: 3, replies: 3, exceptions: exceptions, skipped_bytes: 0);
        }
    }
}

#[test]
fn a_write_that_comes_first_probes_the_point_it_names() {
    let probe = framed(&[1, 3, 0x12, 0x34, 0, 1]);
    for answer in [A, REFUSAL] {
        for mut rig in scripted(DEFAULT, &[reply(answer), reply(W)]) {
            let write = request(W).with_probe(Space::Register, 0x1234);
            assert_eq!(rig.command(write), Ok(()));
            assert_eq!(rig.frames(), [&probe, W]);
        }
    }
}

#[test]
fn an_adapter_with_nothing_behind_it_acknowledges_nothing() {
    for mut rig in rigs(DEFAULT) {
        rig.wire().echoes = true;
        assert_eq!(rig.write(W), Err(WriteError::NotSent(Error::EchoOnly)));
        assert_eq!(rig.write(W), ONLY_ECHO);
        assert_eq!(rig.frames(), [PROBE, PROBE, PROBE, W]);
    }
}

#[test]
fn a_write_waits_for_an_answer_to_its_probe() {
    for mut rig in rigs(DEFAULT) {
        assert_eq!(rig.write(W), Err(WriteError::NotSent(Error::Silence)));
        assert_eq!(rig.frames(), [PROBE; 3]);
    }
    for (code, probes) in [(0x0A, 1), (0x0B, 3)] {
        for mut rig in scripted(DEFAULT, &vec![reply(&framed(&[1, 0x81, code])); 3]) {
            let error = Error::Gateway(Exception(code));
            assert_eq!(rig.write(W), Err(WriteError::NotSent(error)));
            assert_eq!(rig.frames(), vec![PROBE; probes]);
        }
    }
}

#[test]
fn with_echo_success_takes_two_copies() {
    let config = DEFAULT.with_echo(Echo::On);
    for script in deliveries(&[W, W].concat()).chain([echo(W).burst(&[0]).reply(W)]) {
        for mut rig in scripted(config, std::slice::from_ref(&script)) {
            assert_eq!(rig.write(W), Ok(()));
            rig.assert_at_once(&script);
        }
    }
    let spoiled = damaged(W, 0).flat_map(|bad| [[&bad, W].concat(), [W, &bad].concat()]);
    for script in spoiled.flat_map(|bytes| extremes(&bytes)) {
        for mut rig in scripted(config, std::slice::from_ref(&script)) {
            let outcome = rig.write(W);
            assert!(
                matches!(outcome, Err(WriteError::Unknown(_))),
                "{script:02X?}"
            );
            assert_eq!(rig.frames(), [W]);
        }
    }
}

#[test]
fn the_echo_of_a_loose_write_is_no_acknowledgement() {
    let write = Request::write_coil(1, 0, 0xFFFF).unwrap();
    for mut rig in rigs(DEFAULT.with_echo(Echo::On)) {
        rig.wire().echoes = true;
        assert_eq!(rig.command(write.with_loose_acknowledgement()), ONLY_ECHO);
    }
}

#[test]
fn a_damaged_echo_does_not_teach_off() {
    // However often it is damaged, while half of it is left.
    for bad in damaged(PROBE, 4) {
        let probed = echo(&bad).reply(PROBED);
        for mut rig in scripted(DEFAULT, &vec![probed; 8]) {
            assert!(
                matches!(rig.write(W), Err(WriteError::NotSent(_))),
                "{bad:02X?}"
            );
            assert_ne!(rig.bus.echoes(), Some(false));
        }
    }
    // And once, while anything is left.
    let lost = silence().input(Input::Error(ErrorKind::InvalidData));
    for bad in damaged(PROBE, 1).map(|bad| echo(&bad)).chain([lost]) {
        let scripts = [bad.reply(PROBED), echo(PROBE).reply(PROBED), echo(W)];
        for mut rig in scripted(DEFAULT, &scripts) {
            assert_eq!(rig.write(W), ONLY_ECHO);
            assert_eq!(rig.frames(), [PROBE, PROBE, W]);
        }
    }
}

#[test]
fn a_glitch_before_every_reply_takes_two_probes() {
    for len in 1..=3 {
        let glitch = |frame| echo(&vec![0; len]).reply(frame);
        for mut rig in scripted(DEFAULT, &[glitch(PROBED), glitch(PROBED), glitch(W)]) {
            assert_eq!(rig.write(W), Ok(()));
            assert_eq!(rig.frames(), [PROBE, PROBE, W]);
        }
    }
}

#[test]
fn a_line_too_noisy_to_learn_from_gets_no_write() {
    let noisy = |len| echo(&vec![0; len]).reply(PROBED);
    for lens in [[4; 4], [256; 4], [257; 4], [1, 8, 1, 8]] {
        for mut rig in scripted(DEFAULT, &lens.map(noisy)) {
            assert_eq!(rig.write(W), Err(WriteError::NotSent(Error::EchoUnknown)));
            assert_eq!(rig.frames(), [PROBE; 4]);
        }
    }
}

#[test]
fn an_echo_that_overruns_a_small_fifo_is_cured_by_echo_off() {
    let overrun = |sent: &[u8], fifo| echo(&sent[..fifo]).errors(ErrorKind::InvalidData, 1);
    for fifo in 3..8 {
        let probed = overrun(PROBE, fifo).reply(PROBED);
        for mut rig in scripted(DEFAULT, &vec![probed; 4]) {
            assert_eq!(rig.write(W), Err(WriteError::NotSent(Error::EchoUnknown)));
        }
        let scripts = [overrun(W, fifo).reply(W), overrun(W, fifo)];
        for mut rig in scripted(NO_ECHO, &scripts) {
            assert_eq!(rig.write(W), Ok(()));
            assert!(matches!(rig.write(W), Err(WriteError::Unknown(_))));
        }
        // The acknowledgement is the first whole copy, so `Echo::On` takes it for the echo.
        for mut rig in scripted(DEFAULT.with_echo(Echo::On), &scripts) {
            assert!(matches!(rig.write(W), Err(WriteError::Unknown(_))));
        }
    }
}

#[test]
fn a_late_reply_ahead_of_the_retrys_echo_does_not_teach_off() {
    let overtaken = silence().burst(A).pause(MS).burst(RA);
    for mut rig in scripted(DEFAULT, &[silence(), overtaken]) {
        assert_eq!(rig.read(RA), Ok(vec![42]));
        assert_eq!(rig.bus.echoes(), None);
    }
}

#[test]
fn on_is_not_unlearned_and_off_is() {
    let scripts = [echo(RA).reply(A), reply(A), reply(A), echo(W)];
    for mut rig in scripted(DEFAULT, &scripts) {
        (0..3).for_each(|_| assert_eq!(rig.read(RA), Ok(vec![42])));
        assert_eq!(rig.write(W), ONLY_ECHO);
    }
    for config in [DEFAULT, NO_ECHO] {
        for mut rig in scripted(config, &[reply(A), echo(RA).reply(A), echo(W)]) {
            (0..2).for_each(|_| assert_eq!(rig.read(RA), Ok(vec![42])));
            assert_eq!(rig.write(W), ONLY_ECHO);
        }
    }
}

#[test]
fn a_write_teaches_nothing() {
    for mut rig in scripted(DEFAULT, &[reply(A), reply(W).bytes(W), reply(W)]) {
        assert_eq!(rig.read(RA), Ok(vec![42]));
        assert_eq!((rig.write(W), rig.write(W)), (Ok(()), Ok(())));
        assert_eq!(rig.bus.echoes(), Some(false));
    }
}

#[test]
fn an_echo_that_reads_like_the_reply_is_not_data() {
    for (read, setting) in mirrors()
        .into_iter()
        .flat_map(|r| [(r, Echo::Auto), (r, Echo::On)])
    {
        let sent = read.encode();
        let padded = (0..4).map(|zeros| [&sent[..], &vec![0; zeros]].concat());
        let spoiled = damaged(&sent, 1).flat_map(|bad| extremes(&bad));
        let whole = padded.flat_map(|bytes| deliveries(&bytes).collect::<Vec<_>>());
        for script in whole.chain(spoiled) {
            for mut rig in scripted(ONCE.with_echo(setting), std::slice::from_ref(&script)) {
                assert!(rig.call(read).is_err(), "{script:02X?}");
                assert_ne!(rig.bus.echoes(), Some(false));
            }
        }
    }
}

#[test]
fn the_reply_after_such_an_echo_is_found() {
    for read in mirrors() {
        let [unit, function, len, ..] = read.encode();
        let frame = data(unit, function, &vec![0; len.into()]);
        for echoed in [&read.encode()[..], &[]] {
            for script in deliveries(&[echoed, &frame].concat()) {
                for mut rig in scripted(ONCE, std::slice::from_ref(&script)) {
                    assert_eq!(rig.call(read), Ok(vec![0; read.count().into()]));
                    rig.assert_at_once(&script);
                    assert_eq!(rig.bus.echoes(), Some(!echoed.is_empty()));
                }
            }
        }
    }
}

#[test]
fn a_reply_that_equals_its_request_is_taken_once_echo_is_known() {
    let mut coils = vec![0; 24];
    (coils[19], coils[20]) = (1, 1);
    for echoes in [false, true] {
        for mut rig in scripted(ONCE, &[reply(A), reply(MIRROR)]) {
            rig.wire().echoes = echoes;
            assert_eq!(rig.read(RA), Ok(vec![42]));
            assert_eq!(rig.read(MIRROR), Ok(coils.clone()));
        }
    }
    for mut rig in scripted(ONCE, &[reply(MIRROR)]) {
        assert_eq!(rig.read(MIRROR), Err(Error::EchoOnly));
        assert_eq!(rig.bus.echoes(), None);
    }
}

#[test]
fn a_late_echo_and_the_retrys_echo_are_not_an_echo_and_a_reply() {
    let scripts = [after(TIMEOUT + 100 * MS).burst(MIRROR), echo(MIRROR)];
    for setting in [Echo::Auto, Echo::On] {
        for mut rig in scripted(DEFAULT.with_retries(1).with_echo(setting), &scripts) {
            assert_eq!(rig.read(MIRROR), Err(Error::EchoOnly));
        }
    }
}

#[test]
fn an_echo_of_any_address_delays_no_answer() {
    for high in 0..=255 {
        let read = registers(1, u16::from_be_bytes([high, 0xC4]), 1);
        for mut rig in scripted(ONCE, &[reply(A)]) {
            rig.wire().echoes = true;
            assert_eq!(rig.call(read), Ok(vec![42]));
            rig.assert_at_once(&reply(A));
        }
    }
}

#[test]
fn a_damaged_echo_hides_no_reply() {
    for script in damaged(RA, 1).flat_map(|bad| extremes(&[&bad, A].concat())) {
        for mut rig in scripted(ONCE, std::slice::from_ref(&script)) {
            assert_eq!(rig.read(RA), Ok(vec![42]), "{script:02X?}");
        }
    }
}
