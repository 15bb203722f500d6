//! The test's handle on one simulated controller.

use core::fmt;
use std::sync::{Arc, Mutex, MutexGuard};
use std::vec::Vec;

use super::controller::Controller;
use super::memory::{Author, Word};
use super::{Memory, Simulated, Simulator, lock};
use crate::frame::{Request, Space};
use crate::{Command, Table};

/// The model cannot read this address, so it has no value to set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the model has no {space} {address}")]
pub struct NoSuchAddress {
    space: Space,
    address: u16,
}

/// A handle on one simulated controller. The controller stays on its line when this is dropped.
///
/// The closures that it takes run under the unit's lock, so they must not use the simulator.
pub struct Unit<M: Simulated> {
    pub(super) line: Simulator,
    pub(super) controller: Arc<Mutex<Controller<M>>>,
}

impl<M: Simulated> Unit<M> {
    /// What a master would read now.
    #[must_use]
    pub fn snapshot(&self) -> M::Snapshot {
        self.controller().memory.get()
    }

    /// Sets any values or alarms. The controller reacts at once: a shutdown trips the set.
    ///
    /// A measurement that you change is held there until [`release`](Self::release). From a mode,
    /// a state, a breaker or a counter that you change, the controller carries on.
    pub fn update(&self, change: impl FnOnce(&mut M::Snapshot)) {
        self.update_table(change);
    }

    /// As [`update`](Self::update), for a table that is not part of the snapshot.
    pub fn update_table<T: Table<Family = M::Family>>(&self, change: impl FnOnce(&mut T)) {
        self.hold(|memory| memory.update(change));
    }

    /// Sets a register to any number, and holds it as [`update`](Self::update) does.
    ///
    /// # Errors
    ///
    /// The address is outside the model's blocks.
    pub fn set_register(&self, address: u16, value: u16) -> Result<(), NoSuchAddress> {
        self.set(Space::Register, address, value)
    }

    /// Sets a coil, and holds it as [`update`](Self::update) does.
    ///
    /// # Errors
    ///
    /// The address is outside the model's blocks.
    pub fn set_coil(&self, address: u16, on: bool) -> Result<(), NoSuchAddress> {
        self.set(Space::Coil, address, on.into())
    }

    /// Sets an input register to any number, and holds it as [`update`](Self::update) does.
    ///
    /// # Errors
    ///
    /// The address is outside the model's blocks.
    pub fn set_input_register(&self, address: u16, value: u16) -> Result<(), NoSuchAddress> {
        self.set(Space::InputRegister, address, value)
    }

    /// Sets a discrete input, and holds it as [`update`](Self::update) does.
    ///
    /// # Errors
    ///
    /// The address is outside the model's blocks.
    pub fn set_discrete_input(&self, address: u16, on: bool) -> Result<(), NoSuchAddress> {
        self.set(Space::DiscreteInput, address, on.into())
    }

    /// Lets every measurement that you have set follow the controller's state again.
    pub fn release(&self) {
        self.change(|controller| controller.memory.release());
    }

    /// Reads or changes what is not in the tables: the site, and the unit's quirks.
    pub fn configure<R>(&self, change: impl FnOnce(&mut M::Behaviour) -> R) -> R {
        self.change(|controller| change(&mut controller.behaviour))
    }

    /// Gives a command as someone at the panel would. It is not among the [`writes`](Self::writes).
    pub fn press(&self, command: impl Command<Model = M>) {
        self.press_coil(command.address(), command.value());
    }

    pub(super) fn press_coil(&self, address: u16, value: Option<u16>) {
        let mut controller = self.controller();
        let value = value.unwrap_or(controller.memory.on_value());
        if let Ok(write) = Request::write_coil(controller.memory.unit(), address, value) {
            // A panel has no way to refuse a key but to ignore it.
            let _ = controller.write(write);
        }
    }

    /// The last [`LOG_LEN`](super::LOG_LEN) writes that reached it, oldest first, refused or not.
    #[must_use]
    pub fn writes(&self) -> Vec<Request> {
        self.controller().writes.iter().copied().collect()
    }

    /// The commands among its [`writes`](Self::writes).
    #[must_use]
    pub fn commands<C: Command<Model = M>>(&self) -> Vec<C> {
        let controller = self.controller();
        let named = |&write| controller.memory.command(write).ok().flatten();
        controller.writes.iter().filter_map(named).collect()
    }

    /// Makes it take these "on" values in place of its manual's.
    pub fn set_on_values(&self, values: &[u16]) {
        self.controller().memory.set_on_values(values);
    }

    /// Unplugs it from the line, or plugs it in again. It keeps running meanwhile.
    pub fn set_connected(&self, connected: bool) {
        self.controller().connected = connected;
    }

    pub(super) fn set(&self, space: Space, address: u16, value: u16) -> Result<(), NoSuchAddress> {
        let block = self.controller().memory.block_at(space, address);
        block.ok_or(NoSuchAddress { space, address })?;
        self.hold(|memory| {
            memory.store(
                Word {
                    space,
                    address,
                    value,
                },
                u16::MAX,
            )
        });
        Ok(())
    }

    fn hold(&self, change: impl FnOnce(&mut Memory<M>)) {
        self.change(|controller| controller.memory.edit(Author::User, change));
    }

    pub(super) fn change<R>(&self, change: impl FnOnce(&mut Controller<M>) -> R) -> R {
        let mut controller = self.controller();
        let result = change(&mut controller);
        controller.react();
        result
    }

    pub(super) fn controller(&self) -> MutexGuard<'_, Controller<M>> {
        // The line locks its units, so its own lock is released first.
        let second = self.line.elapsed().as_secs();
        let mut controller = lock(&self.controller);
        controller.catch_up(second);
        controller
    }
}

impl<M: Simulated> Clone for Unit<M> {
    fn clone(&self) -> Self {
        Self {
            line: self.line.clone(),
            controller: Arc::clone(&self.controller),
        }
    }
}

impl<M: Simulated> fmt::Debug for Unit<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unit")
            .field("model", &M::NAME)
            .finish_non_exhaustive()
    }
}
