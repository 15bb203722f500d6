//! What a built-in model says of itself, beyond [`Model`].

use core::fmt::Display;
use core::time::Duration;

use super::AnyTable;
use crate::control::wire::Wire;
use crate::genset::{Breaker, GensetView, Mode};
use crate::{Command, ControlError, Device, Effect, Goal, Hgm501, Model, Table, Wait, hgm501};

/// The table that is polled while a command of `M` is waited for.
pub(super) type OverviewOf<M> = <<M as BuiltIn>::Command as Effect>::State;

pub(crate) trait BuiltIn: Model<Snapshot: Outlined> {
    type Command: Effect<Model = Self, State: Outlined> + PartialEq;

    /// Other names that it is sold under, in lower case.
    const ALIASES: &'static [&'static str] = &[];

    /// The rates that it can be set to, in ascending order.
    const BAUD_RATES: &'static [u32] = &[Self::LINE.baud()];

    /// Whether its map comes from other people's transcriptions, and not from SmartGen's manual.
    const IS_SECOND_HAND: bool = false;

    /// Whether its manual gives the addresses in hexadecimal.
    const IS_MAPPED_IN_HEX: bool = false;

    /// Each state point whose next register is a countdown, with the states that have none.
    const NO_COUNTDOWN: &'static [(&'static str, &'static [u16])] = &[];

    /// Its tables that are not part of the snapshot.
    const OTHER_TABLES: &'static [AnyTable] = &[];

    /// The command that toggles a breaker, on a model that has no open and close.
    fn toggle(_: Breaker) -> Option<Self::Command> {
        None
    }

    /// Opens or closes a breaker with that toggle. It gives `None` if the breaker is there already.
    async fn begin_switch(
        _: &Device<Self>,
        _: &mut impl Wire,
        _: Breaker,
        _close: bool,
        _: Duration,
    ) -> Result<Option<Wait<OverviewOf<Self>>>, ControlError<OverviewOf<Self>>> {
        Err(ControlError::Unobservable)
    }
}

/// What a person asks first of a snapshot or an overview.
pub(crate) trait Outlined: Table {
    fn state(&self) -> &dyn Display;

    fn mode(&self) -> Option<Mode>;

    fn genset(&self) -> Option<GensetView> {
        None
    }
}

/// The commands of a model that has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NoCommand {}

impl Command for NoCommand {
    type Model = Hgm501;
    const ALL: &'static [Self] = &[];

    fn name(self) -> &'static str {
        match self {}
    }

    fn label(self) -> &'static str {
        match self {}
    }

    fn address(self) -> u16 {
        match self {}
    }

    fn value(self) -> Option<u16> {
        match self {}
    }
}

impl Effect for NoCommand {
    type State = hgm501::Snapshot;

    fn goal(self) -> Option<Goal<Self::State>> {
        match self {}
    }
}
