//! All that is known of a model, as one constant.

use core::any::TypeId;
use core::fmt::{self, Write};
use core::hash::{Hash, Hasher};

use super::profile::Profile;
use crate::table::{AnyTable, Block, Point, Read};
use crate::{Line, Model};

/// The most words in the snapshot of a model that is chosen at run time.
pub const SNAPSHOT_WORDS: usize = 512;

/// A model, for code that does not know its type. Any [`Model`] has one, built in or not.
///
/// It prints in upper case, as on a panel. Firmware that uses it links every point's description.
///
/// ```
/// use smartgen_devices::{Hsc941, any::Description};
///
/// let model = Description::of::<Hsc941>();
/// assert_eq!((model.name(), model.on_value()), ("hsc941", 0xFFFF));
/// assert!(model.command("stop")?.is_stop());
/// # Ok::<(), smartgen_devices::any::NoSuchCommand>(())
/// ```
#[derive(Clone, Copy)]
pub struct Description(pub(crate) &'static Facts);

pub(crate) struct Facts {
    pub profile: &'static Profile,
    pub snapshot: AnyTable,
    /// The table that shows its commands, if it has any.
    pub overview: Option<AnyTable>,
    family: fn() -> TypeId,
    pub snapshot_type: fn() -> TypeId,
    other_tables: &'static [AnyTable],
    aliases: &'static [&'static str],
    line: Line,
    baud_rates: &'static [u32],
    is_second_hand: bool,
    is_mapped_in_hex: bool,
}

impl Facts {
    const fn of<M: Model>() -> Self {
        let profile = Profile::of::<M>();
        assert!(
            profile.snapshot.len <= SNAPSHOT_WORDS,
            "a model that is chosen at run time may read at most 512 registers, or 16 times as many coils"
        );
        Self {
            profile,
            snapshot: AnyTable::of::<M::Snapshot>(),
            overview: M::COMMANDS.state,
            family: TypeId::of::<M::Family>,
            snapshot_type: TypeId::of::<M::Snapshot>,
            other_tables: M::OTHER_TABLES,
            aliases: M::ALIASES,
            line: M::LINE,
            baud_rates: M::BAUD_RATES,
            is_second_hand: M::IS_SECOND_HAND,
            is_mapped_in_hex: M::IS_MAPPED_IN_HEX,
        }
    }
}

impl Description {
    /// That of `M`. It does not compile if the snapshot's reads cover more than 512 registers.
    #[must_use]
    pub const fn of<M: Model>() -> Self {
        Self(const { &Facts::of::<M>() })
    }

    /// As [`Model::NAME`].
    #[must_use]
    pub const fn name(self) -> &'static str {
        self.0.profile.name
    }

    /// As [`Model::ALIASES`].
    #[must_use]
    pub const fn aliases(self) -> &'static [&'static str] {
        self.0.aliases
    }

    /// Whether `text` is its name or one of its aliases, in any letter case.
    #[must_use]
    pub fn is_called(self, text: &str) -> bool {
        let mut names = [self.name()]
            .into_iter()
            .chain(self.aliases().iter().copied());
        names.any(|name| name.eq_ignore_ascii_case(text))
    }

    /// As [`Model::LINE`].
    #[must_use]
    pub const fn line(self) -> Line {
        self.0.line
    }

    /// As [`Model::BAUD_RATES`].
    #[must_use]
    pub const fn baud_rates(self) -> &'static [u32] {
        self.0.baud_rates
    }

    /// As [`Model::IS_SECOND_HAND`].
    #[must_use]
    pub const fn is_second_hand(self) -> bool {
        self.0.is_second_hand
    }

    /// As [`Model::IS_MAPPED_IN_HEX`].
    #[must_use]
    pub const fn is_mapped_in_hex(self) -> bool {
        self.0.is_mapped_in_hex
    }

    /// As [`Model::BLOCKS`].
    #[must_use]
    pub const fn blocks(self) -> &'static [Block] {
        self.0.profile.blocks
    }

    /// As [`Model::ON`].
    #[must_use]
    pub const fn on_value(self) -> u16 {
        self.0.profile.on
    }

    /// The points of its snapshot.
    #[must_use]
    pub const fn points(self) -> &'static [Point] {
        self.0.snapshot.points()
    }

    /// The reads of its snapshot under a limit, as [`Read::plan`] gives them.
    pub fn plan(self, limit: u16) -> impl Iterator<Item = Read> {
        self.0.snapshot.plan(limit)
    }

    /// Its snapshot, and then the tables that are not part of it.
    pub fn tables(self) -> impl Iterator<Item = AnyTable> {
        let others = self.0.other_tables.iter().copied();
        [self.0.snapshot].into_iter().chain(others)
    }

    /// Whether `other` is another model with the same map. No register tells the two apart, and
    /// their commands may differ.
    #[must_use]
    pub fn looks_like(self, other: Self) -> bool {
        self != other && (self.0.family)() == (other.0.family)()
    }
}

impl PartialEq for Description {
    fn eq(&self, other: &Self) -> bool {
        self.0.profile.is_same(other.0.profile)
    }
}

impl Eq for Description {}

impl Hash for Description {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.profile.model)().hash(state);
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name();
        let padding = (name.len()..f.width().unwrap_or(0)).map(|_| ' ');
        let letters = name.chars().map(|letter| letter.to_ascii_uppercase());
        letters
            .chain(padding)
            .try_for_each(|letter| f.write_char(letter))
    }
}

impl fmt::Debug for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Description").field(&self.name()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Description {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.name());
    }
}

/// As its [`name`](Description::name).
#[cfg(feature = "serde")]
impl serde::Serialize for Description {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
