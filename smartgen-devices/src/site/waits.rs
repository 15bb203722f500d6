//! The commands that have been acknowledged, and whose effects are watched for.

use core::task::Poll;
use core::time::Duration;
use std::vec::Vec;

use super::commands::Outcome;
use super::oneshot::Caller;
use super::silence::Silences;
use super::{CommandError, SitePort};
use crate::any::{AnyCommand, AnyWait};
use crate::control::wire::block_on;
use crate::{Bus, ControlError};

/// A toggle that does not show keeps other toggles off for at least this long.
pub(super) const TOGGLE_HOLD: Duration = Duration::from_secs(10);

/// A poll can fail in no time, so without a pause the loop would spin.
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);

pub(super) struct Waiting {
    pub unit: u8,
    pub wait: AnyWait,
    /// When its next request is due.
    pub due: Duration,
    pub timeout_at: Duration,
    /// A toggle is watched while it holds others off, even if nobody waits for it.
    pub is_toggle: bool,
    pub caller: Option<Caller<Outcome>>,
}

#[derive(Default)]
pub(super) struct Waits {
    waits: Vec<Waiting>,
    /// Each unit with a toggle that has not shown, and until when that keeps others off.
    holds: Vec<(u8, Duration)>,
}

impl Waits {
    pub fn add(&mut self, waiting: Waiting) {
        self.waits.push(waiting);
    }

    /// The unit may have acted on `command`, so its state no longer speaks for an earlier one.
    pub fn went_out(&mut self, unit: u8, command: AnyCommand, now: Duration) {
        let earlier = self.waits.iter_mut().filter(|waiting| waiting.unit == unit);
        for caller in earlier.filter_map(|waiting| waiting.caller.take()) {
            caller.answer(Err(CommandError::Superseded(command)));
        }
        if command.is_toggle() {
            self.holds.push((unit, now + TOGGLE_HOLD));
        }
    }

    pub fn is_toggle_unconfirmed(&mut self, unit: u8, now: Duration) -> bool {
        self.prune(now);
        let is_watched = |waiting: &Waiting| waiting.unit == unit && waiting.is_toggle;
        self.holds.iter().any(|&(held, _)| held == unit) || self.waits.iter().any(is_watched)
    }

    /// Makes the next request of a wait. If none is due, it says how long until one is.
    pub fn poll_next(&mut self, bus: &mut Bus<SitePort>, silences: &Silences) -> Duration {
        let now = bus.port_mut().now();
        self.give_up_on_silent_units(silences, now);
        self.prune(now);
        let dues = self
            .waits
            .iter()
            .map(|waiting| match bus.guard(waiting.unit) {
                Duration::ZERO => waiting.due,
                guard => waiting.due.max(now + guard),
            });
        let Some((due, place)) = dues.zip(0..).min() else {
            return Duration::MAX;
        };
        let Some(waiting) = self.waits.get_mut(place).filter(|_| due <= now) else {
            return due.saturating_sub(now);
        };
        match block_on(waiting.wait.step(bus)) {
            Poll::Pending => {}
            Poll::Ready(Ok(None)) => {
                let pause = waiting.wait.until_next_poll().max(SHORTEST_PAUSE);
                waiting.due = bus.port_mut().now().saturating_add(pause);
            }
            Poll::Ready(end) => {
                let waiting = self.waits.remove(place);
                if waiting.is_toggle && end.is_ok() {
                    self.holds.retain(|&(unit, _)| unit != waiting.unit);
                }
                if let Some(caller) = waiting.caller {
                    caller.answer(end.map_err(CommandError::from));
                }
            }
        }
        Duration::ZERO
    }

    /// Commands that keep a unit guarded would otherwise put its wait's last poll off for ever.
    fn give_up_on_silent_units(&mut self, silences: &Silences, now: Duration) {
        let overdue = self
            .waits
            .iter_mut()
            .filter(|waiting| now >= waiting.timeout_at);
        for waiting in overdue {
            let silence = silences.of(waiting.unit, now);
            if let Some((error, caller)) =
                silence.and_then(|error| Some((error, waiting.caller.take()?)))
            {
                caller.answer(Err(ControlError::Lost { error, last: None }.into()));
            }
        }
    }

    /// Forgets the holds that have ended, and the waits that serve nobody.
    fn prune(&mut self, now: Duration) {
        self.holds.retain(|&(_, until)| now < until);
        self.waits.retain_mut(|waiting| {
            waiting
                .caller
                .take_if(|caller| caller.permit.is_withdrawn());
            let is_held = self.holds.iter().any(|&(unit, _)| unit == waiting.unit);
            waiting.caller.is_some() || (waiting.is_toggle && is_held)
        });
    }
}
