use core::time::Duration;

use super::{
    AnyCommand, AnyOverview, AnyReader, AnySnapshot, AnyWait, Description, ModelName,
    NoSuchCommand, ToCommand, Words,
};
use crate::__private::{CommandKind, Gaps};
use crate::bus::Port;
use crate::control::access::Access;
use crate::control::steps::Order;
use crate::control::wire::{Wire, block_on};
use crate::frame::{Request, RequestError};
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, ControlError, Device, Error, Model, WriteError};

/// Why a command to a model that is chosen at run time was not seen to take effect.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum AnyCommandError {
    /// Nothing was written.
    #[error(transparent)]
    NoSuchCommand(#[from] NoSuchCommand),
    /// As for a [`Device`].
    #[error(transparent)]
    Control(#[from] ControlError<AnyOverview>),
}

impl AnyCommandError {
    /// Whether a write went out, and nobody knows what it did.
    #[must_use]
    pub const fn is_outcome_unknown(&self) -> bool {
        matches!(self, Self::Control(error) if error.is_outcome_unknown())
    }
}

/// One controller of any model. A [`Device`] converts into one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyDevice {
    model: ModelName,
    description: Description,
    pub(crate) access: Access,
}

#[cfg(feature = "defmt")]
impl defmt::Format for AnyDevice {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{} at {=u8}", self.description, self.unit());
    }
}

impl<M: Model> From<Device<M>> for AnyDevice {
    fn from(device: Device<M>) -> Self {
        Self {
            access: device.access,
            ..Description::of::<M>().at(device.unit())
        }
    }
}

impl Description {
    /// The controller of this model at address `unit`. Every call refuses unit 0.
    #[must_use]
    pub fn at(self, unit: u8) -> AnyDevice {
        AnyDevice {
            model: ModelName::of(self),
            description: self,
            access: Access::new(unit, self.on_value()),
        }
    }
}

impl AnyDevice {
    /// The controller of `model` at address `unit`. Every call refuses unit 0.
    #[must_use]
    pub const fn new(model: ModelName, unit: u8) -> Self {
        Self {
            model,
            description: model.description(),
            access: Access::new(unit, model.on_value()),
        }
    }

    /// As [`Device::with_on_value`].
    #[must_use]
    pub const fn with_on_value(mut self, on: u16) -> Self {
        self.access.on = on;
        self
    }

    /// As [`Device::with_read_limit`].
    #[must_use]
    pub const fn with_read_limit(mut self, registers: u16) -> Self {
        self.access.read_limit = Some(registers);
        self
    }

    /// As [`Device::with_poll_interval`].
    #[must_use]
    pub const fn with_poll_interval(mut self, poll_interval: Duration) -> Self {
        self.access.poll_interval = poll_interval;
        self
    }

    /// Its model, or [`ModelName::Other`] if that is not built in.
    #[must_use]
    pub const fn model(&self) -> ModelName {
        self.model
    }

    /// The description of its model.
    #[must_use]
    pub const fn description(&self) -> Description {
        self.description
    }

    /// Its address.
    #[must_use]
    pub const fn unit(&self) -> u8 {
        self.access.unit
    }

    /// The pause to leave between repeated polls of it.
    #[must_use]
    pub const fn poll_interval(&self) -> Duration {
        self.access.poll_interval
    }

    /// What reads its snapshot a request at a time, with no I/O.
    ///
    /// # Errors
    ///
    /// The unit is 0.
    pub fn reader(&self) -> Result<AnyReader, RequestError> {
        AnyReader::new(&self.access, Words::new(self.description))
    }

    /// As [`Device::snapshot`], but a unit whose map ends earlier than its model's gives what it
    /// has, and the rest is [absent](AnySnapshot::absent). Each call looks for that end again,
    /// unless [`survey`](Self::survey) has found it.
    ///
    /// # Errors
    ///
    /// That of the first request to fail. A unit that lacks its mode or its state gives exception 02.
    pub fn snapshot(&self, bus: &mut Bus<impl Port>) -> Result<AnySnapshot, Error> {
        block_on(self.reader()?.read(bus))
    }

    /// Reads a snapshot, and remembers what is [absent](AnySnapshot::absent) from it, so that no
    /// later read or command asks for that. Call it again when the unit has been away.
    ///
    /// # Errors
    ///
    /// As [`snapshot`](Self::snapshot). What it knew before is then kept.
    pub fn survey(&mut self, bus: &mut Bus<impl Port>) -> Result<AnySnapshot, Error> {
        block_on(self.survey_on(bus))
    }

