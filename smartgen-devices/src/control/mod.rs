//! One controller on a bus: its handle, its commands, and how each command is seen to take effect.

#[macro_use]
pub(crate) mod breaker;
pub(crate) mod device;
pub(crate) mod effect;
#[macro_use]
pub mod genset;
pub(crate) mod plausible;
pub(crate) mod steady;
pub(crate) mod wait;
pub(crate) mod wire;
