//! The port of a lent bus. It has the site's thread make each request, in its turn.

use core::fmt;
use core::time::Duration;
use std::boxed::Box;
use std::sync::Arc;
use std::{thread, vec};

use embedded_io::ErrorKind;

use super::clock::Timed;
use super::oneshot::{self, Caller, block_on};
use super::shared::Shared;
use crate::Error;
use crate::bus::Port;
use crate::control::time::Time;
use crate::frame::Request;
use crate::link::{Fault, Transport};
use crate::transaction::Machine;

/// What lent work asks of the site's thread. Dropping one lets the work go on.
pub(super) enum Ask {
    Call {
        request: Request,
        retries: u8,
        limit: Option<Time>,
        caller: Caller<Ended>,
    },
    /// The first bytes of a frame that is sent by hand, and the request that they count as.
    Frame(Request, ByHand),
    /// The rest of that exchange.
    More(ByHand),
    Pause(Time, Caller<()>),
    Done,
}

/// One use of the real port, which may last for this many microseconds.
pub(super) type ByHand = Box<dyn FnOnce(&mut Timed, u32) + Send>;

/// How a call ended on the real line.
pub(super) struct Ended {
    pub machine: Machine,
    /// Why it failed with nothing written, if it did. `machine` may then have made another call since.
    pub refusal: Option<Error>,
    pub fault: Option<Fault>,
}

/// The port of the bus that [`Site::with_bus`](super::Site::with_bus) lends.
///
/// A frame that you [`send`](Port::send) on it yourself waits for its turn, and then has the line
/// for about one reply timeout.
pub struct SitePort {
    shared: Arc<Shared>,
    now: Time,
    fault: Option<Fault>,
    can_echo: bool,
    /// A frame is being sent by hand.
    is_sending: bool,
}

impl SitePort {
    pub(super) const fn new(shared: Arc<Shared>, can_echo: bool) -> Self {
        Self {
            shared,
            now: Time::ZERO,
            fault: None,
            can_echo,
            is_sending: false,
        }
    }

    pub(super) fn shared(&self) -> &Shared {
        &self.shared
    }

    pub(super) fn post(&self, ask: Ask) {
        let mut ask = Some(ask);
        self.shared
            .tell(|state| state.ask = ask.take_if(|_| !state.is_stopped));
    }

    fn ask<T>(&self, ask: impl FnOnce(Caller<T>) -> Ask) -> Option<T> {
        let (caller, answer) = oneshot::channel();
        self.post(ask(caller));
        block_on(answer)
    }

    /// Gives `None` if the line was not this work's.
    fn by_hand<T: Send + 'static>(
        &mut self,
        ask: impl FnOnce(ByHand) -> Ask,
        action: impl FnOnce(&mut dyn Port, u32) -> T + Send + 'static,
    ) -> Option<T> {
        let (result, now) = self.ask(|caller| {
            ask(Box::new(move |port, left| {
                caller.answer((action(port, left), port.now()))
            }))
        })?;
        self.now = self.now.max(now);
        Some(result)
    }
}

impl Port for SitePort {
    fn take_call_over(&mut self, machine: &mut Machine, limit: Option<Duration>) {
        let Some(request) = machine.last_request() else {
            return;
        };
        let (retries, limit) = (machine.retries(), limit.map(Time::from));
        let Some(ended) = self.ask(|caller| Ask::Call {
            request,
            retries,
            limit,
            caller,
        }) else {
            // The site has stopped, perhaps with this write on the wire.
            return machine.abort(Error::Disconnected(ErrorKind::NotConnected), true);
        };
        (*machine, self.fault) = (ended.machine, ended.fault);
        machine.set_retries(retries);
        if let Some(error) = ended.refusal {
            machine.start(request, self.now_micros());
            machine.abort(error, false);
        }
    }

    fn now_micros(&mut self) -> u32 {
        self.now = self.now.max(self.shared.lock().clock.now());
        self.now.0 as u32
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        self.is_sending = false;
        let mut bytes = vec![0; buffer.len()];
        let received = self.by_hand(Ask::More, move |port, left| {
            (port.receive(&mut bytes, wait.min(left)), bytes)
        });
        let Some((result, bytes)) = received else {
            self.pause(wait);
            return Ok(0);
        };
        buffer.copy_from_slice(&bytes);
        result
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        let send = || {
            let bytes = bytes.to_vec();
            move |port: &mut dyn Port, _| port.send(&bytes, wait)
        };
        let rest = self
            .is_sending
            .then(|| self.by_hand(Ask::More, send()))
            .flatten();
        let sent = rest.or_else(|| {
            let request = counts_as(bytes)?;
            self.by_hand(|action| Ask::Frame(request, action), send())
        });
        self.is_sending = sent.is_some();
        // Taking no bytes says that the frame was not sent.
        sent.unwrap_or(Ok(0))
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.is_sending = false;
        self.by_hand(Ask::More, |port, _| port.flush())
            .unwrap_or(Ok(()))
    }

    fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        self.by_hand(Ask::More, move |port, _| port.release(hold))
            .unwrap_or(Ok(()))
    }

    fn pause(&mut self, wait: u32) {
        if self
            .ask(|caller| Ask::Pause(Time(wait.into()), caller))
            .is_none()
        {
            thread::sleep(Duration::from_micros(wait.into()));
        }
    }

    fn can_echo(&self) -> bool {
        self.can_echo
    }
}

/// A frame of a function that the library lacks counts as a write to its unit, and a broadcast as
/// one to unit 255.
fn counts_as(frame: &[u8]) -> Option<Request> {
    let unit = Some(*frame.first()?)
        .filter(|&unit| unit != 0)
        .unwrap_or(u8::MAX);
    (Request::parse(frame).ok()).or(Request::write_register(unit, 0, 0).ok())
}

impl Transport for SitePort {
    fn fault(&self) -> Option<Fault> {
        self.fault.clone()
    }
}

impl fmt::Debug for SitePort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SitePort").finish_non_exhaustive()
    }
}
