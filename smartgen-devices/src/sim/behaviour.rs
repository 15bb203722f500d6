//! What makes a model's tables act like a controller.

use super::Memory;
use crate::Model;
use crate::frame::{Exception, Frame, Request};

/// A model that can be [added](super::Simulator::add) to a simulated line.
///
/// `type Behaviour = ();` gives static tables with the model's limits, which acknowledge every
/// write and change only when you [`update`](super::Unit::update) them.
pub trait Simulated: Model {
    /// What the unit does by itself, and on command.
    type Behaviour: Behaviour<Self>;
}

/// What a simulated unit does. Every method has a default that leaves the tables alone.
///
/// ```
/// use smartgen_devices::frame::{Exception, Request};
/// use smartgen_devices::sim::{Behaviour, Memory, Simulated, Simulator};
/// use smartgen_devices::{Commands, Device, Line, Model, Table, table::Block};
///
/// struct Pump;
///
/// impl Model for Pump {
///     type Family = Self;
///     type Snapshot = Status;
///     const NAME: &'static str = "pump";
///     const LINE: Line = Line::new(9600);
///     const BLOCKS: &'static [Block] = &[Block::coils(0..=7)];
/// }
///
/// #[derive(Table)]
/// #[table(model = Pump)]
/// struct Status {
///     /// Running.
///     #[coil(at = 0)]
///     running: bool,
/// }
///
/// #[derive(Debug, Clone, Copy, PartialEq, Commands)]
/// #[table(model = Pump)]
/// enum Command {
///     /// Start.
///     #[coil(at = 0)]
///     Start,
/// }
///
/// #[derive(Default)]
/// struct Motor;
///
/// impl Behaviour<Pump> for Motor {
///     fn write(&mut self, memory: &mut Memory<Pump>, write: Request) -> Result<(), Exception> {
///         if let Some(Command::Start) = memory.command(write)? {
///             memory.update(|now: &mut Status| now.running = true);
///         }
///         Ok(())
///     }
/// }
///
/// impl Simulated for Pump {
///     type Behaviour = Motor;
/// }
///
/// let (line, pump) = (Simulator::new(Pump::LINE), Device::<Pump>::at(1));
/// let unit = line.add(pump);
/// pump.send(&mut line.bus(), Command::Start)?;
/// assert!(unit.snapshot().running);
/// # Ok::<(), smartgen_devices::WriteError>(())
/// ```
#[expect(unused_variables, reason = "the defaults name their parameters")]
pub trait Behaviour<M: Model>: Default + Send + 'static {
    /// Sets the first values. Until then every value is zero or missing.
    fn power_up(&mut self, memory: &mut Memory<M>) {}

    /// Answers a read.
    ///
    /// # Errors
    ///
    /// The exception to refuse it with.
    fn read(&self, memory: &Memory<M>, read: Request) -> Result<Frame, Exception> {
        memory.reply(read)
    }

    /// Acts on a write, which is then acknowledged. [`Memory::command`] names it.
    ///
    /// # Errors
    ///
    /// The exception to refuse it with.
    fn write(&mut self, memory: &mut Memory<M>, write: Request) -> Result<(), Exception> {
        Ok(())
    }

    /// Lets up to `seconds` pass, and gives how many did. Stop short at an event, such as the end
    /// of a countdown, and it is called again for the rest.
    ///
    /// It is also called with 0 after any change, to react at once.
    fn advance(&mut self, memory: &mut Memory<M>, seconds: u64) -> u64 {
        seconds
    }

    /// Sets the values that follow from the state, after each [`advance`](Self::advance). Here,
    /// and only here, a value that the user has set is left as it is.
    fn measure(&self, memory: &mut Memory<M>) {}

    /// Gives the unit something to do, for [`AnyUnit::call_for_power`](super::AnyUnit::call_for_power).
    fn call_for_power(&mut self, memory: &mut Memory<M>) {}
}

/// Static tables.
impl<M: Model> Behaviour<M> for () {}
