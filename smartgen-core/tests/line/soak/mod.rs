//! Random calls over a line that drops, delays, splits, duplicates, echoes, corrupts, holds bytes
//! back and reconnects.
//!
//! `SOAK_CALLS` is the number of calls on each adapter, and `SOAK_SEED` picks other faults.

mod faults;
mod site;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use embedded_io::ErrorKind;
use fastrand::Rng;
use smartgen_core::frame::{Exception, Function, Request};
use smartgen_core::transaction::Echo;
use smartgen_core::{Error, WriteError};

use self::faults::Faults;
use self::site::Site;
use crate::frames::{CHARACTER, DEFAULT, GAP, MS};
use crate::rig::{Driver, ENOUGH, Rig};
use crate::wire::{Drain, Take};

/// Each bus is replaced after this many calls, so that echo is learned over and over.
const CALLS_A_BUS: u64 = 50;

#[derive(Debug, Default)]
struct Tally {
    right: u64,
    failed: u64,
    acknowledged: u64,
    refused: u64,
    not_sent: u64,
    unknown: u64,
    dropped: u64,
    damaged_frames: u64,
    /// Calls misled by damage that happened to leave a good CRC.
    crc_collisions: u64,
}

struct Run {
    rig: Rig,
    site: Rc<RefCell<Site>>,
    rng: Rng,
    units: [u8; 4],
    timeout: u64,
    retries: u8,
    is_strict: bool,
}

impl Run {
    fn new(driver: Driver, mut rng: Rng) -> Self {
        let (timeout, retries, echoes) = (rng.u64(200..=500) * MS, rng.u8(..6), rng.bool());
        let is_strict = rng.bool();
        let setting = match (rng.u8(..4), echoes) {
            (0, true) => Echo::On,
            (0, false) => Echo::Off,
            _ => Echo::Auto,
        };
        let config = DEFAULT
            .with_timeout(Duration::from_micros(timeout))
            .with_strict_timing(is_strict);
        let rig = Rig::new(
            driver,
            config.with_retries(retries).with_echo(setting),
            rng.bool(),
        );
        let site = Rc::new(RefCell::new(Site::new(Faults {
            percent: rng.u8(1..=20),
            rng: rng.fork(),
            timeout,
            echoes,
            damaged: 0,
        })));
        {
            let (mut wire, site) = (rig.wire(), site.clone());
            wire.units = Some(Box::new(move |sent| site.borrow_mut().respond(&sent.bytes)));
            wire.drain = [Drain::InFlush, Drain::InWrite, Drain::Never][rng.usize(..3)];
            wire.read_size = [1, 7, 256][rng.usize(..3)];
            wire.tick = rng.u64(..3);
            // The clock wraps in the life of most buses.
            wire.epoch = rng.u32(..10_000_000).wrapping_neg();
        }
        let units = [1, 17, rng.u8(2..7), rng.u8(1..255)];
        Self {
            rig,
            site,
            rng,
            units,
            timeout,
            retries,
            is_strict,
        }
    }

    fn request(&mut self) -> Request {
        let rng = &mut self.rng;
        let unit = self.units[rng.usize(..4)];
        // Low addresses and short counts, so that replies share shapes and resemble requests.
        let address = rng.u16(..0x0800);
        let count = if rng.u8(..20) == 0 {
            rng.u16(1..=125)
        } else {
            rng.u16(1..=3)
        };
        match rng.u8(..8) {
            0 => Request::write_coil(unit, address % 2, 0xFF00),
            1 => Request::write_register(unit, address, rng.u16(..)),
            2 => Request::read_coils(unit, address, 8 * count - rng.u16(..8)),
            3 => Request::read_discrete_inputs(unit, address, 8 * count - rng.u16(..8)),
            4 | 5 => Request::read_input_registers(unit, address, count),
            _ => Request::read_registers(unit, address, count),
        }
        .unwrap()
    }

