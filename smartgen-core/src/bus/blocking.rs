use core::time::Duration;

use super::send_by::{SendBy, explain};
use super::{Observed, Port, Traffic, pieces};
use crate::frame::{Coils, REQUEST_LEN, Registers, Reply, Request};
use crate::transaction::{Action, Config, Echo, Machine, Stats, require};
use crate::{Error, WriteError};

/// The blocking master of one line.
///
/// A read gives the right value or an error, and is retried. A write is sent at most once. Each
/// attempt ends by its deadline, as long as the transport's own calls return.
#[derive(Debug)]
pub struct Bus<P> {
    machine: Machine,
    port: P,
}

impl<P: Port> Bus<P> {
    /// A bus on `port`. `config` is a [`Config`], or a [`Line`](crate::Line) for the defaults.
    #[inline(always)] // Built in place, a bus in a static leaves no copy on the stack.
    pub fn new(port: P, config: impl Into<Config>) -> Self {
        let mut config = config.into();
        if !port.can_echo() {
            config = config.with_echo(Echo::Off);
        }
        Self {
            machine: Machine::new(config),
            port,
        }
    }

    /// The same bus, which shows `observer` every frame that it sends and receives.
    ///
    /// ```no_run
    /// # fn log(bus: smartgen_core::bus::Bus<impl smartgen_core::bus::Port>) {
    /// let mut bus = bus.observed(|traffic| println!("{traffic:02X?}"));
    /// # }
    /// ```
    pub fn observed<F: FnMut(Traffic<'_>)>(self, observer: F) -> Bus<Observed<P, F>> {
        Bus {
            machine: self.machine,
            port: Observed::new(self.port, observer),
        }
    }

