//! One unit: its memory, its behaviour and its time.

use std::collections::VecDeque;

use super::memory::Author;
use super::{Behaviour, Memory, Simulated, remember};
use crate::frame::{Exception, Frame, Function, Request, Space};
use crate::table::Block;

/// How often state and measurements may change each other in one instant.
const MAX_ROUNDS: usize = 8;

/// What a unit listens for.
#[derive(Clone, Copy)]
pub(super) struct Listener {
    pub unit: u8,
    pub blocks: &'static [Block],
}

impl Listener {
    /// Whether it parses requests of function `code`. Any other gets exception 01, whatever it holds.
    pub fn knows(&self, code: u8) -> bool {
        match Function::from_code(code).map(Function::space) {
            None => false,
            // These can be written even where no block can be read.
            Some(Space::Coil | Space::Register) => true,
            Some(space) => self.blocks.iter().any(|block| block.space == space),
        }
    }
}

/// A unit of any model, as the line sees it.
pub(super) trait Station: Send {
    /// What it listens for, unless it is unplugged.
    fn listener(&self) -> Option<Listener>;

    /// Whether it meets this request with silence.
    fn ignores(&self, _request: Request) -> bool {
        false
    }

    fn answer(&mut self, request: Request, second: u64) -> Result<Frame, Exception>;
}

pub(super) struct Controller<M: Simulated> {
    pub memory: Memory<M>,
    pub behaviour: M::Behaviour,
    pub writes: VecDeque<Request>,
    pub connected: bool,
    /// How far it has been simulated. It catches up when looked at, so idle units cost nothing.
    second: u64,
}

impl<M: Simulated> Controller<M> {
    pub fn new(memory: Memory<M>, second: u64) -> Self {
        let mut controller = Self {
            memory,
            behaviour: M::Behaviour::default(),
            writes: VecDeque::new(),
            connected: true,
            second,
        };
        controller.behaviour.power_up(&mut controller.memory);
        controller.react();
        controller
    }

    pub fn catch_up(&mut self, second: u64) {
        while self.second < second {
            let left = second - self.second;
            self.second += self
                .behaviour
                .advance(&mut self.memory, left)
                .clamp(1, left);
            self.settle();
        }
    }

    /// Follows a change from outside, with no time passing.
    pub fn react(&mut self) {
        // This comes first, so that the logic sees what a change to the site does to the readings.
        self.measure();
        self.behaviour.advance(&mut self.memory, 0);
        self.settle();
    }

    pub fn write(&mut self, write: Request) -> Result<(), Exception> {
        self.behaviour.write(&mut self.memory, write)?;
        self.react();
        Ok(())
    }

    fn settle(&mut self) {
        for _ in 0..MAX_ROUNDS {
            if !self.measure() {
                break;
            }
            self.behaviour.advance(&mut self.memory, 0);
        }
    }

    fn measure(&mut self) -> bool {
        self.memory
            .edit(Author::Measurement, |memory| self.behaviour.measure(memory))
    }
}

impl<M: Simulated> Station for Controller<M> {
    fn listener(&self) -> Option<Listener> {
        self.connected.then_some(Listener {
            unit: self.memory.unit(),
            blocks: self.memory.blocks(),
        })
    }

    fn answer(&mut self, request: Request, second: u64) -> Result<Frame, Exception> {
        self.catch_up(second);
        if !request.function().is_write() {
            return self.behaviour.read(&self.memory, request);
        }
        remember(&mut self.writes, request);
        self.write(request)?;
        Frame::new(request.unit(), &request.encode_pdu()).map_err(|_| Exception::DEVICE_FAILURE)
    }
}
