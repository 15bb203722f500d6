use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;

use embedded_hal::digital::{OutputPin, PinState};
use embedded_hal_async::delay::DelayNs;
use embedded_io::{ErrorKind, ErrorType};
use embedded_io_async::{Read, Write};

use super::parts::{Parts, accessors};
use super::{AsyncPort, Clock, NoPin};
use crate::transaction::LONGEST_HOLD_UP;

/// An async transport, such as an Embassy UART or `FromTokio`. Each of its calls is raced against
/// a timer.
///
/// The transport must keep bytes that arrive between reads, and lose none when a read is dropped,
/// as a buffered UART does. It must not block the thread.
///
/// Send no commands through a TCP socket in this adapter: nothing stops TCP from delivering one
/// long after its call has ended. A `link::Link` does.
#[derive(Debug)]
#[cfg(feature = "async")]
pub struct Raced<T: ErrorType, C, D, P = NoPin> {
    parts: Parts<T, T::Error, C, P>,
    delay: D,
}

impl<T: ErrorType, C, D> Raced<T, C, D> {
    /// Wraps a transport, or a `&mut` to one. `clock` and `delay` must keep the same time.
    pub const fn new(transport: T, clock: C, delay: D) -> Self {
        Self {
            parts: Parts::new(transport, clock),
            delay,
        }
    }

    /// Drives an RS-485 transceiver's DE pin: high while a request is on the wire.
    pub fn with_de<P: OutputPin>(self, pin: P) -> Raced<T, C, D, P> {
        Raced {
            parts: self.parts.with_de(pin),
            delay: self.delay,
        }
    }
}

impl<T: ErrorType, C, D, P> Raced<T, C, D, P> {
    accessors!();
}

impl<T: Read + Write, C: Clock, D: DelayNs, P: OutputPin> AsyncPort for Raced<T, C, D, P> {
    fn now_micros(&mut self) -> u32 {
        self.parts.now_micros()
    }

    async fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        match race(self.parts.io.read(buffer), &mut self.delay, wait).await {
            Some(result) => self.parts.note_read(result),
            None => Ok(0),
        }
    }

    async fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        self.parts.raise_de()?;
        let result = {
            let Parts { io, clock, .. } = &mut self.parts;
            let (start, mut write) = (clock.now_micros(), pin!(io.write(bytes)));
            // If the task was held up, one more poll could send a command long after it was asked for.
            let unless_stale = poll_fn(|cx| {
                if clock.now_micros().wrapping_sub(start) > wait.saturating_add(LONGEST_HOLD_UP) {
                    return Poll::Ready(None);
                }
                write.as_mut().poll(cx).map(Some)
            });
            race(unless_stale, &mut self.delay, wait).await.flatten()
        };
        self.parts.note(result.ok_or(ErrorKind::TimedOut)?)
    }

    async fn flush(&mut self, wait: u32) -> Result<(), ErrorKind> {
        let result = race(self.parts.io.flush(), &mut self.delay, wait).await;
        self.parts.note(result.ok_or(ErrorKind::TimedOut)?)
    }

    async fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        if self.parts.de().is_some() && hold > 0 {
            self.delay.delay_us(hold).await;
        }
        self.parts.set_de(PinState::Low)
    }

    fn abandon(&mut self) {
        // Nobody is left to tell if this fails.
        let _ = self.parts.set_de(PinState::Low);
    }

    async fn pause(&mut self, wait: u32) {
        self.delay.delay_us(wait).await;
    }
}

/// The result of `work`, or `None` after `wait`. A tie goes to the work.
async fn race<F: Future>(work: F, delay: &mut impl DelayNs, wait: u32) -> Option<F::Output> {
    let mut work = pin!(work);
    // The wait is never 0, because a reactor learns of waiting bytes only once the task has yielded.
    let mut timer = pin!(delay.delay_us(wait.max(1)));
    poll_fn(|cx| {
        if let Poll::Ready(output) = work.as_mut().poll(cx) {
            return Poll::Ready(Some(output));
        }
        timer
            .as_mut()
            .poll(cx)
            .map(|()| match work.as_mut().poll(cx) {
                Poll::Ready(output) => Some(output),
                Poll::Pending => None,
            })
    })
    .await
}
