//! A late reply must not answer the next question.

use smartgen_core::frame::Exception;
use smartgen_core::transaction::Config;
use smartgen_core::{Error, Line, WriteError};

use crate::frames::*;
use crate::rig::{Driver, Rig, rigs, scripted};
use crate::script::{Script, after, reply, silence};
use crate::wire::Take;

/// Replies that miss their deadline, up to the last that ends within the guard.
fn late(frame: &[u8]) -> impl Iterator<Item = Script> {
    let delays = (TIMEOUT + 20 * MS..=2 * TIMEOUT).step_by(4 * MS as usize);
    delays.map(|delay| after(delay).bytes(frame))
}

/// `B`, so slowly that any reply still under way gets there first.
fn slow_b() -> Script {
    after(TIMEOUT - 20 * MS).bytes(B)
}

#[test]
fn a_late_reply_is_not_the_next_reads() {
    for script in late(A).chain(late(REFUSAL)) {
        for mut rig in scripted(ONCE, &[script, slow_b()]) {
            assert_eq!(rig.read(RA), Err(Error::Silence));
            assert_eq!(rig.read(RB), Ok(vec![7]));
        }
    }
}

#[test]
fn the_guard_lasts_one_timeout_and_is_paid_once() {
    for fault in [silence(), reply(&A[..4]), reply(OTHER), reply(&[0xFF; 9])] {
        for mut rig in scripted(ONCE, &[fault, reply(B), reply(B)]) {
            assert!(rig.read(RA).is_err());
            assert_eq!(rig.read(RB), Ok(vec![7]));
            rig.assert_time(rig.sent(1).start, rig.sent(0).start + DEADLINE + TIMEOUT);
            let answered = rig.now();
            assert_eq!(rig.read(RB), Ok(vec![7]));
            rig.assert_time(rig.sent(2).start, answered + GAP);
        }
    }
}

#[test]
fn behind_a_gateway_there_is_a_guard_and_no_gap() {
    let config = Config::behind_gateway(Line::new(9600)).with_retries(0);
    for mut rig in scripted(config, &[silence(), reply(B), reply(B)]) {
        assert!(rig.read(RA).is_err());
        assert_eq!(rig.read(RB), Ok(vec![7]));
        assert!(rig.sent(1).start >= rig.sent(0).start + 2 * TIMEOUT);
        let answered = rig.now();
        assert_eq!(rig.read(RB), Ok(vec![7]));
        rig.assert_time(rig.sent(2).start, answered);
    }
}

#[test]
fn time_between_calls_counts_towards_the_guard() {
    for idle in [TIMEOUT / 2, TIMEOUT, 1 << 31, 3 << 30] {
        for mut rig in rigs(ONCE) {
            assert_eq!(rig.read(RA), Err(Error::Silence));
            rig.wire().now += idle;
            let due = rig.now().max(rig.sent(0).start + DEADLINE + TIMEOUT);
            rig.assert_recovers();
            rig.assert_time(rig.sent(1).start, due);
        }
    }
}

#[test]
fn a_retry_answered_by_the_first_reply_still_owes_its_own() {
    for second in late(A).chain([after(400 * MS).bytes(A)]) {
        let first = after(TIMEOUT + 100 * MS).bytes(A);
        for mut rig in scripted(DEFAULT, &[first, second, slow_b()]) {
            assert_eq!((rig.read(RA), rig.read(RB)), (Ok(vec![42]), Ok(vec![7])));
            assert_eq!(rig.frames(), [RA, RA, RB]);
        }
    }
}

#[test]
fn a_slow_unit_that_queues_requests_answers_the_retry_later_still() {
    for time in (TIMEOUT + 50 * MS..2 * TIMEOUT).step_by(10 * MS as usize) {
        // It begins on the retry, which came one timeout in, once it has answered the first.
        let (first, second) = (
            after(time).bytes(A),
            after(2 * time - TIMEOUT - 20 * MS).bytes(A),
        );
        for mut rig in scripted(DEFAULT, &[first, second, slow_b()]) {
            assert_eq!((rig.read(RA), rig.read(RB)), (Ok(vec![42]), Ok(vec![7])));
        }
    }
}

#[test]
fn a_late_reply_to_a_probe_is_not_the_next_reads() {
    let on = data(1, 1, &[1]);
    for second in late(PROBED) {
        let first = after(TIMEOUT + 100 * MS).bytes(PROBED);
        let slow = after(TIMEOUT - MS).bytes(&on);
        let scripts = [first, second, reply(PROBED), reply(W), slow];
        for mut rig in scripted(DEFAULT, &scripts) {
            assert_eq!((rig.write(W), rig.read(PROBE)), (Ok(()), Ok(vec![1])));
            assert_eq!(rig.frames(), [PROBE, PROBE, PROBE, W, PROBE]);
        }
    }
}

#[test]
fn a_late_acknowledgement_is_not_the_next_writes() {
    for script in late(W) {
        for mut rig in scripted(NO_ECHO, &[script]) {
            let unknown = Err(WriteError::Unknown(Error::Silence));
            assert_eq!((rig.write(W), rig.write(W)), (unknown, unknown));
        }
    }
}

#[test]
fn a_unit_may_still_answer_after_its_gateway_has_given_up() {
    let script = reply(&framed(&[1, 0x83, 0x0B])).pause(TIMEOUT).bytes(A);
    for mut rig in scripted(ONCE, &[script, slow_b()]) {
        assert_eq!(rig.read(RA), Err(Error::Gateway(Exception(0x0B))));
        assert_eq!(rig.read(RB), Ok(vec![7]));
    }
}

