//! Stored data comes back.
//!
//! Each file holds what a release serialized of the values in `cases`, one a line: commit b02860e
//! wrote `format-1`, and commit 9ecb3eb wrote `format-2`. `format-3` has events, settings and the
//! snapshots of a user's model. Users hold such data, so the files never change.

mod cases;
mod changed;
mod decimals;
mod format_2;
mod format_3;
mod meter;
mod samples;
