//! One controller: its handle, its model's description, and how a command is seen to take effect.

pub(crate) mod access;
pub(crate) mod aim;
pub(crate) mod breaker;
pub(crate) mod change;
pub(crate) mod check;
pub(crate) mod description;
pub(crate) mod device;
pub(crate) mod error;
#[macro_use]
pub mod genset;
pub(crate) mod goal;
pub(crate) mod profile;
pub(crate) mod setting;
pub(crate) mod steps;
pub(crate) mod time;
pub(crate) mod wait;
pub(crate) mod walk;
pub(crate) mod watch;
pub(crate) mod wire;
