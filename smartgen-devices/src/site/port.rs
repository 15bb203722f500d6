//! The port of a lent bus. It has the site's thread make each request, in its turn.

use core::fmt;
use core::panic::AssertUnwindSafe;
use core::time::Duration;
use std::boxed::Box;
use std::panic::catch_unwind;
use std::sync::Arc;
use std::vec::Vec;
use std::{thread, vec};

use embedded_io::ErrorKind;

use super::ask::{Ask, ByHand, Traffic};
use super::oneshot::{self, Caller, block_on};
use super::shared::{Shared, Work};
use crate::bus::Port;
use crate::control::time::Time;
use crate::frame::{self, Request};
use crate::link::{Fault, Transport};
use crate::transaction::Machine;
use crate::{Bus, Error};

/// The port of the bus that [`Site::with_bus`](super::Site::with_bus) lends.
///
/// A frame that you [`send`](Port::send) on it yourself waits for its turn, and then has the line
/// for about one reply timeout.
pub struct SitePort {
    shared: Arc<Shared>,
    now: Time,
    fault: Option<Fault>,
    can_echo: bool,
    /// What has been sent by hand of a frame that is not whole yet.
    unfinished: Vec<u8>,
}

impl SitePort {
    /// Makes a caller's work ready to be run on a thread of its own.
    pub(super) fn lend<R: Send + 'static>(
        work: impl FnOnce(&mut Bus<Self>) -> R + Send + 'static,
        caller: Caller<R>,
    ) -> Work {
        Box::new(move |shared, machine, can_echo| {
            shared.lock().lent_thread = Some(thread::current().id());
            let port = Self {
                shared,
                now: Time::ZERO,
                fault: None,
                can_echo,
                unfinished: Vec::new(),
            };
            let mut bus = Bus::new(port, *machine.config());
            *bus.machine_mut() = machine;
            match catch_unwind(AssertUnwindSafe(|| work(&mut bus))) {
                Ok(result) => caller.answer(result),
                Err(_) => bus.port().shared.stop(),
            }
            bus.port().post(Ask::Done);
        })
    }

    fn post(&self, ask: Ask) {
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
        action: impl FnOnce(&mut dyn Port, u32, &mut Traffic) -> T + Send + 'static,
    ) -> Option<T> {
        let (result, now) = self.ask(|caller| {
            ask(Box::new(move |port, left, traffic| {
                caller.answer((action(port, left, traffic), port.now()))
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

    fn knows_of_toggle(&self, unit: u8) -> bool {
        self.shared.lock().scheduler.has_unconfirmed_toggle(unit)
    }

    fn now_micros(&mut self) -> u32 {
        self.now = self.now.max(self.shared.lock().clock.now());
        self.now.0 as u32
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        self.unfinished.clear();
        let mut bytes = vec![0; buffer.len()];
        let received = self.by_hand(Ask::More, move |port, left, traffic| {
            let count = port.receive(&mut bytes, wait.min(left));
            traffic.received += count.unwrap_or(0);
            (count, bytes)
        });
        let Some((count, bytes)) = received else {
            self.pause(wait);
            return Ok(0);
        };
        buffer.copy_from_slice(&bytes);
        count
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        let send = || {
            let bytes = bytes.to_vec();
            move |port: &mut dyn Port, _, traffic: &mut Traffic| {
                port.send(&bytes, wait)
                    .inspect(|count| traffic.sent += count)
            }
        };
        let mut sent = core::mem::take(&mut self.unfinished);
        let count = if sent.is_empty() {
            counts_as(bytes)
                .and_then(|request| self.by_hand(|action| Ask::Frame(request, action), send()))
        } else {
            self.by_hand(Ask::More, send())
        };
        // Taking no bytes says that they were not sent.
        let count = count.unwrap_or(Ok(0))?;
        sent.extend(bytes.iter().take(count));
        if count > 0 && sent.len() < frame::MAX_LEN && frame::split(&sent).is_err() {
            self.unfinished = sent;
        }
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.unfinished.clear();
        self.by_hand(Ask::More, |port, _, _| port.flush())
            .unwrap_or(Ok(()))
    }

    fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        self.by_hand(Ask::More, move |port, _, _| port.release(hold))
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
