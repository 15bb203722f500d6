//! What the handles, the site's thread and a lent bus share.

use core::mem::take;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread::ThreadId;

use super::ask::Ask;
use super::clock::Stamp;
use super::lock;
use super::oneshot::{self, Answer};
use super::outbox::{Outbox, Post, Reply};
use crate::control::time::Time;
use crate::scheduler::{Booking, Heap, Scheduler, Tell, Ticket};
use crate::transaction::{Machine, Stats};

pub(super) struct Shared {
    state: Mutex<State>,
    /// Wakes the site's thread.
    pub wake: Condvar,
    /// Held from the last check of a write until the port has taken it, so that a caller who gives
    /// up does so before the write or after it.
    pub sending: Mutex<()>,
}

pub(super) struct State {
    pub scheduler: Scheduler<Heap>,
    pub outbox: Outbox,
    /// The work that waits for the bus, in the order of its calls.
    pub errands: BTreeMap<Ticket, Errand>,
    /// The work that has the bus.
    pub lent: Option<Ticket>,
    /// The thread of that work, or of the last.
    pub lent_thread: Option<ThreadId>,
    /// What that work is waiting for the site's thread to take.
    pub ask: Option<Ask>,
    pub clock: Stamp,
    pub stats: Stats,
    /// There has been a call since the site's thread last looked.
    pub has_news: bool,
    /// The last handle has gone.
    pub is_abandoned: bool,
    /// The runner has gone, or lent work has panicked.
    pub is_stopped: bool,
}

/// A caller's own use of the bus.
pub(super) struct Errand {
    pub booking: Booking,
    pub work: Work,
}

/// It is given what the line knows, and whether that can echo.
pub(super) type Work = Box<dyn FnOnce(Arc<Shared>, Machine, bool) + Send>;

impl Shared {
    pub fn new(scheduler: Scheduler<Heap>, outbox: Outbox, clock: Stamp) -> Self {
        Self {
            state: Mutex::new(State {
                scheduler,
                outbox,
                errands: BTreeMap::new(),
                lent: None,
                lent_thread: None,
                ask: None,
                clock,
                stats: Stats::default(),
                has_news: false,
                is_abandoned: false,
                is_stopped: false,
            }),
            wake: Condvar::new(),
            sending: Mutex::new(()),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Makes a change that the site's thread must look at.
    pub fn tell<R>(&self, change: impl FnOnce(&mut State) -> R) -> R {
        let mut state = self.lock();
        state.has_news = true;
        self.wake.notify_one();
        change(&mut state)
    }

    /// Makes a call with the scheduler, and gives its ticket and the answer that will come. A site
    /// that has stopped answers `None`.
    pub fn call(
        &self,
        now: Option<Time>,
        call: impl FnOnce(&mut Scheduler<Heap>, Ticket, Time, Tell<'_>),
    ) -> (Ticket, Answer<Reply>) {
        let (caller, answer) = oneshot::channel();
        let (ticket, post) = self.tell(|state| {
            let (ticket, now) = (
                state.scheduler.ticket(),
                now.unwrap_or_else(|| state.clock.now()),
            );
            if state.is_stopped {
                return (ticket, Post::default());
            }
            state.outbox.callers.insert(ticket, caller);
            let ((), post) = state.schedule(|scheduler, tell| call(scheduler, ticket, now, tell));
            (ticket, post)
        });
        post.deliver();
        (ticket, answer)
    }

    /// The caller of `ticket` has gone. No write of its begins once this has returned.
    pub fn withdraw(&self, ticket: Ticket) {
        let mut state = self.lock();
        let is_lent = state.lent == Some(ticket);
        if is_lent {
            state.scheduler.dismiss();
        }
        let now = state.clock.time;
        state.scheduler.withdraw(ticket, now);
        let may_be_sending = is_lent || state.scheduler.is_on_wire(ticket);
        // An errand may hold a handle, so it is dropped outside the lock.
        let gone = (
            state.outbox.callers.remove(&ticket),
            state.errands.remove(&ticket),
        );
        drop(state);
        drop(gone);
        if may_be_sending {
            drop(lock(&self.sending));
        }
    }

    /// Ends the site, and tells every caller and reader.
    pub fn stop(&self) {
        let (post, rest) = self.tell(|state| {
            state.is_stopped = true;
            let mut post = Post::default();
            for (ticket, caller) in take(&mut state.outbox.callers) {
                let was_sent = state.scheduler.may_have_sent(ticket);
                post.replies.push((caller, Reply::Stopped { was_sent }));
            }
            (
                post,
                (
                    take(&mut state.outbox.feeds),
                    take(&mut state.errands),
                    state.ask.take(),
                ),
            )
        });
        post.deliver();
        drop(rest);
    }
}

impl State {
    /// Runs the scheduler. Deliver the post once the lock is released.
    pub fn schedule<R>(
        &mut self,
        work: impl FnOnce(&mut Scheduler<Heap>, Tell<'_>) -> R,
    ) -> (R, Post) {
        let mut post = Post::default();
        let result = work(&mut self.scheduler, &mut |notice| {
            self.outbox.take(notice, &mut post)
        });
        (result, post)
    }
}
