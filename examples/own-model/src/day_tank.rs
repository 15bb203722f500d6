//! The controller of a day tank, which is invented.

use smartgen_devices::frame::{Exception, Request};
use smartgen_devices::sim::{Behaviour, Memory, Simulated};
use smartgen_devices::table::Block;
use smartgen_devices::value::{Litres, Percent, Reading};
use smartgen_devices::{CommandSet, Commands, Effect, Goal, Line, Model, State, Table};

// 1. The model: its line, and what can be read.

#[derive(Debug)]
pub struct DayTank;

impl Model for DayTank {
    type Family = Self;
    type Snapshot = Snapshot;
    const NAME: &'static str = "day-tank";
    const LINE: Line = Line::new(19_200);
    const BLOCKS: &'static [Block] = &[
        Block::coils(0..=7),
        Block::registers(100..=119).with_limit(16),
    ];
    const ON: u16 = 0x00FF;
    const COMMANDS: CommandSet<Self> = Command::SET.with_stop(&Command::Stop);
}

// 2. The tables: a field for each row of the manual.

#[derive(Debug, Clone, Copy, PartialEq, State)]
pub enum Pump {
    #[state(value = 0)]
    Idle,
    #[state(value = 1)]
    Filling,
    Unknown(u16),
}

#[derive(Debug, Table)]
#[table(model = DayTank)]
pub struct Status {
    /// Common shutdown.
    #[coil(at = 0, common = shutdown)]
    pub common_shutdown: bool,
    /// Leak in the bund.
    #[coil(at = 1, alarm = shutdown)]
    pub leak: bool,
    /// Pump.
    #[register(at = 100, main_state)]
    pub pump: Pump,
}

#[derive(Debug, Table)]
#[table(model = DayTank)]
pub struct Snapshot {
    #[nested]
    pub status: Status,
    /// Fuel level.
    #[register(at = 101, scale = 0.1, sensor)]
    pub level: Reading<Percent>,
    /// Fuel pumped.
    #[register(at = 118, words = high_first, total)]
    pub pumped: Reading<Litres>,
}

// 3. The commands.

#[derive(Debug, Clone, Copy, PartialEq, Commands)]
#[table(model = DayTank)]
pub enum Command {
    /// Fill the tank.
    #[coil(at = 0)]
    Fill,
    /// Stop the pump.
    #[coil(at = 1)]
    Stop,
}

// 4. How each command shows, so that it can be waited for.

impl Effect for Command {
    type State = Status;

    fn goal(self) -> Option<Goal<Status>> {
        Some(match self {
            Self::Fill => Goal::shows(|now: &Status| now.pump == Pump::Filling)
                .unless(|now| now.common_shutdown),
            Self::Stop => Goal::shows(|now: &Status| now.pump == Pump::Idle),
        })
    }
}

// 5. A simulated unit, whose level rises by 1 % a second.

#[derive(Debug, Default)]
pub struct Tank {
    percent: u64,
}

impl Behaviour<DayTank> for Tank {
    fn write(&mut self, memory: &mut Memory<DayTank>, write: Request) -> Result<(), Exception> {
        let pump = match memory.command(write)? {
            Some(Command::Fill) => Pump::Filling,
            Some(Command::Stop) => Pump::Idle,
            None => return Ok(()),
        };
        memory.update(|now: &mut Status| now.pump = pump);
        Ok(())
    }

    fn advance(&mut self, memory: &mut Memory<DayTank>, seconds: u64) -> u64 {
        memory.update(|now: &mut Status| {
            now.common_shutdown = now.leak;
            if now.pump == Pump::Filling && !now.leak {
                self.percent = self.percent.saturating_add(seconds).min(100);
            }
            if now.leak || self.percent == 100 {
                now.pump = Pump::Idle;
            }
        });
        seconds
    }

    fn measure(&self, memory: &mut Memory<DayTank>) {
        memory.update(|now: &mut Snapshot| now.level = Percent::new(self.percent as i32).into());
    }
}

impl Simulated for DayTank {
    type Behaviour = Tank;
}
