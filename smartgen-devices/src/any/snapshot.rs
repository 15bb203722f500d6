//! The snapshot of any model.

use core::any::{Any, TypeId};
use core::fmt::{self, Display};
use core::ops::RangeInclusive;

use super::{Change, Description, ModelName, Words};
use crate::__private::{Erased, Gaps, from_words};
use crate::frame::Space;
use crate::genset::{GensetView, Mode};
use crate::table::{Alarm, Point, Value};
use crate::value::{Missing, Seconds};
use crate::{Model, Table};

macro_rules! snapshots {
    ($($model:ident $(($commands:path))?)*) => {
        /// The snapshot of any model. For the typed fields, match on it or call
        /// [`table`](Self::table).
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
        #[non_exhaustive]
        pub enum AnySnapshot {
            $(
                #[doc = concat!("That of [`", stringify!($model), "`](crate::", stringify!($model), ").")]
                $model(<crate::$model as Model>::Snapshot),
            )*
            /// That of a model that is not built in, or of a unit from which some of its model's
            /// map is [absent](Self::absent). It serializes, and comes back only as a
            /// `stored::Snapshot`, which needs no description.
            #[cfg_attr(feature = "serde", serde(skip))]
            Other(Words),
        }

        impl AnySnapshot {
            pub(crate) fn new(words: Words) -> Self {
                match ModelName::of(words.description) {
                    $(ModelName::$model if words.gaps.is_empty() => Self::$model(from_words(words.image())),)*
                    model => Self::Other(words.named(model)),
                }
            }

            /// The model.
            #[must_use]
            pub const fn model(&self) -> ModelName {
                match self {
                    $(Self::$model(_) => ModelName::$model,)*
                    Self::Other(words) => words.model,
                }
            }

            /// The typed table, if the model's [`Snapshot`](Model::Snapshot) is a `T` and nothing is
            /// [absent](Self::absent).
            #[must_use]
            pub fn table<T: Table>(&self) -> Option<T> {
                match self {
                    $(Self::$model(table) => cast(table.clone()),)*
                    Self::Other(words) => {
                        let is_it = (words.description.0.snapshot_type)() == TypeId::of::<T>();
                        (is_it && words.gaps.is_empty()).then(|| from_words(words.image()))
                    }
                }
            }

            fn ask<R: Default>(&self, mut question: impl FnMut(&dyn Erased) -> R) -> R {
                let mut answer = R::default();
                match self {
                    $(Self::$model(table) => answer = question(table),)*
                    Self::Other(words) => words.visit(&mut |table| answer = question(table)),
                }
                answer
            }
        }
    };
}
built_in_models!(snapshots);

fn cast<From: Any, To: Any>(from: From) -> Option<To> {
    (&mut Some(from) as &mut dyn Any)
        .downcast_mut::<Option<To>>()?
        .take()
}

impl Description {
    /// Decodes its snapshot from words that you have, as [`Table::decode`] does.
    pub fn decode(self, read: impl FnMut(Space, u16) -> u16) -> AnySnapshot {
        let mut words = Words::new(self);
        self.0.snapshot.fill_from(&mut words.words, read);
        AnySnapshot::new(words)
    }
}

impl ModelName {
    /// As [`Description::decode`].
    pub fn decode(self, read: impl FnMut(Space, u16) -> u16) -> AnySnapshot {
        self.description().decode(read)
    }
}

impl AnySnapshot {
    /// The description of its model.
    #[must_use]
    pub const fn description(&self) -> Description {
        match self {
            Self::Other(words) => words.description,
            _ => self.model().description(),
        }
    }

    /// Each point with its value.
    pub fn values(&self) -> impl Iterator<Item = (&'static Point, Value)> {
        let points = self.description().points().iter().enumerate();
        points.filter_map(|(index, point)| Some((point, self.value(index)?)))
    }

