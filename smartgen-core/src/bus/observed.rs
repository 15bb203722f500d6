//! Watching what crosses a port, a frame at a time.

use embedded_io::ErrorKind;

use super::Port;
use crate::frame::{self, MAX_LEN, REQUEST_LEN};

/// Bytes that have crossed a port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Traffic<'a> {
    /// A request, or as much of it as the port took.
    Sent(&'a [u8]),
    /// A sound frame, an echo, or a run of other bytes. Modbus TCP replies are in their RTU form.
    Received(&'a [u8]),
    /// Bytes that the port threw away unread by the bus, as they came: a Modbus TCP gateway's
    /// greeting, or its reply under another transaction id.
    Discarded(&'a [u8]),
}

/// A blocking or async port that shows its [`Traffic`] to a function. [`Bus::observed`] makes one.
///
/// The function runs within the bus's calls, and its time counts towards their deadlines. It is
/// not called while the DE pin is high. The port keeps 512 bytes of input to find the frames in.
///
/// [`Bus::observed`]: super::Bus::observed
pub struct Observed<P, F: FnMut(Traffic<'_>)> {
    port: P,
    observer: F,
    /// The request that is being sent, or else the last one.
    request: Held<REQUEST_LEN>,
    is_sending: bool,
    /// Input that has not been shown yet.
    input: Held<{ 2 * MAX_LEN }>,
}

struct Held<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Held<N> {
    const EMPTY: Self = Self {
        bytes: [0; N],
        len: 0,
    };

    fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }

    /// Adds as many bytes as there is room for.
    fn extend(&mut self, bytes: &[u8]) {
        for (slot, byte) in self.bytes.iter_mut().skip(self.len).zip(bytes) {
            *slot = *byte;
            self.len += 1;
        }
    }
}

impl<P, F: FnMut(Traffic<'_>)> Observed<P, F> {
    /// Watches a port that is not on a bus yet, such as one for a site. A bus has `observed`.
    pub const fn new(port: P, observer: F) -> Self {
        Self {
            port,
            observer,
            request: Held::EMPTY,
            is_sending: false,
            input: Held::EMPTY,
        }
    }

    /// The port that is watched.
    pub const fn inner(&self) -> &P {
        &self.port
    }

    /// The port that is watched. What you do with it is not shown.
    pub const fn inner_mut(&mut self) -> &mut P {
        &mut self.port
    }

    fn begin_sending(&mut self) {
        if !self.is_sending {
            self.show_input(true);
            self.request.len = 0;
            self.is_sending = true;
        }
    }

    fn sent(&mut self, bytes: &[u8], result: Result<usize, ErrorKind>) {
        self.request.extend(taken(bytes, result));
    }

    fn end_sending(&mut self) {
        if core::mem::take(&mut self.is_sending) && self.request.len > 0 {
            (self.observer)(Traffic::Sent(self.request.bytes()));
        }
    }

    /// `has_waited` says that the read lasted as long as it was allowed to.
    fn received(&mut self, buffer: &[u8], result: Result<usize, ErrorKind>, has_waited: bool) {
        let bytes = taken(buffer, result);
        for piece in bytes.chunks(MAX_LEN) {
            while self.input.len + piece.len() > 2 * MAX_LEN {
                self.show_first(first_run(self.input.bytes(), self.request.bytes(), true));
            }
            self.input.extend(piece);
            self.show_input(false);
        }
        if bytes.is_empty() && has_waited {
            self.show_input(true);
        }
    }

    /// Shows the runs that are whole. `has_ended` says that no more of them will come.
    fn show_input(&mut self, has_ended: bool) {
        while self.show_first(first_run(
            self.input.bytes(),
            self.request.bytes(),
            has_ended,
        )) {}
    }

    fn show_first(&mut self, len: Option<usize>) -> bool {
        let Some(run) = len.and_then(|len| self.input.bytes().get(..len)) else {
            return false;
        };
        (self.observer)(Traffic::Received(run));
        let (shown, held) = (run.len(), self.input.len);
        self.input.bytes.copy_within(shown..held, 0);
        self.input.len -= shown;
        true
    }
}

/// The bytes that a read or a write moved.
fn taken(bytes: &[u8], result: Result<usize, ErrorKind>) -> &[u8] {
    bytes.get(..result.unwrap_or(0)).unwrap_or(bytes)
}

/// The length of the frame, the echo or the run of stray bytes that `input` begins, once known.
fn first_run(input: &[u8], request: &[u8], has_ended: bool) -> Option<usize> {
    for start in 0..input.len().min(MAX_LEN) {
        let rest = input.get(start..)?;
        let claimed = frame::reply_len(rest);
        let is_frame = |&len: &usize| {
            rest.get(..len)
                .is_some_and(|bytes| frame::split(bytes).is_ok())
        };
        let echo = (!request.is_empty() && rest.starts_with(request)).then_some(request.len());
        if let Some(len) = echo.or(claimed.filter(is_frame)) {
            return Some(if start == 0 { len } else { start });
        }
        // The reply may be arriving in pieces, and its data may look like a frame.
        if !has_ended && rest.first() == request.first() && claimed > Some(rest.len()) {
            return None;
        }
    }
    (has_ended && !input.is_empty()).then_some(input.len().min(MAX_LEN))
}

impl<P: Port, F: FnMut(Traffic<'_>)> Port for Observed<P, F> {
    fn now_micros(&mut self) -> u32 {
        self.port.now_micros()
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        let began = self.port.now_micros();
        let result = self.port.receive(buffer, wait);
        let waited = self.port.now_micros().wrapping_sub(began);
        if let bytes @ [_, ..] = self.port.discarded() {
            (self.observer)(Traffic::Discarded(bytes));
        }
        self.received(buffer, result, waited >= wait);
        result
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        self.begin_sending();
        let result = self.port.send(bytes, wait);
        self.sent(bytes, result);
        result
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.port.flush()
    }

    fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        let result = self.port.release(hold);
        self.end_sending();
        result
    }

    fn pause(&mut self, wait: u32) {
        self.show_input(true);
        self.port.pause(wait);
    }

    fn take_reconnected(&mut self) -> bool {
        self.port.take_reconnected()
    }

    fn can_echo(&self) -> bool {
        self.port.can_echo()
    }

    fn discarded(&self) -> &[u8] {
        self.port.discarded()
    }
}

