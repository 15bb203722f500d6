//! A host's serial port, held exclusively.

use std::boxed::Box;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serial2::{CharSize, FlowControl, SerialPort};

use super::channel::{Channel, Notes, Source};
use super::{Cause, Endpoint, Framing, Link, OpenError, readers};
use crate::bus::Bus;
use crate::{Line, Parity, StopBits};

#[cfg(feature = "serial")]
impl Link {
    /// Opens a serial port, and locks it against other programs.
    ///
    /// The path is looked up again on each reopening, so a symlink follows a replugged adapter.
    ///
    /// # Errors
    ///
    /// The port is missing, forbidden or in use, or refuses the settings.
    pub fn serial(path: impl AsRef<Path>, line: Line) -> Result<Self, OpenError> {
        Self::new(Endpoint::Serial(path.as_ref().into()), line).opened()
    }

    /// As [`serial`](Self::serial), and has the kernel switch the transceiver through RTS. USB
    /// adapters switch by themselves and do not need this. A port that is already in RS-485 mode
    /// keeps its polarity and delays.
    ///
    /// # Errors
    ///
    /// Also [`OpenError::Rs485`], as on every system but Linux.
    pub fn serial_rs485(path: impl AsRef<Path>, line: Line) -> Result<Self, OpenError> {
        Self::new(Endpoint::Rs485(path.as_ref().into()), line).opened()
    }
}

#[cfg(feature = "serial")]
impl Bus<Link> {
    /// A bus on a serial port, with the default timing. For other timing, give
    /// [`Link::serial`] and a [`Config`](crate::transaction::Config) to [`Bus::new`].
    ///
    /// # Errors
    ///
    /// The port is missing, forbidden or in use, or refuses the settings.
    pub fn open(path: impl AsRef<Path>, line: Line) -> Result<Self, OpenError> {
        Ok(Self::new(Link::serial(path, line)?, line))
    }
}

/// A serial port by its path.
pub(super) struct Device {
    path: PathBuf,
    line: Line,
    is_rs485: bool,
}

impl Device {
    pub const fn new(path: PathBuf, line: Line, is_rs485: bool) -> Self {
        Self {
            path,
            line,
            is_rs485,
        }
    }
}

impl Source for Device {
    fn open(&mut self) -> Result<Box<dyn Channel>, OpenError> {
        let serial = Serial::open(&self.path, self.line)?;
        if self.is_rs485 {
            enable_rs485(&serial.port).map_err(OpenError::Rs485)?;
        }
        Ok(Box::new(serial))
    }

    fn framing(&self) -> Option<Framing> {
        None
    }

    fn examine(&self) -> Option<Cause> {
        readers::other_reader(&self.path).map(|name| Cause::OtherReader(Some(name)))
    }
}

struct Serial {
    port: SerialPort,
}

impl Serial {
    fn open(path: &Path, line: Line) -> Result<Self, OpenError> {
        let port = open_exclusive(path).map_err(open_error)?;
        let serial = Self { port };
        serial.configure(line).map_err(OpenError::Settings)?;
        Ok(serial)
    }

    fn configure(&self, line: Line) -> io::Result<()> {
        if line.baud() == 0 {
            // To a terminal driver this rate means "hang up".
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "the baud rate is 0",
            ));
        }
        #[cfg(unix)]
        enable_receiver(&self.port, line)?;
        let mut settings = self.port.get_configuration()?;
        settings.set_raw();
        settings.set_baud_rate(line.baud())?;
        settings.set_char_size(CharSize::Bits8);
        settings.set_flow_control(FlowControl::None);
        settings.set_parity(match line.parity() {
            Parity::None => serial2::Parity::None,
            Parity::Even => serial2::Parity::Even,
            Parity::Odd => serial2::Parity::Odd,
        });
        settings.set_stop_bits(match line.stop_bits() {
            StopBits::One => serial2::StopBits::One,
            StopBits::Two => serial2::StopBits::Two,
        });
        self.port.set_configuration(&settings)?;
        // On Windows serial2 turns both lines off, and some converters draw their power from them.
        // Other systems turn them on when the port is opened. A virtual port may have neither.
        if cfg!(windows) {
            let _ = (self.port.set_dtr(true), self.port.set_rts(true));
        }
        Ok(())
    }
}

