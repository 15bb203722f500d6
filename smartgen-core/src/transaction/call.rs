//! The course of one call from attempt to attempt: what is asked, what is retried, and how it ends.

use embedded_io::ErrorKind;

use super::Action;
use super::echo::Evidence;
use super::line_state::LineState;
use super::question::Question;
use super::stats::add;
use super::step::{Answer, Listening, Sending, Settling};
use super::timer::Timer;
use crate::frame::{Exception, Request};
use crate::{Error, WriteError};

/// Answered reads that a write spends on learning echo.
const MAX_PROBES: u8 = 4;

/// How much longer, in microseconds, a step may last than any wait that it can be asked for. It
/// leaves a link time to reconnect. After more, the program was held up, and a write is too late.
pub(crate) const LONGEST_HOLD_UP: u32 = 5_000_000;

/// What the present attempt asks.
#[derive(Debug, Clone, Copy)]
enum Stage {
    /// The caller's read.
    Read,
    /// A read that learns echo, before the caller's write.
    Probe,
    /// The caller's write, which the port has not been handed yet.
    Write,
    /// The port has been handed the write. With this, whether any of it may have reached the line.
    Written { is_exposed: bool },
}

/// How far the present attempt has come.
#[derive(Debug, Clone)]
enum Step {
    Settling(Settling),
    Sending(Sending),
    Listening(Listening),
    Ended(Result<(), Error>),
    /// There has been no call yet.
    Unused,
}

#[derive(Debug, Clone)]
#[repr(C)] // Small fields first, as in `Machine`.
pub(super) struct Call {
    stage: Stage,
    retries_left: u8,
    probes_left: u8,
    was_held_up: bool,
    step: Step,
    question: Question,
    /// What the caller asked for.
    request: Request,
}

impl Call {
    #[inline(always)] // As `Machine::new`.
    pub const fn unused() -> Self {
        Self {
            request: Request::placeholder(),
            stage: Stage::Read,
            question: Question::new(Request::placeholder()),
            step: Step::Unused,
            retries_left: 0,
            probes_left: 0,
            was_held_up: false,
        }
    }

    /// Begins a call in place of this one, however far that has come.
    pub fn start(&mut self, request: Request, line: &mut LineState) {
        if let Step::Unused = self.step {
            // Nothing is known of what was on the line before the first call.
            line.gap = Timer::new(line.config.gap);
        }
        self.request = request;
        self.question.sends = 0;
        self.retries_left = line.config.retries;
        self.probes_left = MAX_PROBES;
        self.was_held_up = false;
        self.begin_attempt(line);
    }

    /// Makes one more attempt at a read that has failed, as if it had had a retry left.
    pub fn retry(&mut self, line: &mut LineState) {
        add(&mut line.stats.retries, 1);
        self.begin_attempt(line);
    }

    pub const fn abort(&mut self, error: Error, is_exposed: bool) {
        (self.step, self.stage) = (Step::Ended(Err(error)), Stage::Written { is_exposed });
    }

    pub const fn request(&self) -> &Request {
        &self.request
    }

    pub const fn last_request(&self) -> Option<Request> {
        match self.step {
            Step::Unused => None,
            _ => Some(self.request),
        }
    }

    pub fn action<'a>(&'a self, line: &'a mut LineState) -> Option<Action<'a>> {
        let wait = match &self.step {
            Step::Settling(settling) => settling.wait(line),
            Step::Listening(listening) => listening.wait(),
            Step::Sending(sending) => return Some(sending.action(&self.question)),
            Step::Unused | Step::Ended(_) => return None,
        };
        let buffer = line.buffer.room();
        Some(Action::Receive { buffer, wait })
    }

    /// Takes the result of the last action, which lasted for `took`.
    pub fn advance(&mut self, result: Result<usize, ErrorKind>, took: u32, line: &mut LineState) {
        if took > line.config.longest_wait() + LONGEST_HOLD_UP {
            self.was_held_up = true;
        }
        if let Err(error) = self.advance_step(result, took, line) {
            self.failed(error, line);
        }
        if let Step::Sending(sending) = &self.step {
            let is_exposed = sending.may_have_sent();
            sending.assume_sent(&self.question.request, line);
            // No reply can come to a request that has never left.
            if !is_exposed && self.question.sends == 1 {
                line.guards.set(self.request.unit(), Timer::ENDED);
            }
            // The stage is set before each action too, so that a write that is dropped counts as
            // unknown.
            if let Stage::Write | Stage::Written { .. } = self.stage {
                self.stage = Stage::Written { is_exposed };
            }
        }
    }

    /// Another adapter may be there now, so echo is learned again before any write.
    ///
    /// It counts as a disconnect if a request was under way on the old connection, or if the call
    /// has no probes left, so that a port that keeps reconnecting cannot make a call endless.
    pub fn reconnected(&mut self, line: &mut LineState) -> Result<(), ErrorKind> {
        if !matches!(self.step, Step::Settling(_)) || self.probes_left == 0 {
            return Err(ErrorKind::NotConnected);
        }
        line.echo = Evidence::given(line.config.echo);
        if let Stage::Write = self.stage {
            self.choose_question(line.echo);
        }
        Ok(())
    }

