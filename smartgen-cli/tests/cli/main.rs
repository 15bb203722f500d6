//! End-to-end tests: each runs the `smartgen` binary.

mod short_maps;
mod support;

mod causes;
mod check;
mod decode;
#[cfg(unix)]
mod foreign;
mod mixed;
mod mqtt;
mod points;
mod raw;
mod read;
mod replay;
mod scan;
mod send;
mod settings;
mod sim;
mod stored;
#[cfg(unix)]
mod terminal;
mod usage;
mod watch;
