use core::fmt;

use super::{Genset, GensetState, Mode};
use crate::value::{
    Amps, Celsius, Hertz, Hours, Kilopascals, KilowattHours, Kilowatts, Percent, Reading, Rpm,
    Volts,
};

/// A member of the view.
trait Member: Copy + PartialEq {
    fn shared_with(self, other: Self) -> Option<Self> {
        (self == other).then_some(self)
    }
}

impl Member for bool {}
impl Member for GensetState {}
impl Member for Mode {}

impl<T: Copy + PartialEq> Member for Reading<T> {
    fn shared_with(self, other: Self) -> Option<Self> {
        Some(if self == other { self } else { Self::NoData })
    }
}

impl<T: Member> Member for [T; 3] {
    fn shared_with(mut self, other: Self) -> Option<Self> {
        for (own, other) in self.iter_mut().zip(other) {
            *own = own.shared_with(other)?;
        }
        Some(self)
    }
}

macro_rules! view {
    ($($method:ident: $value:ty,)*) => {
        /// What [`Genset`] says of a snapshot, in one type for every model.
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct GensetView {
            $($method: $value,)*
        }

        impl GensetView {
            /// The view of `now`.
            pub fn of(now: &impl Genset) -> Self {
                Self { $($method: now.$method(),)* }
            }

            $(
                #[doc = concat!("As [`Genset::", stringify!($method), "`].")]
                #[must_use]
                pub const fn $method(&self) -> $value {
                    self.$method
                }
            )*
        }

        impl GensetView {
            /// What it and `other` agree on, unless they differ in what cannot be "no data".
            pub(crate) fn shared_with(self, other: Self) -> Option<Self> {
                Some(Self { $($method: self.$method.shared_with(other.$method)?,)* })
            }
        }

        impl fmt::Debug for GensetView {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct("GensetView")$(.field(stringify!($method), &self.$method))*.finish()
            }
        }
    };
}

view! {
    state: GensetState,
    mode: Mode,
    is_running: bool,
    is_on_load: bool,
    phase_voltages: [Reading<Volts>; 3],
    line_voltages: [Reading<Volts>; 3],
    currents: [Reading<Amps>; 3],
    frequency: Reading<Hertz>,
    active_power: Reading<Kilowatts>,
    speed: Reading<Rpm>,
    battery_voltage: Reading<Volts>,
    water_temperature: Reading<Celsius>,
    oil_pressure: Reading<Kilopascals>,
    fuel_level: Reading<Percent>,
    running_hours: Reading<Hours>,
    starts: Reading<u32>,
    energy: Reading<KilowattHours>,
}
