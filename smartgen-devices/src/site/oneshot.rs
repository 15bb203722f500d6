//! One answer from the site's thread to a caller, who may be a thread or a task.

use core::pin::{Pin, pin};
use core::task::{Context, Poll, Waker};
use core::time::Duration;
use std::sync::{Arc, Mutex};
use std::task::Wake;
use std::thread::{self, Thread};
use std::time::Instant;

use super::lock;

struct Slot<T> {
    answer: Poll<Option<T>>,
    waker: Option<Waker>,
}

/// The site's end. If it is dropped unanswered, the caller gets `None`.
///
/// Answering or dropping it wakes the caller, which may run at once. So hold no lock then.
pub(super) struct Caller<T>(Arc<Mutex<Slot<T>>>);

/// The caller's end.
pub(super) struct Answer<T>(Arc<Mutex<Slot<T>>>);

pub(super) fn channel<T>() -> (Caller<T>, Answer<T>) {
    let slot = Arc::new(Mutex::new(Slot {
        answer: Poll::Pending,
        waker: None,
    }));
    (Caller(slot.clone()), Answer(slot))
}

impl<T> Caller<T> {
    pub fn answer(self, answer: T) {
        lock(&self.0).answer = Poll::Ready(Some(answer));
    }
}

impl<T> Drop for Caller<T> {
    fn drop(&mut self) {
        let mut slot = lock(&self.0);
        if slot.answer.is_pending() {
            slot.answer = Poll::Ready(None);
        }
        let waker = slot.waker.take();
        drop(slot);
        waker.into_iter().for_each(Waker::wake);
    }
}

impl<T> Answer<T> {
    pub fn take(&self) -> Poll<Option<T>> {
        core::mem::replace(&mut lock(&self.0).answer, Poll::Pending)
    }
}

impl<T> Future for Answer<T> {
    type Output = Option<T>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        let mut slot = lock(&self.0);
        slot.waker = Some(context.waker().clone());
        core::mem::replace(&mut slot.answer, Poll::Pending)
    }
}

impl<T> Drop for Answer<T> {
    fn drop(&mut self) {
        let waker = lock(&self.0).waker.take();
        drop(waker);
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// Runs a future on this thread, which sleeps while it is pending.
pub(super) fn block_on<F: Future>(future: F) -> F::Output {
    let mut future = pin!(future);
    loop {
        if let Some(output) = block_for(future.as_mut(), Duration::MAX) {
            return output;
        }
    }
}

/// As [`block_on`], for at most `timeout`.
pub(super) fn block_for<F: Future>(future: F, timeout: Duration) -> Option<F::Output> {
    let (mut future, began) = (pin!(future), Instant::now());
    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
            return Some(output);
        }
        thread::park_timeout(
            timeout
                .checked_sub(began.elapsed())
                .filter(|left| !left.is_zero())?,
        );
    }
}
