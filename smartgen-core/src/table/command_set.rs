//! A model's commands as data, for code that does not know their type.

use core::fmt;
use core::marker::PhantomData;
use core::panic::RefUnwindSafe;

use super::erased::AnyTable;
use super::gaps::Gauge;
use super::{Command, Mode, Table};

/// The commands that a model takes by name, for [`Model::COMMANDS`](super::Model::COMMANDS).
///
/// Begin with the `SET` of your commands' `Effect`.
pub struct CommandSet<M> {
    #[doc(hidden)]
    pub list: Option<CommandList>,
    /// The table that shows their effects. It is beside the list, which firmware links without it.
    #[doc(hidden)]
    pub state: Option<AnyTable>,
    model: PhantomData<fn() -> M>,
}

impl<M> CommandSet<M> {
    /// No commands.
    pub const NONE: Self = Self {
        list: None,
        state: None,
        model: PhantomData,
    };

    #[doc(hidden)]
    #[must_use]
    pub const fn new(list: CommandList, state: AnyTable) -> Self {
        Self {
            list: Some(list),
            state: Some(state),
            model: PhantomData,
        }
    }

    /// Says which command is the Stop. A site sends that ahead of all other work, and never lets
    /// it expire in a queue.
    #[must_use]
    pub const fn with_stop(
        mut self,
        stop: &'static (impl Command<Model = M> + Sync + RefUnwindSafe),
    ) -> Self {
        if let Some(list) = &mut self.list {
            list.stop = Some(stop);
        }
        self
    }

    /// Says which command the Stop undoes. A site drops one that is still waiting when a Stop is
    /// called.
    #[must_use]
    pub const fn with_start(
        mut self,
        start: &'static (impl Command<Model = M> + Sync + RefUnwindSafe),
    ) -> Self {
        if let Some(list) = &mut self.list {
            list.start = Some(start);
        }
        self
    }
}

impl<M> fmt::Debug for CommandSet<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandSet").finish_non_exhaustive()
    }
}

#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "it is internal")]
#[doc(hidden)]
pub struct CommandList {
    /// The command at this place in the list.
    pub get: fn(usize) -> Option<Listed>,
    /// What these words of the state say of the command at this place.
    pub signs: fn(usize, &[u16]) -> Signs,
    /// The table that shows their effects.
    pub state: Gauge,
    pub stop: Option<&'static (dyn Coil + Sync + RefUnwindSafe)>,
    pub start: Option<&'static (dyn Coil + Sync + RefUnwindSafe)>,
}

impl CommandList {
    /// A list whose effects show in `T`.
    pub const fn new<T: Table>(
        get: fn(usize) -> Option<Listed>,
        signs: fn(usize, &[u16]) -> Signs,
    ) -> Self {
        Self {
            get,
            signs,
            state: Gauge::of::<T>(),
            stop: None,
            start: None,
        }
    }
}

/// What tells one command of a model from the others: its address and its own value.
#[doc(hidden)]
pub trait Coil {
    fn coil(&self) -> (u16, Option<u16>);
}

impl<C: Command> Coil for C {
    fn coil(&self) -> (u16, Option<u16>) {
        (self.address(), self.value())
    }
}

/// One command of a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Listed {
    pub name: &'static str,
    pub label: &'static str,
    pub address: u16,
    pub value: Option<u16>,
    pub kind: CommandKind,
}

impl Listed {
    pub const NONE: Self = Self {
        name: "",
        label: "",
        address: 0,
        value: None,
        kind: CommandKind::Unobservable,
    };
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum CommandKind {
    /// Its effect cannot be read.
    Unobservable,
    Plain,
    Toggle,
    /// A toggle that is sent only if the breaker is not yet where it is wanted.
    Guarded {
        close: bool,
    },
}

/// What a unit's state says of one command's goal.
#[derive(Debug, Clone, Copy, Default)]
#[doc(hidden)]
pub struct Signs {
    pub is_plausible: bool,
    /// What the goal's test gives.
    pub test: bool,
    /// The unit is not on its way to changing that.
    pub is_settled: bool,
    pub is_hopeless: bool,
    /// For a guarded command: the mode, and whether the other breaker is closed.
    pub guard: Option<(Option<Mode>, bool)>,
}
