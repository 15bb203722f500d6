//! A bus of any kind on a virtual line, behind one blocking interface.

use std::cell::RefMut;
use std::time::Duration;

use embedded_io::ErrorKind;
use smartgen_core::bus::{AsyncBus, AsyncPort, Bus, Halves, Nb, Polled, Port, Raced, SelfTimed};
use smartgen_core::frame::{Reply, Request};
use smartgen_core::transaction::{Config, Stats};
use smartgen_core::{Error, WriteError};

use crate::frames::{B, RB, request};
use crate::nb_uart::{AsScripted, NbUart};
use crate::script::{Script, reply};
use crate::uart::{De, PORT_TIMEOUT, Uart, run};
use crate::wire::{Sent, Shared, Wire};

/// Registers, or coils as 0 and 1.
pub type Values = Result<Vec<u16>, Error>;

/// More polls than any call needs.
pub const ENOUGH: usize = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Driver {
    Polled,
    /// With the kind that the port gives its timeout: a serial port's, or a socket's.
    SelfTimed(ErrorKind),
    Raced,
    /// `Polled`, on a UART whose errors stay until they are cleared.
    Nb,
    PolledHalves,
    RacedHalves,
}

impl Driver {
    pub fn is_async(self) -> bool {
        matches!(self, Self::Raced | Self::RacedHalves)
    }
}

pub const DRIVERS: [Driver; 7] = [
    Driver::Polled,
    Driver::SelfTimed(ErrorKind::TimedOut),
    Driver::SelfTimed(ErrorKind::Other),
    Driver::Raced,
    Driver::Nb,
    Driver::PolledHalves,
    Driver::RacedHalves,
];

/// A fresh rig for each driver.
pub fn rigs(config: Config) -> impl Iterator<Item = Rig> {
    let rig = move |driver| Rig::new(driver, config, false);
    DRIVERS.into_iter().map(rig)
}

/// As `rigs`, with a DE pin.
pub fn rigs_with_de(config: Config) -> impl Iterator<Item = Rig> {
    let rig = move |driver| Rig::new(driver, config, true);
    DRIVERS.into_iter().map(rig)
}

/// As `rigs`, with the answers to the first requests.
pub fn scripted(config: Config, scripts: &[Script]) -> impl Iterator<Item = Rig> + use<> {
    let scripts = scripts.to_vec();
    rigs(config).inspect(move |rig| rig.script(&scripts))
}

pub struct Rig {
    pub driver: Driver,
    pub bus: Box<dyn Master>,
    wire: Shared,
}

impl Rig {
    pub fn new(driver: Driver, config: Config, de: bool) -> Self {
        let wire = Wire::shared();
        let uart = |timeout| Uart {
            wire: wire.clone(),
            timeout,
        };
        let halves = || Halves::new(uart(None), uart(None));
        let clock = Self::clock(&wire);
        macro_rules! bus {
            ($new:ident, $port:expr) => {
                match de {
                    true => $new($port.with_de(De(wire.clone())), &wire, config),
                    false => $new($port, &wire, config),
                }
            };
        }
        let bus = match driver {
            Driver::Polled => bus!(blocking, Polled::new(uart(None), clock)),
            Driver::SelfTimed(kind) => bus!(blocking, SelfTimed::new(uart(Some(kind)), clock)),
            Driver::Raced => bus!(asynchronous, Raced::new(uart(None), clock, uart(None))),
            Driver::Nb => {
                let uart = Nb::new(NbUart::new(&wire, true)).with_recovery(NbUart::clear);
                bus!(blocking, Polled::new(AsScripted(uart), clock))
            }
            Driver::PolledHalves => bus!(blocking, Polled::new(halves(), clock)),
            Driver::RacedHalves => bus!(asynchronous, Raced::new(halves(), clock, uart(None))),
        };
        Self { driver, bus, wire }
    }

    pub fn clock(wire: &Shared) -> impl FnMut() -> u32 + use<> {
        let wire = wire.clone();
        move || wire.borrow_mut().clock()
    }

    pub fn wire(&self) -> RefMut<'_, Wire> {
        self.wire.borrow_mut()
    }

    pub fn script(&self, scripts: &[Script]) {
        self.wire().scripts.extend(scripts.iter().cloned());
    }

    pub fn call(&mut self, request: Request) -> Values {
        self.bus.read(request, ENOUGH).expect("the read hangs")
    }

    pub fn command(&mut self, request: Request) -> Result<(), WriteError> {
        self.bus.write(request, ENOUGH).expect("the write hangs")
    }

    pub fn read(&mut self, frame: &[u8]) -> Values {
        self.call(request(frame))
    }

    pub fn write(&mut self, frame: &[u8]) -> Result<(), WriteError> {
        self.command(request(frame))
    }

    pub fn now(&self) -> u64 {
        self.wire().now
    }

    pub fn sent(&self, index: usize) -> Sent {
        self.wire().sent[index].clone()
    }

    pub fn frames(&self) -> Vec<Vec<u8>> {
        let wire = self.wire();
        wire.sent.iter().map(|sent| sent.bytes.clone()).collect()
    }

    /// How late one wait of this driver can end.
    pub fn slack(&self) -> u64 {
        match self.driver {
            Driver::Polled | Driver::Nb | Driver::PolledHalves => 0,
            Driver::SelfTimed(_) => PORT_TIMEOUT,
            Driver::Raced | Driver::RacedHalves => 1,
        }
    }

    #[track_caller]
    pub fn assert_time(&self, actual: u64, due: u64) {
        let allowed = due..=due + self.slack();
        assert!(allowed.contains(&actual), "{actual} is not in {allowed:?}");
    }

    /// The call returned with the last byte of `script`, the answer to the last request.
    #[track_caller]
    pub fn assert_at_once(&self, script: &Script) {
        let request_end = self.wire().sent.last().unwrap().end;
        assert_eq!(self.now(), request_end + script.end, "{script:02X?}");
    }

    /// Whatever went before, a read of another register gives that register.
    #[track_caller]
    pub fn assert_recovers(&mut self) {
        self.wire().scripts = [reply(B)].into();
        assert_eq!(self.read(RB), Ok(vec![7]));
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let (driver, stats) = (self.driver, self.bus.stats());
            eprintln!("{driver:?} sent {:02X?}\n{stats:?}", self.frames());
        }
    }
}

