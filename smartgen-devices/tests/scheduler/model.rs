//! The smallest model that has every kind of command, and a snapshot of two requests.

use smartgen_devices::table::Block;
use smartgen_devices::{CommandSet, Commands, Effect, Goal, Line, Model, Table};

pub struct Toy;

impl Model for Toy {
    type Family = Self;
    type Snapshot = Snapshot;
    const NAME: &'static str = "toy";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[Block::coils(0..=3), Block::registers(0..=0)];
    const COMMANDS: CommandSet<Self> = Command::SET
        .with_stop(&Command::Stop)
        .with_start(&Command::Start);
}

#[derive(Debug, Table)]
#[table(model = Toy, plausible = Self::is_awake)]
pub struct Status {
    #[coil(at = 0)]
    awake: bool,
    #[coil(at = 1)]
    running: bool,
    #[coil(at = 2)]
    closed: bool,
    #[coil(at = 3, alarm = warning)]
    low_fuel: bool,
}

impl Status {
    const fn is_awake(&self) -> bool {
        self.awake
    }
}

#[derive(Debug, Table)]
#[table(model = Toy)]
pub struct Snapshot {
    #[nested]
    status: Status,
    /// It is new in every reply.
    #[register(at = 0)]
    value: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Commands)]
#[table(model = Toy)]
pub enum Command {
    #[coil(at = 0)]
    Start,
    #[coil(at = 1)]
    Stop,
    /// A Stop must not drop this one. It never shows.
    #[coil(at = 2)]
    Transfer,
    #[coil(at = 3)]
    Toggle,
}

impl Effect for Command {
    type State = Status;

    fn goal(self) -> Option<Goal<Status>> {
        Some(match self {
            Self::Start => Goal::shows(|now: &Status| now.running),
            Self::Stop => Goal::shows(|now: &Status| !now.running),
            Self::Transfer => Goal::shows(|_| false),
            Self::Toggle => Goal::flips(|now: &Status| now.closed),
        })
    }
}
