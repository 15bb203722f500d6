//! The settings that can be written, and what each allows.

use super::{AcSystem, Curve, FlexibleInput, Protection, Settings};
use crate::table::{Allowed, Value};
use crate::value::{Hertz, Kilowatts, Seconds, Volts};
use crate::{SettingError, Writable};

/// The safety-on delay from the factory.
const SAFETY_ON_DELAY: Seconds = Seconds::new(10);

/// A new value for one of the [`Settings`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Writable)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[table(of = Settings)]
#[non_exhaustive]
pub enum Setting {
    /// 110, 115, 120, 130, 220, 230 or 240 V.
    #[setting(allowed = 110 | 115 | 120 | 130 | 220 | 230 | 240)]
    RatedVoltage(Volts),
    /// 0 to 999 kW.
    #[setting(allowed = 0..=999, default = 50)]
    RatedPower(Kilowatts),
    /// 50 or 60 Hz.
    #[setting(allowed = 50 | 60, default = 50)]
    RatedFrequency(Hertz),
    /// Turning it off is risky.
    #[setting(allowed = 0 | 0x80, default = 0x80)]
    AutoProtection(Protection),
    /// 0 to 999.
    #[setting(allowed = 0..=999, default = 50)]
    CtRatio(u16),
    /// 1 to 247. No other unit may be at the new address.
    #[setting(allowed = 1..=247, default = 1)]
    ModuleAddress(u8),
    /// Any named system.
    #[setting(allowed = 1..=4, default = 1)]
    AcSystem(AcSystem),
    /// Any named curve.
    #[setting(allowed = 0..=4, default = 4)]
    EngineTemperatureCurve(Curve),
    /// Any named curve.
    #[setting(allowed = 0..=4, default = 0)]
    GeneratorTemperatureCurve(Curve),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 746)]
    VoltageCalibration(u16),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 1020)]
    CurrentCalibration(u16),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 1000)]
    PowerCalibration(u16),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 1016)]
    BatteryVoltageCalibration(u16),
    /// 500 to 1500. Risky.
    #[setting(allowed = 500..=1500, default = 1000)]
    EngineTemperatureCalibration(u16),
    /// 500 to 1500. Risky.
    #[setting(allowed = 500..=1500, default = 1000)]
    GeneratorTemperatureCalibration(u16),
    /// -200 to 200. Risky.
    #[setting(allowed = -200..=200, default = 0)]
    EngineTemperatureCorrection(i16),
    /// -200 to 200. Risky.
    #[setting(allowed = -200..=200, default = 0)]
    GeneratorTemperatureCorrection(i16),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 70)]
    PhaseCorrection(u16),
    /// 0 to 3600 s.
    #[setting(allowed = 0..=3600, default = 10)]
    SafetyOnDelay(Seconds),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 30)]
    OverloadDelay(u16),
    /// Risky.
    #[setting(allowed = 0..=65535, default = 98)]
    EngineTemperatureThreshold(u16),
    /// Any named use. The manual reserves 2 to 4.
    #[setting(allowed = 0 | 1 | 5, default = 5)]
    FlexibleInput(FlexibleInput),
}

impl Setting {
    /// What the setting called `name` allows, or `None` if it cannot be written.
    #[must_use]
    pub fn allowed(name: &str) -> Option<Allowed> {
        <Self as Writable>::allowed(name)
    }

    /// What the setting called `name` is from the factory, as [`Settings`] would give it. The
    /// manual has no default for the rated voltage, and a unit's own calibration may differ.
    #[must_use]
    pub fn factory_default(name: &str) -> Option<Value> {
        <Self as Writable>::factory_default(name)
    }

    /// The setting called `name`, such as `rated_frequency`, from its number on the wire.
    ///
    /// # Errors
    ///
    /// No such setting can be written, or it does not allow `value`.
    pub fn from_name(name: &str, value: i32) -> Result<Self, SettingError> {
        match <Self as Writable>::allowed(name) {
            // People type these numbers, so 65531 must not pass as -5.
            Some(allowed) if !allowed.contains(value) => Err(SettingError::OutOfRange(allowed)),
            _ => <Self as Writable>::from_name(name, value),
        }
    }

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
            Self::SafetyOnDelay(delay) if delay > SAFETY_ON_DELAY => Some(
                "after each start, protection may be held off for longer than it is from the factory",
            ),
            Self::CtRatio(0) => Some(
                "with a ratio of 0, the current may read 0, which leaves no protection against overload",
            ),
            _ => None,
        }
    }
}