/// Asserts every counter: those that are not named are 0. Skipped bytes are checked if named.
macro_rules! assert_stats {
    ($rig:expr, $($counter:ident: $count:expr),*) => {{
        let actual = $rig.bus.stats();
        let mut expected = smartgen_core::transaction::Stats::default();
        expected.skipped_bytes = actual.skipped_bytes;
        $(expected.$counter = $count;)*
        assert_eq!(actual, expected);
    }};
}
pub(crate) use assert_stats;

/// Either bus. An async call is dropped, and gives `None`, if it is pending after `polls` polls.
pub trait Master {
    fn read(&mut self, request: Request, polls: usize) -> Option<Values>;
    fn write(&mut self, request: Request, polls: usize) -> Option<Result<(), WriteError>>;
    fn write_within(&mut self, request: Request, limit: Duration) -> Result<(), WriteError>;
    fn pause(&mut self, pause: Duration);
    /// Gives the number that it replaces.
    fn replace_retries(&mut self, retries: u8) -> u8;
    fn stats(&self) -> Stats;
    fn echoes(&self) -> Option<bool>;
}

fn values(reply: Reply<'_>) -> Vec<u16> {
    match reply {
        Reply::Coils(coils) => coils.iter().map(u16::from).collect(),
        Reply::Registers(registers) => registers.iter().collect(),
        _ => panic!("a read gave {reply:?}"),
    }
}

pub fn blocking(port: impl Port + 'static, wire: &Shared, config: Config) -> Box<dyn Master> {
    Box::new(Bus::new(Watched(port, wire.clone()), config))
}

fn asynchronous(port: impl AsyncPort + 'static, wire: &Shared, config: Config) -> Box<dyn Master> {
    Box::new((AsyncBus::new(port, config), wire.clone()))
}

impl<P: Port> Master for Bus<P> {
    fn read(&mut self, request: Request, _: usize) -> Option<Values> {
        Some(self.read(request).map(values))
    }

    fn write(&mut self, request: Request, _: usize) -> Option<Result<(), WriteError>> {
        Some(self.write(request))
    }

    fn write_within(&mut self, request: Request, limit: Duration) -> Result<(), WriteError> {
        self.write_within(request, limit)
    }

    fn pause(&mut self, pause: Duration) {
        self.pause(pause);
    }

    fn replace_retries(&mut self, retries: u8) -> u8 {
        let old = self.retries();
        self.set_retries(retries);
        old
    }

    fn stats(&self) -> Stats {
        self.stats()
    }

    fn echoes(&self) -> Option<bool> {
        self.echoes()
    }
}

impl<P: AsyncPort> Master for (AsyncBus<P>, Shared) {
    fn read(&mut self, request: Request, polls: usize) -> Option<Values> {
        run(&self.1, polls, self.0.read(request)).map(|reply| reply.map(values))
    }

    fn write(&mut self, request: Request, polls: usize) -> Option<Result<(), WriteError>> {
        run(&self.1, polls, self.0.write(request))
    }

    fn write_within(&mut self, request: Request, limit: Duration) -> Result<(), WriteError> {
        run(&self.1, ENOUGH, self.0.write_within(request, limit)).expect("the write hangs")
    }

    fn pause(&mut self, pause: Duration) {
        run(&self.1, ENOUGH, self.0.pause(pause)).expect("the pause hangs");
    }

    fn replace_retries(&mut self, retries: u8) -> u8 {
        let old = self.0.retries();
        self.0.set_retries(retries);
        old
    }

    fn stats(&self) -> Stats {
        self.0.stats()
    }

    fn echoes(&self) -> Option<bool> {
        self.0.echoes()
    }
}

/// Tells the line how long a blocking adapter was asked to wait. Time stops there, so an adapter
/// that waits longer is caught spinning.
struct Watched<P>(P, Shared);

impl<P> Watched<P> {
    fn waiting<R>(&mut self, wait: u32, spinning: bool, call: impl FnOnce(&mut P) -> R) -> R {
        {
            let mut wire = self.1.borrow_mut();
            (wire.horizon, wire.spinning) = (wire.now + u64::from(wait), spinning);
        }
        let result = call(&mut self.0);
        self.1.borrow_mut().spinning = false;
        result
    }
}

impl<P: Port> Port for Watched<P> {
    fn now_micros(&mut self) -> u32 {
        self.0.now_micros()
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        self.waiting(wait, false, |port| port.receive(buffer, wait))
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        self.0.send(bytes, wait)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.0.flush()
    }

    fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        self.waiting(hold, true, |port| port.release(hold))
    }

    fn pause(&mut self, wait: u32) {
        self.waiting(wait, true, |port| port.pause(wait));
    }
}
