//! A TCP connection as a stream of bytes.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};

use super::channel::{Channel, Notes};

/// The least time that TCP gets to deliver a request. Its acknowledgement may be delayed.
#[cfg(target_os = "linux")]
const DELIVERY_TIMEOUT: Duration = Duration::from_secs(2);

/// After this long idle, the system checks that the far end is still there.
const KEEPALIVE: Duration = Duration::from_secs(30);

/// The value that one of a socket's timeouts has. Setting it costs a system call.
#[derive(Default)]
struct Timeout(Duration);

impl Timeout {
    /// Makes the timeout `wait`, unless it is at least half of that already. It is never left longer.
    fn set(
        &mut self,
        wait: Duration,
        set: impl FnOnce(Option<Duration>) -> io::Result<()>,
    ) -> io::Result<()> {
        if !(wait / 2..=wait).contains(&self.0) {
            set(Some(wait))?;
            self.0 = wait;
        }
        Ok(())
    }
}

pub(super) struct Socket {
    stream: TcpStream,
    is_blocking: bool,
    read_timeout: Timeout,
    write_timeout: Timeout,
    #[cfg(target_os = "linux")]
    delivery_timeout: Duration,
}

impl Socket {
    pub fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_nonblocking(false)?;
        let keepalive = TcpKeepalive::new().with_time(KEEPALIVE);
        #[cfg(any(target_os = "linux", target_os = "macos", windows))]
        let keepalive = keepalive.with_interval(KEEPALIVE / 6);
        SockRef::from(&stream).set_tcp_keepalive(&keepalive)?;
        Ok(Self {
            stream,
            is_blocking: true,
            read_timeout: Timeout::default(),
            write_timeout: Timeout::default(),
            #[cfg(target_os = "linux")]
            delivery_timeout: Duration::ZERO,
        })
    }

    /// A socket refuses a timeout of zero, so that case is a call that does not block. Says
    /// whether the timeout is to be set.
    fn block_for(&mut self, wait: Duration) -> io::Result<bool> {
        if self.is_blocking == wait.is_zero() {
            self.stream.set_nonblocking(wait.is_zero())?;
            self.is_blocking = !wait.is_zero();
        }
        Ok(self.is_blocking)
    }
}

impl Channel for Socket {
    fn read(&mut self, buffer: &mut [u8], wait: Duration, _: &mut Notes) -> io::Result<usize> {
        if self.block_for(wait)? {
            self.read_timeout
                .set(wait, |it| self.stream.set_read_timeout(it))?;
        }
        match self.stream.read(buffer) {
            Ok(0) => Err(io::ErrorKind::NotConnected.into()),
            Err(error) if is_quiet(error.kind()) => Ok(0),
            result => result,
        }
    }

    fn write(&mut self, bytes: &[u8], wait: Duration) -> io::Result<usize> {
        if self.block_for(wait)? {
            self.write_timeout
                .set(wait, |it| self.stream.set_write_timeout(it))?;
        }
        // Without this limit, a command that the network lost would be carried out whenever the
        // network came back.
        #[cfg(target_os = "linux")]
        if self.delivery_timeout != wait.max(DELIVERY_TIMEOUT) {
            self.delivery_timeout = wait.max(DELIVERY_TIMEOUT);
            SockRef::from(&self.stream).set_tcp_user_timeout(Some(self.delivery_timeout))?;
        }
        self.stream.write(bytes)
    }

    fn abort(&mut self) {
        // If this fails, the connection is closed in the ordinary way.
        let _ = SockRef::from(&self.stream).set_linger(Some(Duration::ZERO));
    }
}

/// Whether a read only found nothing. Except on Windows, `TimedOut` is the end of the connection.
fn is_quiet(kind: io::ErrorKind) -> bool {
    matches!(kind, io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
        || (cfg!(windows) && kind == io::ErrorKind::TimedOut)
}
