//! Running the binary, and the peers that it talks to.

mod background;
mod broker;
mod peer;
mod run;

pub use background::Background;
pub use broker::{Broker, bridge};
pub use peer::{Peer, bytes, framed};
pub use run::*;

const PROGRAM: &str = env!("CARGO_BIN_EXE_smartgen");

pub const MODELS: [&str; 10] = [
    "hgm4100lt",
    "hgm6110z",
    "hgm6120z",
    "hgm501",
    "hsc941",
    "hat360",
    "hgm6110n",
    "hgm6120n",
    "hgm6110can",
    "hgm6120can",
];