    /// Reads the wanted groups of the snapshot, and those that hold the state, the mode and the
    /// alarms. The rest are as [`Device::read_groups`] leaves them.
    ///
    /// # Errors
    ///
    /// That of the first request to fail.
    pub fn read_groups(
        &self,
        bus: &mut Bus<impl Port>,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<AnySnapshot, Error> {
        block_on(AnyReader::new(&self.access, self.room_for(is_wanted))?.read(bus))
    }

    /// Room for the wanted groups, and for those that its state is judged by.
    pub(crate) fn room_for(&self, is_wanted: impl Fn(&str) -> bool) -> Words {
        let table = &self.description.0.snapshot;
        Words::of_groups(self.description, |group| {
            table.is_essential(group) || is_wanted(group)
        })
    }

    /// Sends a command, once, as [`Device::send`] does. A guarded one reads the breaker first, and
    /// may find that there is nothing to send.
    ///
    /// # Errors
    ///
    /// The model has no such command, a guard refused it, or it was not acknowledged.
    pub fn send(
        &self,
        bus: &mut Bus<impl Port>,
        command: impl ToCommand,
    ) -> Result<(), AnyCommandError> {
        Ok(block_on(
            self.send_on(bus, command.to_command_of(self.description)?),
        )?)
    }

    /// As [`Device::begin`]. It gives `None` if a guarded command finds its breaker there already.
    ///
    /// # Errors
    ///
    /// As [`send`](Self::send), or the command has no effect that can be read.
    pub fn begin(
        &self,
        bus: &mut Bus<impl Port>,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyWait>, AnyCommandError> {
        Ok(block_on(self.begin_on(
            bus,
            command.to_command_of(self.description)?,
            timeout,
        ))?)
    }

    /// As [`Device::send_and_wait`]. It gives the state that showed the effect, or `None` if a
    /// guarded command found its breaker there already, and sent nothing.
    ///
    /// # Errors
    ///
    /// As [`begin`](Self::begin), or the effect did not show.
    pub fn send_and_wait(
        &self,
        bus: &mut Bus<impl Port>,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyOverview>, AnyCommandError> {
        let wait = self.begin(bus, command, timeout)?;
        Ok(wait.map(|wait| block_on(wait.finish(bus))).transpose()?)
    }

    /// Gives a raw request the options that this model needs, such as which acknowledgements it
    /// sends. Make it with [`Bus::read`] or [`Bus::write`].
    #[must_use]
    pub fn adapt(&self, request: Request) -> Request {
        self.description.0.profile.adapt(request)
    }

    async fn survey_on(&mut self, wire: &mut impl Wire) -> Result<AnySnapshot, Error> {
        let mut whole = *self;
        whole.access.gaps = Gaps::NONE;
        let snapshot = whole.reader()?.read(wire).await?;
        self.access.gaps = snapshot.gaps();
        Ok(snapshot)
    }

    async fn send_on(
        &self,
        wire: &mut impl Wire,
        command: AnyCommand,
    ) -> Result<(), ControlError<AnyOverview>> {
        if command.is_guarded() {
            return self.begin_on(wire, command, Duration::ZERO).await.map(drop);
        }
        Ok(wire.write(self.request(command)?).await?)
    }

    async fn begin_on(
        &self,
        wire: &mut impl Wire,
        command: AnyCommand,
        timeout: Duration,
    ) -> Result<Option<AnyWait>, ControlError<AnyOverview>> {
        let (description, aim) = (self.description, command.entry);
        let order = Order {
            aim,
            access: self.access,
            request: self.request(command)?,
            timeout,
        };
        let waiting = match aim.kind {
            CommandKind::Unobservable => return Err(ControlError::Unobservable),
            CommandKind::Plain | CommandKind::Toggle => Some(order.begin(wire).await?),
            CommandKind::Guarded { close } => (order.begin_guarded(wire, close).await)
                .map_err(|error| AnyOverview::within(description, error))?,
        };
        Ok(waiting.map(|waiting| AnyWait {
            description,
            waiting,
        }))
    }

    pub(crate) fn request(&self, command: AnyCommand) -> Result<Request, WriteError> {
        Ok(command
            .entry
            .request(self.description.0.profile, &self.access)?)
    }
}

/// The async twins. Any of them may be dropped at any await; a dropped write's outcome is unknown.
#[cfg(feature = "async")]
impl AnyDevice {
    /// As [`snapshot`](Self::snapshot).
    pub async fn snapshot_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<AnySnapshot, Error> {
        self.reader()?.read(bus).await
    }

    /// As [`survey`](Self::survey).
    pub async fn survey_async(
        &mut self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<AnySnapshot, Error> {
        self.survey_on(bus).await
    }

    /// As [`read_groups`](Self::read_groups).
    pub async fn read_groups_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<AnySnapshot, Error> {
        AnyReader::new(&self.access, self.room_for(is_wanted))?
            .read(bus)
            .await
    }

    /// As [`send`](Self::send).
    pub async fn send_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: impl ToCommand,
    ) -> Result<(), AnyCommandError> {
        Ok(self
            .send_on(bus, command.to_command_of(self.description)?)
            .await?)
    }

    /// As [`begin`](Self::begin).
    pub async fn begin_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyWait>, AnyCommandError> {
        Ok(self
            .begin_on(bus, command.to_command_of(self.description)?, timeout)
            .await?)
    }

    /// As [`send_and_wait`](Self::send_and_wait).
    pub async fn send_and_wait_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyOverview>, AnyCommandError> {
        match self.begin_async(bus, command, timeout).await? {
            Some(wait) => Ok(Some(wait.finish(bus).await?)),
            None => Ok(None),
        }
    }
}
