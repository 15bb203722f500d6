//! The simulator: its protocol, its line, and each model's behaviour.

mod gensets;
mod hat360;
mod hgm501;
mod line;
mod meter;
mod own_model;
mod protocol;
#[cfg(feature = "replay")]
mod replay;
mod support;
mod values;

use smartgen_devices::Device;
use smartgen_devices::sim::{Simulated, Simulator, Unit};

/// A line with one unit, at address 1.
fn alone<M: Simulated>() -> (Simulator, Unit<M>) {
    let line = Simulator::new(M::LINE);
    let unit = line.add(Device::at(1));
    (line, unit)
}

/// What `look` sees now and after each of the next `seconds`, less repeats, with when it first did.
fn history<M: Simulated, T: PartialEq>(
    (line, unit): &(Simulator, Unit<M>),
    seconds: u64,
    look: impl Fn(M::Snapshot) -> T,
) -> Vec<(u64, T)> {
    let mut seen = vec![(0, look(unit.snapshot()))];
    for second in 1..=seconds {
        line.advance(support::secs(1));
        seen.push((second, look(unit.snapshot())));
    }
    seen.dedup_by(|later, earlier| later.1 == earlier.1);
    seen
}

/// Sends a request, less its CRC, and checks the reply, less its CRC.
#[track_caller]
fn exchange(line: &Simulator, request: &str, reply: &str) {
    assert_eq!(
        line.serve(&support::frame(request)),
        support::frame(reply),
        "{request}"
    );
}
