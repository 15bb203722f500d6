//! A caller that makes its own requests, one at a time, through the same queue as all others.

use super::call::Call;
use super::punctuality::Punctuality;
use super::{Ticket, Unit};
use crate::control::aim::{Aim, Pass};
use crate::control::profile::Entry;
use crate::control::time::Time;
use crate::frame::Reply;

/// How long the line waits for a guest that is at work between two requests.
pub(super) const PATIENCE: Time = Time::millis(250);

/// A guest's place in the order of calls. Its writes count as called then.
#[derive(Debug, Clone, Copy)]
pub struct Booking {
    ticket: Ticket,
    at: Time,
}

impl Booking {
    pub(super) const fn new(ticket: Ticket, at: Time) -> Self {
        Self { ticket, at }
    }

    pub const fn ticket(&self) -> Ticket {
        self.ticket
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Guest {
    pub booked: Ticket,
    /// It began within the time limit.
    may_write: bool,
    /// It did, or was late only because the line was busy.
    may_stop: bool,
    glimpse: Option<Glimpse>,
}

/// The state that the guest has read of one unit since the last write. The guest makes its own
/// checks and waits, so this is how its toggles are seen to show.
#[derive(Debug, Clone)]
struct Glimpse {
    pass: Pass<Entry>,
    is_whole: bool,
}

impl Guest {
    pub fn new(booking: Booking, punctuality: &Punctuality, limit: Time, now: Time) -> Self {
        let is_in_time = now < booking.at + limit;
        Self {
            booked: booking.ticket,
            may_write: is_in_time,
            may_stop: is_in_time || !punctuality.was_held_up_since(booking.at),
            glimpse: None,
        }
    }

    pub const fn dismiss(&mut self) {
        (self.may_write, self.may_stop) = (false, false);
    }

    /// Whether a write may go out, as far as the guest's time limit goes.
    pub fn allows(&self, call: &Call) -> bool {
        !call.is_guests || self.may_write || (self.may_stop && call.is_stop())
    }

    /// Takes the reply to a read. It gives the unit's state, if the guest has read all of that.
    pub fn glimpse<W>(
        &mut self,
        call: &Call,
        unit: Option<&Unit<W>>,
        reply: Option<Reply<'_>>,
    ) -> Option<&[u16]> {
        let (request, unit, reply) = (call.own_read()?, unit?, reply?);
        let toggle = unit.profile.commands().find(Aim::flips)?;
        let pass = Pass::new(toggle, unit.access);
        let is_first = pass.request() == Some(request);
        self.glimpse
            .take_if(|glimpse| glimpse.pass.access.unit != call.unit);
        let glimpse = self.glimpse.get_or_insert(Glimpse {
            pass,
            is_whole: false,
        });
        if is_first {
            glimpse.pass.restart();
        }
        (glimpse.pass.request() == Some(request)).then_some(())?;
        glimpse.pass.accept(Ok(reply)).ok()?;
        glimpse.is_whole |= glimpse.pass.request().is_none();
        glimpse.is_whole.then_some(&glimpse.pass.words)
    }

    /// A write has been tried, so what was read before says nothing of what comes after.
    pub fn wrote(&mut self, call: &mut Call) {
        let glimpse = self
            .glimpse
            .take_if(|glimpse| glimpse.pass.access.unit == call.unit);
        if let (Some(command), true) = (call.command, call.is_guests) {
            let before = glimpse
                .filter(|glimpse| glimpse.is_whole)
                .map(|glimpse| command.signs(&glimpse.pass.words));
            call.expect(
                before
                    .filter(|signs| signs.is_plausible)
                    .map(|signs| !signs.test),
            );
        }
    }
}
