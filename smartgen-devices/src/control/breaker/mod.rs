//! Opening and closing a breaker on a model whose commands only toggle.

mod methods;
mod toggles;

pub use methods::GuardedBreakers;
pub use toggles::Toggles;

/// One of the two breakers of a controller that watches the mains.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Breaker {
    /// The generator's.
    Generator,
    /// The mains'.
    Mains,
}

/// How a breaker came to be where it was wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Switched {
    /// It was there, and nothing was written.
    Already,
    /// It was toggled, and was seen to move.
    Toggled,
}
