use core::fmt;

/// A controller's mode.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Mode {
    /// The set stays stopped.
    Stop,
    /// The set starts and stops on command.
    Manual,
    /// The controller starts and stops the set by itself.
    Auto,
    /// A test run. Only the HGM6100 models have it.
    Test,
    /// No mode's coil is on, or more than one is.
    Unknown,
    /// A transfer switch does nothing. Only the HAT360 has it.
    Off,
}

impl Mode {
    /// The one mode whose flag is on, or [`Unknown`](Self::Unknown).
    #[must_use]
    pub const fn from_coils(stop: bool, manual: bool, auto: bool, test: bool) -> Self {
        match (stop, manual, auto, test) {
            (true, false, false, false) => Self::Stop,
            (false, true, false, false) => Self::Manual,
            (false, false, true, false) => Self::Auto,
            (false, false, false, true) => Self::Test,
            _ => Self::Unknown,
        }
    }

    /// Its name, in lower case.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stop => "stop",
            Self::Manual => "manual",
            Self::Auto => "auto",
            Self::Test => "test",
            Self::Unknown => "unknown",
            Self::Off => "off",
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
