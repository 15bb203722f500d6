use core::fmt;
use core::time::Duration;

use super::model::write_list;
use super::{Description, ModelName};
use crate::__private::{CommandKind, Listed};
use crate::Command;
use crate::control::profile::Entry;

/// A command of any model, from [`Description::command`]. It prints as its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyCommand {
    model: ModelName,
    description: Description,
    listed: Listed,
    pub(crate) entry: Entry,
}

impl Description {
    /// Its commands, with a guarded open and close for each breaker that it can only toggle.
    pub fn commands(self) -> impl Iterator<Item = AnyCommand> {
        (self.0.profile.commands()).map(move |entry| AnyCommand::new(self, entry))
    }

    /// The command with this name, such as `start` or `close-generator`.
    ///
    /// # Errors
    ///
    /// The model has none.
    pub fn command(self, name: &str) -> Result<AnyCommand, NoSuchCommand> {
        let found = self.commands().find(|command| command.name() == name);
        found.ok_or_else(|| NoSuchCommand::new(self, None))
    }
}

impl ModelName {
    /// As [`Description::commands`].
    pub fn commands(self) -> impl Iterator<Item = AnyCommand> {
        self.description().commands()
    }

    /// As [`Description::command`].
    ///
    /// # Errors
    ///
    /// The model has none of that name.
    pub fn command(self, name: &str) -> Result<AnyCommand, NoSuchCommand> {
        self.description().command(name)
    }
}

impl AnyCommand {
    pub(crate) fn new(description: Description, entry: Entry) -> Self {
        Self {
            model: ModelName::of(description),
            description,
            listed: entry.listed(),
            entry,
        }
    }

    /// A value of a model's own enum.
    ///
    /// # Errors
    ///
    /// It is not among the model's [`COMMANDS`](crate::Model::COMMANDS).
    pub fn of<C: Command>(command: C) -> Result<Self, NoSuchCommand> {
        let model = Description::of::<C::Model>();
        // Another enum of the same model may give the name to another write.
        let found = model.command(command.name())?;
        let is_same = (found.address(), found.value()) == (command.address(), command.value());
        is_same
            .then_some(found)
            .ok_or_else(|| NoSuchCommand::new(model, None))
    }

    /// The description of the model that takes it.
    #[must_use]
    pub const fn description(&self) -> Description {
        self.description
    }

    /// The model that takes it.
    #[must_use]
    pub const fn model(&self) -> ModelName {
        self.model
    }

    /// Its name for programs, such as `open-generator`.
    #[must_use]
    pub const fn name(&self) -> &'static str {
        self.listed.name
    }

    /// What it does, for people.
    #[must_use]
    pub const fn label(&self) -> &'static str {
        self.listed.label
    }

    /// The coil that it writes.
    #[must_use]
    pub const fn address(&self) -> u16 {
        self.listed.address
    }

    /// The value that it writes, if that is not the unit's "on" value.
    #[must_use]
    pub const fn value(&self) -> Option<u16> {
        self.listed.value
    }

    /// Whether it reads the breaker first, and toggles it only if it must.
    #[must_use]
    pub const fn is_guarded(&self) -> bool {
        matches!(self.listed.kind, CommandKind::Guarded { .. })
    }

    /// Whether it is a guarded command that closes its breaker.
    #[must_use]
    pub const fn is_guarded_close(&self) -> bool {
        matches!(self.listed.kind, CommandKind::Guarded { close: true })
    }

    /// Whether its effect can be waited for.
    #[must_use]
    pub const fn is_observable(&self) -> bool {
        !matches!(self.listed.kind, CommandKind::Unobservable)
    }

    /// A wait that suits it: 2 minutes for a Start or a Stop, since an engine has to warm up or cool
    /// down, and otherwise 15 s. A controller with longer delays in its settings needs more.
    #[must_use]
    pub fn usual_timeout(&self) -> Duration {
        self.entry.usual_timeout()
    }

    /// Whether it is its model's Stop.
    #[must_use]
    pub const fn is_stop(&self) -> bool {
        self.entry.is_stop
    }

    /// Whether what it writes is a toggle, guarded or not.
    #[must_use]
    pub const fn is_toggle(&self) -> bool {
        matches!(
            self.listed.kind,
            CommandKind::Toggle | CommandKind::Guarded { .. }
        )
    }
}

