//! The loop that owns the bus, and does as the scheduler says.

use core::fmt;
use core::pin::pin;
use core::task::{Context, Poll, Waker};
use core::time::Duration;
use std::sync::{Arc, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use super::clock::Timed;
use super::loan::Loan;
use super::shared::{Shared, State};
use super::{SEND_WITHIN, lock};
use crate::control::time::Time;
use crate::frame::Request;
use crate::link::Transport;
use crate::scheduler::{Next, Report};
use crate::{Bus, Config, Error, WriteError};

/// The port's clock wraps after 71 minutes, so it is read at least this often.
const LONGEST_IDLE: Duration = Duration::from_secs(60);

/// A port whose clock is off the real one by more than this is simulated, and is brought into step.
const DRIFT: Duration = Duration::from_millis(2);

/// What does a site's work. [`Builder::start`](super::Builder::start) runs one on a thread.
///
/// Dropping it stops the site and frees the port.
pub struct Runner {
    /// It makes no retries, so that a command can go between two attempts.
    bus: Bus<Timed>,
    shared: Arc<Shared>,
    loan: Loan,
}

impl Runner {
    pub(super) fn new(port: Timed, config: Config, shared: Arc<Shared>) -> Self {
        Self {
            bus: Bus::new(port, config.with_retries(0)),
            loan: Loan::new(shared.clone(), config.retries()),
            shared,
        }
    }

    /// Works in real time until the last handle is dropped. A simulator's time keeps step.
    pub fn run(mut self) {
        loop {
            let (real, ours) = (Instant::now(), self.now());
            let idle = self.step();
            // A simulated exchange takes no real time.
            let ahead = (self.now() - ours).saturating_sub(real.elapsed());
            if ahead > DRIFT {
                thread::sleep(ahead.min(SEND_WITHIN));
                self.set_clock();
            }

            let (real, ours) = (Instant::now(), self.now());
            let is_over = |state: &State| state.is_abandoned || state.is_stopped;
            let is_quiet = |state: &mut State| !state.has_news && !is_over(state);
            let waited = (self.shared.wake).wait_timeout_while(self.shared.lock(), idle, is_quiet);
            if is_over(&waited.unwrap_or_else(PoisonError::into_inner).0) {
                return;
            }
            // A simulator's clock stands still while nothing waits on it.
            if !idle.is_zero() && self.now() < ours + real.elapsed() / 2 {
                self.bus.pause(real.elapsed().min(idle));
            }
        }
    }

    /// Works for `duration` by the port's clock, or a little longer to finish an attempt. On the
    /// simulator that is virtual time. It does not wake for a call from another thread.
    pub fn run_for(&mut self, duration: Duration) {
        let end = self.now().saturating_add(duration);
        while self.now() < end {
            let idle = self.step().min(end.saturating_sub(self.now()));
            // The port counts whole microseconds, and would let no time pass for less than one.
            self.bus.pause(idle + Duration::from_nanos(999));
        }
        self.set_clock();
    }

    /// Works until `call` has ended, and gives its result. Use it for the site's `_async` calls on
    /// the thread that drives the runner, where a blocking call would wait for ever.
    pub fn finish<T>(&mut self, call: impl Future<Output = T>) -> T {
        let (mut call, mut context) = (pin!(call), Context::from_waker(Waker::noop()));
        loop {
            if let Poll::Ready(result) = call.as_mut().poll(&mut context) {
                return result;
            }
            self.run_for(Duration::from_millis(1));
        }
    }

    /// Makes one attempt, and gives zero. If there is none to make, it gives how long until there
    /// will be, unless a call comes first.
    pub fn step(&mut self) -> Duration {
        let mut state = self.shared.lock();
        state.has_news = false;
        if state.is_stopped {
            return LONGEST_IDLE;
        }
        drop(state);
        self.set_clock();
        self.loan.serve(&mut self.bus);
        let until = match self.next() {
            Next::Idle(until) => until,
            Next::Read(request) => self.read(request, false),
            Next::ReadAgain(request) => self.read(request, true),
            Next::Write(request) => self.write(request),
        };
        // Lent work is given its result before the bus is used again.
        if self.loan.serve(&mut self.bus) {
            return Duration::ZERO;
        }
        Duration::from(until.min(self.loan.wakes_at()) - self.set_clock()).min(LONGEST_IDLE)
    }

    fn next(&mut self) -> Next {
        let now = self.bus.port_mut().now();
        let mut guard = |unit| self.bus.guard(unit).into();
        let (next, post) = self
            .shared
            .lock()
            .schedule(|scheduler, tell| scheduler.next(now, &mut guard, tell));
        post.deliver();
        next
    }

    fn read(&mut self, request: Request, is_retry: bool) -> Time {
        if self.is_by_hand() {
            self.loan.exchange(&mut self.bus, &request, ());
            // Its answer is not seen, and this error says nothing of the unit.
            return self.report(request, false, |_| Report::Read(Err(Error::Late), false));
        }
        let has_failed = match is_retry {
            true => self.bus.read_again().is_err(),
            false => self.bus.read(request).is_err(),
        };
        self.report(request, has_failed, |bus| {
            Report::Read(bus.machine().reply(), bus.echoes().is_some())
        })
    }

    fn write(&mut self, request: Request) -> Time {
        let shared = self.shared.clone();
        let result = if !self.is_by_hand() {
            self.bus.write_if(request, |port| leave(&shared, port))
        } else if let Some(leave) = leave(&shared, self.bus.port_mut()) {
            self.loan.exchange(&mut self.bus, &request, leave);
            Err(WriteError::Unknown(Error::Late))
        } else {
            Err(WriteError::NotSent(Error::Late))
        };
        self.report(request, result.is_err(), |_| Report::Write(result))
    }

    /// Ends an attempt, and gives zero.
    fn report(
        &mut self,
        request: Request,
        has_failed: bool,
        report: impl FnOnce(&Bus<Timed>) -> Report<'_>,
    ) -> Time {
        // Asking a link for its fault can be slow, so it is done outside the lock.
        let fault = has_failed.then(|| self.bus.port().fault());
        let now = self.set_clock();
        let mut state = self.shared.lock();
        state.stats = self.bus.stats();
        if let Some((member, fault)) = state.outbox.member(request.unit()).zip(fault) {
            member.fault = fault;
        }
        let ((), post) =
            state.schedule(|scheduler, tell| scheduler.report(report(&self.bus), now, tell));
        drop(state);
        post.deliver();
        Time::ZERO
    }

    fn is_by_hand(&self) -> bool {
        self.loan.is_by_hand(self.shared.lock().scheduler.serving())
    }

    fn now(&mut self) -> Duration {
        self.bus.port_mut().now().into()
    }

    /// Tells the other threads the time.
    fn set_clock(&mut self) -> Time {
        let stamp = self.bus.port_mut().stamp();
        self.shared.lock().clock = stamp;
        stamp.time
    }
}

/// Leave to hand the port a write, if the scheduler still allows that.
fn leave<'a>(shared: &'a Shared, port: &mut Timed) -> Option<MutexGuard<'a, ()>> {
    let (leave, now) = (lock(&shared.sending), port.now());
    let mut state = shared.lock();
    (!state.is_stopped && state.scheduler.may_send(now)).then_some(leave)
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.shared.stop();
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner").finish_non_exhaustive()
    }
}
