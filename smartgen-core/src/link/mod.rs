//! A host's links to a line: a serial port, RTU over TCP, or a Modbus TCP gateway.

mod back_off;
mod channel;
mod endpoint;
mod fault;
mod mbap;
mod port;
mod pulse;
#[cfg(feature = "serial")]
mod readers;
#[cfg_attr(not(feature = "serial"), path = "no_serial.rs")]
mod serial;
mod socket;
mod tcp;
mod transport;

pub use channel::Framing;
pub use endpoint::{Endpoint, ParseEndpointError};
pub use fault::{Cause, Fault, OpenError};
pub use transport::Transport;

use core::fmt;
use std::boxed::Box;
use std::net::{TcpStream, ToSocketAddrs};
use std::string::{String, ToString};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Instant;
use std::vec::Vec;

use embedded_io::ErrorKind;

use crate::Line;
use crate::bus::SystemClock;
use back_off::BackOff;
use channel::{Channel, Notes, Source};
use pulse::Pulse;
use tcp::{Accepted, Dialler};

/// A serial port or a TCP connection, for a blocking [`Bus`](crate::bus::Bus). It prints as its name.
///
/// When it fails it closes, and the next attempt opens it again: at once, then after pauses that
/// double from 50 ms to 2 s. Calls in between fail as disconnected. The bus then learns echo
/// again, and replays no write. A connection on which no unit has answered for 5 s is replaced,
/// which costs no attempt.
///
/// TCP resends what the network has lost, so a write whose outcome is unknown can still arrive
/// after its call has ended. On Linux the connection is given up if a request is undelivered
/// after 2 s, or at its deadline if that is later. Other systems go on until the link is dropped,
/// or until a later call replaces the silent connection.
///
/// ```no_run
/// # extern crate smartgen_core as smartgen_devices;
/// use smartgen_devices::{Line, bus::Bus, link::Link};
///
/// // The line is the one behind the gateway: its wire time is part of each deadline.
/// let line = Line::new(9600);
/// let mut bus = Bus::new(Link::new("modbus-tcp://localhost:502".parse()?, line), line);
/// match bus.read_registers(1, 24, 2) {
///     Ok(registers) => println!("{registers:?}"),
///     Err(error) => match bus.port().fault() {
///         Some(fault) => println!("{fault}"),
///         None => println!("{}: {error}", bus.port()),
///     },
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Link {
    name: String,
    source: Box<dyn Source>,
    state: State,
    back_off: BackOff,
    pulse: Pulse,
    notes: Notes,
    /// How many connections in a row have ended after one request.
    one_request_connections: u8,
    /// Some connection has taken more than one.
    takes_several_requests: bool,
    /// It has replaced a connection, and the bus has yet to hear of that.
    has_reconnected: bool,
    /// The bus's [`take_reconnected`](crate::bus::Port::take_reconnected) reaches it.
    is_asked_of_reconnections: bool,
    clock: SystemClock,
}

enum State {
    /// With the reason, for the calls that fail until it is opened again.
    Closed(ErrorKind),
    Open {
        channel: Box<dyn Channel>,
        since: Instant,
    },
}

impl Link {
    /// A link that opens when it is first used, and whenever it has failed. `line` sets up a
    /// serial port.
    ///
    /// A host's name is resolved for each connection, which takes as long as the system's resolver
    /// does. Connecting then takes at most 2 s an address.
    #[must_use]
    pub fn new(endpoint: Endpoint, line: Line) -> Self {
        let name = endpoint.to_string();
        let dial = |framing, address: String| {
            Dialler::new(framing, move || Ok(address.to_socket_addrs()?.collect()))
        };
        match endpoint {
            Endpoint::RtuTcp(address) => Self::closed(name, dial(Framing::Rtu, address)),
            Endpoint::ModbusTcp(address) => Self::closed(name, dial(Framing::ModbusTcp, address)),
            Endpoint::Serial(path) => Self::closed(name, serial::Device::new(path, line, false)),
            Endpoint::Rs485(path) => Self::closed(name, serial::Device::new(path, line, true)),
        }
    }

