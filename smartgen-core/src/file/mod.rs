//! The settings as people write them in a file, in any format that `serde` reads.

mod config;
#[cfg(feature = "std")]
mod endpoint;
pub mod form;
mod line;
