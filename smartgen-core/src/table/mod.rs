//! Register maps as typed structs: the traits that the derives implement, and what they describe.

mod alarm;
mod allowed;
mod command_set;
mod cursor;
mod erased;
mod gaps;
mod groups;
mod mode;
mod model;
mod pieces;
mod point;
mod reader;

pub use alarm::{Alarm, Severity};
pub use allowed::Allowed;
pub use command_set::CommandSet;
pub use erased::AnyTable;
pub use mode::Mode;
pub use model::{Block, Command, Model};
pub use point::{Point, Value};
pub use reader::{Read, Reader};

/// What `smartgen-devices` needs of a table whose type it does not know.
pub(crate) mod untyped {
    pub use super::command_set::{CommandKind, CommandList, Listed, Signs};
    pub use super::cursor::{Cursor, Route};
    pub use super::erased::{Erased, from_words};
    pub use super::gaps::{Gaps, Gauge};
    pub use super::groups::Groups;
    pub use super::model::Conflict;
    pub use super::pieces::Part;
    pub use super::point::fmt_unknown;
}

use crate::__private::{Layout, Summary};
use crate::frame::Space;

/// A struct of coils, inputs and registers. Derive it; it cannot be implemented by hand.
pub trait Table: Layout {
    /// The models that have this table: those whose [`Model::Family`] this is.
    type Family: Model;

    /// Every value zero or missing: something to read into.
    ///
    /// A unit test can also begin with it, and set the fields that it needs. It seldom is
    /// [plausible](Self::is_plausible) as it stands: "A snapshot by hand" in the repository's
    /// `docs/simulator.md` has an example that is.
    const EMPTY: Self;

    /// The reads that fetch it: the fewest requests, then the fewest bytes.
    const PLAN: &'static [Read];

    /// A description of each point, in the order of the fields.
    const POINTS: &'static [Point];

    /// Each point with its value.
    fn values(&self) -> impl Iterator<Item = (&'static Point, Value)> {
        let points = Self::POINTS.iter().enumerate();
        points.filter_map(|(index, point)| Some((point, self.value_at(index)?)))
    }

    /// The active alarms, the gravest first.
    ///
    /// A common flag with no specific alarm of its severity gives one named `unspecified`, so a
    /// tripped unit never has an empty list. So does a bit with no name in a word of alarms. A flag
    /// for alarms of any severity, with nothing else on, gives an `unspecified` warning.
    /// A genset that is at rest with its generator on load gives the warning `on_load_at_rest`.
    fn alarms(&self) -> impl Iterator<Item = Alarm> {
        let (alarm_at, has) = (|index| self.alarm_at(index), |summary| self.has(summary));
        alarms_of(Self::ALARMS.len(), alarm_at, has).chain(model::Conflict::of(self))
    }

    /// Whether a working controller can be in this state.
    ///
    /// Controllers and gateways send zeros under a good CRC while they start up. Those read as no
    /// mode, or as standby with the fuel relay on. Act on no table for which this is false.
    /// It can also be false for one read, if the state changed between two of its requests.
    fn is_plausible(&self) -> bool {
        self.passes_rules()
    }

    /// Builds the table from a unit's memory. `read` gives a register, or 0 or 1 for a bit.
    fn decode(read: impl FnMut(Space, u16) -> u16) -> Self {
        let mut image = Self::BLANK;
        erased::fill_from(Self::PLAN, image.as_mut(), read);
        let mut table = Self::EMPTY;
        table.fill_within::<Self>(&image);
        table
    }

    /// Turns the table back into a unit's memory, as a simulator needs.
    ///
    /// `write` gets the space, the address, the value, and a mask of the bits that the value
    /// sets. A number is rounded to its ratio and clamped to its registers.
    fn encode(&self, mut write: impl FnMut(Space, u16, u16, u16)) {
        self.store(&mut write);
    }
}

/// As [`Table::alarms`], from the `len` alarms that a table declares and its summaries.
fn alarms_of(
    len: usize,
    alarm_at: impl Fn(usize) -> Option<Alarm> + Copy,
    has: impl Fn(Summary) -> bool + Copy,
) -> impl Iterator<Item = Alarm> {
    let mut known = Severity::GRAVEST_FIRST
        .into_iter()
        .flat_map(move |severity| {
            let all = (0..len).filter_map(alarm_at);
            let specific = all.filter(move |alarm| alarm.severity == severity);
            let is_unspecified = has(Summary::Unnamed(severity))
                || (has(Summary::Common(severity)) && specific.clone().next().is_none());
            specific.chain(is_unspecified.then(|| Alarm::unspecified(severity)))
        });
    let first = known
        .next()
        .or_else(|| has(Summary::AnyAlarm).then(|| Alarm::unspecified(Severity::Warning)));
    first.into_iter().chain(known)
}

/// A type that lays itself out in whole registers, such as a date.
///
/// Numbers and quantities take their layout from the table's attributes instead, and a status
/// enum derives `State`.
pub trait Field: Sized {
    /// How many registers it takes, from 1 to 125. A read never cuts them in two.
    const REGISTERS: u16;

    /// What it holds before it is read.
    const EMPTY: Self;

    /// The symbol of its unit, if it has one.
    const UNIT: Option<&'static str> = None;

    /// The numbers and names of its states, in ascending order, if it has any.
    const STATES: &'static [(u16, &'static str)] = &[];

    /// Decodes [`REGISTERS`](Self::REGISTERS) words. It must not panic, whatever they hold.
    fn decode(words: &[u16]) -> Self;

    /// Encodes into [`REGISTERS`](Self::REGISTERS) words.
    fn encode(&self, words: &mut [u16]);

    /// The value, for code that does not know this type.
    fn to_value(&self) -> Value;
}
