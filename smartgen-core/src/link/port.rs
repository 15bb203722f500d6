//! A link as a bus's port: reading and writing, and when a connection is replaced.

use std::io;
use std::time::{Duration, Instant};

use embedded_io::ErrorKind;

use super::fault::disconnect_kind;
use super::pulse::Arrival;
use super::{Cause, Framing, Link, State};
use crate::bus::{Clock, Port};

/// How long a reopened link listens before it reports silence: t3.5 at 2400 baud, and time for a
/// converter to hand over what it has kept.
const FIRST_LISTEN: Duration = Duration::from_millis(20);

/// A connection on which requests have had no reply for this long is replaced.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

/// A connection that the far end closes this soon, with no reply, was turned away.
const AT_ONCE: Duration = Duration::from_secs(1);

/// After this many connections in a row have taken only one request, each request gets its own.
const ONE_REQUEST_HABIT: u8 = 2;

/// How long after its reply such a gateway may take to close the connection.
const TIME_TO_CLOSE: Duration = Duration::from_millis(150);

impl Link {
    /// Between two requests, closes a connection that should not carry the next one.
    fn retire_if_due(&mut self) -> Result<(), ErrorKind> {
        let (State::Open { .. }, Some(framing)) = (&self.state, self.source.framing()) else {
            return Ok(());
        };
        if self.source.has_newer() {
            let kind = self.close(ErrorKind::NotConnected);
            return self.tell_of_reconnection(kind);
        }
        if self.has_one_request_habit() && !self.pulse.is_unused() {
            self.close(ErrorKind::NotConnected);
        } else if self.pulse.silence() >= Some(LONGEST_SILENCE) {
            self.count_requests_taken();
            let kind = self.close(ErrorKind::ConnectionAborted);
            if framing == Framing::Rtu {
                return self.tell_of_reconnection(kind).inspect_err(|_| {
                    self.notes.cause.get_or_insert(Cause::LongSilence);
                });
            }
        }
        Ok(())
    }

    /// The bus must learn echo again, since another adapter may be there. If a wrapper keeps it
    /// from asking, only an error makes it do so.
    const fn tell_of_reconnection(&mut self, kind: ErrorKind) -> Result<(), ErrorKind> {
        self.has_reconnected = self.is_asked_of_reconnections;
        if self.has_reconnected {
            Ok(())
        } else {
            Err(kind)
        }
    }

    const fn has_one_request_habit(&self) -> bool {
        self.one_request_connections >= ONE_REQUEST_HABIT
    }

    /// Until when to watch for a close, before the connection is trusted with a second request.
    ///
    /// A write that crossed the close would be lost. To keep other links quick, this is done only
    /// after a read that may be the one that learns echo, or once the gateway is suspected.
    fn close_expected_by(&self) -> Option<Instant> {
        let (request, answered) = self.pulse.only_exchange()?;
        let may_be_probe = self.source.framing()? == Framing::Rtu
            && !request.is_write()
            && request.count() == 1
            && !self.takes_several_requests;
        (may_be_probe || self.one_request_connections > 0).then(|| answered + TIME_TO_CLOSE)
    }

    fn count_requests_taken(&mut self) {
        self.one_request_connections = if self.pulse.took_one_request() {
            self.one_request_connections.saturating_add(1)
        } else {
            0
        };
    }

    fn reopen(&mut self, closed: ErrorKind) -> Result<(), ErrorKind> {
        if !self.source.has_newer() && !self.back_off.wait() {
            return Err(closed);
        }
        self.open_or_note().map_err(|error| error.kind())
    }

    /// The channel has given an error.
    fn lose(&mut self, error: &io::Error) -> ErrorKind {
        let is_young = matches!(self.state, State::Open { since, .. } if since.elapsed() < AT_ONCE);
        // `ConnectionAborted` means that this end gave the connection up, and not the far end.
        let was_closed = error.kind() != io::ErrorKind::ConnectionAborted;
        if self.source.framing().is_some() {
            self.count_requests_taken();
            if is_young && was_closed && !self.pulse.has_replies() {
                self.notes.cause = Some(Cause::ClosedAtOnce);
            } else if was_closed && self.pulse.took_one_request() {
                self.notes.cause = Some(Cause::ClosedAfterOne);
            }
        }
        self.end_wait();
        self.close(disconnect_kind(error))
    }

