//! From the scheduler's notices to the readers and the callers that wait for them.

use core::task::Waker;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::SystemTime;
use std::vec::Vec;

use super::events::Feed;
use super::oneshot::Caller;
use super::{Event, EventKind, Outage};
use crate::__private::Gaps;
use crate::any::{AnyDevice, AnySnapshot, Words};
use crate::link::Fault;
use crate::scheduler::{Failure, News, Notice, Outcome, Ticket};

/// How a call ended.
pub(super) enum Reply {
    Ended(Outcome),
    /// The site stopped first.
    Stopped {
        was_sent: bool,
    },
}

/// A unit, with what the scheduler cannot hold of it for want of a heap.
pub(super) struct Member {
    pub device: AnyDevice,
    /// Room for the groups that are polled.
    pub room: Words,
    /// What its last poll sent, plausible or not.
    pub snapshot: Option<Arc<AnySnapshot>>,
    /// What the link knew of its last attempt that failed.
    pub fault: Option<Fault>,
}

impl Member {
    pub fn outage(&self, failure: Failure) -> Outage {
        Outage::new(failure, || self.fault.clone())
    }

    pub fn news(&self, news: News) -> Event {
        self.event(match news {
            News::Online => EventKind::Online,
            News::Offline(failure) => EventKind::Offline(self.outage(failure)),
            News::Change(change) => EventKind::Change(change),
        })
    }

    fn polled(&mut self, round: u64, result: Result<&[u16], Failure>, gaps: Gaps) -> Event {
        let result =
            result.map(|image| Arc::new(AnySnapshot::new(self.room.with_image(image, gaps))));
        self.snapshot = result.clone().ok();
        let result = result.map_err(|failure| self.outage(failure));
        self.event(EventKind::Polled { round, result })
    }

    fn event(&self, kind: EventKind) -> Event {
        Event {
            time: SystemTime::now(),
            unit: self.device.unit(),
            model: self.device.model(),
            description: self.device.description(),
            kind,
        }
    }
}

pub(super) struct Outbox {
    pub members: Vec<Member>,
    pub feeds: Vec<Feed>,
    pub callers: BTreeMap<Ticket, Caller<Reply>>,
}

/// Those to wake, once no lock is held. A waker may run or drop its task at once, and that may use
/// the site.
#[derive(Default)]
pub(super) struct Post {
    readers: Vec<Waker>,
    pub replies: Vec<(Caller<Reply>, Reply)>,
}

impl Post {
    pub fn deliver(self) {
        self.replies
            .into_iter()
            .for_each(|(caller, reply)| caller.answer(reply));
        self.readers.into_iter().for_each(Waker::wake);
    }
}

impl Outbox {
    pub fn member(&mut self, unit: u8) -> Option<&mut Member> {
        self.members
            .iter_mut()
            .find(|member| member.device.unit() == unit)
    }

    pub fn take(&mut self, notice: Notice<'_>, post: &mut Post) {
        let event = match notice {
            Notice::Ended {
                ticket, outcome, ..
            } => {
                let caller = self.callers.remove(&ticket);
                return post
                    .replies
                    .extend(caller.map(|caller| (caller, Reply::Ended(outcome))));
            }
            Notice::News(unit, news) => self.member(unit).map(|member| member.news(news)),
            Notice::Polled {
                unit,
                round,
                result,
                gaps,
            } => self
                .member(unit)
                .map(|member| member.polled(round, result, gaps)),
        };
        self.feeds.retain(Feed::has_reader);
        let feeds = self.feeds.iter();
        post.readers
            .extend(feeds.filter_map(|feed| feed.push(event.as_ref()?)));
    }
}