    fn call(&mut self, tally: &mut Tally) {
        let call = self.request();
        let truth = self.site.borrow_mut().prepare(call);
        let dropped = self.rng.u8(..20) == 0;
        let polls = if dropped {
            self.rng.usize(..40)
        } else {
            ENOUGH
        };
        let (began, first) = {
            let mut wire = self.rig.wire();
            wire.now += self.rng.u64(..self.timeout) * u64::from(self.rng.u8(..8) == 0);
            wire.takes = [Take::Bytes(self.rng.usize(1..=16))].into();
            wire.received.clear();
            // Only strict timing sees through an old answer that the UART has held back.
            wire.held.clear();
            if self.is_strict && self.rng.u8(..10) == 0 {
                wire.held = self.site.borrow_mut().old_answer();
            }
            (wire.now, wire.sent.len())
        };

        let ended = if call.function().is_write() {
            let outcome = self.rig.bus.write(call, polls);
            let starts_call = |bytes: &[u8]| bytes.get(1) == Some(&call.function().code());
            let sent = self.rig.wire().sent[first..]
                .iter()
                .filter(|sent| starts_call(&sent.bytes))
                .count();
            assert!(sent <= 1, "a write was repeated");
            outcome.map(|outcome| self.judge_write(call, outcome, truth.err(), sent, tally))
        } else {
            let result = self.rig.bus.read(call, polls);
            result.map(|result| self.judge_read(call, result, truth, tally))
        };
        assert!(ended.is_some() || dropped, "a call hangs");
        tally.dropped += u64::from(ended.is_none());
        assert!(self.rig.wire().de.last().is_none_or(|&(_, high)| !high));

        // A write may make four probes first, and one more after each reconnection. Each may leave
        // a guard.
        let (requests, len) = match call.function().is_write() {
            true => (5 + u64::from(self.retries), 8),
            false => (1, reply_len(call) as u64),
        };
        let attempt = GAP + self.timeout + (8 + len) * CHARACTER + 3 * self.rig.slack() + MS;
        let guard = 2 * self.timeout + 2 * 264 * CHARACTER;
        let longest = requests * (guard + attempt) + u64::from(self.retries) * attempt;
        assert!(
            self.rig.now() - began <= longest,
            "a call outlasted its deadlines"
        );
    }

    fn judge_read(
        &self,
        call: Request,
        result: Result<Vec<u16>, Error>,
        truth: Result<Vec<u16>, u8>,
        tally: &mut Tally,
    ) {
        let answer = match result {
            Ok(values) => Ok(values),
            Err(Error::Exception(Exception(code)) | Error::Gateway(Exception(code))) => Err(code),
            Err(_) => return tally.failed += 1,
        };
        if answer == truth && self.site.borrow().heard > 0 {
            tally.right += 1;
        } else {
            self.excuse(call, answer.is_err(), tally);
        }
    }

    fn judge_write(
        &self,
        call: Request,
        outcome: Result<(), WriteError>,
        refusal: Option<u8>,
        sent: usize,
        tally: &mut Tally,
    ) {
        let heard = self.site.borrow().heard == 1;
        match outcome {
            Ok(()) => {
                assert!(heard && refusal.is_none(), "a false acknowledgement");
                tally.acknowledged += 1;
            }
            Err(WriteError::Refused(Exception(code))) if heard && refusal == Some(code) => {
                tally.refused += 1;
            }
            Err(WriteError::NotSent(_)) if sent == 0 => tally.not_sent += 1,
            Err(WriteError::Unknown(_)) => tally.unknown += 1,
            Err(_) => self.excuse(call, true, tally),
        }
    }

    /// Fails the soak for a wrong result, unless the line forged the frame that gave it.
    fn excuse(&self, call: Request, exception: bool, tally: &mut Tally) {
        let (len, function) = match exception {
            true => (5, call.function().code() | 0x80),
            false => (reply_len(call), call.function().code()),
        };
        let received = self.rig.wire().received.clone();
        let forged = self.site.borrow().is_forged(&received, len, function);
        assert!(forged, "a wrong result for {call:?} from {received:02X?}");
        tally.crc_collisions += 1;
    }
}

fn reply_len(read: Request) -> usize {
    5 + usize::from(match read.function() {
        Function::ReadCoils | Function::ReadDiscreteInputs => read.count().div_ceil(8),
        _ => 2 * read.count(),
    })
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| {
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is not a number"))
    })
}

fn soak(drivers: &[Driver], stream: u64) {
    let (calls, seed) = (setting("SOAK_CALLS", 10_000), setting("SOAK_SEED", 1));
    let mut rng = Rng::with_seed(seed ^ stream << 56);
    let mut tally = Tally::default();
    for (done, &driver) in (0..calls)
        .step_by(CALLS_A_BUS as usize)
        .zip(drivers.iter().cycle())
    {
        let mut run = Run::new(driver, rng.fork());
        (done..calls.min(done + CALLS_A_BUS)).for_each(|_| run.call(&mut tally));
        tally.damaged_frames += run.site.borrow().faults.damaged;
    }
    println!("{:?}, {calls} calls, seed {seed}: {tally:?}", drivers[0]);

    // A bus that only gave errors would never be wrong, and a line with no faults proves nothing.
    assert!(tally.right > 2 * tally.failed && tally.acknowledged > tally.unknown + tally.not_sent);
    assert!(tally.damaged_frames > calls / 10 && tally.failed > calls / 100);
    assert!(tally.crc_collisions <= 1 + tally.damaged_frames / 65_536);
}

#[test]
fn polled() {
    soak(&[Driver::Polled], 0);
}

#[test]
fn self_timed() {
    soak(
        &[ErrorKind::TimedOut, ErrorKind::Other].map(Driver::SelfTimed),
        1,
    );
}

#[test]
fn raced() {
    soak(&[Driver::Raced], 2);
}

#[test]
fn wrapped() {
    soak(&[Driver::Nb, Driver::PolledHalves, Driver::RacedHalves], 3);
}
