//! What passes between lent work and the site's thread.

use std::boxed::Box;

use super::clock::Timed;
use super::oneshot::Caller;
use crate::Error;
use crate::control::time::Time;
use crate::frame::Request;
use crate::link::Fault;
use crate::transaction::Machine;

/// What lent work asks of the site's thread. Dropping one lets the work go on.
pub(super) enum Ask {
    Call {
        request: Request,
        retries: u8,
        limit: Option<Time>,
        caller: Caller<Ended>,
    },
    /// The first bytes of a frame that is sent by hand, and the request that they count as.
    Frame(Request, ByHand),
    /// The rest of that exchange.
    More(ByHand),
    Pause(Time, Caller<()>),
    Done,
}

/// One use of the real port, which may last for this many microseconds.
pub(super) type ByHand = Box<dyn FnOnce(&mut Timed, u32, &mut Traffic) + Send>;

/// The bytes of an exchange by hand.
#[derive(Default)]
pub(super) struct Traffic {
    pub sent: usize,
    pub received: usize,
}

/// How a call ended on the real line.
pub(super) struct Ended {
    pub machine: Machine,
    /// Why it failed with nothing written, if it did. `machine` may then have made another call since.
    pub refusal: Option<Error>,
    pub fault: Option<Fault>,
}
