use core::time::Duration;

use crate::Line;
use crate::frame::{MAX_LEN, REQUEST_LEN, Request};

/// Whether the adapter hands back what it sends, as many two-wire adapters do.
///
/// The echo of a write looks just like its acknowledgement, so the bus has to know.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Echo {
    /// Learn it from reads, with one made for the purpose if a write comes first.
    #[default]
    Auto,
    /// It echoes: a write succeeds on the second copy.
    On,
    /// It does not. If this is wrong, a write to a dead unit is reported as acknowledged, until a
    /// read brings back its echo and so turns echo on.
    Off,
}

/// The timing and retry rules of a bus. A [`Line`] converts into one with the defaults.
///
/// Build it in a `const` on a microcontroller, and no division is linked.
///
/// ```
/// # extern crate smartgen_core as smartgen_devices;
/// use core::time::Duration;
/// use smartgen_devices::{Line, transaction::Config};
///
/// const CONFIG: Config = Config::new(Line::new(9600))
///     .with_timeout(Duration::from_millis(300))
///     .with_retries(1);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Config {
    pub(crate) timeout: u32,
    pub(crate) gap: u32,
    pub(crate) character: u32,
    pub(crate) retries: u8,
    pub(crate) echo: Echo,
    pub(crate) strict_timing: bool,
    /// If it came from a file that names no line, the least gap that was asked for.
    #[cfg(feature = "serde")]
    pub(crate) gap_for_any_line: Option<u32>,
}

impl Config {
    /// The longest timeout or gap. A longer one is cut to this.
    pub const MAX_WAIT: Duration = Duration::from_secs(300);

    /// A timeout of 500 ms, two retries, a gap of t3.5, and echo learned.
    #[must_use]
    pub const fn new(line: Line) -> Self {
        Self {
            timeout: 500_000,
            gap: line.gap_micros(),
            character: line.character_micros(),
            retries: 2,
            echo: Echo::Auto,
            strict_timing: false,
            #[cfg(feature = "serde")]
            gap_for_any_line: None,
        }
    }

    /// How long a unit may take to answer, on top of the wire time of request and reply.
    #[must_use]
    pub const fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout = micros(timeout);
        self
    }

    /// How often a read is repeated when it gets no answer, or exception 06 or 0B. Writes are never
    /// repeated.
    #[must_use]
    pub const fn with_retries(mut self, retries: u8) -> Self {
        self.retries = retries;
        self
    }

    /// As [`new`](Self::new), with no gap. It is for Modbus TCP, where the gateway keeps the gap.
    #[must_use]
    pub const fn behind_gateway(line: Line) -> Self {
        let mut config = Self::new(line);
        config.gap = 0;
        config
    }

    /// Leaves at least this much silence before a request. It never shortens the gap.
    #[must_use]
    pub const fn with_gap(mut self, gap: Duration) -> Self {
        if micros(gap) > self.gap {
            self.gap = micros(gap);
        }
        #[cfg(feature = "serde")]
        if matches!(self.gap_for_any_line, Some(asked) if micros(gap) > asked) {
            self.gap_for_any_line = Some(micros(gap));
        }
        self
    }

    /// States whether the adapter echoes.
    #[must_use]
    pub const fn with_echo(mut self, echo: Echo) -> Self {
        self.echo = echo;
        self
    }

    /// Never takes for the answer what arrives sooner than the wire could have carried it. That
    /// protects against a UART that holds an old reply back until the next request.
    ///
    /// Turn it on for a real UART whose settings match the [`Line`]. It is off by default, since
    /// pseudo-terminals and mocks answer at once.
    #[must_use]
    pub const fn with_strict_timing(mut self, strict_timing: bool) -> Self {
        self.strict_timing = strict_timing;
        self
    }

    /// The same rules, with the line of `usual` if they came from a file that names none.
    #[doc(hidden)]
    #[must_use]
    #[cfg_attr(not(feature = "serde"), expect(unused_variables))]
    pub fn or_line_of(self, usual: Self) -> Self {
        #[cfg(feature = "serde")]
        if let Some(asked) = self.gap_for_any_line {
            return Self {
                gap: usual.gap.max(asked),
                character: usual.character,
                gap_for_any_line: None,
                ..self
            };
        }
        self
    }

    /// The most microseconds that a request can wait on a shared line that works: for an attempt
    /// of its own unit's, for the guard after that, and for another unit's attempt.
    #[doc(hidden)]
    #[must_use]
    pub const fn longest_delay(&self) -> u64 {
        let exchange = self.gap as u64 + self.wire_time(REQUEST_LEN + MAX_LEN) as u64;
        4 * self.timeout as u64 + 3 * exchange
    }

    /// How often a read is repeated.
    #[doc(hidden)]
    #[must_use]
    pub const fn retries(&self) -> u8 {
        self.retries
    }

    /// No action waits for longer: a guard after the longest frames, or a gap.
    pub(super) const fn longest_wait(&self) -> u32 {
        2 * self.timeout + self.gap + self.wire_time(2 * MAX_LEN)
    }

    /// From when a unit begins on a request, until the last reply to it that is guarded against.
    pub(super) const fn latest_reply(&self, request: &Request) -> u32 {
        2 * self.timeout + self.wire_time(request.reply_len())
    }

    pub(super) const fn wire_time(&self, bytes: usize) -> u32 {
        self.character * bytes as u32
    }
}

impl From<Line> for Config {
    fn from(line: Line) -> Self {
        Self::new(line)
    }
}

const fn micros(duration: Duration) -> u32 {
    if duration.as_secs() < Config::MAX_WAIT.as_secs() {
        duration.as_secs() as u32 * 1_000_000 + duration.subsec_nanos().div_ceil(1000)
    } else {
        Config::MAX_WAIT.as_micros() as u32
    }
}
