//! A reader's events as a `Stream`.

use core::pin::{Pin, pin};
use core::task::{Context, Poll};

use futures_core::Stream;

use super::{Event, Events, Missed};

/// One reader's events as a [`Stream`], which ends when the site has.
///
/// [`Events`] is an iterator. If it were a stream too, `next` and `take` would be ambiguous
/// wherever `StreamExt` is in scope.
#[derive(Debug)]
#[must_use = "a stream does nothing unless it is polled"]
pub struct EventStream(Events);

impl Events {
    /// The same events, as a stream.
    pub fn into_stream(self) -> EventStream {
        EventStream(self)
    }
}

impl Stream for EventStream {
    type Item = Result<Event, Missed>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        // The queue holds the waker, so the future need not outlive this poll.
        pin!(self.0.next_async()).poll(context)
    }
}