    /// A link over connections that you accept and send to it, as from a modem that dials in.
    ///
    /// It uses the newest, and closes the one before. Whoever can connect can answer as your units
    /// and is sent your commands, so check the peer first.
    ///
    /// ```no_run
    /// # extern crate smartgen_core as smartgen_devices;
    /// use smartgen_devices::link::{Framing, Link};
    ///
    /// let listener = std::net::TcpListener::bind("127.0.0.1:4001")?;
    /// let (sender, connections) = std::sync::mpsc::sync_channel(1);
    /// std::thread::spawn(move || listener.incoming().flatten().try_for_each(|new| sender.send(new)));
    /// let link = Link::accepted("the modem", Framing::Rtu, connections);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn accepted(
        name: impl Into<String>,
        framing: Framing,
        connections: Receiver<TcpStream>,
    ) -> Self {
        Self::closed(name.into(), Accepted::new(framing, connections))
    }

    /// Connects now to a converter that passes RTU frames through TCP unchanged.
    ///
    /// The address is resolved only once. To follow a name that moves, use [`new`](Self::new).
    ///
    /// # Errors
    ///
    /// [`OpenError::Connect`].
    pub fn rtu_tcp(address: impl ToSocketAddrs) -> Result<Self, OpenError> {
        Self::to_addresses(address, Framing::Rtu, Endpoint::RtuTcp)
    }

    /// Connects now to a Modbus TCP gateway. Replies are matched by their transaction id.
    ///
    /// The address is resolved only once. To follow a name that moves, use [`new`](Self::new).
    ///
    /// # Errors
    ///
    /// [`OpenError::Connect`].
    pub fn modbus_tcp(address: impl ToSocketAddrs) -> Result<Self, OpenError> {
        Self::to_addresses(address, Framing::ModbusTcp, Endpoint::ModbusTcp)
    }

    /// Opens it now, unless it is open.
    ///
    /// # Errors
    ///
    /// [`Cause::Open`]. The link can still be used, and tries again when it is.
    pub fn connect(&mut self) -> Result<(), Fault> {
        match self.state {
            State::Open { .. } => Ok(()),
            State::Closed(_) => self
                .open_or_note()
                .map_err(|error| self.named(Cause::Open(error))),
        }
    }

    /// What the link knows of why the last call got no answer. Ask after a call has failed.
    ///
    /// On a serial port under Linux this also looks through the other programs' open files.
    #[must_use]
    pub fn fault(&self) -> Option<Fault> {
        let noted = self.notes.cause.clone();
        let cause = match self.state {
            State::Open { .. } => self.source.examine().or(noted).or(self.pulse.guess()),
            State::Closed(_) => noted,
        };
        Some(self.named(cause?))
    }

    fn named(&self, cause: Cause) -> Fault {
        Fault {
            link: self.name.clone(),
            cause,
        }
    }

    fn closed(name: String, source: impl Source + 'static) -> Self {
        Self {
            name,
            source: Box::new(source),
            state: State::Closed(ErrorKind::NotConnected),
            back_off: BackOff::new(),
            pulse: Pulse::default(),
            notes: Notes::default(),
            one_request_connections: 0,
            takes_several_requests: false,
            has_reconnected: false,
            is_asked_of_reconnections: false,
            clock: SystemClock::new(),
        }
    }

    fn opened(mut self) -> Result<Self, OpenError> {
        self.open()?;
        Ok(self)
    }

    fn to_addresses(
        address: impl ToSocketAddrs,
        framing: Framing,
        endpoint: fn(String) -> Endpoint,
    ) -> Result<Self, OpenError> {
        let addresses: Vec<_> = address
            .to_socket_addrs()
            .map_err(OpenError::Connect)?
            .collect();
        let first = addresses.first().map(ToString::to_string);
        let name = endpoint(first.unwrap_or_default()).to_string();
        Self::closed(name, Dialler::new(framing, move || Ok(addresses.clone()))).opened()
    }

    fn open(&mut self) -> Result<(), OpenError> {
        self.state = State::Open {
            channel: self.source.open()?,
            since: Instant::now(),
        };
        self.pulse.restart();
        self.notes
            .cause
            .take_if(|cause| matches!(cause, Cause::Open(_)));
        Ok(())
    }

    fn open_or_note(&mut self) -> Result<(), Arc<OpenError>> {
        self.open().map_err(Arc::new).inspect_err(|error| {
            self.state = State::Closed(error.kind());
            self.back_off.failed(None);
            self.notes.cause = Some(Cause::Open(error.clone()));
            self.one_request_connections = 0;
        })
    }

    /// Drops the channel, and gives `kind` back.
    fn close(&mut self, kind: ErrorKind) -> ErrorKind {
        let state = core::mem::replace(&mut self.state, State::Closed(kind));
        if let State::Open { mut channel, since } = state {
            channel.drop_unfinished(&mut self.notes);
            if self.pulse.silence().is_some() {
                channel.abort();
            }
            self.back_off.failed(Some(since));
        }
        kind
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.close(ErrorKind::NotConnected);
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Link")
            .field("name", &self.name)
            .field("connected", &matches!(self.state, State::Open { .. }))
            .finish_non_exhaustive()
    }
}
