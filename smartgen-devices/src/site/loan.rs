//! Lent work runs on a thread of its own, so that nothing it does can hold the line. This is the
//! site's end: it takes that work's requests to the scheduler, and their results back.

use core::task::Poll;
use core::time::Duration;
use std::sync::{Arc, PoisonError};
use std::thread;
use std::time::Instant;

use super::ask::{Ask, ByHand, Ended, Traffic};
use super::clock::Timed;
use super::oneshot::{Answer, Caller};
use super::outbox::Reply;
use super::shared::Shared;
use crate::bus::Port;
use crate::control::time::Time;
use crate::frame::Request;
use crate::link::Transport;
use crate::scheduler::{Ending, Ticket};
use crate::{Bus, ControlError, WriteError};

/// What the lent work is doing.
enum Activity {
    /// There is none.
    None,
    /// Its own code has been running since then.
    Working(Instant),
    Pausing(Time, Caller<()>),
    Calling(Answer<Reply>, Caller<Ended>),
    /// A frame of its own waits for its turn.
    Sending(Answer<Reply>, Ticket, ByHand),
}

pub(super) struct Loan {
    shared: Arc<Shared>,
    retries: u8,
    activity: Activity,
}

impl Loan {
    pub const fn new(shared: Arc<Shared>, retries: u8) -> Self {
        Self {
            shared,
            retries,
            activity: Activity::None,
        }
    }

    /// When the work's pause ends.
    pub const fn wakes_at(&self) -> Time {
        match self.activity {
            Activity::Pausing(until, _) => until,
            _ => Time::NEVER,
        }
    }

    /// Lets the work go on if it can, and takes what it asks for next. It says whether anything
    /// happened.
    pub fn serve(&mut self, bus: &mut Bus<Timed>) -> bool {
        let has_resumed = self.resume(bus);
        let Activity::Working(since) = self.activity else {
            return false;
        };
        let Some(ask) = self.next_ask(since, bus) else {
            return has_resumed;
        };
        let now = bus.port_mut().now();
        let call = |request: Request, retries, limit| {
            self.shared.call(Some(now), |scheduler, ticket, now, tell| {
                scheduler.request(ticket, request, (retries, limit), now, tell);
            })
        };
        self.activity = match ask {
            Ask::Call {
                request,
                retries,
                limit,
                caller,
            } => Activity::Calling(call(request, retries, limit).1, caller),
            Ask::Frame(request, action) => {
                let (ticket, answer) = call(request, 0, None);
                Activity::Sending(answer, ticket, action)
            }
            // The line is no longer the work's.
            Ask::More(_) => Activity::Working(Instant::now()),
            Ask::Pause(pause, caller) => Activity::Pausing(now + pause, caller),
            Ask::Done => {
                self.shared.lock().lent = None;
                Activity::None
            }
        };
        true
    }

    /// Whether the call of `ticket` stands for a frame that the work sends by hand.
    pub fn is_by_hand(&self, ticket: Option<Ticket>) -> bool {
        matches!(self.activity, Activity::Sending(_, own, _) if Some(own) == ticket)
    }

    /// Sends that frame, and leaves the line to the work for one exchange. `leave` is given up once
    /// the port has taken the first bytes.
    pub fn exchange(&mut self, bus: &mut Bus<Timed>, request: &Request, leave: impl Sized) {
        let end = bus.port_mut().now() + self.shared.lock().scheduler.settings().limit.quarter();
        let mut next =
            match core::mem::replace(&mut self.activity, Activity::Working(Instant::now())) {
                Activity::Sending(_, _, action) => Some(action),
                _ => None,
            };
        let (mut leave, mut traffic) = (Some(leave), Traffic::default());
        while let Some(action) = next.take() {
            let left = end - bus.port_mut().now();
            action(bus.port_mut(), left.0 as u32, &mut traffic);
            leave.take();
            self.activity = Activity::Working(Instant::now());
            match self.next_ask(Instant::now(), bus) {
                Some(Ask::More(action)) if bus.port_mut().now() < end => next = Some(action),
                None => {}
                other => self.shared.tell(|state| state.ask = other),
            }
        }
        let echo = if bus.echoes() == Some(true) {
            traffic.sent
        } else {
            0
        };
        if traffic.received <= echo {
            let now = bus.port_mut().now_micros();
            bus.machine_mut().expect_late_reply(request, now);
        }
    }

    /// Begins the next work, or ends this one's wait if that is over.
    fn resume(&mut self, bus: &mut Bus<Timed>) -> bool {
        match core::mem::replace(&mut self.activity, Activity::Working(Instant::now())) {
            Activity::None if self.begin(bus) => return true,
            Activity::Pausing(until, caller) if bus.port_mut().now() >= until => caller.answer(()),
            Activity::Calling(answer, caller) => match answer.take() {
                Poll::Ready(Some(Reply::Ended(outcome))) => {
                    caller.answer(ended(bus, outcome.err()))
                }
                Poll::Ready(_) => {}
                Poll::Pending => return self.stay(Activity::Calling(answer, caller)),
            },
            // Its frame was refused.
            Activity::Sending(answer, ..) if answer.take().is_ready() => {}
            activity => return self.stay(activity),
        }
        true
    }

    fn stay(&mut self, activity: Activity) -> bool {
        self.activity = activity;
        false
    }

    fn begin(&self, bus: &mut Bus<Timed>) -> bool {
        let now = bus.port_mut().now();
        let mut state = self.shared.lock();
        let Some((ticket, errand)) = state.errands.pop_first() else {
            return false;
        };
        state.scheduler.admit(errand.booking, now);
        state.lent = Some(ticket);
        drop(state);

        let (shared, can_echo) = (self.shared.clone(), bus.port().can_echo());
        let mut machine = bus.machine().clone();
        machine.set_retries(self.retries);
        let thread = thread::Builder::new().name("smartgen-lent".into());
        let spawned = thread.spawn(move || (errand.work)(shared, machine, can_echo));
        spawned.is_ok()
    }

    /// Waits for what the work asks for, for as long as the scheduler allows.
    fn next_ask(&self, since: Instant, bus: &mut Bus<Timed>) -> Option<Ask> {
        let now = bus.port_mut().now();
        let state = self.shared.lock();
        let patience =
            Duration::from(state.scheduler.patience(now)).saturating_sub(since.elapsed());
        let waited = (self.shared.wake).wait_timeout_while(state, patience, |state| {
            state.ask.is_none() && !state.is_stopped
        });
        waited.unwrap_or_else(PoisonError::into_inner).0.ask.take()
    }
}

fn ended(bus: &Bus<Timed>, ending: Option<Ending>) -> Ended {
    Ended {
        machine: bus.machine().clone(),
        fault: ending.as_ref().and_then(|_| bus.port().fault()),
        refusal: match ending {
            Some(Ending::Control(ControlError::Write(WriteError::NotSent(error)))) => Some(error),
            _ => None,
        },
    }
}
