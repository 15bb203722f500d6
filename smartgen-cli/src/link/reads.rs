//! Reads that go by address, and not by a model's tables.

use smartgen_devices::Error;
use smartgen_devices::any::Description;
use smartgen_devices::frame::{Reply, Request, Space};

use super::open::Bus;

/// The status point that a model is sure to answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Probe {
    pub space: Space,
    pub address: u16,
}

impl Probe {
    pub fn of(model: Description) -> Self {
        let block = model.blocks()[0];
        Self {
            space: block.space,
            address: block.first,
        }
    }

    pub fn send(self, bus: &mut Bus, unit: u8) -> Result<(), Error> {
        bus.read(Request::read(unit, self.space, self.address, 1)?)
            .map(drop)
    }
}

/// The values of a reply, with 0 or 1 for a bit.
pub fn words(reply: &Reply<'_>) -> Vec<u16> {
    match reply {
        Reply::Coils(coils) => coils.iter().map(u16::from).collect(),
        Reply::Registers(registers) => registers.iter().collect(),
        _ => Vec::new(),
    }
}
