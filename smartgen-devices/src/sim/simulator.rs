//! The line, and the way of a request to its unit.

use core::fmt;
use core::time::Duration;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::vec;
use std::vec::Vec;

use embedded_io::ErrorKind;

use super::controller::{Controller, Station};
use super::fault::{Burst, flip_a_bit};
use super::framer::Framer;
use super::medium::Medium;
use super::{Fault, Memory, Simulated, Unit, lock, remember};
use crate::frame::{Exception, Frame, FrameError, Function, Request, RequestError};
use crate::{Bus, Device, Line, Table};

/// A line of simulated controllers, in virtual time. Its clones are handles on the same line.
///
/// It is a [`Port`](crate::bus::Port), and with the `async` feature an `AsyncPort`. It is also an
/// embedded-io transport, to go under an adapter with its [`clock`](Self::clock). Bytes take the
/// time that they would on the wire.
#[derive(Clone)]
pub struct Simulator(Arc<Mutex<State>>);

pub(super) struct State {
    pub medium: Medium,
    framer: Framer,
    pub units: Vec<Arc<Mutex<dyn Station>>>,
    requests: VecDeque<Request>,
    faults: VecDeque<Fault>,
    write_faults: VecDeque<Fault>,
    echo: bool,
    connected: bool,
}

impl Simulator {
    /// An empty line with the timing of `line`.
    #[must_use]
    pub fn new(line: Line) -> Self {
        Self(Arc::new(Mutex::new(State {
            medium: Medium::new(line),
            framer: Framer::default(),
            units: Vec::new(),
            requests: VecDeque::new(),
            faults: VecDeque::new(),
            write_faults: VecDeque::new(),
            echo: false,
            connected: true,
        })))
    }

    /// Puts a controller on the line, at the address of `device`. Its overrides play no part.
    ///
    /// Two units at one address both act, and their replies collide.
    pub fn add<M: Simulated>(&self, device: Device<M>) -> Unit<M> {
        self.connect(Memory::new(device.unit(), &M::Snapshot::EMPTY))
    }

    pub(super) fn connect<M: Simulated>(&self, memory: Memory<M>) -> Unit<M> {
        let controller = Controller::new(memory, self.elapsed().as_secs());
        let controller = Arc::new(Mutex::new(controller));
        self.state().units.push(controller.clone());
        Unit {
            line: self.clone(),
            controller,
        }
    }

    /// A blocking bus on this line, with the default [`Config`](crate::Config).
    #[must_use]
    pub fn bus(&self) -> Bus<Self> {
        let line = self.state().medium.line;
        Bus::new(self.clone(), line)
    }

    /// Lets time pass. The cost depends on what happens in it, not on its length.
    pub fn advance(&self, time: Duration) {
        self.state().medium.now += time.as_micros();
    }

    /// The virtual time since the line was made.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        self.state().elapsed()
    }

    /// Spoils the next exchange. Faults queue up, and each is used once.
    pub fn inject(&self, fault: Fault) {
        self.state().faults.push_back(fault);
    }

    /// Spoils the next write, and none of the reads that come before it.
    pub fn inject_on_write(&self, fault: Fault) {
        self.state().write_faults.push_back(fault);
    }

    /// Makes the adapter hand back every byte that it sends, as many two-wire adapters do.
    pub fn set_echo(&self, echo: bool) {
        self.state().echo = echo;
    }

    /// Unplugs the master's adapter, so that its calls fail as disconnected, or plugs it in again.
    pub fn set_connected(&self, connected: bool) {
        let mut state = self.state();
        state.connected = connected;
        if !connected {
            state.medium.disconnect();
        }
    }

    /// The last [`LOG_LEN`](super::LOG_LEN) valid requests on the line, oldest first, to any address.
    #[must_use]
    pub fn requests(&self) -> Vec<Request> {
        self.state().requests.iter().copied().collect()
    }

    /// Takes bytes from a master outside this process, and gives the replies that they call for.
    ///
    /// The bytes may come in any chunking and with junk between frames; a second of silence ends
    /// an unfinished frame. No time passes, so faults apply without their pauses.
    #[must_use]
    pub fn serve(&self, bytes: &[u8]) -> Vec<u8> {
        let mut replies = Vec::new();
        self.state().listen(bytes, |_, _, reply| {
            replies.extend(reply.into_iter().flat_map(|(_, bytes)| bytes));
        });
        replies
    }

    /// The reply of `unit` to one PDU, as behind a Modbus TCP gateway, or `None` for silence. No
    /// time passes, and no fault applies.
    #[must_use]
    pub fn answer(&self, unit: u8, pdu: &[u8]) -> Option<Frame> {
        let mut state = self.state();
        state.log(unit, pdu);
        let [reply] = state.replies(unit, pdu).try_into().ok()?;
        Some(reply)
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0)
    }
}

