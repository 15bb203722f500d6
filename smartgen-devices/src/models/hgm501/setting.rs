//! The settings that can be written, and what each allows.

use core::fmt;

use super::{AcSystem, Curve, FlexibleInput, Protection, SettingError, Settings};
use crate::Table;
use crate::table::Value;
use crate::value::{Hertz, Kilowatts, Seconds, Volts};

/// The safety-on delay from the factory, in seconds.
const SAFETY_ON_DELAY: u16 = 10;

/// The values that a setting allows, as the numbers on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Allowed {
    /// From the first to the second, inclusive.
    Range(i32, i32),
    /// One of these.
    OneOf(&'static [i32]),
}

impl Allowed {
    /// The manual gives no range.
    const ANY: Self = Self::Range(0, u16::MAX as i32);

    /// Whether it allows `value`.
    #[must_use]
    pub fn contains(&self, value: i32) -> bool {
        match self {
            Self::Range(min, max) => (*min..=*max).contains(&value),
            Self::OneOf(values) => values.contains(&value),
        }
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(min, max) => write!(f, "{min} to {max}"),
            Self::OneOf(values) => {
                values
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, value)| match index {
                        0 => write!(f, "{value}"),
                        _ if index + 1 == values.len() => write!(f, " or {value}"),
                        _ => write!(f, ", {value}"),
                    })
            }
        }
    }
}

macro_rules! settings {
    ($($(#[$doc:meta])* $variant:ident($ty:ty) => $field:ident, $allowed:expr $(, default $default:expr)?;)*) => {
        /// A new value for one of the [`Settings`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Setting {
            $($(#[$doc])* $variant($ty),)*
        }

        impl Setting {
            /// The name of its point in [`Settings`].
            #[must_use]
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant(_) => stringify!($field),)*
                }
            }

            /// What the setting called `name` allows, or `None` if it cannot be written.
            #[must_use]
            pub fn allowed(name: &str) -> Option<Allowed> {
                match name {
                    $(stringify!($field) => Some($allowed),)*
                    _ => None,
                }
            }

            /// What the setting called `name` is from the factory, as [`Settings`] would give it. The
            /// manual has no default for the rated voltage, and a unit's own calibration may differ.
            #[must_use]
            pub fn factory_default(name: &str) -> Option<Value> {
                let word = match name {
                    $($(stringify!($field) => $default,)?)*
                    _ => return None,
                };
                let settings = Settings::decode(|_, _| word);
                let found = settings.values().find(|(point, _)| point.name == name);
                found.map(|(_, value)| value)
            }

            /// The setting called `name`, such as `rated_frequency`, from its number on the wire.
            ///
            /// # Errors
            ///
            /// No such setting can be written, or it does not allow `value`.
            pub fn from_name(name: &str, value: i32) -> Result<Self, SettingError> {
                match name {
                    $(stringify!($field) => Ok(Self::$variant(Whole::from_whole(checked(Some(value), $allowed)?))),)*
                    _ => Err(SettingError::NoSuchSetting),
                }
            }

            /// Its address and its register, if the value is allowed.
            pub(crate) fn register(self) -> Result<(u16, u16), SettingError> {
                match self {
                    $(Self::$variant(value) => Ok((
                        const { address_of(stringify!($field)) },
                        checked(value.to_whole(), $allowed)? as u16,
                    )),)*
                }
            }
        }
    };
}

settings! {
    /// 110, 115, 120, 130, 220, 230 or 240 V.
    RatedVoltage(Volts) => rated_voltage, Allowed::OneOf(&[110, 115, 120, 130, 220, 230, 240]);
    /// 0 to 999 kW.
    RatedPower(Kilowatts) => rated_power, Allowed::Range(0, 999), default 50;
    /// 50 or 60 Hz.
    RatedFrequency(Hertz) => rated_frequency, Allowed::OneOf(&[50, 60]), default 50;
    /// Turning it off is risky.
    AutoProtection(Protection) => auto_protection, Allowed::OneOf(&[0, 0x80]), default 0x80;
    /// 0 to 999.
    CtRatio(u16) => ct_ratio, Allowed::Range(0, 999), default 50;
    /// 1 to 247. No other unit may be at the new address.
    ModuleAddress(u8) => module_address, Allowed::Range(1, 247), default 1;
    /// Any named system.
    AcSystem(AcSystem) => ac_system, Allowed::Range(1, 4), default 1;
    /// Any named curve.
    EngineTemperatureCurve(Curve) => engine_temperature_curve, Allowed::Range(0, 4), default 4;
    /// Any named curve.
    GeneratorTemperatureCurve(Curve) => generator_temperature_curve, Allowed::Range(0, 4), default 0;
    /// Risky.
    VoltageCalibration(u16) => voltage_calibration, Allowed::ANY, default 746;
    /// Risky.
    CurrentCalibration(u16) => current_calibration, Allowed::ANY, default 1020;
    /// Risky.
    PowerCalibration(u16) => power_calibration, Allowed::ANY, default 1000;
    /// Risky.
    BatteryVoltageCalibration(u16) => battery_voltage_calibration, Allowed::ANY, default 1016;
    /// 500 to 1500. Risky.
    EngineTemperatureCalibration(u16) => engine_temperature_calibration, Allowed::Range(500, 1500), default 1000;
    /// 500 to 1500. Risky.
    GeneratorTemperatureCalibration(u16) => generator_temperature_calibration, Allowed::Range(500, 1500), default 1000;
    /// -200 to 200. Risky.
    EngineTemperatureCorrection(i16) => engine_temperature_correction, Allowed::Range(-200, 200), default 0;
    /// -200 to 200. Risky.
    GeneratorTemperatureCorrection(i16) => generator_temperature_correction, Allowed::Range(-200, 200), default 0;
    /// Risky.
    PhaseCorrection(u16) => phase_correction, Allowed::ANY, default 70;
    /// 0 to 3600 s.
    SafetyOnDelay(Seconds) => safety_on_delay, Allowed::Range(0, 3600), default SAFETY_ON_DELAY;
    /// Risky.
    OverloadDelay(u16) => overload_delay, Allowed::ANY, default 30;
    /// Risky.
    EngineTemperatureThreshold(u16) => engine_temperature_threshold, Allowed::ANY, default 98;
    /// Any named use. The manual reserves 2 to 4.
    FlexibleInput(FlexibleInput) => flexible_input, Allowed::OneOf(&[0, 1, 5]), default 5;
}

