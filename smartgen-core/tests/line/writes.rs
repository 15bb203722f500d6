//! A write is sent at most once, and ends as not sent, refused, acknowledged or unknown.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use embedded_io::ErrorKind;
use smartgen_core::bus::{AsyncBus, Raced};
use smartgen_core::frame::{Exception, Request};
use smartgen_core::{Error, WriteError};

use crate::frames::*;
use crate::rig::{ENOUGH, assert_stats, scripted};
use crate::script::{Script, deliveries, extremes, reply, silence};
use crate::uart::{De, Uart, run};
use crate::wire::{Take, Wire};

/// What a write gives, which must be the same on every driver, with an echo and without.
#[track_caller]
fn outcome(write: Request, script: &Script) -> Result<(), WriteError> {
    let mut outcomes = Vec::new();
    for echoes in [false, true] {
        for mut rig in scripted(DEFAULT, &[reply(PROBED), script.clone()]) {
            rig.wire().echoes = echoes;
            let outcome = rig.command(write);
            match outcome {
                Ok(()) | Err(WriteError::Refused(_)) => rig.assert_at_once(script),
                _ => assert!(rig.now() <= rig.sent(1).start + DEADLINE + CHARACTER + rig.slack()),
            }
            rig.assert_recovers();
            assert_eq!(rig.frames(), [PROBE, &write.encode(), RB]);
            outcomes.push(outcome);
        }
    }
    outcomes.dedup();
    assert_eq!(outcomes.len(), 1, "{outcomes:?} for {script:02X?}");
    outcomes[0]
}

#[test]
fn an_acknowledgement_may_arrive_in_any_pieces() {
    for frame in [W, &framed(&[1, 6, 0x12, 0x34, 0xAB, 0xCD])] {
        for script in deliveries(frame) {
            assert_eq!(outcome(request(frame), &script), Ok(()));
        }
    }
}

#[test]
fn any_stray_byte_delays_no_acknowledgement_or_refusal() {
    let refused = Err(WriteError::Refused(Exception(3)));
    for stray in (0..=255).map(|stray| reply(&[stray])) {
        assert_eq!(outcome(request(W), &stray.clone().bytes(W)), Ok(()));
        let refusal = stray.bytes(&framed(&[1, 0x85, 3]));
        assert_eq!(outcome(request(W), &refusal), refused);
    }
}

#[test]
fn a_lost_acknowledgement_is_unknown() {
    for mut rig in scripted(NO_ECHO.with_retries(255), &[silence(), reply(W)]) {
        assert_eq!(rig.write(W), Err(WriteError::Unknown(Error::Silence)));
        rig.assert_time(rig.now(), rig.sent(0).start + TIMEOUT + 16 * CHARACTER);
        assert_eq!(rig.frames(), [W]);
        assert_stats!(rig, requests: 1, silences: 1);
    }
}

#[test]
fn a_damaged_answer_is_unknown() {
    for frame in damaged(W, 1).chain(damaged(&framed(&[1, 0x85, 3]), 1)) {
        for script in extremes(&frame) {
            let outcome = outcome(request(W), &script);
            assert!(
                matches!(outcome, Err(WriteError::Unknown(_))),
                "{frame:02X?}"
            );
        }
    }
}

#[test]
fn an_acknowledgement_of_something_else_is_unknown() {
    let unknown = |error| Err(WriteError::Unknown(error));
    for fields in flips(&W[2..6]) {
        let script = reply(&framed(&[&W[..2], &fields].concat()));
        assert_eq!(outcome(request(W), &script), unknown(Error::Mismatch));
    }
    for (frame, error) in [
        (framed(&[1, 6, 0, 0, 0xFF, 0]), Error::Mismatch),
        (REFUSAL.to_vec(), Error::Mismatch),
        (data(1, 3, W), Error::Mismatch),
        (data(2, 3, W), Error::OtherUnit(2)),
        (framed(&[2, 5, 0, 0, 0xFF, 0]), Error::OtherUnit(2)),
        (framed(&[2, 0x85, 2]), Error::OtherUnit(2)),
    ] {
        for script in deliveries(&frame) {
            assert_eq!(outcome(request(W), &script), unknown(error));
        }
    }
}

