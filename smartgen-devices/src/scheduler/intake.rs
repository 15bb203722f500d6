//! How calls come in, and are withdrawn.

use super::call::Call;
use super::guest::{Booking, Guest, PATIENCE};
use super::{Entry, Scheduler, Storage, Tell, Ticket, Time, unit};
use crate::__private::CommandKind;
use crate::frame::Request;
use crate::{ControlError, Error};

impl<S: Storage> Scheduler<S> {
    /// The name for a call that is about to be made.
    pub fn ticket(&mut self) -> Ticket {
        self.queue.issue()
    }

    /// Takes a command, with the write that sends it. With `wait`, its effect is waited for that
    /// long. The unit must be one of the list, and the command one of its model's.
    pub fn command(
        &mut self,
        ticket: Ticket,
        (write, command): (Request, Entry),
        wait: Option<Time>,
        now: Time,
        tell: Tell<'_>,
    ) {
        self.punctuality.call(now, self.settings.limit);
        let mut call = Call::command(ticket, write, command, wait, self.settings.limit, now);
        if wait.is_some() && command.kind == CommandKind::Unobservable {
            return call.end(Err(ControlError::Unobservable.into()), tell);
        }
        self.queue.add(call, &self.settings, now, tell);
    }

    /// The caller has gone. A write that has not begun never does.
    pub fn withdraw(&mut self, ticket: Ticket, now: Time) {
        self.queue.withdraw(ticket, now);
    }

    /// Whether the call's write may have reached the line.
    pub fn may_have_sent(&self, ticket: Ticket) -> bool {
        self.queue
            .get(ticket)
            .is_some_and(|call| call.is_on_wire() || call.is_watching())
    }

    /// Whether the port is being handed the call's write, or is waiting for its answer.
    pub fn is_on_wire(&self, ticket: Ticket) -> bool {
        self.queue.get(ticket).is_some_and(Call::is_on_wire)
    }

    /// Whether a toggle has gone to the unit, and has not shown.
    pub fn has_unconfirmed_toggle(&self, unit: u8) -> bool {
        self.queue.has_unconfirmed_toggle(unit)
    }

    /// Gives a caller that will make its own requests its place in the order of calls.
    pub fn book(&mut self, now: Time) -> Booking {
        self.punctuality.call(now, self.settings.limit);
        Booking::new(self.queue.issue(), now)
    }

    /// Makes that caller the guest, in place of the one before.
    pub fn admit(&mut self, booking: Booking, now: Time) {
        self.punctuality.call(now, self.settings.limit);
        self.guest = Guest::new(booking, &self.punctuality, self.settings.limit, now);
    }

    /// The guest's own caller has gone, so none of its writes is sent from now on.
    pub fn dismiss(&mut self) {
        self.guest.dismiss();
    }

    /// Takes the guest's request. A write must begin within `limit`, if that is given.
    pub fn request(
        &mut self,
        ticket: Ticket,
        request: Request,
        (retries, limit): (u8, Option<Time>),
        now: Time,
        tell: Tell<'_>,
    ) {
        self.punctuality.call(now, self.settings.limit);
        let Self {
            queue,
            guest,
            settings,
            ..
        } = self;
        if !request.function().is_write() {
            return queue.add(
                Call::read(ticket, request, retries, now),
                settings,
                now,
                tell,
            );
        }
        let unit = unit::find(self.units.as_ref(), request.unit());
        let command = unit.and_then(|unit| unit.profile.command_of(&request));
        let mut call = Call::write(ticket, request, command, settings.limit, now).within(limit);
        // A Stop is sent even after a command that was called later than the guest was.
        let is_overtaken =
            unit.is_some_and(|unit| unit.last_command > guest.booked) && !call.is_stop();
        if is_overtaken || !guest.allows(&call) {
            call.refuse(Error::Late, tell);
        } else {
            queue.insert(call, guest.booked, settings, now, tell);
        }
    }

    /// How long the driver may leave the line idle for the guest's next request. That lets a write
    /// follow the read that it depends on, and keep its place before a later command.
    pub fn patience(&self, now: Time) -> Time {
        PATIENCE.min(self.queue.stop_waits_until(&self.settings) - now)
    }
}
