//! What goes on a shared line next, and how each command ends. No I/O, no clock, no allocator.
//!
//! A driver gives the [`Scheduler`] calls, asks it what is [next](Scheduler::next), makes that one
//! attempt, and [reports](Scheduler::report) how it went. To check it against the guarantees in the
//! repository's `docs/site.md`, read it in this order:
//!
//! | File | Rules |
//! |---|---|
//! | `intake.rs`, `attempt.rs` | What a driver calls |
//! | `call.rs`, `punctuality.rs` | One call, from its first read to its effect. It is sent at most once, and never late |
//! | `queue.rs` | The order of a unit's writes, what a Stop drops, the hold on toggles, and the bound |
//! | `turns.rs` | Who gets the line: a Stop first, and then equal shares |
//! | `rounds.rs`, `poll.rs` | Which unit is polled, short reads, retries, and dead units |
//! | `record.rs` | What is known of a unit, and the events |
//! | `guest.rs` | A caller that makes its own requests |

mod attempt;
mod call;
mod guest;
mod intake;
mod notice;
mod place;
mod poll;
mod punctuality;
mod queue;
mod record;
mod rounds;
mod settings;
mod storage;
mod turns;
mod unit;
mod unit_set;

pub use crate::control::access::Access;
pub use crate::control::profile::{Entry, Profile};
pub use crate::control::time::Time;
pub use attempt::{Next, Report};
pub use call::Call;
pub use guest::Booking;
pub use notice::{Ending, Failure, News, Notice, Outcome, Tell, Ticket};
pub use record::Buffer;
pub use settings::{SEND_WITHIN, Settings};
#[cfg(feature = "site")]
pub use storage::heap::Heap;
pub use storage::{Fixed, List, Storage};
pub use unit::{Unit, words_for};

use attempt::Attempt;
use guest::Guest;
use punctuality::Punctuality;
use queue::Queue;
use rounds::Rounds;
use turns::Debts;
use unit_set::UnitSet;

#[derive(Debug, Clone)]
pub struct Scheduler<S: Storage> {
    settings: Settings,
    units: S::Units,
    queue: Queue<S::Calls>,
    rounds: Rounds,
    debts: Debts,
    guest: Guest,
    punctuality: Punctuality,
    /// The attempt that is being made, or else the last one.
    attempt: Option<Attempt>,
}

impl<S: Storage> Scheduler<S> {
    /// The units have addresses of their own, and none has 0.
    pub fn new(settings: Settings, units: S::Units) -> Self {
        Self {
            settings,
            units,
            queue: Queue::default(),
            rounds: Rounds::default(),
            debts: Debts::default(),
            guest: Guest::default(),
            punctuality: Punctuality::default(),
            attempt: None,
        }
    }

    pub const fn settings(&mut self) -> &mut Settings {
        &mut self.settings
    }

    pub fn unit(&self, address: u8) -> Option<&Unit<S::Words>> {
        unit::find(self.units.as_ref(), address)
    }

    /// How many calls it holds.
    pub fn calls(&self) -> usize {
        self.queue.len()
    }
}
