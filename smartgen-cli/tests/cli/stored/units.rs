//! Units that hold fixed words, so that the samples owe nothing to the simulator.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use crate::support::{Peer, bytes, framed};

/// The one address at which nothing answers.
pub const DEAD: u8 = 9;

pub const COMMON_SHUTDOWN: u16 = 2;
pub const MAINS_ON_LOAD: u16 = 6;
pub const EMERGENCY_STOP: u16 = 8;
pub const AUTO_MODE: u16 = 41;
pub const MANUAL_MODE: u16 = 42;
pub const STATE: u16 = 34;

/// What every unit holds. Each acknowledges a write, and does nothing.
pub struct Memory {
    /// The coils that are on.
    pub coils: Vec<u16>,
    /// The registers that differ from the pattern.
    pub registers: BTreeMap<u16, u16>,
}

impl Memory {
    fn register(&self, address: u16) -> u16 {
        // Small numbers give known states, and 32766 gives no data.
        let pattern = match address % 11 {
            0 => 32766,
            _ => 1 + address % 6,
        };
        self.registers.get(&address).copied().unwrap_or(pattern)
    }

    fn answer(&self, request: &[u8]) -> Vec<u8> {
        let [start, count] = [2, 4].map(|at| u16::from_be_bytes([request[at], request[at + 1]]));
        let addresses = || Vec::from_iter(start..start + count);
        let packed = |eight: &[u16]| {
            let bits = eight.iter().rev().map(|at| self.coils.contains(at));
            bits.fold(0, |byte, is_on| byte << 1 | u8::from(is_on))
        };
        let word = |address| self.register(address).to_be_bytes();
        let data: Vec<u8> = match request {
            [DEAD, ..] => return Vec::new(),
            [_, 1, ..] => addresses().chunks(8).map(packed).collect(),
            [_, 3, ..] => addresses().into_iter().flat_map(word).collect(),
            _ => return request.to_vec(),
        };
        let reply = [&request[..2], &[data.len() as u8], &data].concat();
        let hex: Vec<_> = reply.iter().map(|byte| format!("{byte:02X}")).collect();
        framed(&hex.join(" "))
    }
}

/// A line of units with these coils on, and their memory.
pub fn units(coils: &[u16]) -> (Peer, Arc<Mutex<Memory>>) {
    let memory = Arc::new(Mutex::new(Memory {
        coils: coils.into(),
        registers: BTreeMap::new(),
    }));
    let served = Arc::clone(&memory);
    let peer = Peer::new(move |request| served.lock().unwrap().answer(&bytes(request)));
    (peer, memory)
}
