//! How commands reach a site from other tasks and from interrupts.

use core::cell::RefCell;
use core::fmt;
use core::task::Waker;
use core::time::Duration;

use critical_section::Mutex;
use heapless::Deque;

use crate::scheduler::{Entry, Profile, Time, UnitSet};
use crate::{Command, Device, Model};

/// The site takes these after each attempt, so a few are enough.
const ORDERS: usize = 8;

/// Why a [`Remote`] did not take a command. Nothing is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SendError {
    /// It is not among the model's [`COMMANDS`](Model::COMMANDS).
    #[error("the model has no such command")]
    NoSuchCommand,
    /// Eight commands are waiting for the site's next step. A Stop is taken even then.
    #[error("too many commands are waiting")]
    Full,
}

#[derive(Clone, Copy)]
pub(super) struct Order {
    pub unit: u8,
    pub profile: &'static Profile,
    pub command: Entry,
    pub timeout: Time,
}

struct Inbox {
    orders: Deque<Order, ORDERS>,
    /// The units whose Stops found no room. They come after the orders.
    stops: UnitSet,
    waker: Option<Waker>,
}

/// Takes commands for one [`Site`](super::Site). Keep it in a `static`.
///
/// No call waits, so all may be made from an interrupt. How each command ends is an
/// [event](super::EventKind::Ended) of the site.
pub struct Remote(Mutex<RefCell<Inbox>>);

impl Remote {
    /// One with no commands.
    #[must_use]
    pub const fn new() -> Self {
        Self(Mutex::new(RefCell::new(Inbox {
            orders: Deque::new(),
            stops: UnitSet::EMPTY,
            waker: None,
        })))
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
        };
        let waker = self.with(|inbox| {
            // Nothing may pass a Stop that found no room.
            if inbox.stops != UnitSet::EMPTY || inbox.orders.push_back(order).is_err() {
                command.is_stop.then(|| inbox.stops.insert(unit))?;
            }
            Some(inbox.waker.take())
        });
        waker
            .ok_or(SendError::Full)?
            .into_iter()
            .for_each(Waker::wake);
        Ok(())
    }

    /// The next order, or once there is none, the Stops that found no room.
    pub(super) fn take(&self) -> Result<Order, UnitSet> {
        let next = self.with(|inbox| {
            Some(
                inbox
                    .orders
                    .pop_front()
                    .ok_or_else(|| core::mem::take(&mut inbox.stops)),
            )
        });
        next.unwrap_or(Err(UnitSet::EMPTY))
    }

    /// Whether a command is waiting. If none is, the next one wakes `waker`.
    #[cfg(feature = "async")]
    pub(super) fn poll(&self, waker: &Waker) -> core::task::Poll<()> {
        let is_empty = self.with(|inbox| {
            inbox.waker = Some(waker.clone());
            inbox.orders.is_empty().then_some(())
        });
        is_empty.map_or(core::task::Poll::Ready(()), |()| core::task::Poll::Pending)
    }

    fn with<R>(&self, change: impl FnOnce(&mut Inbox) -> Option<R>) -> Option<R> {
        critical_section::with(|section| {
            change(&mut *self.0.borrow(section).try_borrow_mut().ok()?)
        })
    }
}

impl Default for Remote {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Remote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}
