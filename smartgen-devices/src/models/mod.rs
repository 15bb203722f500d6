//! The built-in models, a folder a family.

#[macro_use]
mod macros;
#[macro_use]
mod genset;
#[macro_use]
mod goals;
#[macro_use]
mod hgm6100;
#[cfg(feature = "serde")]
mod gained;
mod plausible;

pub mod hat360;
pub mod hgm4100lt;
pub mod hgm501;
pub mod hgm6100can;
pub mod hgm6100n;
pub mod hgm6100z;
pub mod hsc941;