impl fmt::Display for AnyCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for AnyCommand {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.name());
    }
}

/// The model has no such command. It prints with the commands that the model has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct NoSuchCommand {
    /// The model.
    pub model: ModelName,
    description: Description,
    /// The model whose command it is, if it was given as another model's.
    owner: Option<Description>,
}

impl NoSuchCommand {
    fn new(description: Description, owner: Option<Description>) -> Self {
        Self {
            model: ModelName::of(description),
            description,
            owner,
        }
    }
}

impl fmt::Display for NoSuchCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = self.description;
        if let Some(owner) = self.owner {
            let article = if self.model == ModelName::Other {
                "the"
            } else {
                "an"
            };
            return write!(
                f,
                "that command is the {owner}'s, and the unit is {article} {model}"
            );
        }
        if model.commands().next().is_none() {
            write!(f, "the {model} has no commands")?;
            return match self.model {
                ModelName::Other => f.write_str(" in its `Model::COMMANDS`"),
                _ => Ok(()),
            };
        }
        write!(f, "the {model} has no such command: it has ")?;
        write_list(f, model.commands().map(|command| command.name()))
    }
}

impl core::error::Error for NoSuchCommand {}

/// What names a command: its name, an [`AnyCommand`], or a value of a model's enum. An enum of your
/// own needs `#[table(to_command)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not name a command",
    note = "give a name such as \"stop\", or add `#[table(to_command)]` to an enum that derives `Commands`"
)]
pub trait ToCommand {
    /// The command of `model` that this names.
    ///
    /// # Errors
    ///
    /// The model has none of that name, or this is another model's.
    fn to_command(&self, model: ModelName) -> Result<AnyCommand, NoSuchCommand>;

    /// As [`to_command`](Self::to_command), for a model that need not be built in.
    ///
    /// # Errors
    ///
    /// As `to_command`.
    fn to_command_of(&self, model: Description) -> Result<AnyCommand, NoSuchCommand> {
        self.to_command(ModelName::of(model))?.to_command_of(model)
    }
}

impl ToCommand for str {
    fn to_command(&self, model: ModelName) -> Result<AnyCommand, NoSuchCommand> {
        model.command(self)
    }

    fn to_command_of(&self, model: Description) -> Result<AnyCommand, NoSuchCommand> {
        model.command(self)
    }
}

#[cfg(feature = "std")]
impl ToCommand for std::string::String {
    fn to_command(&self, model: ModelName) -> Result<AnyCommand, NoSuchCommand> {
        model.command(self)
    }

    fn to_command_of(&self, model: Description) -> Result<AnyCommand, NoSuchCommand> {
        model.command(self)
    }
}

impl<T: ToCommand + ?Sized> ToCommand for &T {
    fn to_command(&self, model: ModelName) -> Result<AnyCommand, NoSuchCommand> {
        T::to_command(self, model)
    }

    fn to_command_of(&self, model: Description) -> Result<AnyCommand, NoSuchCommand> {
        T::to_command_of(self, model)
    }
}

impl ToCommand for AnyCommand {
    fn to_command(&self, model: ModelName) -> Result<AnyCommand, NoSuchCommand> {
        self.to_command_of(model.description())
    }

    fn to_command_of(&self, model: Description) -> Result<AnyCommand, NoSuchCommand> {
        let is_its_own = self.description == model;
        (is_its_own.then_some(*self))
            .ok_or_else(|| NoSuchCommand::new(model, Some(self.description)))
    }
}

macro_rules! typed_commands {
    ($($model:ident $(($module:ident::$commands:ident))?)*) => {$($(
        impl ToCommand for crate::$module::$commands {
            fn to_command(&self, model: ModelName) -> Result<AnyCommand, NoSuchCommand> {
                self.to_command_of(model.description())
            }

            fn to_command_of(&self, model: Description) -> Result<AnyCommand, NoSuchCommand> {
                AnyCommand::of(*self)?.to_command_of(model)
            }
        }
    )?)*};
}
built_in_models!(typed_commands);
