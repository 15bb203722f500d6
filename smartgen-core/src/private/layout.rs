//! The generated half of a table.

use core::any::Any;
use core::fmt::Display;

use super::{Place, Sink, Span, Step, Summary};
use crate::table::{Alarm, Mode, Read, Value};

/// The generated half of [`Table`](super::Table). The derive leaves out each item whose default is right.
///
/// An image is the replies to a table's plan, end to end. A nested table is decoded from the image
/// of the outermost one, `Root`, at offsets that are found at compile time.
///
/// Alarms, events and locks each have a list of their own, so that none links `Table::POINTS`.
pub trait Layout: Sized + 'static {
    type Image: AsRef<[u16]> + AsMut<[u16]> + Send + Sync;
    const BLANK: Self::Image;
    const SPANS: &'static [Span];
    const STEPS: &'static [Step];
    /// A bit for each word of the image: whether it belongs to the same value as the word before.
    const CONTINUED: &'static [u8];

    /// Whatever finds points by their names evaluates this, which fails if two have the same.
    const DISTINCT_NAMES: () = ();

    /// The spans of the tables that declare an alarm, a common flag or the mode.
    const SHORT_SPANS: &'static [Span] = &[];
    /// The reads that cover [`SHORT_SPANS`](Self::SHORT_SPANS).
    const SHORT_PLAN: &'static [Read] = &[];

    /// The alarms that the fields declare, in their order.
    const ALARMS: &'static [Alarm] = &[];
    /// The summaries that [`has`](Self::has) can give, each as its [`bit`](Summary::bit).
    const SUMMARIES: u16 = 0;
    /// Every alarm that `Table::alarms` can give, each once, in the order that it gives them.
    const ALL_ALARMS: &'static [Alarm] = &[];

    /// The names of the points that are worth an event.
    const EVENT_NAMES: &'static [&'static str] = &[];
    const EVENTS: usize = Self::EVENT_NAMES.len();

    /// The labels of the flags that may block commands.
    const LOCKS: &'static [&'static str] = &[];

    /// Whether [`state_shown`](Self::state_shown) gives a state.
    const SHOWS_STATE: bool = false;
    /// The index among the points of the main state's countdown.
    const COUNTDOWN: Option<usize> = None;

    fn fill_within<At: Place>(&mut self, image: &<At::Root as Layout>::Image);
    fn store(&self, sink: Sink<'_>);
    fn value_at(&self, index: usize) -> Option<Value>;

    /// Whether this one of the [`ALARMS`](Self::ALARMS) is on, before any filter.
    fn is_alarm_on(&self, _index: usize) -> bool {
        false
    }

    /// Whether this one of the [`ALARMS`](Self::ALARMS) counts in the table's present state.
    fn counts(&self, _index: usize) -> bool {
        true
    }

    /// This one of the [`ALARMS`](Self::ALARMS), if it is on and counts.
    fn alarm_at(&self, index: usize) -> Option<Alarm> {
        let alarm = Self::ALARMS.get(index)?;
        (self.is_alarm_on(index) && self.counts(index)).then_some(*alarm)
    }

    fn has(&self, _summary: Summary) -> bool {
        false
    }

    fn passes_rules(&self) -> bool {
        true
    }

    fn event_value(&self, _index: usize) -> Option<Value> {
        None
    }

    /// The name and the value of one of the [`EVENTS`](Self::EVENTS).
    fn event_at(&self, index: usize) -> Option<(&'static str, Value)> {
        Some((Self::EVENT_NAMES.get(index)?, self.event_value(index)?))
    }

    fn is_lock_on(&self, _index: usize) -> bool {
        false
    }

    /// The label of the first lock that is on.
    fn lock_shown(&self) -> Option<&'static str> {
        let mut locks = Self::LOCKS.iter().enumerate();
        locks.find_map(|(index, label)| self.is_lock_on(index).then_some(*label))
    }

    fn mode_shown(&self) -> Option<Mode> {
        None
    }

    fn state_shown(&self) -> Option<&dyn Display> {
        None
    }

    /// Whether the point at `index` is a countdown whose state has none at present.
    fn is_idle_at(&self, _index: usize) -> bool {
        false
    }

    /// Whether the alarms, the mode, the state, the events or a rule need that group to be read.
    fn is_essential(_group: &str) -> bool {
        false
    }

    /// Fills `slot`, if it is an `Option<GensetView>` and this table is a genset's. This crate
    /// cannot name that type.
    fn give_view(&self, _slot: &mut dyn Any) {}
}
