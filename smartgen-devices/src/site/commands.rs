//! The commands that have not gone out, and which of them goes next.

use core::time::Duration;
use std::collections::VecDeque;

use super::oneshot::Caller;
use super::silence::Silences;
use super::waits::{TOGGLE_HOLD, Waiting, Waits};
use super::{CommandError, SEND_WITHIN, SitePort};
use crate::any::{AnyCommand, AnyDevice, AnyOverview, AnyWait};
use crate::control::wire::block_on;
use crate::{Bus, ControlError, Error, WriteError};

pub(super) type Outcome = Result<Option<AnyOverview>, CommandError>;

/// This many waiting commands would hold a Stop up for a good part of a second.
const FLOOD: usize = 16;

/// A command that has not gone out.
pub(super) struct Order {
    device: AnyDevice,
    command: AnyCommand,
    /// How long to wait for the effect, if at all.
    timeout: Option<Duration>,
    send_by: Duration,
    /// How often it has been tried and has not gone out.
    failures: u8,
    caller: Caller<Outcome>,
}

impl Order {
    pub fn new(
        device: AnyDevice,
        command: AnyCommand,
        timeout: Option<Duration>,
        now: Duration,
        caller: Caller<Outcome>,
    ) -> Self {
        Self {
            device,
            command,
            timeout,
            send_by: now + SEND_WITHIN,
            failures: 0,
            caller,
        }
    }

    pub fn is_wanted(&self) -> bool {
        !self.caller.permit.is_withdrawn()
    }

    pub fn has_waited(&self, time: Duration, now: Duration) -> bool {
        self.is_wanted() && now + SEND_WITHIN >= self.send_by + time
    }

    fn is_stop(&self) -> bool {
        self.command.name() == "stop"
    }

    /// How long its effect is watched for, if at all.
    fn watch(&self) -> Option<Duration> {
        self.timeout
            .or(self.command.is_toggle().then_some(TOGGLE_HOLD))
    }

    /// Gives the wait for the effect, if there is one to watch.
    fn send(&self, bus: &mut Bus<SitePort>) -> Result<Option<AnyWait>, ControlError<AnyOverview>> {
        bus.port_mut()
            .set_writer(Some((self.caller.permit.clone(), self.send_by)));
        let result = match self.watch() {
            Some(timeout) => block_on(self.device.begin_on(bus, self.command, timeout)),
            None => block_on(self.device.send_on(bus, self.command)).map(|()| None),
        };
        bus.port_mut().set_writer(None);
        bus.lift_needless_guard();
        result
    }

    fn end_as_late(self) {
        let late = ControlError::Write(WriteError::NotSent(Error::Late));
        self.caller.answer(Err(late.into()));
    }
}

pub(super) struct Commands {
    retries: u8,
    orders: VecDeque<Order>,
    pub waits: Waits,
    pub silences: Silences,
}

impl Commands {
    pub fn new(retries: u8) -> Self {
        Self {
            retries,
            orders: VecDeque::new(),
            waits: Waits::default(),
            silences: Silences::default(),
        }
    }

    /// Queues an order. A Stop does not wait behind a flood: it goes first, and ends the orders for
    /// its unit that it passes, since they could undo it.
    pub fn add(&mut self, order: Order) {
        let ahead = self.orders.iter().filter(|earlier| !earlier.is_stop());
        if !order.is_stop() || ahead.count() < FLOOD {
            return self.orders.push_back(order);
        }
        for earlier in core::mem::take(&mut self.orders) {
            if earlier.device.unit() == order.device.unit() && !earlier.is_stop() {
                earlier.end_as_late();
            } else {
                self.orders.push_back(earlier);
            }
        }
        let stops = self.orders.iter().take_while(|earlier| earlier.is_stop());
        self.orders.insert(stops.count(), order);
    }

    /// Tries the oldest order whose unit is not guarded, and gives zero. If there is none, it says
    /// how long until there may be.
    pub fn send_next(&mut self, bus: &mut Bus<SitePort>) -> Duration {
        self.orders.retain(Order::is_wanted);
        let now = bus.port_mut().now();
        // Only each unit's first order is considered. Otherwise a Stop could overtake its Start, if
        // the unit's guard ended between looking at the two.
        let mut is_taken = [false; 256];
        let firsts = self.orders.iter().zip(0..).filter(|(order, _)| {
            let is_taken = is_taken.get_mut(usize::from(order.device.unit()));
            is_taken.is_some_and(|is_taken| !core::mem::replace(is_taken, true))
        });
        let delays = firsts.map(|(order, place)| {
            let guard = bus.guard(order.device.unit());
            (guard.min(order.send_by.saturating_sub(now)), place)
        });
        let Some((delay, place)) = delays.min() else {
            return Duration::MAX;
        };
        if let Some(order) = delay.is_zero().then(|| self.orders.remove(place)).flatten() {
            self.try_order(bus, order, place, now);
        }
        delay
    }

    /// Whether the line is kept clear for an order, so that it goes out as its unit's guard ends.
    pub fn hold_the_line(&self, now: Duration) -> bool {
        let is_heard = |order: &Order| self.silences.of(order.device.unit(), now).is_none();
        self.orders.iter().any(is_heard)
    }

    fn try_order(
        &mut self,
        bus: &mut Bus<SitePort>,
        mut order: Order,
        place: usize,
        now: Duration,
    ) {
        let unit = order.device.unit();
        if now >= order.send_by {
            return order.end_as_late();
        }
        if order.command.is_toggle() && self.waits.is_toggle_unconfirmed(unit, now) {
            return order.caller.answer(Err(CommandError::ToggleUnconfirmed));
        }
        let (result, now) = (order.send(bus), bus.port_mut().now());
        // Only a request that got no answer leaves its unit guarded.
        let miss = match result {
            Err(ControlError::Write(WriteError::NotSent(error) | WriteError::Unknown(error))) => {
                (!bus.guard(unit).is_zero()).then_some(error)
            }
            _ => None,
        };
        self.silences.note(unit, miss, now);

        match result {
            Ok(wait) => self.sent(order, wait, now),
            // The port has held the write back, because its time is up.
            Err(ControlError::Write(WriteError::NotSent(_))) if now > order.send_by => {
                order.end_as_late()
            }
            Err(ControlError::Write(WriteError::NotSent(error)))
                if !order.caller.permit.was_used()
                    && error.is_worth_retrying()
                    && order.failures < self.retries =>
            {
                order.failures += 1;
                self.orders.insert(place, order);
            }
            Err(error) => {
                if error.is_outcome_unknown() {
                    self.waits.went_out(unit, order.command, now);
                }
                order.caller.answer(Err(error.into()));
            }
        }
    }

    fn sent(&mut self, order: Order, wait: Option<AnyWait>, now: Duration) {
        let (unit, watch) = (order.device.unit(), order.watch());
        if order.caller.permit.was_used() {
            self.waits.went_out(unit, order.command, now);
        }
        let mut caller = Some(order.caller);
        if let Some(caller) = caller.take_if(|_| wait.is_none() || order.timeout.is_none()) {
            caller.answer(Ok(None));
        }
        if let Some((wait, timeout)) = wait.zip(watch) {
            self.waits.add(Waiting {
                unit,
                wait,
                due: now,
                timeout_at: now.saturating_add(timeout),
                is_toggle: order.command.is_toggle(),
                caller,
            });
        }
    }
}