impl State {
    /// The cable, if the master's adapter is plugged in.
    pub fn adapter(&mut self) -> Result<&mut Medium, ErrorKind> {
        self.connected
            .then_some(&mut self.medium)
            .ok_or(ErrorKind::NotConnected)
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.adapter()?;
        self.listen(bytes, |state, byte, reply| {
            state.medium.transmit(byte, state.echo);
            state.medium.reply(reply);
        });
        Ok(bytes.len())
    }

    /// Calls `heard` with each byte, and with the reply to the frame that it ends, if any.
    fn listen(&mut self, bytes: &[u8], mut heard: impl FnMut(&mut Self, u8, Vec<Burst>)) {
        let units: Vec<_> = self
            .units
            .iter()
            .filter_map(|unit| lock(unit).listener())
            .collect();
        for &byte in bytes {
            let frame = self.framer.push(byte, self.medium.now, &units);
            let reply = frame.map_or_else(Vec::new, |(unit, pdu)| self.exchange(unit, &pdu));
            heard(self, byte, reply);
        }
    }

    fn exchange(&mut self, unit: u8, pdu: &[u8]) -> Vec<Burst> {
        self.log(unit, pdu);
        let code = function_code(pdu);
        let is_write = Function::from_code(code).is_some_and(Function::is_write);
        let write_fault = is_write.then(|| self.write_faults.pop_front()).flatten();
        let fault = write_fault.or_else(|| self.faults.pop_front());

        let replies = match fault {
            Some(Fault::LoseRequest) => Vec::new(),
            Some(Fault::Refuse(exception)) => vec![Frame::exception(unit, code, exception)],
            _ => self.replies(unit, pdu),
        };
        let mut reply = replies
            .first()
            .map_or_else(Vec::new, |frame| frame.as_bytes().to_vec());
        if replies.len() > 1 {
            flip_a_bit(&mut reply);
        }
        match fault {
            Some(fault) => fault.spoil(reply),
            None => vec![(Duration::ZERO, reply)],
        }
    }

    /// The reply of each unit at this address.
    fn replies(&self, unit: u8, pdu: &[u8]) -> Vec<Frame> {
        if unit == 0 || pdu.is_empty() {
            return Vec::new();
        }
        let request = Request::parse_pdu(unit, pdu).map_err(|error| match error {
            FrameError::Request(RequestError::Range) => Exception::ILLEGAL_ADDRESS,
            _ => Exception::ILLEGAL_VALUE,
        });
        let code = function_code(pdu);
        let reply = |station: &Arc<Mutex<dyn Station>>| {
            let mut station = lock(station);
            let listener = station.listener().filter(|own| own.unit == unit)?;
            if request.is_ok_and(|request| station.ignores(request)) {
                return None;
            }
            let reply = if listener.knows(code) {
                request.and_then(|request| station.answer(request, self.elapsed().as_secs()))
            } else {
                Err(Exception::ILLEGAL_FUNCTION)
            };
            Some(reply.unwrap_or_else(|exception| Frame::exception(unit, code, exception)))
        };
        self.units.iter().filter_map(reply).collect()
    }

    fn log(&mut self, unit: u8, pdu: &[u8]) {
        if let Ok(request) = Request::parse_pdu(unit, pdu) {
            remember(&mut self.requests, request);
        }
    }

    fn elapsed(&self) -> Duration {
        let (seconds, micros) = (self.medium.now / 1_000_000, self.medium.now % 1_000_000);
        u64::try_from(seconds).map_or(Duration::MAX, |seconds| {
            Duration::new(seconds, micros as u32 * 1000)
        })
    }
}

fn function_code(pdu: &[u8]) -> u8 {
    pdu.first().copied().unwrap_or_default()
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = self.state();
        f.debug_struct("Simulator")
            .field("line", &state.medium.line)
            .field("units", &state.units.len())
            .field("elapsed", &state.elapsed())
            .finish_non_exhaustive()
    }
}
