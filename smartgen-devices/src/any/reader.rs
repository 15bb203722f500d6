use core::fmt;

use super::{AnySnapshot, Words};
use crate::__private::Gaps;
use crate::Error;
use crate::control::access::Access;
use crate::control::walk::Walk;
use crate::control::wire::Wire;
use crate::frame::{FrameError, Reply, Request, RequestError};

/// A [`Reader`](crate::table::Reader) of any model's snapshot.
pub struct AnyReader {
    walk: Walk,
    access: Access,
    words: Words,
}

impl AnyReader {
    pub(super) fn new(access: &Access, words: Words) -> Result<Self, RequestError> {
        access.check()?;
        let cursor = access.cursor(words.description.0.profile.snapshot.route);
        let mut reader = Self {
            walk: Walk::new(cursor, Gaps::BLOCKS),
            access: *access,
            words,
        };
        reader.follow_words();
        Ok(reader)
    }

    /// As [`Reader::set_groups`](crate::table::Reader::set_groups).
    pub fn set_groups(&mut self, is_wanted: impl Fn(&str) -> bool) {
        self.words = Words::of_groups(self.words.description, is_wanted);
        self.follow_words();
    }

    /// The request whose reply is needed next.
    #[must_use]
    pub fn next_request(&self) -> Option<Request> {
        self.walk.request(self.words.gauge(), &self.access)
    }

    /// Takes the reply to [`next_request`](Self::next_request).
    ///
    /// # Errors
    ///
    /// As [`Reader::accept`](crate::table::Reader::accept).
    pub fn accept(&mut self, reply: Reply<'_>) -> Result<(), FrameError> {
        self.take(Ok(reply)).map_err(|_| FrameError::Length)
    }

    /// The snapshot, once every reply is in.
    #[must_use]
    pub fn finish(&self) -> Option<AnySnapshot> {
        (self.next_request().is_none()).then(|| AnySnapshot::new(self.words.clone()))
    }

    pub(super) async fn read(mut self, wire: &mut impl Wire) -> Result<AnySnapshot, Error> {
        while let Some(request) = self.next_request() {
            self.take(wire.read(request).await)?;
        }
        Ok(AnySnapshot::new(self.words))
    }

    fn take(&mut self, reply: Result<Reply<'_>, Error>) -> Result<(), Error> {
        let gauge = self.words.gauge();
        (self.walk).take(reply, gauge, &mut self.access, &mut self.words.words)?;
        self.words.gaps = self.access.gaps;
        Ok(())
    }

    /// Asks for just the groups that the words have room for.
    fn follow_words(&mut self) {
        let route = self.words.description.0.profile.snapshot.route;
        self.words.gaps = self.access.gaps;
        self.walk.cursor.set_part(route, self.words.part());
    }
}

impl fmt::Debug for AnyReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyReader")
            .field("next_request", &self.next_request())
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for AnyReader {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "a reader of {}, next {}",
            self.words.description,
            self.next_request()
        );
    }
}
