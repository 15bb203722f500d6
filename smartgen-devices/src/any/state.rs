//! What any model reports.

use core::fmt::{self, Display};

use super::built_in::OverviewOf;
use super::{ModelName, Outlined};
use crate::__private::Layout;
use crate::control::effect::Explains;
use crate::frame::Space;
use crate::genset::{GensetView, Mode};
use crate::table::{Alarm, Point, Value};
use crate::{Model, Table};

macro_rules! states {
    ($($model:ident)*) => {
        /// The snapshot of any built-in model. Match on it for the typed fields.
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
        #[non_exhaustive]
        pub enum AnySnapshot {
            $(
                #[doc = concat!("That of [`", stringify!($model), "`](crate::", stringify!($model), ").")]
                $model(<crate::$model as Model>::Snapshot),
            )*
        }

        #[derive(Debug, Clone, PartialEq, Eq)]
        pub(super) enum Overview {
            $($model(OverviewOf<crate::$model>),)*
        }

        impl ModelName {
            /// Decodes its snapshot from words that you have, as [`Table::decode`] does.
            pub fn decode(self, read: impl FnMut(Space, u16) -> u16) -> AnySnapshot {
                match self {
                    $(Self::$model => AnySnapshot::$model(Table::decode(read)),)*
                }
            }
        }

        impl AnySnapshot {
            /// The model.
            #[must_use]
            pub const fn model(&self) -> ModelName {
                match self {
                    $(Self::$model(_) => ModelName::$model,)*
                }
            }

            fn table(&self) -> &dyn Erased {
                match self {
                    $(Self::$model(table) => table,)*
                }
            }
        }
    };
}
built_in_models!(states! {});

/// The mode, the state and the alarms of any built-in model, as a command's wait has read them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AnyOverview(pub(super) Overview);

impl AnyOverview {
    fn table(&self) -> &dyn Erased {
        with_inner!(Overview, &self.0, table => table)
    }
}

/// What [`Table`] and [`Outlined`] give, in a form that can be `dyn`.
trait Erased {
    fn points(&self) -> &'static [Point];
    fn value(&self, index: usize) -> Option<Value>;
    fn alarm(&self, index: usize) -> Option<Alarm>;
    fn is_plausible(&self) -> bool;
    fn outline(&self) -> (&dyn Display, Option<Mode>);
    fn genset(&self) -> Option<GensetView>;
}

impl<T: Outlined> Erased for T {
    fn points(&self) -> &'static [Point] {
        T::POINTS
    }

    fn value(&self, index: usize) -> Option<Value> {
        Layout::value_at(self, index)
    }

    fn alarm(&self, index: usize) -> Option<Alarm> {
        self.alarms().nth(index)
    }

    fn is_plausible(&self) -> bool {
        Table::is_plausible(self)
    }

    fn outline(&self) -> (&dyn Display, Option<Mode>) {
        (self.state(), self.mode())
    }

    fn genset(&self) -> Option<GensetView> {
        Outlined::genset(self)
    }
}

macro_rules! readers {
    ($($state:ty)*) => {$(
        impl $state {
            /// Each point with its value.
            pub fn values(&self) -> impl Iterator<Item = (&'static Point, Value)> {
                let points = self.table().points().iter().enumerate();
                points.filter_map(|(index, point)| Some((point, self.table().value(index)?)))
            }

            /// The value of the point with this name, if the model has one.
            #[must_use]
            pub fn get(&self, name: &str) -> Option<Value> {
                let mut points = self.table().points().iter();
                self.table().value(points.position(|point| point.name == name)?)
            }

            /// The active alarms, the gravest first.
            pub fn alarms(&self) -> impl Iterator<Item = Alarm> {
                (0..).map_while(|index| self.table().alarm(index))
            }

            /// As [`Table::is_plausible`].
            #[must_use]
            pub fn is_plausible(&self) -> bool {
                self.table().is_plausible()
            }

            /// What the unit is doing, in words, such as `normal running` or `s1 on load`.
            #[must_use]
            pub fn state(&self) -> impl Display {
                self.table().outline().0
            }

            /// The mode, if the model reports one.
            #[must_use]
            pub fn mode(&self) -> Option<Mode> {
                self.table().outline().1
            }
        }
    )*};
}
readers!(AnySnapshot AnyOverview);

impl AnySnapshot {
    /// The view that the genset controllers share, if this model has it.
    #[must_use]
    pub fn genset(&self) -> Option<GensetView> {
        self.table().genset()
    }
}

impl Explains for AnyOverview {
    fn could_be_true(&self) -> bool {
        self.is_plausible()
    }

    fn is_locked(&self) -> bool {
        with_inner!(Overview, &self.0, table => table.is_locked())
    }

    fn lock_label(&self) -> Option<&'static str> {
        with_inner!(Overview, &self.0, table => table.lock_label())
    }

    fn write_alarms(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_inner!(Overview, &self.0, table => table.write_alarms(f))
    }
}
