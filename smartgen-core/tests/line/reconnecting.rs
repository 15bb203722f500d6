//! A port that goes over to a new connection by itself.

use embedded_io::ErrorKind;
use smartgen_core::bus::{Bus, Port};
use smartgen_core::transaction::Config;
use smartgen_core::{Error, Line, WriteError};

const PROBE: &[u8] = &[0x01, 0x01, 0x00, 0x00, 0x00, 0x01, 0xFD, 0xCA];
const IS_OFF: &[u8] = &[0x01, 0x01, 0x01, 0x00, 0x51, 0x88];
const SET_0: &[u8] = &[0x01, 0x05, 0x00, 0x00, 0xFF, 0x00, 0x8C, 0x3A];

const GONE: Error = Error::Disconnected(ErrorKind::NotConnected);

/// A unit that answers at once. `reconnects` is given what has been sent, and what a read gives.
struct Restless<F> {
    now: u32,
    sent: Vec<Vec<u8>>,
    input: &'static [u8],
    reconnects: F,
    has_reconnected: bool,
}

impl<F: FnMut(&[Vec<u8>], &[u8]) -> bool> Port for Restless<F> {
    fn now_micros(&mut self) -> u32 {
        self.now
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        let input = std::mem::take(&mut self.input);
        self.has_reconnected = (self.reconnects)(&self.sent, input);
        self.now += if input.is_empty() { wait } else { 20_000 };
        buffer[..input.len()].copy_from_slice(input);
        Ok(input.len())
    }

    fn send(&mut self, bytes: &[u8], _wait: u32) -> Result<usize, ErrorKind> {
        assert!(self.sent.len() < 20, "the call does not end");
        self.sent.push(bytes.into());
        self.input = if bytes == PROBE { IS_OFF } else { SET_0 };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }

    fn release(&mut self, _hold: u32) -> Result<(), ErrorKind> {
        Ok(())
    }

    fn pause(&mut self, wait: u32) {
        self.now += wait;
    }

    fn take_reconnected(&mut self) -> bool {
        std::mem::take(&mut self.has_reconnected)
    }
}

/// How a write with no retries ends, and what was sent.
fn write(
    reconnects: impl FnMut(&[Vec<u8>], &[u8]) -> bool,
) -> (Result<(), WriteError>, Vec<Vec<u8>>) {
    let port = Restless {
        now: 0,
        sent: Vec::new(),
        input: &[],
        reconnects,
        has_reconnected: false,
    };
    let mut bus = Bus::new(port, Config::new(Line::new(9600)).with_retries(0));
    (bus.write_coil(1, 0, 0xFF00), bus.into_port().sent)
}

#[test]
fn a_write_that_was_about_to_go_out_probes_again() {
    let (result, sent) = write(|sent, input| sent == [PROBE] && input.is_empty());
    assert_eq!(result, Ok(()));
    assert_eq!(sent, [PROBE, PROBE, SET_0]);
}

#[test]
fn what_comes_on_a_new_connection_is_no_acknowledgement() {
    let (result, sent) = write(|_, input| input == SET_0);
    assert_eq!(result, Err(WriteError::Unknown(GONE)));
    assert_eq!(sent, [PROBE, SET_0]);
}

#[test]
fn a_reconnection_after_every_probe_ends_the_call() {
    let (result, sent) = write(|_, input| input.is_empty());
    assert_eq!(result, Err(WriteError::NotSent(GONE)));
    assert_eq!(sent, [PROBE; 4]);
}
