//! The events as a stream, beside the iterator.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use futures_util::StreamExt;
use smartgen_devices::site::EventStream;

use crate::rig::Rig;

#[derive(Default)]
struct Wakes(AtomicUsize);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Ordering::SeqCst);
    }
}

#[test]
fn a_stream_is_woken_for_an_event_and_for_the_end() {
    let wakes = Arc::new(Wakes::default());
    let waker = Waker::from(wakes.clone());
    let poll = |stream: &mut EventStream| {
        let next = stream.poll_next_unpin(&mut Context::from_waker(&waker));
        next.map(|event| Some(event?.unwrap().to_string()))
    };
    let mut rig = Rig::new(1);
    let mut stream = rig.site.events().into_stream();
    assert_eq!(poll(&mut stream), Poll::Pending);

    rig.run_until(|rig| rig.site.latest(1).is_ok());
    assert_eq!(wakes.0.load(Ordering::SeqCst), 1);
    assert_eq!(
        poll(&mut stream),
        Poll::Ready(Some("unit 1: online".into()))
    );
    assert_eq!(poll(&mut stream), Poll::Pending);

    drop(rig.runner);
    assert_eq!(wakes.0.load(Ordering::SeqCst), 2);
    assert_eq!(poll(&mut stream), Poll::Ready(None));
}

/// This would not compile if `Events` were a stream too.
#[test]
fn the_iterator_keeps_its_methods_with_those_of_streams_in_scope() {
    let rig = Rig::online(2);
    let mut events = rig.site.events();
    assert_eq!(events.next().unwrap().unwrap().unit, 1);
    let rest = events.take(1).map(|event| event.unwrap().unit);
    assert_eq!(rest.collect::<Vec<_>>(), [2]);
}
