use core::fmt;
use core::hash::{Hash, Hasher};

use super::Description;
use crate::__private::{Erased, Groups, Part};
use crate::control::description::SNAPSHOT_WORDS;
use crate::table::{Point, Value};
use crate::value::Missing;

/// A snapshot as the words that were read, with the description that gives them meaning.
///
/// It knows which words it has, so a point that was not read is missing, and never 0. Use it
/// through the methods of [`AnySnapshot`](super::AnySnapshot).
#[derive(Clone)]
pub struct Words {
    pub(crate) description: Description,
    /// The groups that were read, unless all were.
    groups: Option<Groups>,
    pub(super) words: [u16; SNAPSHOT_WORDS],
}

impl Words {
    /// Room for a whole snapshot.
    pub(crate) const fn new(description: Description) -> Self {
        Self {
            description,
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
    pub(crate) fn with_image(&self, image: &[u16]) -> Self {
        let mut words = self.clone();
        core::iter::zip(&mut words.words, image).for_each(|(to, from)| *to = *from);
        words
    }

    pub(super) fn visit(&self, visit: &mut dyn FnMut(&dyn Erased)) {
        self.description.0.snapshot.visit(&self.words, visit);
    }

    /// Whether the point at `index` was read.
    pub(super) fn has(&self, index: usize) -> bool {
        self.groups.is_none_or(|groups| groups.has(index))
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
