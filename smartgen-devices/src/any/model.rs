use core::fmt;
use core::str::FromStr;

use super::{AnyTable, Description};
use crate::table::{Block, Point, Read};
use crate::{Line, Model};

macro_rules! model_name {
    ($($model:ident $(($commands:path))?)*) => {
        /// One of the built-in models. It is parsed from its name in any letter case, and prints
        /// in upper case, as on the panel. Its methods are those of its [`Description`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ModelName {
            $(
                #[doc = concat!("[`", stringify!($model), "`](crate::", stringify!($model), ").")]
                $model,
            )*
            /// Any model that is not built in. By itself it has no points and no commands: ask the
            /// `description` of the device, snapshot or event that it came from.
            Other = 255,
        }

        impl ModelName {
            /// Every built-in model.
            pub const ALL: &'static [Self] = &[$(Self::$model),*];

            /// All that is known of it.
            #[must_use]
            pub const fn description(self) -> Description {
                match self {
                    $(Self::$model => Description::of::<crate::$model>(),)*
                    Self::Other => Description::of::<Unlisted>(),
                }
            }
        }

        $(impl From<crate::$model> for ModelName {
            fn from(_: crate::$model) -> Self {
                Self::$model
            }
        })*
    };
}
built_in_models!(model_name);

/// What [`ModelName::Other`] stands for by itself.
#[derive(crate::Table)]
#[table(model = Unlisted)]
pub(crate) struct Unlisted {}

impl Model for Unlisted {
    type Family = Self;
    type Snapshot = Self;
    const NAME: &'static str = "other";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[];
}

impl From<ModelName> for Description {
    fn from(model: ModelName) -> Self {
        model.description()
    }
}

impl ModelName {
    /// The built-in model with this description, or else [`Other`](Self::Other).
    #[must_use]
    pub fn of(description: Description) -> Self {
        let mut all = Self::ALL.iter().copied();
        all.find(|model| model.description() == description)
            .unwrap_or(Self::Other)
    }

    /// Its name for programs, in lower case.
    #[must_use]
    pub const fn name(self) -> &'static str {
        self.description().name()
    }

    /// Other names that it is sold under, in lower case. They parse as this model too.
    #[must_use]
    pub const fn aliases(self) -> &'static [&'static str] {
        self.description().aliases()
    }

    /// Its serial settings from the factory.
    #[must_use]
    pub const fn line(self) -> Line {
        self.description().line()
    }

    /// The baud rates that it can be set to, in ascending order. The HGM501's manual gives none, so
    /// it has the one that is assumed.
    #[must_use]
    pub const fn baud_rates(self) -> &'static [u32] {
        self.description().baud_rates()
    }

    /// Whether some of its map comes from other people's transcriptions, and not from SmartGen's manual.
    #[must_use]
    pub const fn is_second_hand(self) -> bool {
        self.description().is_second_hand()
    }

    /// What can be read, as [`Model::BLOCKS`].
    #[must_use]
    pub const fn blocks(self) -> &'static [Block] {
        self.description().blocks()
    }

    /// The value that turns one of its coils on.
    #[must_use]
    pub const fn on_value(self) -> u16 {
        self.description().on_value()
    }

    /// The points of its snapshot.
    #[must_use]
    pub const fn points(self) -> &'static [Point] {
        self.description().points()
    }

    /// Whether its manual gives the addresses in hexadecimal.
    #[must_use]
    pub const fn is_mapped_in_hex(self) -> bool {
        self.description().is_mapped_in_hex()
    }

    /// The reads of its snapshot under a limit, as [`Read::plan`] gives them.
    pub fn plan(self, limit: u16) -> impl Iterator<Item = Read> {
        self.description().plan(limit)
    }

    /// Its snapshot, and then the tables that are not part of it.
    pub fn tables(self) -> impl Iterator<Item = AnyTable> {
        self.description().tables()
    }

    /// The other models with the same map. No register tells them from this one, and their commands
    /// may differ.
    pub fn look_alikes(self) -> impl Iterator<Item = Self> {
        let all = Self::ALL.iter().copied();
        all.filter(move |other| other.description().looks_like(self.description()))
    }
}

/// The text is the name of no built-in model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ParseModelError;

impl fmt::Display for ParseModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no such model: the models are ")?;
        let names = |is_second_hand| {
            let models = ModelName::ALL.iter();
            let models = models.filter(move |model| model.is_second_hand() == is_second_hand);
            models.map(|model| model.name())
        };
        write_list(f, names(false))?;
        f.write_str(" and, from second-hand maps, ")?;
        write_list(f, names(true))?;
        f.write_str("; a relative's map is not safe to use, since the same command can move another breaker")
    }
}

impl core::error::Error for ParseModelError {}

pub(super) fn write_list(
    f: &mut fmt::Formatter<'_>,
    names: impl Iterator<Item = &'static str>,
) -> fmt::Result {
    let mut names = names.enumerate();
    names.try_for_each(|(index, name)| write!(f, "{}{name}", if index > 0 { ", " } else { "" }))
}

impl FromStr for ModelName {
    type Err = ParseModelError;

    fn from_str(text: &str) -> Result<Self, ParseModelError> {
        let mut all = Self::ALL.iter().copied();
        all.find(|model| model.description().is_called(text))
            .ok_or(ParseModelError)
    }
}

impl fmt::Display for ModelName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.description().fmt(f)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for ModelName {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.name());
    }
}

/// As its [`name`](ModelName::name).
#[cfg(feature = "serde")]
impl serde::Serialize for ModelName {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// From any text that parses.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for ModelName {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Name;

        impl serde::de::Visitor<'_> for Name {
            type Value = ModelName;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a model's name")
            }

            fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<ModelName, E> {
                text.parse().map_err(E::custom)
            }
        }

        deserializer.deserialize_str(Name)
    }
}