#[cfg(feature = "async")]
impl<P: super::AsyncPort, F: FnMut(Traffic<'_>)> super::AsyncPort for Observed<P, F> {
    fn now_micros(&mut self) -> u32 {
        self.port.now_micros()
    }

    async fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        let began = self.port.now_micros();
        let result = self.port.receive(buffer, wait).await;
        let waited = self.port.now_micros().wrapping_sub(began);
        self.received(buffer, result, waited >= wait);
        result
    }

    async fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        self.begin_sending();
        let result = self.port.send(bytes, wait).await;
        self.sent(bytes, result);
        result
    }

    async fn flush(&mut self, wait: u32) -> Result<(), ErrorKind> {
        self.port.flush(wait).await
    }

    async fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        let result = self.port.release(hold).await;
        self.end_sending();
        result
    }

    fn abandon(&mut self) {
        self.port.abandon();
        self.end_sending();
    }

    async fn pause(&mut self, wait: u32) {
        self.show_input(true);
        self.port.pause(wait).await;
    }
}

impl<P, F: FnMut(Traffic<'_>)> Drop for Observed<P, F> {
    fn drop(&mut self) {
        self.show_input(true);
    }
}

impl<P: core::fmt::Debug, F: FnMut(Traffic<'_>)> core::fmt::Debug for Observed<P, F> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Observed")
            .field("port", &self.port)
            .finish_non_exhaustive()
    }
}
