use core::fmt;
use core::time::Duration;
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::vec::Vec;

use super::oneshot::{self, block_on};
use super::outbox::Reply;
use super::shared::{Errand, Shared};
use super::{CommandError, Events, Latest, SitePort, Stopped, Unavailable, events};
use crate::any::{AnyDevice, AnyOverview, ToCommand};
use crate::scheduler::Ticket;
use crate::transaction::Stats;
use crate::{Bus, ControlError};

/// A handle on a running site. Clone it for each thread or task.
///
/// Dropping the last one waits for the attempt on the wire to end, and then the port is free.
#[derive(Clone)]
#[must_use = "the site ends when its last handle is dropped"]
pub struct Site(pub(super) Arc<Handle>);

pub(super) struct Handle {
    pub shared: Arc<Shared>,
    pub thread: OnceLock<JoinHandle<()>>,
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.shared.tell(|state| state.is_abandoned = true);
        // A waker that runs on the site's thread may have held the last handle.
        let other = self
            .thread
            .take()
            .filter(|site| site.thread().id() != thread::current().id());
        // A panic has been reported on its own thread.
        let _ = other.map(JoinHandle::join);
    }
}

/// Withdraws a call when its future is dropped.
struct Pending<'a>(&'a Shared, Ticket);

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        self.0.withdraw(self.1);
    }
}

impl Site {
    /// The units, in the order in which they are polled.
    #[must_use]
    pub fn units(&self) -> Vec<AnyDevice> {
        let state = self.0.shared.lock();
        state
            .outbox
            .members
            .iter()
            .map(|member| member.device)
            .collect()
    }

    /// What the bus has seen, as of its last attempt.
    #[must_use]
    pub fn stats(&self) -> Stats {
        self.0.shared.lock().stats
    }

    /// The unit's snapshot and its age. It never waits for the line.
    ///
    /// # Errors
    ///
    /// Why there is none. A unit whose last poll failed has no values.
    pub fn latest(&self, unit: u8) -> Result<Latest, Unavailable> {
        let state = &mut *self.0.shared.lock();
        let known = state.outbox.member(unit).zip(state.scheduler.unit(unit));
        let (member, unit) = known.ok_or(Unavailable::NoSuchUnit(unit))?;
        if state.is_stopped {
            return Err(Unavailable::Stopped(Stopped));
        }
        let latest = unit.latest().ok_or(Unavailable::NotYet)?;
        let (_, began) = latest.map_err(|failure| Unavailable::Failed(member.outage(failure)))?;
        Ok(Latest {
            snapshot: member.snapshot.clone().ok_or(Unavailable::NotYet)?,
            age: (state.clock.now() - began).into(),
        })
    }

    /// The events from now on. They begin with what is already so: which units are online or
    /// offline, and the alarms that are on.
    #[must_use]
    pub fn events(&self) -> Events {
        self.subscribe(false)
    }

    /// As [`events`](Self::events), with each poll's snapshot as well.
    #[must_use]
    pub fn events_and_polls(&self) -> Events {
        self.subscribe(true)
    }

    /// Sends a command, once. `Ok` means that the unit acknowledged it, or that a guarded command
    /// found its breaker there already.
    ///
    /// # Errors
    ///
    /// It was not sent, it was refused, or its outcome is unknown.
    pub fn send(&self, unit: u8, command: impl ToCommand) -> Result<(), CommandError> {
        block_on(self.send_async(unit, command))
    }

    /// As [`send`](Self::send). If the future is dropped before the command has gone out, it never does.
    pub async fn send_async(&self, unit: u8, command: impl ToCommand) -> Result<(), CommandError> {
        self.order(unit, command, None).await.map(drop)
    }

