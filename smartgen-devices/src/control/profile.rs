//! What is needed of a model to poll and command it: a constant that links no point's description.

use core::any::TypeId;
use core::fmt;
use core::time::Duration;

use super::access::{Access, adapt};
use super::aim::{Aim, STATE_BLOCKS};
use super::error::Explains;
use crate::__private::{
    CommandKind, CommandList, Erased, Gaps, Gauge, Layout, Listed, Route, Signs, from_words,
};
use crate::Model;
use crate::frame::{Function, Request, RequestError};
use crate::table::{Alarm, Block, Read, Value};

/// The most words in the table that shows a model's commands. With more, the errors that carry
/// that table would be too large to return by value.
pub const STATE_WORDS: usize = 48;

/// A point that is worth an event, with its name.
pub type Watched = (&'static str, Value);

#[doc(hidden)]
pub struct Profile {
    pub name: &'static str,
    // A `TypeId` cannot be made in a constant on the oldest Rust that we support.
    pub model: fn() -> TypeId,
    pub blocks: &'static [Block],
    pub on: u16,
    loose_acknowledgement: bool,
    pub snapshot: Gauge,
    /// The reads of the alarms and the mode alone. There are none if that would save nothing.
    pub short_plan: &'static [Read],
    flagged_alarms: &'static [Alarm],
    conflict: Option<Alarm>,
    watched: fn(&[u16], usize) -> Option<Watched>,
    pub(crate) commands: Option<CommandList>,
}

impl Profile {
    pub const fn of<M: Model>() -> &'static Self {
        const { &Self::new::<M>() }
    }

    const fn new<M: Model>() -> Self {
        // Its points and alarms are found by their names.
        let () = M::Snapshot::DISTINCT_NAMES;
        let (commands, snapshot) = (M::COMMANDS.list, Gauge::of::<M::Snapshot>());
        if let Some(list) = &commands {
            assert!(
                list.state.len <= STATE_WORDS,
                "the `State` of a model's `Effect` may take at most 48 registers, or 16 times as many coils"
            );
        }
        let short_plan = M::Snapshot::SHORT_PLAN;
        let is_shorter = crate::__private::image_len(short_plan) < snapshot.len;
        Self {
            name: M::NAME,
            model: TypeId::of::<M>,
            blocks: M::BLOCKS,
            on: M::ON,
            loose_acknowledgement: M::LOOSE_ACKNOWLEDGEMENT,
            snapshot,
            short_plan: if is_shorter { short_plan } else { &[] },
            flagged_alarms: M::Snapshot::ALL_ALARMS,
            conflict: match <M::Family as Model>::CONFLICT {
                Some(conflict) => Some(conflict.warning),
                None => None,
            },
            watched: |words, index| from_words::<M::Snapshot>(words).watched(index),
            commands,
        }
    }

    /// Every alarm that the snapshot can give, the gravest first.
    pub fn all_alarms(&self) -> impl Iterator<Item = Alarm> {
        self.flagged_alarms.iter().copied().chain(self.conflict)
    }

    /// The words that hold a bit for each of those.
    pub const fn alarm_words(&self) -> usize {
        (self.flagged_alarms.len() + self.conflict.is_some() as usize).div_ceil(16)
    }

    /// The mode and the points that are worth an event, in the words of a snapshot.
    pub fn watched(&self, words: &[u16]) -> impl Iterator<Item = Watched> {
        (0..).map_while(move |index| (self.watched)(words, index))
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (self.model)() == (other.model)()
    }

    pub fn adapt(&self, request: Request) -> Request {
        adapt(request, self.blocks, self.loose_acknowledgement)
    }

    pub fn commands(&'static self) -> impl Iterator<Item = Entry> {
        let list = self.commands.as_ref();
        (0..=u8::MAX).map_while(move |index| {
            let (list, listed) = (list?, (list?.get)(index.into())?);
            let coil = Some((listed.address, listed.value));
            Some(Entry {
                list,
                index,
                kind: listed.kind,
                is_stop: list.stop.map(|stop| stop.coil()) == coil,
                is_start: list.start.map(|start| start.coil()) == coil,
            })
        })
    }

    /// The command that a write is, whichever "on" value it has.
    pub fn command_of(&'static self, write: &Request) -> Option<Entry> {
        let with_value = |value: Option<u16>| {
            self.commands()
                .find(|command| command.coil() == (write.address(), value))
        };
        let command = with_value(write.value()).or_else(|| with_value(None));
        command.filter(|_| write.function() == Function::WriteCoil)
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// One command in a model's list.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Entry {
    list: &'static CommandList,
    index: u8,
    pub kind: CommandKind,
    pub is_stop: bool,
    /// Whether it is the command that the Stop undoes.
    pub is_start: bool,
}

impl Entry {
    pub const fn index(&self) -> u8 {
        self.index
    }

    pub fn listed(&self) -> Listed {
        (self.list.get)(self.index.into()).unwrap_or(Listed::NONE)
    }

    /// A wait that suits it, since an engine has to warm up or cool down.
    pub const fn usual_timeout(&self) -> Duration {
        Duration::from_secs(if self.is_start || self.is_stop {
            120
        } else {
            15
        })
    }

    /// The write that sends it.
    pub fn request(&self, profile: &Profile, access: &Access) -> Result<Request, RequestError> {
        let (address, value) = self.coil();
        let write = Request::write_coil(access.unit, address, value.unwrap_or(access.on))?;
        Ok(profile.adapt(write))
    }

    fn coil(&self) -> (u16, Option<u16>) {
        let listed = self.listed();
        (listed.address, listed.value)
    }
}

impl Aim for Entry {
    type State = Overview;
    type Words = [u16; STATE_WORDS];
    const BLANK: Self::Words = [0; STATE_WORDS];

    fn route(&self) -> Route {
        self.list.state.route
    }

    fn flips(&self) -> bool {
        matches!(self.kind, CommandKind::Toggle | CommandKind::Guarded { .. })
    }

    fn signs(&self, words: &[u16]) -> Signs {
        (self.list.signs)(self.index.into(), words)
    }

    fn state(&self, words: &[u16], gaps: &Gaps) -> Overview {
        Overview {
            gauge: &self.list.state,
            words: words.try_into().unwrap_or(Self::BLANK),
            lacking: gaps.0.first_chunk().copied().unwrap_or_default(),
        }
    }

    fn gauge(&self) -> Option<&'static Gauge> {
        Some(&self.list.state)
    }
}

