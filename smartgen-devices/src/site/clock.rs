//! A site's time: its port's clock, with no wrapping, and with the time that the host has slept.

use core::time::Duration;
use std::boxed::Box;
use std::time::Instant;

use embedded_io::ErrorKind;

use crate::bus::Port;
use crate::control::time::{Stopwatch, Time};
use crate::link::{Fault, Transport};

/// A port's clock wraps after 71 minutes. Over a longer time than this, the host's is believed.
const LONGEST_READING: Duration = Duration::from_secs(3600);

/// The time since the host started, with the time that it has slept, which `Instant` leaves out.
#[cfg(unix)]
fn uptime() -> Duration {
    use nix::time::{ClockId, clock_gettime};
    #[cfg(any(target_os = "linux", target_os = "android"))]
    const CLOCK: ClockId = ClockId::CLOCK_BOOTTIME;
    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    const CLOCK: ClockId = ClockId::CLOCK_MONOTONIC;
    clock_gettime(CLOCK).map_or(Duration::ZERO, Duration::from)
}

/// On Windows an `Instant` counts the time asleep.
#[cfg(not(unix))]
fn uptime() -> Duration {
    static BEGAN: std::sync::OnceLock<Instant> = std::sync::OnceLock::new();
    BEGAN.get_or_init(Instant::now).elapsed()
}

/// The site's time at one moment, for the threads that cannot read the port's clock.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stamp {
    pub time: Time,
    uptime: Duration,
}

impl Stamp {
    pub fn now(&self) -> Time {
        self.time + uptime().saturating_sub(self.uptime).into()
    }
}

/// The transport, whose clock is the site's.
pub(super) struct Timed {
    transport: Box<dyn Transport + Send>,
    port_time: Stopwatch,
    /// The host's two clocks at the start.
    began: (Instant, Duration),
    /// When the port's clock was last read.
    read_at: Instant,
    slept: Duration,
}

impl Timed {
    pub fn new(mut transport: Box<dyn Transport + Send>) -> Self {
        Self {
            port_time: Stopwatch::started_at(transport.now_micros()),
            transport,
            began: (Instant::now(), uptime()),
            read_at: Instant::now(),
            slept: Duration::ZERO,
        }
    }

    pub fn stamp(&mut self) -> Stamp {
        // These are read in the opposite order to `began`, so that a delay between the two never
        // passes for sleep.
        let (uptime, awake) = (uptime(), Instant::now());
        let slept = (uptime.saturating_sub(self.began.1)).saturating_sub(awake - self.began.0);
        self.slept = self.slept.max(slept);

        let reading = self.transport.now_micros();
        let time = match awake - core::mem::replace(&mut self.read_at, awake) {
            passed if passed > LONGEST_READING => self.port_time.skip(passed.into(), reading),
            _ => self.port_time.read(reading),
        };
        Stamp {
            time: time + self.slept.into(),
            uptime,
        }
    }

    pub fn now(&mut self) -> Time {
        self.stamp().time
    }
}

impl Port for Timed {
    fn now_micros(&mut self) -> u32 {
        self.now().0 as u32
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        self.transport.receive(buffer, wait)
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        self.transport.send(bytes, wait)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.transport.flush()
    }

    fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        self.transport.release(hold)
    }

    fn pause(&mut self, wait: u32) {
        self.transport.pause(wait);
    }

    fn take_reconnected(&mut self) -> bool {
        self.transport.take_reconnected()
    }

    fn can_echo(&self) -> bool {
        self.transport.can_echo()
    }
}

impl Transport for Timed {
    fn fault(&self) -> Option<Fault> {
        self.transport.fault()
    }
}