#[test]
fn an_exception_is_a_refusal_unless_the_unit_may_have_acted() {
    for code in 0..=255 {
        let exception = Exception(code);
        let expected = match code {
            0x04 | 0x05 => WriteError::Unknown(Error::Exception(exception)),
            0x0A => WriteError::NotSent(Error::Gateway(exception)),
            0x0B => WriteError::Unknown(Error::Gateway(exception)),
            _ => WriteError::Refused(exception),
        };
        let script = reply(&framed(&[1, 0x85, code]));
        assert_eq!(outcome(request(W), &script), Err(expected));
    }
}

#[test]
fn a_loose_acknowledgement_takes_either_on_value_and_nothing_else() {
    let write = |value| Request::write_coil(1, 0, value).unwrap();
    let loose = |value| write(value).with_loose_acknowledgement();
    let register = Request::write_register(1, 0, 0xFFFF).unwrap();
    let mismatch = Err(WriteError::Unknown(Error::Mismatch));
    for (request, answer, expected) in [
        (loose(0xFFFF), [5, 0, 0, 0xFF, 0xFF], Ok(())),
        (loose(0xFFFF), [5, 0, 0, 0xFF, 0x00], Ok(())),
        (loose(0xFF00), [5, 0, 0, 0xFF, 0xFF], Ok(())),
        (loose(0xFFFF), [5, 0, 0, 0x00, 0x00], mismatch),
        (loose(0xFFFF), [5, 0, 0, 0x00, 0xFF], mismatch),
        (loose(0xFFFF), [5, 0, 1, 0xFF, 0x00], mismatch),
        (loose(0x0000), [5, 0, 0, 0xFF, 0x00], mismatch),
        (write(0xFFFF), [5, 0, 0, 0xFF, 0x00], mismatch),
        (
            register.with_loose_acknowledgement(),
            [6, 0, 0, 0xFF, 0],
            mismatch,
        ),
    ] {
        let script = reply(&framed(&[&[1][..], &answer].concat()));
        assert_eq!(outcome(request, &script), expected, "{answer:02X?}");
    }
}

const LATE: Result<(), WriteError> = Err(WriteError::NotSent(Error::Late));

#[test]
fn a_write_is_not_sent_after_the_program_was_held_up() {
    for mut rig in scripted(DEFAULT, &vec![reply(PROBED); 4]) {
        // The port takes the probe only after a minute, which an async bus does not wait for.
        rig.wire().takes = [Take::After(60_000 * MS)].into();
        if !rig.driver.is_async() {
            assert_eq!(rig.write(W), LATE);
            assert!(rig.frames().iter().all(|frame| PROBE.starts_with(frame)));
        }
    }
}

#[test]
fn a_pending_write_is_not_sent_after_its_task_was_held_up() {
    let wire = Wire::shared();
    let uart = Uart {
        wire: wire.clone(),
        timeout: None,
    };
    let port = Raced::new(uart.clone(), || wire.borrow_mut().clock(), uart);
    let mut bus = AsyncBus::new(port.with_de(De(wire.clone())), NO_ECHO);
    let mut write = pin!(bus.write(request(W)));
    // The pin rises in the poll that first asks the port to write.
    let until_de_rises = poll_fn(|context| {
        assert!(write.as_mut().poll(context).is_pending());
        match wire.borrow().de.last() {
            Some((_, true)) => Poll::Ready(()),
            _ => Poll::Pending,
        }
    });
    run(&wire, ENOUGH, until_de_rises).unwrap();

    wire.borrow_mut().now += 60_000 * MS;
    let timed_out = WriteError::Unknown(Error::Transmit(ErrorKind::TimedOut));
    assert_eq!(run(&wire, ENOUGH, write), Some(Err(timed_out)));
    assert!(wire.borrow().sent.is_empty());
}

#[test]
fn a_write_with_a_limit_goes_out_within_it_or_not_at_all() {
    for (noise, expected, sent) in [(50, Ok(()), 1), (150, LATE, 0), (700, LATE, 0)] {
        for mut rig in scripted(NO_ECHO, &[reply(W)]) {
            rig.wire().play(0, silence().bytes(&vec![0xFF; noise]));
            let outcome = rig.bus.write_within(request(W), Duration::from_millis(100));
            assert_eq!((outcome, rig.frames().len()), (expected, sent));
        }
    }
}
