//! What a service needs besides a site: its settings from a file, and errors that are small.

mod error_sizes;
mod files;
#[path = "../stored/meter.rs"]
mod meter;
mod released_types;