    fn end_wait(&mut self) {
        // If another program reads the port, that already explains why only half a frame came.
        if self.pulse.end_wait() && !matches!(self.notes.cause, Some(Cause::OtherReader(_))) {
            self.notes.cause = Some(Cause::HalfFrame);
        }
    }

    fn received(&mut self, bytes: &[u8]) {
        self.back_off.reset();
        match self.pulse.received(bytes) {
            Some(Arrival::InTime) => self.notes.cause = None,
            Some(Arrival::Late) => self.notes.cause = Some(Cause::LateReply),
            None => {}
        }
        self.takes_several_requests |= self.pulse.took_several_requests();
    }
}

impl Port for Link {
    fn now_micros(&mut self) -> u32 {
        self.clock.now_micros()
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        let mut deadline = Instant::now() + Duration::from_micros(wait.into());
        let is_before_request = !self.pulse.is_waiting();
        self.notes.discarded.clear();
        self.pulse.used();
        if is_before_request {
            self.retire_if_due()?;
        }
        let mut close_by = self.close_expected_by();
        loop {
            let channel = match &mut self.state {
                State::Open { channel, .. } => channel,
                &mut State::Closed(kind) => {
                    self.reopen(kind)?;
                    close_by = None;
                    deadline = deadline.max(Instant::now() + FIRST_LISTEN);
                    continue;
                }
            };
            let until = close_by.map_or(deadline, |by| by.max(deadline));
            let left = until.saturating_duration_since(Instant::now());
            match channel.read(buffer, left, &mut self.notes) {
                Ok(0) if Instant::now() < until => {}
                Ok(0) => {
                    if !is_before_request {
                        // This connection has stayed open, whatever an earlier one did.
                        self.notes.cause.take_if(|cause| {
                            matches!(cause, Cause::ClosedAtOnce | Cause::ClosedAfterOne)
                        });
                    }
                    let is_spent = channel.drop_unfinished(&mut self.notes);
                    self.end_wait();
                    if is_spent {
                        // The link reopens at once, since a request may be about to follow.
                        let kind = self.close(ErrorKind::ConnectionAborted);
                        self.reopen(kind)?;
                    }
                    return Ok(0);
                }
                Ok(count) => {
                    self.received(buffer.get(..count).unwrap_or_default());
                    return Ok(count);
                }
                Err(error) => {
                    let kind = self.lose(&error);
                    if !(is_before_request && self.has_one_request_habit()) {
                        return Err(kind);
                    }
                }
            }
        }
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        // Only a read reopens the link, so that old input is thrown away before any request. Taking
        // no bytes tells the bus that the request was not sent.
        let State::Open { channel, .. } = &mut self.state else {
            return Ok(0);
        };
        let result = channel.write(bytes, Duration::from_micros(wait.into()));
        self.pulse.sent(bytes);
        self.notes
            .cause
            .take_if(|cause| matches!(cause, Cause::LongSilence));
        result.map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => ErrorKind::Interrupted,
            // Closing also drops whatever is stuck in the queue.
            _ => self.lose(&error),
        })
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        // The kernel times RS-485 itself, and `tcdrain` can block for ever.
        Ok(())
    }

    fn release(&mut self, _hold: u32) -> Result<(), ErrorKind> {
        Ok(())
    }

    fn pause(&mut self, wait: u32) {
        std::thread::sleep(Duration::from_micros(wait.into()));
    }

    fn take_reconnected(&mut self) -> bool {
        self.is_asked_of_reconnections = true;
        core::mem::take(&mut self.has_reconnected)
    }

    fn can_echo(&self) -> bool {
        self.source.framing() != Some(Framing::ModbusTcp)
    }

    fn discarded(&self) -> &[u8] {
        &self.notes.discarded
    }
}
