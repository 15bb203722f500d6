use core::time::Duration;

use embedded_io::ErrorKind;

use super::send_by::{SendBy, explain};
use super::{Observed, Traffic, pieces};
use crate::frame::{Coils, REQUEST_LEN, Registers, Reply, Request};
use crate::transaction::{Action, Config, Machine, Stats, require};
use crate::{Error, WriteError};

/// The async twin of [`Port`](super::Port): what an [`AsyncBus`] drives.
///
/// [`Raced`](super::Raced) implements it. Any of its futures may be dropped before it ends.
#[expect(
    async_fn_in_trait,
    reason = "a future is `Send` whenever its concrete port is"
)]
#[cfg(feature = "async")]
pub trait AsyncPort {
    /// As [`Port::now_micros`](super::Port::now_micros).
    fn now_micros(&mut self) -> u32;

    /// As [`Port::receive`](super::Port::receive).
    async fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind>;

    /// As [`Port::send`](super::Port::send).
    async fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind>;

    /// Flushes the transport, or gives [`ErrorKind::TimedOut`] after `wait`.
    async fn flush(&mut self, wait: u32) -> Result<(), ErrorKind>;

    /// As [`Port::release`](super::Port::release).
    async fn release(&mut self, hold: u32) -> Result<(), ErrorKind>;

    /// Lowers the DE pin at once. It is called when a call ends or is dropped.
    fn abandon(&mut self);

    /// As [`Port::pause`](super::Port::pause).
    async fn pause(&mut self, wait: u32);
}

/// The async master of one line, with the guarantees of [`Bus`](super::Bus). It needs no
/// particular executor, and its futures are `Send` if the port's are.
///
/// # Cancellation
///
/// Any call may be dropped at any await: the DE pin goes low, and the next call is correct. The
/// outcome of a dropped write is unknown.
#[derive(Debug)]
#[cfg(feature = "async")]
pub struct AsyncBus<P> {
    machine: Machine,
    port: P,
}

impl<P: AsyncPort> AsyncBus<P> {
    /// A bus on `port`. `config` is a [`Config`], or a [`Line`](crate::Line) for the defaults.
    pub fn new(port: P, config: impl Into<Config>) -> Self {
        Self {
            machine: Machine::new(config.into()),
            port,
        }
    }

    /// As [`Bus::observed`](super::Bus::observed).
    pub fn observed<F: FnMut(Traffic<'_>)>(self, observer: F) -> AsyncBus<Observed<P, F>> {
        AsyncBus {
            machine: self.machine,
            port: Observed::new(self.port, observer),
        }
    }

    /// As [`Bus::read_coils`](super::Bus::read_coils).
    pub async fn read_coils(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Coils<'_>, Error> {
        self.run(Request::read_coils(unit, start, count)?).await;
        Ok(Coils::new(self.machine.data()?, count))
    }

    /// As [`Bus::read_registers`](super::Bus::read_registers).
    pub async fn read_registers(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Registers<'_>, Error> {
        self.run(Request::read_registers(unit, start, count)?).await;
        Ok(Registers::new(self.machine.data()?, count))
    }

    /// As [`Bus::read_discrete_inputs`](super::Bus::read_discrete_inputs).
    pub async fn read_discrete_inputs(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Coils<'_>, Error> {
        self.run(Request::read_discrete_inputs(unit, start, count)?)
            .await;
        Ok(Coils::new(self.machine.data()?, count))
    }

    /// As [`Bus::read_input_registers`](super::Bus::read_input_registers).
    pub async fn read_input_registers(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Registers<'_>, Error> {
        self.run(Request::read_input_registers(unit, start, count)?)
            .await;
        Ok(Registers::new(self.machine.data()?, count))
    }

    /// As [`Bus::write_coil`](super::Bus::write_coil).
    pub async fn write_coil(
        &mut self,
        unit: u8,
        address: u16,
        value: u16,
    ) -> Result<(), WriteError> {
        self.write(Request::write_coil(unit, address, value)?).await
    }

    /// As [`Bus::write_register`](super::Bus::write_register).
    pub async fn write_register(
        &mut self,
        unit: u8,
        address: u16,
        value: u16,
    ) -> Result<(), WriteError> {
        self.write(Request::write_register(unit, address, value)?)
            .await
    }

