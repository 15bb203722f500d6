//! TCP connections: making them, or taking those that dial in.

use std::boxed::Box;
use std::io;
use std::net::{SocketAddr, TcpStream};
use std::sync::mpsc::Receiver;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::vec::Vec;

use super::OpenError;
use super::channel::{Channel, Framing, Source};
use super::mbap::{Gateway, LastId};
use super::socket::Socket;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(2);

/// Connects to whatever addresses `resolve` gives at the time.
pub(super) struct Dialler<R> {
    framing: Framing,
    last_id: LastId,
    resolve: R,
    addresses: Vec<SocketAddr>,
}

impl<R> Dialler<R> {
    pub fn new(framing: Framing, resolve: R) -> Self {
        Self {
            framing,
            last_id: LastId::new(),
            resolve,
            addresses: Vec::new(),
        }
    }
}

impl<R: FnMut() -> io::Result<Vec<SocketAddr>> + Send + Sync> Source for Dialler<R> {
    fn open(&mut self) -> Result<Box<dyn Channel>, OpenError> {
        match (self.resolve)() {
            Ok(addresses) => self.addresses = addresses,
            Err(error) if self.addresses.is_empty() => return Err(OpenError::Connect(error)),
            // The name server may be down while the gateway is still where it was.
            Err(_) => {}
        }
        let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
        for address in &self.addresses {
            result = TcpStream::connect_timeout(address, CONNECT_TIMEOUT);
            if result.is_ok() {
                break;
            }
        }
        channel(result, self.framing, &self.last_id)
    }

    fn framing(&self) -> Option<Framing> {
        Some(self.framing)
    }
}

/// Takes the connections that the user has accepted.
pub(super) struct Accepted {
    framing: Framing,
    last_id: LastId,
    /// The lock only makes it `Sync`.
    connections: Mutex<Receiver<TcpStream>>,
    newest: Option<TcpStream>,
}

impl Accepted {
    pub fn new(framing: Framing, connections: Receiver<TcpStream>) -> Self {
        Self {
            framing,
            last_id: LastId::new(),
            connections: Mutex::new(connections),
            newest: None,
        }
    }
}

impl Source for Accepted {
    fn open(&mut self) -> Result<Box<dyn Channel>, OpenError> {
        self.has_newer();
        let nobody = || io::Error::new(io::ErrorKind::NotConnected, "nothing has dialled in");
        let stream = self.newest.take().ok_or_else(nobody);
        channel(stream, self.framing, &self.last_id)
    }

    fn framing(&self) -> Option<Framing> {
        Some(self.framing)
    }

    fn has_newer(&mut self) -> bool {
        let connections = self
            .connections
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        self.newest = connections.try_iter().last().or(self.newest.take());
        self.newest.is_some()
    }
}

fn channel(
    stream: io::Result<TcpStream>,
    framing: Framing,
    last_id: &LastId,
) -> Result<Box<dyn Channel>, OpenError> {
    let socket = stream.and_then(Socket::new).map_err(OpenError::Connect)?;
    Ok(match framing {
        Framing::Rtu => Box::new(socket),
        Framing::ModbusTcp => Box::new(Gateway::new(socket, last_id.clone())),
    })
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::vec;

    use super::*;

    #[test]
    fn a_name_is_resolved_for_each_connection_and_kept_if_that_fails() {
        let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let at = |index: usize| Ok(vec![listeners[index].local_addr().unwrap()]);
        let mut answers = [at(0), at(1), Err(io::ErrorKind::Other.into())].into_iter();
        let mut dialler = Dialler::new(Framing::Rtu, move || answers.next().unwrap());
        for index in [0, 1, 1] {
            let _channel = dialler.open().unwrap();
            listeners[index].set_nonblocking(true).unwrap();
            listeners[index].accept().unwrap();
        }
    }
}