    /// How the call ended. One that has not ended has met only silence so far.
    pub const fn result(&self) -> Result<(), Error> {
        match self.step {
            Step::Ended(result) => result,
            _ => Err(Error::Silence),
        }
    }

    /// The [`result`](Self::result) of a write, by what it means for the unit.
    pub fn write_result(&self) -> Result<(), WriteError> {
        let is_exposed = matches!(self.stage, Stage::Written { is_exposed: true });
        self.result().map_err(|error| match error {
            _ if !is_exposed => WriteError::NotSent(error),
            Error::Gateway(Exception::GATEWAY_NO_PATH) => WriteError::NotSent(error),
            // These two exceptions mean that the unit has begun to act.
            Error::Exception(Exception::DEVICE_FAILURE | Exception::IN_PROGRESS) => {
                WriteError::Unknown(error)
            }
            Error::Exception(code) => WriteError::Refused(code),
            _ => WriteError::Unknown(error),
        })
    }

    fn begin_attempt(&mut self, line: &mut LineState) {
        // A repeat need not wait for a late reply, which would answer the same question. A probe
        // is repeated even if its echo came back, since the unit may not be there.
        let mut guard = Timer::ENDED;
        if self.question.sends == 0 {
            self.choose_question(line.echo);
            guard = line.guards.wait(self.request.unit());
        }
        let is_write = self.question.request.is_write();
        self.step = Step::Settling(Settling::new(guard, is_write, line));
    }

    fn choose_question(&mut self, echo: Evidence) {
        self.question.request = self.request;
        self.stage = match (self.request.is_write(), echo.echoes()) {
            (false, _) => Stage::Read,
            (true, Some(_)) => Stage::Write,
            (true, None) => {
                self.question.request = self.request.probe();
                Stage::Probe
            }
        };
    }

    fn advance_step(
        &mut self,
        result: Result<usize, ErrorKind>,
        took: u32,
        line: &mut LineState,
    ) -> Result<(), Error> {
        let question = &mut self.question;
        match &mut self.step {
            Step::Settling(settling) => {
                if let Some(timeout) = settling.advance(result, took, line)? {
                    if self.was_held_up && question.request.is_write() {
                        return Err(Error::Late);
                    }
                    question.prepare();
                    add(&mut line.stats.requests, 1);
                    self.step =
                        Step::Sending(Sending::new(&question.request, timeout, &line.config));
                }
            }
            Step::Sending(sending) => {
                if let Some(sent) = sending.advance(result, took, &line.config)? {
                    self.step = Step::Listening(Listening::new(sent));
                }
            }
            Step::Listening(listening) => {
                if let Some(answer) = listening.advance(result, took, question, line)? {
                    self.answered(answer, line)?;
                }
            }
            Step::Unused | Step::Ended(_) => {}
        }
        Ok(())
    }

    fn answered(&mut self, answer: Answer, line: &mut LineState) -> Result<(), Error> {
        let result = match answer {
            Answer::Reply => Ok(()),
            // The unit has not answered, and still may, so its guard stays.
            Answer::Exception(code) if code.is_from_gateway() => return Err(Error::Gateway(code)),
            Answer::Exception(code) => Err(Error::Exception(code)),
        };
        let guard = if self.question.sends == 1 {
            // The only request has been answered, so no late reply can come.
            self.question.sends = 0;
            Timer::ENDED
        } else {
            // This may answer an earlier request, and the unit may only now begin on the repeat.
            Timer::new(line.config.latest_reply(&self.question.request))
        };
        line.guards.set(self.question.request.unit(), guard);
        match self.stage {
            Stage::Read if result == Err(Error::Exception(Exception::DEVICE_BUSY)) => {
                return result;
            }
            Stage::Read | Stage::Write | Stage::Written { .. } => self.step = Step::Ended(result),
            // Any answer to a probe will do, even a refusal.
            Stage::Probe => {
                self.probes_left = self.probes_left.saturating_sub(1);
                if self.probes_left == 0 && line.echo.echoes().is_none() {
                    return Err(Error::EchoUnknown);
                }
                self.question.sends = 0;
                self.begin_attempt(line);
            }
        }
        Ok(())
    }

    fn failed(&mut self, error: Error, line: &mut LineState) {
        if let Error::Disconnected(_) = error {
            add(&mut line.stats.disconnects, 1);
            // Another adapter may be there when the link is back.
            line.echo = Evidence::given(line.config.echo);
        }
        // Once the port has been handed a write, nothing is tried again.
        let may_retry = !matches!(self.stage, Stage::Written { .. }) && error.is_worth_retrying();
        if may_retry && self.retries_left > 0 {
            self.retries_left -= 1;
            add(&mut line.stats.retries, 1);
            self.begin_attempt(line);
        } else {
            self.step = Step::Ended(Err(error));
        }
    }
}