    /// As [`Bus::read`](super::Bus::read).
    pub async fn read(&mut self, request: Request) -> Result<Reply<'_>, Error> {
        require(&request, false)?;
        self.run(request).await;
        self.machine.reply()
    }

    /// As [`Bus::write`](super::Bus::write).
    pub async fn write(&mut self, request: Request) -> Result<(), WriteError> {
        require(&request, true)?;
        self.run(request).await;
        self.machine.write_result()
    }

    /// As [`Bus::write_within`](super::Bus::write_within).
    pub async fn write_within(
        &mut self,
        request: Request,
        limit: Duration,
    ) -> Result<(), WriteError> {
        require(&request, true)?;
        let mut send_by = SendBy::new(self.port.now_micros(), limit);
        self.machine.start(request, self.port.now_micros());
        self.drive(|port| send_by.allows(port.now_micros())).await;
        send_by.explain(self.machine.write_result())
    }

    /// As [`write`](Self::write), but each frame needs leave from `gate`. Without that, the call
    /// ends as [`Error::Late`].
    #[doc(hidden)]
    pub async fn write_if(
        &mut self,
        request: Request,
        mut gate: impl FnMut(&mut P) -> bool,
    ) -> Result<(), WriteError> {
        require(&request, true)?;
        let mut was_refused = false;
        self.machine.start(request, self.port.now_micros());
        self.drive(|port| {
            was_refused = !gate(port);
            !was_refused
        })
        .await;
        explain(self.machine.write_result(), was_refused)
    }

    /// As `Bus::read_again`.
    #[doc(hidden)]
    pub async fn read_again(&mut self) -> Result<Reply<'_>, Error> {
        require(&self.last_request().ok_or(Error::Silence)?, false)?;
        self.machine.retry(self.port.now_micros());
        self.drive(always).await;
        self.machine.reply()
    }

    /// Waits by the port's timer, which is virtual on a simulated line.
    pub async fn pause(&mut self, pause: Duration) {
        for wait in pieces(pause) {
            self.port.pause(wait).await;
        }
    }

    /// Whether the adapter echoes, once that is set or learned.
    pub const fn echoes(&self) -> Option<bool> {
        self.machine.echoes()
    }

    /// As [`Bus::retries`](super::Bus::retries).
    pub const fn retries(&self) -> u8 {
        self.machine.retries()
    }

    /// As [`Bus::set_retries`](super::Bus::set_retries).
    pub const fn set_retries(&mut self, retries: u8) {
        self.machine.set_retries(retries);
    }

    /// As [`Bus::last_request`](super::Bus::last_request).
    pub const fn last_request(&self) -> Option<Request> {
        self.machine.last_request()
    }

    /// As [`Bus::guard`](super::Bus::guard).
    pub fn guard(&mut self, unit: u8) -> Duration {
        Duration::from_micros(self.machine.guard(unit, self.port.now_micros()).into())
    }

    /// The state machine, as the last call left it.
    #[doc(hidden)]
    pub const fn machine(&self) -> &Machine {
        &self.machine
    }

    /// What the bus has seen.
    pub fn stats(&self) -> Stats {
        self.machine.stats()
    }

    /// The port.
    pub const fn port(&self) -> &P {
        &self.port
    }

    /// The port. The bus does not know of anything that you send on it.
    pub const fn port_mut(&mut self) -> &mut P {
        &mut self.port
    }

    /// Gives back the port.
    pub fn into_port(self) -> P {
        self.port
    }

    async fn run(&mut self, request: Request) {
        self.machine.start(request, self.port.now_micros());
        self.drive(always).await;
    }

    /// `gate` says whether a frame may begin. One that has begun is always finished.
    async fn drive(&mut self, mut gate: impl FnMut(&mut P) -> bool) {
        let machine = &mut self.machine;
        let guard = AbandonOnDrop(&mut self.port);
        let port = &mut *guard.0;
        while let Some(action) = machine.action() {
            let result = match action {
                Action::Receive { buffer, wait } => port.receive(buffer, wait).await,
                Action::Send { bytes, .. } if bytes.len() == REQUEST_LEN && !gate(port) => Ok(0),
                Action::Send { bytes, wait } => port.send(bytes, wait).await,
                Action::Flush { wait } => port.flush(wait).await.map(|()| 0),
                Action::Release { hold } => port.release(hold).await.map(|()| 0),
            };
            machine.advance(result, port.now_micros());
        }
    }
}

const fn always<P>(_: &mut P) -> bool {
    true
}

struct AbandonOnDrop<'a, P: AsyncPort>(&'a mut P);

impl<P: AsyncPort> Drop for AbandonOnDrop<'_, P> {
    fn drop(&mut self) {
        self.0.abandon();
    }
}
