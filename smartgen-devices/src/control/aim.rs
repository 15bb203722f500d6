//! A command's goal, and the reading of the state that it is judged by.
//!
//! The rules in `check` and `watch` are written once over [`Aim`], so that a typed command and one
//! that is chosen at run time cannot differ.

use core::fmt;

use super::access::Access;
use super::error::Explains;
use crate::__private::{Cursor, Route, Signs};
use crate::Error;
use crate::frame::{Reply, Request};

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
    fn state(&self, words: &[u16]) -> Self::State;
}

/// One reading of the state, a request at a time.
pub struct Pass<A: Aim> {
    pub aim: A,
    pub access: Access,
    cursor: Cursor,
    pub words: A::Words,
}

impl<A: Aim> Pass<A> {
    pub fn new(aim: A, access: Access) -> Self {
        Self {
            aim,
            access,
            cursor: access.cursor(aim.route()),
            words: A::BLANK,
        }
    }

    pub fn restart(&mut self) {
        self.cursor = self.access.cursor(self.aim.route());
    }

    /// Asks again for all but the last read.
    pub fn look_again(&mut self) {
        self.cursor.look_again(self.aim.route());
    }

    /// The next request, or `None` once the state is whole.
    pub fn request(&self) -> Option<Request> {
        self.cursor.next_request()
    }

    pub fn accept(&mut self, reply: Reply<'_>) -> Result<(), Error> {
        let accepted = self.cursor.accept(reply, self.words.as_mut());
        accepted.map_err(|_| Error::WrongLength)
    }

    pub fn signs(&self) -> Signs {
        self.aim.signs(self.words.as_ref())
    }

    pub fn state(&self) -> A::State {
        self.aim.state(self.words.as_ref())
    }

    /// A copy of the words.
    pub fn keep(&self) -> A::Words {
        let mut copy = A::BLANK;
        core::iter::zip(copy.as_mut(), self.words.as_ref()).for_each(|(to, from)| *to = *from);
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
            .field(&self.cursor)
            .field(&self.signs())
            .finish()
    }
}