#[test]
fn the_guard_holds_wherever_the_clock_wraps() {
    // The longest request that ends at once leaves the longest guard.
    let script = reply(&framed(&[1, 0x83, 0x0B]));
    for moment in (0..2_000_000_u32).step_by(10_007) {
        for mut rig in scripted(ONCE, std::slice::from_ref(&script)) {
            rig.wire().epoch = moment.wrapping_neg();
            assert!(rig.call(registers(1, 0, 125)).is_err());
            rig.assert_recovers();
            assert!(rig.sent(1).start >= rig.sent(0).start + 2 * TIMEOUT + 263 * CHARACTER);
        }
    }
}

#[test]
fn the_guard_runs_from_when_the_request_left() {
    // A blocking write cannot be cut short, and a whole program can be suspended. `Nb` writes
    // a byte at a time, so the deadline stops the rest of its request.
    for mut rig in rigs(ONCE).filter(|rig| !rig.driver.is_async() && rig.driver != Driver::Nb) {
        rig.script(&[after(100 * MS).bytes(A), slow_b()]);
        rig.wire().takes = [Take::After(10 * TIMEOUT)].into();
        assert_eq!(rig.read(RA), Err(Error::Silence));
        assert_eq!(rig.read(RB), Ok(vec![7]));
    }
}

/// Reads a unit that answers with its own address, or is dead. Gives the wait before the request.
fn poll(rig: &mut Rig, unit: u8, dead: bool) -> u64 {
    let (script, expected) = match dead {
        true => (silence(), Err(Error::Silence)),
        false => (reply(&data(unit, 3, &[0, unit])), Ok(vec![unit.into()])),
    };
    rig.script(&[script]);
    let asked = rig.now();
    assert_eq!(rig.call(registers(unit, 0, 1)), expected);
    rig.wire().sent.last().unwrap().start - asked
}

#[test]
fn other_units_do_not_wait_and_do_not_lift_the_guard() {
    for other in 2..=255 {
        for mut rig in scripted(ONCE, &[after(3 * TIMEOUT / 2).bytes(A)]) {
            assert_eq!(rig.read(RA), Err(Error::Silence));
            assert!(poll(&mut rig, other, false) <= rig.slack());
            rig.assert_recovers();
            rig.assert_time(rig.sent(2).start, rig.sent(0).start + DEADLINE + TIMEOUT);
        }
    }
}

#[test]
fn a_shorter_guard_on_another_unit_does_not_shorten_this_one() {
    let gave_up = |unit| reply(&framed(&[unit, 0x83, 0x0B]));
    for other in 2..=255 {
        for mut rig in scripted(ONCE, &[gave_up(1), gave_up(other)]) {
            assert!(rig.call(registers(1, 0, 125)).is_err());
            assert!(rig.call(registers(other, 0, 1)).is_err());
            rig.assert_recovers();
            assert!(rig.sent(2).start >= rig.sent(0).start + 2 * TIMEOUT + 263 * CHARACTER);
        }
    }
}

#[test]
fn dead_units_among_32_cost_only_their_timeouts() {
    for mut rig in rigs(ONCE) {
        for dead in [&[1, 7, 8, 30][..], &[1, 7, 8, 30], &[7, 32], &[]] {
            for unit in 1..=32 {
                let waited = poll(&mut rig, unit, dead.contains(&unit));
                assert!(waited <= GAP + rig.slack(), "unit {unit} waited {waited}");
            }
        }
    }
}

#[test]
fn every_unit_keeps_its_guard_while_all_are_guarded() {
    for mut rig in rigs(ONCE) {
        // A gateway that gives up at once leaves many guards running together.
        for (round, unit) in (0..2).flat_map(|round| (1..=32).map(move |unit| (round, unit))) {
            rig.script(&[reply(&framed(&[unit, 0x83, 0x0B]))]);
            assert!(rig.call(registers(unit, 0, 1)).is_err());
            if round == 1 {
                let index = usize::from(unit) - 1;
                assert!(rig.sent(index + 32).start >= rig.sent(index).start + DEADLINE + TIMEOUT);
            }
        }
    }
}

#[test]
fn a_unit_never_waits_for_a_later_guard_of_another() {
    for other in 2..=255 {
        for mut rig in scripted(ONCE, &[silence()]) {
            assert_eq!(rig.read(RA), Err(Error::Silence));
            rig.wire().now += TIMEOUT / 2;
            rig.script(&[reply(&framed(&[other, 0x83, 0x0B]))]);
            assert!(rig.call(registers(other, 0, 1)).is_err());
            rig.assert_recovers();
            rig.assert_time(rig.sent(2).start, rig.sent(0).start + DEADLINE + TIMEOUT);
        }
    }
}

#[test]
fn more_guarded_units_than_a_line_carries_each_keep_their_guard() {
    let config = ONCE.with_timeout(std::time::Duration::from_secs(5));
    for mut rig in rigs(config) {
        for unit in (1..=100).chain((1..=100).rev()) {
            rig.script(&[reply(&framed(&[unit, 0x83, 0x0B]))]);
            assert!(rig.call(registers(unit, 0, 1)).is_err());
        }
        for first in 0..100 {
            assert!(rig.sent(199 - first).start >= rig.sent(first).start + 20 * TIMEOUT);
        }
    }
}
