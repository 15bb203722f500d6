//! A command's goal, and the reading of the state that it is judged by.
//!
//! The rules in `check` and `watch` are written once over [`Aim`], so that a typed command and one
//! that is chosen at run time cannot differ.

use core::fmt;

use super::access::Access;
use super::error::Explains;
use super::walk::Walk;
use crate::__private::{Gaps, Gauge, Route, Signs};
use crate::Error;
use crate::frame::{Reply, Request};

/// In how many of a model's first blocks the state may have gaps. Errors carry the state by value,
/// and have room for no more.
pub const STATE_BLOCKS: usize = 4;

/// What a command is meant to bring about.
pub trait Aim: Copy {
    /// The state, as a caller gets it.
    type State: Explains;
    /// The state, as it is read.
    type Words: AsRef<[u16]> + AsMut<[u16]>;
    const BLANK: Self::Words;

    fn route(&self) -> Route;
    /// Whether the command is a toggle.
    fn flips(&self) -> bool;
    fn signs(&self, words: &[u16]) -> Signs;
    fn state(&self, words: &[u16], gaps: &Gaps) -> Self::State;

    /// The table, if its state can say that a value is absent. A typed one is all or nothing.
    fn gauge(&self) -> Option<&'static Gauge> {
        None
    }
}

/// One reading of the state, a request at a time.
pub struct Pass<A: Aim> {
    pub aim: A,
    pub access: Access,
    walk: Walk,
    pub words: A::Words,
}

impl<A: Aim> Pass<A> {
    pub fn new(aim: A, mut access: Access) -> Self {
        if aim.gauge().is_some() {
            access
                .gaps
                .0
                .iter_mut()
                .skip(STATE_BLOCKS)
                .for_each(|lacking| *lacking = 0);
        }
        Self {
            aim,
            access,
            walk: Walk::new(access.cursor(aim.route()), STATE_BLOCKS),
            words: A::BLANK,
        }
    }

    pub fn restart(&mut self) {
        self.walk = Walk::new(self.access.cursor(self.aim.route()), STATE_BLOCKS);
    }

    /// Asks again for all but the last read.
    pub fn look_again(&mut self) {
        self.walk.cursor.look_again(self.aim.route());
    }

    /// The next request, or `None` once the state is whole.
    pub fn request(&self) -> Option<Request> {
        match self.aim.gauge() {
            Some(gauge) => self.walk.request(gauge, &self.access),
            None => self.walk.cursor.next_request(),
        }
    }

    /// Whether the next request only looks for the end of the unit's map.
    pub fn is_searching(&self) -> bool {
        self.aim.gauge().is_some() && self.walk.is_searching()
    }

    /// Takes how the request ended.
    pub fn accept(&mut self, reply: Result<Reply<'_>, Error>) -> Result<(), Error> {
        let words = self.words.as_mut();
        match self.aim.gauge() {
            Some(gauge) => self.walk.take(reply, gauge, &mut self.access, words),
            None => (self.walk.cursor.accept(reply?, words)).map_err(|_| Error::WrongLength),
        }
    }

    pub fn signs(&self) -> Signs {
        self.signs_of(self.words.as_ref())
    }

    /// What `words` of this unit say. Nothing that depends on an absent value counts as shown.
    pub fn signs_of(&self, words: &[u16]) -> Signs {
        let (mut signs, gaps) = (self.aim.signs(words), &self.access.gaps);
        if let Some(gauge) = self.aim.gauge().filter(|_| !gaps.is_empty()) {
            let mut words = Self::copy(words);
            for filling in Gaps::all_fillings() {
                gauge.fill(gaps, words.as_mut(), filling);
                let other = self.aim.signs(words.as_ref());
                signs.is_settled &= other.is_settled && other.test == signs.test;
                signs.is_hopeless &= other.is_hopeless;
            }
        }
        signs
    }

    pub fn state(&self) -> A::State {
        self.aim.state(self.words.as_ref(), &self.access.gaps)
    }

    /// A copy of the words.
    pub fn keep(&self) -> A::Words {
        Self::copy(self.words.as_ref())
    }

    fn copy(words: &[u16]) -> A::Words {
        let mut copy = A::BLANK;
        core::iter::zip(copy.as_mut(), words).for_each(|(to, from)| *to = *from);
        copy
    }
}

impl<A: Aim> Clone for Pass<A> {
    fn clone(&self) -> Self {
        Self {
            words: self.keep(),
            ..*self
        }
    }
}

impl<A: Aim> fmt::Debug for Pass<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pass")
            .field(&self.walk)
            .field(&self.signs())
            .finish()
    }
}
