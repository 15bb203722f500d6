//! How commands reach a site from other tasks and from interrupts.

use core::cell::RefCell;
use core::fmt;
use core::task::Waker;
use core::time::Duration;

use critical_section::Mutex;
use heapless::Deque;

use crate::scheduler::{Entry, Profile, Time};
use crate::{Command, Device, Model};

/// Why a [`Remote`] did not take a command. Nothing is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SendError {
    /// It is not among the model's [`COMMANDS`](Model::COMMANDS).
    #[error("the model has no such command")]
    NoSuchCommand,
    /// Too many commands are waiting for the site's next step. A Stop to one of its units is taken
    /// even then.
    #[error("too many commands are waiting")]
    Full,
}

#[derive(Clone, Copy)]
pub(super) struct Order {
    pub unit: u8,
    pub profile: &'static Profile,
    pub command: Entry,
    pub timeout: Time,
    pub called: Time,
}

/// A [`Remote`] of any size, as its site sees it.
pub(super) trait Source: Sync {
    fn now(&self) -> Time;
    /// How many commands are waiting. With `waker`, the next one wakes that.
    fn waiting(&self, waker: Option<&Waker>) -> usize;
    fn take(&self) -> Option<Order>;
}

struct Inbox<const ORDERS: usize> {
    orders: Deque<Order, ORDERS>,
    waker: Option<Waker>,
}

/// Takes commands for one [`Site`](super::Site). Keep it in a `static`.
///
/// No call waits, so all may be made from an interrupt. How each command ends is an
/// [event](super::EventKind::Ended) of the site.
///
/// It holds `ORDERS` commands between two steps of the site. Half of that room is for Stops alone,
/// so it must be at least twice the site's units. A Stop that needs that room, and finds its twin
/// there, shares the twin's write and event.
pub struct Remote<const ORDERS: usize = 16> {
    inbox: Mutex<RefCell<Inbox<ORDERS>>>,
    uptime: &'static (dyn Fn() -> u64 + Sync),
}

impl<const ORDERS: usize> Remote<ORDERS> {
    /// `uptime` gives the microseconds since any fixed moment, and must not wrap. It dates each
    /// command, so that none goes out late, and is the site's clock. A tick of 1 ms will do.
    #[must_use]
    pub const fn new(uptime: &'static (dyn Fn() -> u64 + Sync)) -> Self {
        let inbox = Inbox {
            orders: Deque::new(),
            waker: None,
        };
        Self {
            inbox: Mutex::new(RefCell::new(inbox)),
            uptime,
        }
    }

    /// Has the site send a command, once, and watch for its effect for at most `timeout`.
    ///
    /// # Errors
    ///
    /// The command was not taken.
    pub fn send<M: Model>(
        &self,
        to: Device<M>,
        command: impl Command<Model = M>,
        timeout: Duration,
    ) -> Result<(), SendError> {
        self.send_named(to, command.name(), timeout)
    }

    /// As [`send`](Self::send), by name. That reaches the guarded commands too, such as
    /// `close-generator` on a model that only toggles.
    ///
    /// # Errors
    ///
    /// The command was not taken.
    pub fn send_named<M: Model>(
        &self,
        to: Device<M>,
        name: &str,
        timeout: Duration,
    ) -> Result<(), SendError> {
        self.add(to.unit(), Profile::of::<M>(), name, timeout.into())
    }

    fn add(
        &self,
        unit: u8,
        profile: &'static Profile,
        name: &str,
        timeout: Time,
    ) -> Result<(), SendError> {
        let command = profile
            .commands()
            .find(|command| command.listed().name == name);
        let command = command.ok_or(SendError::NoSuchCommand)?;
        let order = Order {
            unit,
            profile,
            command,
            timeout,
            called: self.now(),
        };
        let waker = self.with(|inbox| inbox.add(order).then(|| inbox.waker.take()));
        waker
            .ok_or(SendError::Full)?
            .into_iter()
            .for_each(Waker::wake);
        Ok(())
    }

    fn with<R>(&self, change: impl FnOnce(&mut Inbox<ORDERS>) -> Option<R>) -> Option<R> {
        critical_section::with(|section| {
            change(&mut *self.inbox.borrow(section).try_borrow_mut().ok()?)
        })
    }
}

impl<const ORDERS: usize> Inbox<ORDERS> {
    fn add(&mut self, order: Order) -> bool {
        if self.orders.len() >= ORDERS / 2 {
            if !order.command.is_stop {
                return false;
            }
            let last = self
                .orders
                .iter_mut()
                .rfind(|last| last.unit == order.unit && last.profile.is_same(order.profile));
            if let Some(twin) = last.filter(|last| last.command.is_stop) {
                *twin = order;
                return true;
            }
        }
        self.orders.push_back(order).is_ok()
    }
}

impl<const ORDERS: usize> Source for Remote<ORDERS> {
    fn now(&self) -> Time {
        Time((self.uptime)())
    }

    fn waiting(&self, waker: Option<&Waker>) -> usize {
        let waiting = self.with(|inbox| {
            inbox.waker = waker.cloned();
            Some(inbox.orders.len())
        });
        waiting.unwrap_or(0)
    }

    fn take(&self) -> Option<Order> {
        self.with(|inbox| inbox.orders.pop_front())
    }
}

impl<const ORDERS: usize> fmt::Debug for Remote<ORDERS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}
