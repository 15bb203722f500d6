use core::fmt::{self, Display};

use super::Description;
use super::snapshot::State;
use super::words::{is_cut, nth_alarm};
use crate::__private::Erased;
use crate::control::aim::STATE_BLOCKS;
use crate::control::profile::{Overview, STATE_WORDS};
use crate::genset::Mode;
use crate::table::{Alarm, Point, Value};
use crate::value::Missing;
use crate::{ControlError, Explains};

/// The mode, the state and the alarms of any model, as a command's wait has read them.
#[derive(Clone)]
pub struct AnyOverview {
    description: Description,
    // These are an `Overview` less its gauge, for which the errors that carry this have no room.
    words: [u16; STATE_WORDS],
    lacking: [u16; STATE_BLOCKS],
}

impl AnyOverview {
    pub(crate) const fn new(description: Description, state: Overview) -> Self {
        Self {
            description,
            words: state.words,
            lacking: state.lacking,
        }
    }

    pub(crate) fn within(
        description: Description,
        error: ControlError<Overview>,
    ) -> ControlError<Self> {
        error.map(|state| Self::new(description, state))
    }

    /// The description of its model.
    #[must_use]
    pub const fn description(&self) -> Description {
        self.description
    }

    /// Each point with its value.
    pub fn values(&self) -> impl Iterator<Item = (&'static Point, Value)> {
        let points = self.points().iter().enumerate();
        points.filter_map(|(index, point)| Some((point, self.value(index)?)))
    }

    /// The value of the point with this name, if the model has one.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<Value> {
        let index = self.points().iter().position(|point| point.name == name)?;
        self.value(index)
    }

    /// The active alarms, the gravest first.
    pub fn alarms(&self) -> impl Iterator<Item = Alarm> {
        (0..).map_while(|index| nth_alarm(index, |each| self.overview().alarms(each)))
    }

    /// As [`Table::is_plausible`](crate::Table::is_plausible).
    #[must_use]
    pub fn is_plausible(&self) -> bool {
        self.overview().could_be_true()
    }

    /// As [`AnySnapshot::state`](super::AnySnapshot::state).
    #[must_use]
    pub fn state(&self) -> impl Display {
        State(|visit: &mut dyn FnMut(&dyn Erased)| self.ask(visit))
    }

    /// The mode, if the model reports one.
    #[must_use]
    pub fn mode(&self) -> Option<Mode> {
        self.ask(|table| table.mode())
    }

    fn overview(&self) -> Overview {
        let profile = self.description.0.profile;
        Overview {
            gauge: (profile.commands.as_ref()).map_or(&profile.snapshot, |list| &list.state),
            words: self.words,
            lacking: self.lacking,
        }
    }

    fn value(&self, index: usize) -> Option<Value> {
        let overview = self.overview();
        if is_cut(self.points().get(index)?, overview.gauge, &overview.gaps()) {
            return Some(Value::Missing(Missing::NoData));
        }
        self.ask(|table| table.value(index))
    }

    fn points(&self) -> &'static [Point] {
        (self.description.0.overview).map_or(&[], |table| table.points())
    }

    fn ask<R: Default>(&self, mut question: impl FnMut(&dyn Erased) -> R) -> R {
        let mut answer = R::default();
        if let Some(table) = &self.description.0.overview {
            table.visit(&self.words, &mut |table| answer = question(table));
        }
        answer
    }
}

impl Explains for AnyOverview {
    fn could_be_true(&self) -> bool {
        self.overview().could_be_true()
    }

    fn is_locked(&self) -> bool {
        self.overview().is_locked()
    }

    fn lock_label(&self) -> Option<&'static str> {
        self.overview().lock_label()
    }

    fn write_alarms(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.overview().write_alarms(f)
    }
}

impl PartialEq for AnyOverview {
    fn eq(&self, other: &Self) -> bool {
        self.description == other.description && self.values().eq(other.values())
    }
}

impl Eq for AnyOverview {}

impl fmt::Debug for AnyOverview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_struct(self.description.name());
        for (point, value) in self.values() {
            table.field(point.name, &value);
        }
        table.finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for AnyOverview {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "{}: {}",
            self.description,
            defmt::Display2Format(&self.state())
        );
        self.mode()
            .into_iter()
            .for_each(|mode| defmt::write!(f, ", {=str} mode", mode.name()));
        self.alarms()
            .for_each(|alarm| defmt::write!(f, "; {}", alarm));
    }
}