fn open_error(error: io::Error) -> OpenError {
    match error.kind() {
        io::ErrorKind::NotFound => OpenError::NotFound,
        // Windows lets one program open a port, and denies access to the rest.
        io::ErrorKind::PermissionDenied if cfg!(windows) => OpenError::InUse,
        io::ErrorKind::PermissionDenied => OpenError::PermissionDenied,
        io::ErrorKind::ResourceBusy | io::ErrorKind::WouldBlock => OpenError::InUse,
        _ => OpenError::Port(error),
    }
}

/// `flock` stops programs that ask, root's too. Exclusive mode stops those that do not ask.
#[cfg(unix)]
fn open_exclusive(path: &Path) -> io::Result<SerialPort> {
    use rustix::fs::{self, FlockOperation, Mode, OFlags};

    // `SerialPort::open` would write the port's settings, even while another program has it.
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let port = SerialPort::from(fs::open(path, flags, Mode::empty())?);
    // Only a terminal has settings.
    port.get_configuration()?;
    fs::flock(&port, FlockOperation::NonBlockingLockExclusive)?;
    // On a pseudo-terminal the mode outlives the program that set it, and locks everyone out.
    if !path.canonicalize()?.starts_with("/dev/pts") {
        rustix::termios::ioctl_tiocexcl(&port)?;
    }
    Ok(port)
}

#[cfg(not(unix))]
fn open_exclusive(path: &Path) -> io::Result<SerialPort> {
    // serial2 adds this prefix even to a name that has it.
    let name = path.to_str().and_then(|path| path.strip_prefix(r"\\.\"));
    SerialPort::open(name.map_or(path, Path::new), serial2::KeepSettings)
}

/// Sets what serial2 leaves as the last program had it: the receiver on, no hang-up when the
/// carrier line drops, and the parity checked as well as sent.
#[cfg(unix)]
fn enable_receiver(port: &SerialPort, line: Line) -> io::Result<()> {
    use rustix::termios::{self, ControlModes, InputModes, OptionalActions};

    let mut modes = termios::tcgetattr(port)?;
    modes.control_modes |= ControlModes::CREAD | ControlModes::CLOCAL;
    let has_parity = line.parity() != Parity::None;
    modes.input_modes.set(InputModes::INPCK, has_parity);
    Ok(termios::tcsetattr(port, OptionalActions::Now, &modes)?)
}

#[cfg(unix)]
impl Drop for Serial {
    fn drop(&mut self) {
        // Both locks are released by hand, since a child process or an earlier opener would keep them
        // alive.
        let _ = rustix::termios::ioctl_tiocnxcl(&self.port);
        let _ = rustix::fs::flock(&self.port, rustix::fs::FlockOperation::Unlock);
    }
}

#[cfg(target_os = "linux")]
fn enable_rs485(port: &SerialPort) -> io::Result<()> {
    use serial2::rs4xx::{Rs485Config, TransceiverMode};

    match port.get_rs4xx_mode() {
        // The board has set it up, with its own RTS polarity, delays and termination.
        Ok(TransceiverMode::Rs485(_)) => Ok(()),
        _ => port.set_rs4xx_mode(Rs485Config::new()),
    }
}

#[cfg(not(target_os = "linux"))]
fn enable_rs485(_: &SerialPort) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// serial2 truncates a timeout to whole milliseconds.
fn rounded_up(wait: Duration) -> Duration {
    wait + Duration::from_nanos(999_999)
}

impl Channel for Serial {
    fn read(&mut self, buffer: &mut [u8], wait: Duration, notes: &mut Notes) -> io::Result<usize> {
        self.port.set_read_timeout(rounded_up(wait))?;
        match self
            .port
            .read(buffer)
            .map_err(|error| (error.kind(), error))
        {
            Ok(0) => Err(io::ErrorKind::NotConnected.into()),
            Ok(count) => Ok(count),
            Err((io::ErrorKind::TimedOut | io::ErrorKind::Interrupted, _)) => Ok(0),
            // The port had bytes, and they were gone before they could be read.
            Err((io::ErrorKind::WouldBlock, _)) => {
                notes.cause = Some(Cause::OtherReader(None));
                Ok(0)
            }
            Err((_, error)) => Err(error),
        }
    }

    fn write(&mut self, bytes: &[u8], wait: Duration) -> io::Result<usize> {
        // To Windows a timeout of 0 means for ever.
        let wait = wait.max(Duration::from_millis(1));
        self.port.set_write_timeout(rounded_up(wait))?;
        self.port.write(bytes).inspect_err(|_| {
            // Otherwise closing would wait for the stuck bytes, and they might go out long after.
            let _ = self.port.discard_output_buffer();
        })
    }
}
