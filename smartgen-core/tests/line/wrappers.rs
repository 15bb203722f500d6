//! What `Nb` and `Halves` add to the faults that every driver is put through.

use std::collections::VecDeque;

use embedded_hal_nb::{nb, serial};
use embedded_io::{Error as _, ErrorKind, Read, ReadReady};
use smartgen_core::bus::{Halves, HalvesError, Nb, NbError, Polled, Port};
use smartgen_core::{Error, WriteError};

use crate::frames::*;
use crate::nb_uart::NbUart;
use crate::rig::{Driver, Rig, blocking, scripted};
use crate::script::reply;
use crate::uart::Uart;
use crate::wire::{Take, Wire};

#[test]
fn a_byte_lost_to_an_error_costs_one_attempt() {
    for kind in [ErrorKind::Other, ErrorKind::InvalidData] {
        for at in 0..A.len() {
            let damaged = reply(&A[..at]).errors(kind, 1).bytes(&A[at + 1..]);
            for mut rig in scripted(DEFAULT, &[damaged, reply(A)]) {
                assert_eq!(rig.read(RA), Ok(vec![42]));
                assert_eq!(rig.frames(), [RA, RA]);
            }
        }
    }
}

#[test]
fn an_error_that_sticks_needs_a_recovery() {
    let damaged = reply(&A[..3]).errors(ErrorKind::Other, 1).bytes(&A[4..]);
    let read = |wrap: fn(NbUart) -> Nb<NbUart>| {
        let wire = Wire::shared();
        wire.borrow_mut().scripts = [damaged.clone(), reply(A)].into();
        let uart = wrap(NbUart::new(&wire, true));
        let port = Polled::new(uart, Rig::clock(&wire));
        let mut bus = blocking(port, &wire, DEFAULT);
        (bus.read(request(RA), 0).unwrap(), bus.stats().line_errors)
    };
    assert_eq!(read(Nb::new), (Err(Error::Line(ErrorKind::Other)), 3 * 64));
    let recovering = read(|uart| Nb::new(uart).with_recovery(NbUart::clear));
    assert_eq!(recovering, (Ok(vec![42]), 1));
}

#[test]
fn nb_does_not_finish_a_request_that_stalled_past_its_deadline() {
    let mut rig = Rig::new(Driver::Nb, NO_ECHO, true);
    rig.wire().takes = [Take::After(10 * TIMEOUT)].into();
    let timed_out = Error::Transmit(ErrorKind::TimedOut);
    assert_eq!(rig.write(W), Err(WriteError::Unknown(timed_out)));
    assert_eq!(rig.frames(), [&W[..1]]);
    rig.assert_recovers();
}

/// A receiver that gives these results, and then would block.
struct Rx(VecDeque<nb::Result<u8, serial::ErrorKind>>);

impl serial::ErrorType for Rx {
    type Error = serial::ErrorKind;
}

impl serial::Read for Rx {
    fn read(&mut self) -> nb::Result<u8, serial::ErrorKind> {
        self.0.pop_front().unwrap_or(Err(nb::Error::WouldBlock))
    }
}

#[test]
fn nb_keeps_bytes_and_errors_in_order_however_it_is_asked() {
    let (overrun, wait) = (serial::ErrorKind::Overrun, Err(nb::Error::WouldBlock));
    let inputs = [wait, Ok(1), Ok(2), Ok(3), Err(overrun.into()), Ok(4)];
    let (mut uart, mut buffer) = (Nb::new(Rx(inputs.into())), [0; 2]);

    assert_eq!(uart.read(&mut []), Ok(0));
    assert_eq!((uart.read(&mut buffer), buffer), (Ok(2), [1, 2]));
    assert_eq!([uart.read_ready(), uart.read_ready()], [Ok(true); 2]);
    assert_eq!((uart.read(&mut buffer), buffer[0]), (Ok(1), 3));
    assert_eq!(uart.read_ready(), Ok(true));
    assert_eq!(uart.read(&mut buffer), Err(NbError(overrun)));
    assert_eq!((uart.read(&mut buffer), buffer[0]), (Ok(1), 4));
    assert_eq!(uart.read_ready(), Ok(false));
}

#[test]
fn nb_errors_are_line_errors() {
    use serial::ErrorKind::*;
    let kinds = [FrameFormat, Noise, Parity].map(|kind| NbError(kind).kind());
    assert_eq!(kinds, [ErrorKind::InvalidData; 3]);
    let kinds = [Overrun, Other].map(|kind| NbError(kind).kind());
    assert_eq!(kinds, [ErrorKind::Other; 2]);
}

#[test]
fn halves_keep_the_error_of_either_half() {
    let (wire, parity) = (Wire::shared(), serial::ErrorKind::Parity);
    wire.borrow_mut().takes = [Take::Fail(ErrorKind::BrokenPipe)].into();
    let tx = Uart {
        wire: wire.clone(),
        timeout: None,
    };
    let rx = Nb::new(Rx([Err(parity.into())].into()));
    let mut port = Polled::new(Halves::new(tx, rx), Rig::clock(&wire));

    assert_eq!(port.receive(&mut [0], 0), Err(ErrorKind::InvalidData));
    assert_eq!(port.last_error(), Some(&HalvesError::Rx(NbError(parity))));
    assert_eq!(port.send(RA, 0), Err(ErrorKind::BrokenPipe));
    let error = HalvesError::Tx(ErrorKind::BrokenPipe);
    assert_eq!(port.last_error(), Some(&error));
}
