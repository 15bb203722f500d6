use embedded_io::ErrorKind;

use super::call::Call;
use super::line_state::LineState;
use super::timer::Timer;
use super::{Action, Config, Stats};
use crate::frame::{Reply, Request, RequestError};
use crate::{Error, WriteError};

/// The master's side of one line: the call in progress, and what earlier calls have left behind.
///
/// Times are readings of a monotonic microsecond clock, which may wrap. A call can be abandoned at
/// any step: the next [`start`](Self::start) allows for whatever it may have sent.
#[derive(Debug, Clone)]
#[repr(C)] // Small fields first: a Cortex-M0 reaches near ones with shorter code.
pub struct Machine {
    /// The last reading of the clock.
    now: u32,
    /// The last call that was started.
    call: Call,
    line: LineState,
}

impl Machine {
    /// A machine with no call in progress.
    #[inline(always)] // Built in place, it links no `memcpy` into firmware.
    #[must_use]
    pub const fn new(config: Config) -> Self {
        Self {
            now: 0,
            call: Call::unused(),
            line: LineState::new(config),
        }
    }

    /// Begins a call, and abandons any that is in progress.
    pub fn start(&mut self, request: Request, now: u32) {
        self.tick(now);
        self.call.start(request, &mut self.line);
    }

    /// What to do next, or `None` when the call has ended.
    pub fn action(&mut self) -> Option<Action<'_>> {
        self.call.action(&mut self.line)
    }

    /// Takes the result of the last action, and the time at which it ended.
    ///
    /// Report the end of input as [`ErrorKind::NotConnected`].
    pub fn advance(&mut self, result: Result<usize, ErrorKind>, now: u32) {
        let took = self.tick(now);
        self.call.advance(result, took, &mut self.line);
    }

    /// The port went over to a new connection during the last action. An error takes the place of
    /// that action's result.
    pub(crate) fn reconnected(&mut self) -> Result<(), ErrorKind> {
        self.call.reconnected(&mut self.line)
    }

    /// How a read ended. Never [`Reply::Exception`], which is an error here.
    ///
    /// # Errors
    ///
    /// What the last attempt saw. [`Error::Request`] if the call was a write, and
    /// [`Error::Silence`] if it has not ended.
    pub fn reply(&self) -> Result<Reply<'_>, Error> {
        let request = self.call.request();
        require(request, false)?;
        Ok(request.view(self.data()?))
    }

    /// The data of the reply to a call that is known to be a read.
    pub(crate) fn data(&self) -> Result<&[u8], Error> {
        self.call.result()?;
        match self.line.buffer.bytes() {
            [_, _, count, rest @ ..] => rest.get(..usize::from(*count)),
            _ => None,
        }
        .ok_or(Error::Truncated)
    }

    /// How a write ended, or would if it were abandoned now.
    ///
    /// # Errors
    ///
    /// It was not sent, it was refused, or its outcome is unknown.
    pub fn acknowledgement(&self) -> Result<(), WriteError> {
        require(self.call.request(), true)?;
        self.write_result()
    }

    /// How a call ended that is known to be a write.
    pub(crate) fn write_result(&self) -> Result<(), WriteError> {
        self.call.write_result()
    }

    /// Its rules.
    #[doc(hidden)]
    #[must_use]
    pub const fn config(&self) -> &Config {
        &self.line.config
    }

    /// Whether the adapter echoes, once that is set or learned.
    #[must_use]
    pub const fn echoes(&self) -> Option<bool> {
        self.line.echo.echoes()
    }

    /// How often a read is repeated when it gets no answer.
    #[must_use]
    pub const fn retries(&self) -> u8 {
        self.line.config.retries
    }

    /// Changes that, from the next call on.
    pub const fn set_retries(&mut self, retries: u8) {
        self.line.config.retries = retries;
    }

    /// As [`start`](Self::start) with the last request, which was a read. No guard is waited for.
    pub(crate) fn retry(&mut self, now: u32) {
        self.tick(now);
        self.call.retry(&mut self.line);
    }

    /// Ends the call that was just started, for a port that takes calls over. `may_have_sent` says
    /// whether a write may have reached the line.
    #[doc(hidden)]
    pub const fn abort(&mut self, error: Error, may_have_sent: bool) {
        self.call.abort(error, may_have_sent);
    }

    /// Guards the unit of a request that was sent by other means, and has had no answer.
    #[doc(hidden)]
    pub fn expect_late_reply(&mut self, request: &Request, now: u32) {
        self.tick(now);
        let latest = Timer::new(self.line.config.latest_reply(request));
        self.line.guards.set(request.unit(), latest);
    }

    /// How many microseconds a new request to `unit` would wait for a late reply.
    pub(crate) fn guard(&mut self, unit: u8, now: u32) -> u32 {
        self.tick(now);
        self.line.guards.wait(unit).left()
    }

    /// The request of the last call that was started.
    #[doc(hidden)]
    #[must_use]
    pub const fn last_request(&self) -> Option<Request> {
        self.call.last_request()
    }

    /// The counters.
    #[must_use]
    pub fn stats(&self) -> Stats {
        self.line.stats
    }

    /// Moves on to `now`, and gives the time that has passed.
    fn tick(&mut self, now: u32) -> u32 {
        let took = now.wrapping_sub(self.now);
        self.now = now;
        self.line.pass(took);
        took
    }
}

/// Keeps a write out of a call that would not say whether it was sent, and the reverse.
pub(crate) const fn require(request: &Request, write: bool) -> Result<(), RequestError> {
    if request.is_write() == write {
        Ok(())
    } else {
        Err(RequestError::Function)
    }
}