    /// Reads `count` coils of `unit` from `start`.
    ///
    /// # Errors
    ///
    /// The request is not valid, the unit refused it, or no attempt got an answer.
    pub fn read_coils(&mut self, unit: u8, start: u16, count: u16) -> Result<Coils<'_>, Error> {
        self.run(Request::read_coils(unit, start, count)?);
        Ok(Coils::new(self.machine.data()?, count))
    }

    /// Reads `count` registers of `unit` from `start`.
    ///
    /// # Errors
    ///
    /// The request is not valid, the unit refused it, or no attempt got an answer.
    pub fn read_registers(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Registers<'_>, Error> {
        self.run(Request::read_registers(unit, start, count)?);
        Ok(Registers::new(self.machine.data()?, count))
    }

    /// Reads `count` discrete inputs of `unit` from `start`.
    ///
    /// # Errors
    ///
    /// The request is not valid, the unit refused it, or no attempt got an answer.
    pub fn read_discrete_inputs(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Coils<'_>, Error> {
        self.run(Request::read_discrete_inputs(unit, start, count)?);
        Ok(Coils::new(self.machine.data()?, count))
    }

    /// Reads `count` input registers of `unit` from `start`.
    ///
    /// # Errors
    ///
    /// The request is not valid, the unit refused it, or no attempt got an answer.
    pub fn read_input_registers(
        &mut self,
        unit: u8,
        start: u16,
        count: u16,
    ) -> Result<Registers<'_>, Error> {
        self.run(Request::read_input_registers(unit, start, count)?);
        Ok(Registers::new(self.machine.data()?, count))
    }

    /// Writes a coil, once. Modbus has [`COIL_ON`](crate::frame::COIL_ON) for on and 0 for off.
    ///
    /// # Errors
    ///
    /// The write was not sent, it was refused, or its outcome is unknown.
    pub fn write_coil(&mut self, unit: u8, address: u16, value: u16) -> Result<(), WriteError> {
        self.write(Request::write_coil(unit, address, value)?)
    }

    /// Writes a register, once.
    ///
    /// # Errors
    ///
    /// The write was not sent, it was refused, or its outcome is unknown.
    pub fn write_register(&mut self, unit: u8, address: u16, value: u16) -> Result<(), WriteError> {
        self.write(Request::write_register(unit, address, value)?)
    }

    /// Makes a read that you have built, with its options.
    ///
    /// # Errors
    ///
    /// The request is a write, the unit refused it, or no attempt got an answer.
    pub fn read(&mut self, request: Request) -> Result<Reply<'_>, Error> {
        require(&request, false)?;
        self.run(request);
        self.machine.reply()
    }

    /// Makes a write that you have built, with its options, once.
    ///
    /// # Errors
    ///
    /// The write was not sent, it was refused, or its outcome is unknown.
    pub fn write(&mut self, request: Request) -> Result<(), WriteError> {
        require(&request, true)?;
        self.run(request);
        self.machine.write_result()
    }

    /// As [`write`](Self::write), but the write is not sent at all unless it can begin within
    /// `limit`. A guard, noise, a lost link or the read that learns echo can each hold it up.
    /// It begins when the port is handed its first byte: a queue in the port adds its own delay.
    ///
    /// # Errors
    ///
    /// As `write`. If the limit was missed, it is [`Error::Late`], and was not sent.
    pub fn write_within(&mut self, request: Request, limit: Duration) -> Result<(), WriteError> {
        require(&request, true)?;
        let mut send_by = SendBy::new(self.port.now_micros(), limit);
        self.start(request, Some(limit));
        self.drive(|port| send_by.allows(port.now_micros()).then_some(()));
        send_by.explain(self.machine.write_result())
    }

    /// As [`write`](Self::write), but each frame needs leave from `gate`, which is held while the
    /// port takes it. Without leave, the call ends as [`Error::Late`].
    #[doc(hidden)]
    pub fn write_if<Leave>(
        &mut self,
        request: Request,
        mut gate: impl FnMut(&mut P) -> Option<Leave>,
    ) -> Result<(), WriteError> {
        require(&request, true)?;
        let mut was_refused = false;
        self.start(request, None);
        self.drive(|port| {
            let leave = gate(port);
            was_refused = leave.is_none();
            leave
        });
        explain(self.machine.write_result(), was_refused)
    }

    /// Waits by the port's clock, which is virtual on a simulated line.
    pub fn pause(&mut self, pause: Duration) {
        pieces(pause).for_each(|wait| self.port.pause(wait));
    }

    /// Whether the adapter echoes, once that is set or learned.
    pub const fn echoes(&self) -> Option<bool> {
        self.machine.echoes()
    }

    /// How often a read is repeated when it gets no answer.
    pub const fn retries(&self) -> u8 {
        self.machine.retries()
    }

    /// Changes the retries of later calls: to ask a dead unit only once, for instance.
    pub const fn set_retries(&mut self, retries: u8) {
        self.machine.set_retries(retries);
    }

    /// The request of the last call. After a table has failed to read, it is the one that failed.
    pub const fn last_request(&self) -> Option<Request> {
        self.machine.last_request()
    }

    /// How long a new request to `unit` would wait for its guard, because an earlier one may still
    /// be answered. A program with other work can do that meanwhile.
    pub fn guard(&mut self, unit: u8) -> Duration {
        Duration::from_micros(self.machine.guard(unit, self.port.now_micros()).into())
    }

    /// One more attempt at the last read, which has failed. It is for a site, which makes its
    /// own retries so that a command can go between them.
    #[doc(hidden)]
    pub fn read_again(&mut self) -> Result<Reply<'_>, Error> {
        require(&self.last_request().ok_or(Error::Silence)?, false)?;
        self.machine.retry(self.port.now_micros());
        self.drive(|_| Some(()));
        self.machine.reply()
    }

    /// The state machine, as the last call left it.
    #[doc(hidden)]
    pub const fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The state machine, for a site's own buses.
    #[doc(hidden)]
    pub const fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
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

    fn start(&mut self, request: Request, limit: Option<Duration>) {
        self.machine.start(request, self.port.now_micros());
        self.port.take_call_over(&mut self.machine, limit);
    }

    fn run(&mut self, request: Request) {
        self.start(request, None);
        self.drive(|_| Some(()));
    }

    /// `gate` gives leave for a frame to begin. One that has begun is always finished.
    fn drive<Leave>(&mut self, mut gate: impl FnMut(&mut P) -> Option<Leave>) {
        let Self { machine, port } = self;
        while let Some(action) = machine.action() {
            let result = match action {
                Action::Receive { buffer, wait } => port.receive(buffer, wait),
                Action::Send { bytes, wait } if bytes.len() == REQUEST_LEN => match gate(port) {
                    Some(_leave) => port.send(bytes, wait),
                    None => Ok(0),
                },
                Action::Send { bytes, wait } => port.send(bytes, wait),
                Action::Flush { .. } => port.flush().map(|()| 0),
                Action::Release { hold } => port.release(hold).map(|()| 0),
            };
            let result = if port.take_reconnected() {
                machine.reconnected().and(result)
            } else {
                result
            };
            machine.advance(result, port.now_micros());
        }
    }
}
