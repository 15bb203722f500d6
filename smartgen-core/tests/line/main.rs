//! Line faults in virtual time, through the public API, under every embedded-io adapter.

mod cancel;
mod echo;
mod finding;
mod frames;
mod guard;
mod nb_uart;
mod observing;
mod reconnecting;
mod rig;
mod script;
mod soak;
mod spawn;
mod strict;
mod time;
mod transport;
mod uart;
mod wire;
mod wrappers;
mod writes;
