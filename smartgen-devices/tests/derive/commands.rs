//! A user's own enum, where a command is named at run time.

use smartgen_devices::any::{AnyCommand, Description, ToCommand};
use smartgen_devices::table::Block;
use smartgen_devices::{Command, CommandSet, Commands, Effect, Goal, Hgm6120z, Line, Model, Table};

struct Pump<const IS_LISTED: bool>;

impl Model for Pump<true> {
    type Family = Self;
    type Snapshot = Status;
    const NAME: &'static str = "pump";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[Block::coils(0..=0)];
    const COMMANDS: CommandSet<Self> = Key::SET;
}

impl Model for Pump<false> {
    type Family = Pump<true>;
    type Snapshot = Status;
    const NAME: &'static str = "bare";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[Block::coils(0..=0)];
}

#[derive(Table)]
#[table(model = Pump<true>)]
struct Status {
    #[coil(at = 0)]
    running: bool,
}

#[derive(Debug, Clone, Copy, Commands)]
#[table(model = Pump<true>, to_command)]
enum Key {
    #[coil(at = 0)]
    Start,
    #[coil(at = 0, value = 0)]
    Stop,
}

impl Effect for Key {
    type State = Status;

    fn goal(self) -> Option<Goal<Status>> {
        None
    }
}

#[derive(Debug, Clone, Copy, Commands)]
#[table(model = Pump<true>)]
enum OtherKey {
    #[coil(at = 7)]
    Stop,
}

/// They are one write unless the unit has another "on" value, and no model lists them.
#[derive(Debug, Clone, Copy, Commands)]
#[table(model = Pump<false>)]
enum Unlisted {
    #[coil(at = 0)]
    Start,
    #[coil(at = 0, value = 0xFF00)]
    Stop,
}

#[test]
fn a_value_names_its_own_command_and_no_other() {
    let stop = Key::Stop.to_command_of(Description::of::<Pump<true>>());
    assert_eq!(stop.unwrap().value(), Some(0));
    assert!(
        Key::Stop
            .to_command_of(Description::of::<Hgm6120z>())
            .is_err()
    );
    assert!(AnyCommand::of(OtherKey::Stop).is_err());
}

#[test]
fn commands_that_are_not_listed_compile_and_the_error_says_where_they_go() {
    assert_eq!(
        AnyCommand::of(Unlisted::ALL[1]).unwrap_err().to_string(),
        "the BARE has no commands in its `Model::COMMANDS`"
    );
}