impl Setting {
    /// Whether it can leave the set unprotected: a calibration, a limit for which the manual gives
    /// no range, or turning the protection off.
    #[must_use]
    pub fn is_risky(self) -> bool {
        match self {
            Self::AutoProtection(protection) => protection != Protection::On,
            Self::RatedVoltage(_)
            | Self::RatedPower(_)
            | Self::RatedFrequency(_)
            | Self::CtRatio(_)
            | Self::ModuleAddress(_)
            | Self::AcSystem(_)
            | Self::EngineTemperatureCurve(_)
            | Self::GeneratorTemperatureCurve(_)
            | Self::SafetyOnDelay(_)
            | Self::FlexibleInput(_) => false,
            _ => true,
        }
    }

    /// How it can remove a protection, if it can and is not [risky](Self::is_risky). Such a value has
    /// its uses, so it is written like any other. Show this to whoever asked for it.
    #[must_use]
    pub fn warning(self) -> Option<&'static str> {
        match self {
            Self::EngineTemperatureCurve(Curve::NotUsed) => {
                Some("with no sensor curve, the engine may have no protection against overheating")
            }
            Self::GeneratorTemperatureCurve(Curve::NotUsed) => Some(
                "with no sensor curve, the generator may have no protection against overheating",
            ),
            Self::SafetyOnDelay(delay) if delay > Seconds::new(SAFETY_ON_DELAY.into()) => Some(
                "after each start, protection may be held off for longer than it is from the factory",
            ),
            Self::CtRatio(0) => Some(
                "with a ratio of 0, the current may read 0, which leaves no protection against overload",
            ),
            _ => None,
        }
    }
}

fn checked(value: Option<i32>, allowed: Allowed) -> Result<i32, SettingError> {
    value
        .filter(|&value| allowed.contains(value))
        .ok_or(SettingError::OutOfRange(allowed))
}

/// Looks a point up in the table, so that its address is written only there.
#[expect(
    clippy::indexing_slicing,
    reason = "an unknown name is a compile error"
)]
pub(super) const fn address_of(name: &str) -> u16 {
    let mut index = 0;
    loop {
        let point = &Settings::POINTS[index];
        let (mut left, mut right) = (point.name.as_bytes(), name.as_bytes());
        while let ([a, a_rest @ ..], [b, b_rest @ ..]) = (left, right) {
            if *a != *b {
                break;
            }
            (left, right) = (a_rest, b_rest);
        }
        if left.is_empty() && right.is_empty() {
            return point.address;
        }
        index += 1;
    }
}

/// A setting's value as the whole number on the wire. Every setting's ratio is 1.
trait Whole {
    /// `value` has been checked.
    fn from_whole(value: i32) -> Self;
    fn to_whole(self) -> Option<i32>;
}

macro_rules! whole {
    ($($ty:ty),+: |$number:ident| $from:expr, |$value:ident| $to:expr) => {$(
        impl Whole for $ty {
            fn from_whole($number: i32) -> Self {
                $from
            }

            fn to_whole(self) -> Option<i32> {
                let $value = self;
                $to
            }
        }
    )+};
}
whole!(u8, u16, i16: |number| number as Self, |value| Some(value.into()));
whole!(Protection, AcSystem, Curve, FlexibleInput: |number| Self::from(number as u16), |value| Some(u16::from(value).into()));
whole!(Volts, Kilowatts, Hertz, Seconds: |number| Self::new(number), |value| {
    i32::try_from(value.whole()).ok().filter(|&whole| Self::new(whole) == value)
});