/// Only the entries of one list are ever compared.
impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Entry {}

impl core::hash::Hash for Entry {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.listed().name)
    }
}

/// The table that shows a model's commands, as it was read.
#[derive(Clone)]
#[doc(hidden)]
pub struct Overview {
    pub gauge: &'static Gauge,
    pub words: [u16; STATE_WORDS],
    /// The start of its [`Gaps`].
    pub lacking: [u16; STATE_BLOCKS],
}

impl Overview {
    pub fn gaps(&self) -> Gaps {
        Gaps(core::array::from_fn(|block| {
            self.lacking.get(block).copied().unwrap_or(0)
        }))
    }

    /// Gives `each` the active alarms, the gravest first.
    pub fn alarms(&self, each: &mut dyn FnMut(Alarm)) {
        self.gauge.alarms(&self.words, &self.gaps(), each);
    }
}

impl Explains for Overview {
    fn could_be_true(&self) -> bool {
        (self.gauge.is_plausible)(&self.words)
    }

    fn is_locked(&self) -> bool {
        self.lock_label().is_some()
    }

    fn lock_label(&self) -> Option<&'static str> {
        self.gauge.lock(&self.words, &self.gaps())
    }

    fn write_alarms(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.alarms(&mut |alarm| {
            result = result.and_then(|()| write!(f, "; {alarm}"));
        });
        result
    }
}

impl fmt::Debug for Overview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words.get(..self.gauge.len).fmt(f)
    }
}
