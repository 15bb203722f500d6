//! How a command's effect shows.

use super::aim::Aim;
use crate::__private::{CommandKind, CommandList, Gaps, Listed, Route, Signs, from_words};
use crate::table::{AnyTable, CommandSet};
use crate::{Command, Model, Table};

/// Commands whose effect can be read back, for [`Device::send_and_wait`](crate::Device::send_and_wait).
pub trait Effect: Command {
    /// The table that is polled. It should hold the alarms, which explain a failure.
    type State: Table<Family = <Self::Model as Model>::Family>;

    /// These commands, for [`Model::COMMANDS`]. The reads of [`State`](Self::State) may then cover
    /// at most 48 registers, or 16 times as many coils.
    const SET: CommandSet<Self::Model> = {
        let () = Self::DISTINCT_WRITES;
        CommandSet::new(
            CommandList::new::<Self::State>(listed::<Self>, signs::<Self>),
            AnyTable::of::<Self::State>(),
        )
    };

    /// How this command shows in the table, if it does.
    fn goal(self) -> Option<Goal<Self::State>>;
}

/// How a command's effect shows in a table `T`.
#[derive(Debug)]
pub struct Goal<T> {
    test: fn(&T) -> bool,
    flips: bool,
    hopeless: fn(&T) -> bool,
    settled: fn(&T) -> bool,
}

impl<T> Clone for Goal<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Goal<T> {}

impl<T> Goal<T> {
    /// The command has worked once `test` holds.
    #[must_use]
    pub const fn shows(test: fn(&T) -> bool) -> Self {
        Self {
            test,
            flips: false,
            hopeless: |_| false,
            settled: |_| true,
        }
    }

    /// The command is a toggle: it has worked once `test` differs from what it was beforehand.
    #[must_use]
    pub const fn flips(test: fn(&T) -> bool) -> Self {
        Self {
            flips: true,
            ..Self::shows(test)
        }
    }

    /// Stops waiting as soon as `hopeless` holds, as when a starting set trips.
    #[must_use]
    pub const fn unless(self, hopeless: fn(&T) -> bool) -> Self {
        Self { hopeless, ..self }
    }

    /// Trusts the test only while `settled` holds. Make that false while the unit is on its way to
    /// changing what the test reads, as a switch is during a transfer.
    #[must_use]
    pub const fn once_settled(self, settled: fn(&T) -> bool) -> Self {
        Self { settled, ..self }
    }
}

/// The aim of a command whose table is known.
pub struct Typed<T> {
    goal: Goal<T>,
    /// For a guarded command, the test of the other breaker.
    other: Option<fn(&T) -> bool>,
}

impl<T> Typed<T> {
    pub fn of(command: impl Effect<State = T>) -> Option<Self> {
        let goal = command.goal()?;
        Some(Self { goal, other: None })
    }

    pub fn guarded<C: Effect<State = T>>(toggle: C, other: C) -> Option<Self> {
        let (goal, other) = (toggle.goal()?, Some(other.goal()?.test));
        Some(Self { goal, other })
    }
}

impl<T> Clone for Typed<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Typed<T> {}

impl<T: Table> Aim for Typed<T> {
    type State = T;
    type Words = T::Image;
    const BLANK: T::Image = T::BLANK;

    fn route(&self) -> Route {
        Route::of::<T>()
    }

    fn flips(&self) -> bool {
        self.goal.flips
    }

    fn signs(&self, words: &[u16]) -> Signs {
        let now: T = from_words(words);
        Signs {
            is_plausible: now.is_plausible(),
            test: (self.goal.test)(&now),
            is_settled: (self.goal.settled)(&now),
            is_hopeless: (self.goal.hopeless)(&now),
            guard: self.other.map(|other| (now.mode_shown(), other(&now))),
        }
    }

    fn state(&self, words: &[u16], _: &Gaps) -> T {
        from_words(words)
    }
}

/// The command at this place in `C::ALL`.
pub(super) fn listed<C: Effect>(index: usize) -> Option<Listed> {
    let command = *C::ALL.get(index)?;
    Some(Listed {
        name: command.name(),
        label: command.label(),
        address: command.address(),
        value: command.value(),
        kind: match command.goal() {
            None => CommandKind::Unobservable,
            Some(goal) if goal.flips => CommandKind::Toggle,
            Some(_) => CommandKind::Plain,
        },
    })
}

/// What `words` say of the command at this place in `C::ALL`.
pub(super) fn signs<C: Effect>(index: usize, words: &[u16]) -> Signs {
    let aim = C::ALL.get(index).and_then(|&command| Typed::of(command));
    aim.map_or_else(Signs::default, |aim| aim.signs(words))
}
