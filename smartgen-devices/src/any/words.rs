use core::fmt;
use core::hash::{Hash, Hasher};

use super::{Description, ModelName};
use crate::__private::{Erased, Gaps, Gauge, Groups, Part};
use crate::control::description::SNAPSHOT_WORDS;
use crate::genset::GensetView;
use crate::table::{Alarm, Point, Value};
use crate::value::Missing;

/// A snapshot as the words that were read, with the description that gives them meaning.
///
/// It knows which words it has, so a point that was not read is missing, and never 0. Use it
/// through the methods of [`AnySnapshot`](super::AnySnapshot).
#[derive(Clone)]
pub struct Words {
    pub(crate) description: Description,
    /// The name of that model, once it is in a snapshot.
    pub(super) model: ModelName,
    /// What the unit lacks. Those bits of the words are 0.
    pub(super) gaps: Gaps,
    /// The groups that were read, unless all were.
    groups: Option<Groups>,
    pub(super) words: [u16; SNAPSHOT_WORDS],
}

impl Words {
    /// Room for a whole snapshot.
    pub(crate) const fn new(description: Description) -> Self {
        Self {
            description,
            model: ModelName::Other,
            gaps: Gaps::NONE,
            groups: None,
            words: [0; SNAPSHOT_WORDS],
        }
    }

    /// Room for just these groups. The others decode as [`Table::EMPTY`](crate::Table::EMPTY).
    pub(crate) fn of_groups(description: Description, is_wanted: impl Fn(&str) -> bool) -> Self {
        let mut words = Self::new(description);
        words.groups = Some(Groups::of(description.points(), is_wanted));
        description.0.snapshot.fill_as_empty(&mut words.words);
        words
    }

    pub(super) const fn named(self, model: ModelName) -> Self {
        Self { model, ..self }
    }

    /// How much of the snapshot is read into it.
    pub(crate) fn part(&self) -> Part {
        self.groups.map_or(Part::Whole, Part::Groups)
    }

    pub(crate) fn image(&self) -> &[u16] {
        let len = self.description.0.profile.snapshot.len;
        self.words.get(..len).unwrap_or_default()
    }

    /// The same groups, with the words of another poll.
    #[cfg(feature = "site")]
    pub(crate) fn with_image(&self, image: &[u16], gaps: Gaps) -> Self {
        let mut words = Self {
            gaps,
            ..self.clone()
        };
        core::iter::zip(&mut words.words, image).for_each(|(to, from)| *to = *from);
        words
    }

    pub(super) fn visit(&self, visit: &mut dyn FnMut(&dyn Erased)) {
        self.description.0.snapshot.visit(&self.words, visit);
    }

    /// Whether the point at `index` was read.
    pub(super) fn has(&self, index: usize) -> bool {
        self.groups.is_none_or(|groups| groups.has(index)) && !self.lacks(index)
    }

    /// Whether the unit lacks any of the point at `index`.
    pub(super) fn lacks(&self, index: usize) -> bool {
        let point = self.description.points().get(index);
        !self.gaps.is_empty()
            && point.is_some_and(|point| {
                is_cut(point, self.gauge(), &self.gaps) || self.is_in_cut_list(index, point)
            })
    }

    /// A group's fault codes stand or fall together. Firmware that ends within them lays them out
    /// in another way, so what it has there would read as codes that no engine gave.
    fn is_in_cut_list(&self, index: usize, own: &Point) -> bool {
        let points = self.description.points().iter().enumerate();
        let mut cut = points.filter(|(_, point)| {
            point.group == own.group && is_cut(point, self.gauge(), &self.gaps)
        });
        let mut is_in = false;
        self.visit(&mut |table| {
            let is_code = |index| matches!(table.value(index), Some(Value::FaultCode(_)));
            is_in = is_code(index) && cut.any(|(index, _)| is_code(index));
        });
        is_in
    }

    pub(super) fn gauge(&self) -> &'static Gauge {
        &self.description.0.profile.snapshot
    }

    pub(super) fn alarm(&self, index: usize) -> Option<Alarm> {
        nth_alarm(index, |each| {
            self.gauge().alarms(&self.words, &self.gaps, each)
        })
    }

    /// The view, with no data wherever it depends on what the gaps hold.
    pub(super) fn genset(&self) -> Option<GensetView> {
        let [first, others @ ..] = Gaps::FILLINGS.map(|filling| {
            let (mut filled, mut view) = (self.clone(), None::<GensetView>);
            self.gauge().fill(&self.gaps, &mut filled.words, filling);
            filled.visit(&mut |table| table.give_view(&mut view));
            view
        });
        (others.into_iter()).try_fold(first?, |view, other| view.shared_with(other?))
    }

    pub(super) fn value(&self, index: usize) -> Option<Value> {
        let mut value = None;
        self.visit(&mut |table| value = table.value(index));
        value.map(|value| {
            if self.has(index) {
                value
            } else {
                Value::Missing(Missing::NoData)
            }
        })
    }

    fn values(&self) -> impl Iterator<Item = (&'static str, Option<Value>)> {
        let points = self.description.points().iter().enumerate();
        points.map(|(index, point): (_, &Point)| (point.name, self.value(index)))
    }
}

/// Whether any address of `point` is in a gap.
pub(super) fn is_cut(point: &Point, gauge: &Gauge, gaps: &Gaps) -> bool {
    gaps.present(gauge.blocks, point.space, point.address, point.count) < point.count
}

/// The alarm at `index` among those that `all` gives.
pub(super) fn nth_alarm(index: usize, all: impl FnOnce(&mut dyn FnMut(Alarm))) -> Option<Alarm> {
    let (mut places, mut found) = (0.., None);
    all(&mut |alarm| {
        if places.next() == Some(index) {
            found = Some(alarm);
        }
    });
    found
}

impl PartialEq for Words {
    fn eq(&self, other: &Self) -> bool {
        self.description == other.description && self.values().eq(other.values())
    }
}

impl Eq for Words {}

impl Hash for Words {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.description.hash(state);
        self.values().for_each(|value| value.hash(state));
    }
}

impl fmt::Debug for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_struct(self.description.name());
        for (name, value) in self
            .values()
            .filter_map(|(name, value)| Some((name, value?)))
        {
            table.field(name, &value);
        }
        table.finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Words {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{}:", self.description);
        for (name, value) in self
            .values()
            .filter_map(|(name, value)| Some((name, value?)))
        {
            defmt::write!(f, " {=str}={}", name, value);
        }
    }
}