    /// Sends a command, once, and waits at most `timeout` for its effect while polling goes on. It
    /// gives the state that showed the effect, or `None` if a guarded command found its breaker
    /// there already, and sent nothing.
    ///
    /// # Errors
    ///
    /// It was not acknowledged, its effect did not show, or a later command ended the wait.
    pub fn send_and_wait(
        &self,
        unit: u8,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyOverview>, CommandError> {
        block_on(self.send_and_wait_async(unit, command, timeout))
    }

    /// As [`send_and_wait`](Self::send_and_wait). If the future is dropped before the command has
    /// gone out, it never does. Dropping it later does not undo the command.
    pub async fn send_and_wait_async(
        &self,
        unit: u8,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyOverview>, CommandError> {
        self.order(unit, command, Some(timeout)).await
    }

    /// Lends a bus to `work`, to reach anything else on the line.
    ///
    /// Each piece of work runs on a thread of its own, after the one before. Its requests take their
    /// turns with the polls and the commands, so a Stop passes between them. Its writes count as
    /// called now: they are not sent if it begins later than the time limit of a command, nor to a
    /// unit that has been given a later command. Its own Stop is sent even then.
    ///
    /// # Errors
    ///
    /// The site has stopped. A panic in `work` stops it.
    ///
    /// # Panics
    ///
    /// Within other such work, where it would wait for itself.
    pub fn with_bus<R: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Bus<SitePort>) -> R + Send + 'static,
    ) -> Result<R, Stopped> {
        let is_nested = self.0.shared.lock().lent_thread == Some(thread::current().id());
        assert!(!is_nested, "a call to `with_bus` from within `with_bus`");
        block_on(self.with_bus_async(work))
    }

    /// As [`with_bus`](Self::with_bus). Once the future is dropped, `work` sends no write.
    pub async fn with_bus_async<R: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Bus<SitePort>) -> R + Send + 'static,
    ) -> Result<R, Stopped> {
        let (caller, answer) = oneshot::channel();
        let mut work = Some(SitePort::lend(work, caller));
        let ticket = self.0.shared.tell(|state| {
            let booking = state.scheduler.book(state.clock.now());
            if let Some(work) = work.take_if(|_| !state.is_stopped) {
                state
                    .errands
                    .insert(booking.ticket(), Errand { booking, work });
            }
            booking.ticket()
        });
        // It is dropped outside the lock, since it may hold a handle.
        drop(work);
        let _pending = Pending(&self.0.shared, ticket);
        answer.await.ok_or(Stopped)
    }

    async fn order(
        &self,
        unit: u8,
        command: impl ToCommand,
        timeout: Option<Duration>,
    ) -> Result<Option<AnyOverview>, CommandError> {
        let shared = &*self.0.shared;
        let device = shared
            .lock()
            .outbox
            .member(unit)
            .map(|member| member.device);
        let device = device.ok_or(CommandError::NoSuchUnit(unit))?;
        let (model, command) = (
            device.description(),
            command.to_command_of(device.description())?,
        );
        let write = (
            device.request(command).map_err(ControlError::from)?,
            command.entry,
        );
        let (ticket, answer) = shared.call(None, |scheduler, ticket, now, tell| {
            scheduler.command(ticket, write, timeout.map(Into::into), now, tell);
        });
        let _pending = Pending(shared, ticket);
        match answer.await.unwrap_or(Reply::Stopped { was_sent: false }) {
            Reply::Ended(Ok(state)) => Ok(state.map(|state| AnyOverview::new(model, state))),
            Reply::Ended(Err(ending)) => Err(CommandError::new(model, ending)),
            Reply::Stopped { was_sent } => Err(CommandError::Stopped { was_sent }),
        }
    }

    fn subscribe(&self, wants_polls: bool) -> Events {
        let (feed, events) = events::channel(wants_polls);
        let state = &mut *self.0.shared.lock();
        if !state.is_stopped {
            for member in &state.outbox.members {
                let unit = state.scheduler.unit(member.device.unit());
                for news in unit.iter().flat_map(|unit| unit.story()) {
                    // Nobody can be waiting on a queue that is new.
                    let _ = feed.push(&member.news(news));
                }
            }
            state.outbox.feeds.retain(events::Feed::has_reader);
            state.outbox.feeds.push(feed);
        }
        events
    }
}

impl fmt::Debug for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Site")
            .field("units", &self.units())
            .finish_non_exhaustive()
    }
}