    /// The value of the point with this name, if the model has one.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<Value> {
        self.value(self.index_of(name)?)
    }

    /// The active alarms, the gravest first.
    pub fn alarms(&self) -> impl Iterator<Item = Alarm> {
        (0..).map_while(move |index| match self {
            Self::Other(words) => words.alarm(index),
            _ => self.ask(|table| table.alarm(index)),
        })
    }

    /// The addresses of its model's map that the unit was found to lack, as older firmware may.
    /// Their points are [`Value::Missing`], and raise no alarm.
    pub fn absent(&self) -> impl Iterator<Item = (Space, RangeInclusive<u16>)> + use<> {
        self.gaps().each(self.description().blocks())
    }

    pub(super) const fn gaps(&self) -> Gaps {
        match self {
            Self::Other(words) => words.gaps,
            _ => Gaps::NONE,
        }
    }

    /// As [`Table::is_plausible`].
    #[must_use]
    pub fn is_plausible(&self) -> bool {
        self.ask(|table| table.is_plausible())
    }

    /// What the unit is doing, in words, such as `normal running` or `s1 on load`. A model that
    /// marks no state is just `online`.
    #[must_use]
    pub fn state(&self) -> impl Display {
        State(|visit: &mut dyn FnMut(&dyn Erased)| self.ask(visit))
    }

    /// The mode, if the model reports one.
    #[must_use]
    pub fn mode(&self) -> Option<Mode> {
        self.ask(|table| table.mode())
    }

    /// The label of a `lock` flag that is on. The unit may then ignore commands.
    #[must_use]
    pub fn lock(&self) -> Option<&'static str> {
        match self {
            Self::Other(words) => words.gauge().lock(&words.words, &words.gaps),
            _ => self.ask(|table| table.lock()),
        }
    }

    /// The view that the genset controllers share, if this model has it.
    #[must_use]
    pub fn genset(&self) -> Option<GensetView> {
        if let Self::Other(words) = self {
            return words.genset();
        }
        let mut view = None;
        self.ask(|table| table.give_view(&mut view));
        view
    }

    /// What is left of the present [`state`](Self::state), if that state has a countdown.
    #[must_use]
    pub fn countdown(&self) -> Option<Seconds> {
        let index = self.ask(|table| table.countdown().filter(|&index| !table.is_idle(index)))?;
        match self.value(index)? {
            Value::Number(left) => left.digits().try_into().ok().map(Seconds::new),
            _ => None,
        }
    }

    /// Whether the point called `name` is a countdown, such as `auto_delay`, whose state has none at
    /// present. Its register may then hold anything, so do not show it.
    #[must_use]
    pub fn is_idle_countdown(&self, name: &str) -> bool {
        (self.index_of(name)).is_some_and(|index| self.ask(|table| table.is_idle(index)))
    }

    /// What has changed since `before`, a snapshot of the same unit: alarms that are raised, alarms
    /// that are cleared, and then the mode, the state, the breakers and the supplies.
    ///
    /// A snapshot that is not [plausible](Self::is_plausible) can only raise alarms, so keep the
    /// last plausible one as `before`.
    pub fn changes_since<'a>(&'a self, before: &'a Self) -> impl Iterator<Item = Change> + 'a {
        let only_in = |one: &'a Self, other: &'a Self| {
            one.alarms()
                .filter(move |&alarm| other.alarms().all(|known| known != alarm))
        };
        let is_trusted = self.is_plausible()
            && before.is_plausible()
            && self.description() == before.description();
        let cleared = only_in(before, self).map(Change::AlarmCleared);
        let changed = self
            .watched()
            .zip(before.watched())
            .filter(|(to, from)| to != from && !self.lacks(to.0) && !before.lacks(to.0));
        let changed = changed.map(|((name, to), (_, from))| Change::Changed { name, from, to });
        let raised = only_in(self, before).map(Change::AlarmRaised);
        raised.chain(cleared.chain(changed).filter(move |_| is_trusted))
    }

    /// The names and values whose changes are events: the mode, and the points that are marked so.
    pub fn watched(&self) -> impl Iterator<Item = (&'static str, Value)> {
        let all = (0..).map_while(|index| self.ask(|table| table.watched(index)));
        all.map(|(name, value)| match self.lacks(name) {
            true => (name, Value::Missing(Missing::NoData)),
            false => (name, value),
        })
    }

    fn lacks(&self, name: &str) -> bool {
        matches!(self, Self::Other(words) if self.index_of(name).is_some_and(|index| words.lacks(index)))
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        (self.description().points().iter()).position(|point| point.name == name)
    }

    fn value(&self, index: usize) -> Option<Value> {
        match self {
            Self::Other(words) => words.value(index),
            _ => self.ask(|table| table.value(index)),
        }
    }
}

/// The state of the table that a function shows its visitor.
pub(super) struct State<F>(pub F);

impl<F: Fn(&mut dyn FnMut(&dyn Erased))> Display for State<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.0(&mut |table| result = table.state().unwrap_or(&"online").fmt(f));
        result
    }
}
