use core::time::Duration;

use super::command::Kind;
use super::state::Overview;
use super::wait::Typed;
use super::{
    AnyCommand, AnyOverview, AnySnapshot, AnyWait, BuiltIn, ModelName, NoSuchCommand, ToCommand,
};
use crate::bus::Port;
use crate::control::wire::{Wire, block_on};
use crate::frame::{FrameError, Reply, Request, RequestError};
use crate::table::Reader;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, Command, ControlError, Device, Error, Model, WriteError};

/// Why a command to a model that is chosen at run time was not seen to take effect.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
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

macro_rules! devices {
    ($($model:ident)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        enum Inner {
            $($model(Device<crate::$model>),)*
        }

        #[derive(Debug)]
        enum Readers {
            $($model(Reader<<crate::$model as Model>::Snapshot>),)*
        }

        $(impl From<Device<crate::$model>> for AnyDevice {
            fn from(device: Device<crate::$model>) -> Self {
                Self(Inner::$model(device))
            }
        })*

        impl AnyDevice {
            /// The controller of `model` at address `unit`. Every call refuses unit 0.
            #[must_use]
            pub const fn new(model: ModelName, unit: u8) -> Self {
                match model {
                    $(ModelName::$model => Self(Inner::$model(Device::at(unit))),)*
                }
            }

            /// Its model.
            #[must_use]
            pub const fn model(&self) -> ModelName {
                match self.0 {
                    $(Inner::$model(_) => ModelName::$model,)*
                }
            }

            /// What reads its snapshot a request at a time, with no I/O.
            ///
            /// # Errors
            ///
            /// The unit is 0.
            pub fn reader(&self) -> Result<AnyReader, RequestError> {
                Ok(AnyReader(match self.0 {
                    $(Inner::$model(device) => Readers::$model(device.reader()?),)*
                }))
            }

            pub(crate) async fn begin_on(
                &self,
                wire: &mut impl Wire,
                command: AnyCommand,
                timeout: Duration,
            ) -> Result<Option<AnyWait>, ControlError<AnyOverview>> {
                match &self.0 {$(
                    Inner::$model(device) => {
                        let begun = match (command.kind, <crate::$model as BuiltIn>::Command::from_name(command.name())) {
                            (Kind::Guarded { breaker, close }, _) => {
                                crate::$model::begin_switch(device, wire, breaker, close, timeout).await
                            }
                            (_, Some(own)) => device.begin_on(wire, own, None, timeout).await.map(Some),
                            (_, None) => Err(ControlError::Unobservable),
                        };
                        let wait = begun.map_err(|error| error.map(|state| AnyOverview(Overview::$model(state))))?;
                        Ok(wait.map(|wait| AnyWait(Typed::$model(wait))))
                    }
                )*}
            }
        }

        impl AnyReader {
            /// The snapshot, once every reply is in.
            #[must_use]
            pub fn finish(&self) -> Option<AnySnapshot> {
                match &self.0 {
                    $(Readers::$model(reader) => reader.finish().map(AnySnapshot::$model),)*
                }
            }
        }
    };
}
built_in_models!(devices! {});

/// A [`Reader`] of any built-in model's snapshot.
#[derive(Debug)]
pub struct AnyReader(Readers);

impl AnyReader {
    /// As [`Reader::set_groups`].
    pub fn set_groups(&mut self, is_wanted: impl Fn(&str) -> bool) {
        with_inner!(Readers, &mut self.0, reader => reader.set_groups(is_wanted));
    }

    /// The request whose reply is needed next.
    #[must_use]
    pub fn next_request(&self) -> Option<Request> {
        with_inner!(Readers, &self.0, reader => reader.next_request())
    }

    /// Takes the reply to [`next_request`](Self::next_request).
    ///
    /// # Errors
    ///
    /// As [`Reader::accept`].
    pub fn accept(&mut self, reply: Reply<'_>) -> Result<(), FrameError> {
        with_inner!(Readers, &mut self.0, reader => reader.accept(reply))
    }

    async fn read(mut self, wire: &mut impl Wire) -> Result<AnySnapshot, Error> {
        while let Some(request) = self.next_request() {
            self.accept(wire.read(request).await?)
                .map_err(|_| Error::WrongLength)?;
        }
        self.finish().ok_or(Error::WrongLength)
    }
}

/// One controller of any built-in model. A [`Device`] converts into one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyDevice(Inner);

impl AnyDevice {
    /// As [`Device::with_on_value`].
    #[must_use]
    pub fn with_on_value(self, on: u16) -> Self {
        with_inner!(Inner, self.0, device => device.with_on_value(on).into())
    }

    /// As [`Device::with_read_limit`].
    #[must_use]
    pub fn with_read_limit(self, registers: u16) -> Self {
        with_inner!(Inner, self.0, device => device.with_read_limit(registers).into())
    }

    /// As [`Device::with_poll_interval`].
    #[must_use]
    pub fn with_poll_interval(self, poll_interval: Duration) -> Self {
        with_inner!(Inner, self.0, device => device.with_poll_interval(poll_interval).into())
    }

    /// Its address.
    #[must_use]
    pub const fn unit(&self) -> u8 {
        with_inner!(Inner, &self.0, device => device.unit())
    }

    /// The pause to leave between repeated polls of it.
    #[must_use]
    pub const fn poll_interval(&self) -> Duration {
        with_inner!(Inner, &self.0, device => device.poll_interval())
    }

    /// As [`Device::snapshot`].
    ///
    /// # Errors
    ///
    /// That of the first request to fail.
    pub fn snapshot(&self, bus: &mut Bus<impl Port>) -> Result<AnySnapshot, Error> {
        block_on(self.reader()?.read(bus))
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
        block_on(self.reader_of_groups(is_wanted)?.read(bus))
    }

    pub(crate) fn reader_of_groups(
        &self,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<AnyReader, RequestError> {
        // A model with no `sequence` group has its state among its other values, so all are read.
        let is_judged_whole = self
            .model()
            .points()
            .iter()
            .all(|point| point.group != "sequence");
        let mut reader = self.reader()?;
        reader.set_groups(|group| {
            is_judged_whole || matches!(group, "status" | "sequence") || is_wanted(group)
        });
        Ok(reader)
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
            self.send_on(bus, command.to_command(self.model())?),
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
            command.to_command(self.model())?,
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
        with_model!(self.model(), M => Device::<M>::adapt(request))
    }

    pub(crate) async fn send_on(
        &self,
        wire: &mut impl Wire,
        command: AnyCommand,
    ) -> Result<(), ControlError<AnyOverview>> {
        if command.is_guarded() {
            return self.begin_on(wire, command, Duration::ZERO).await.map(drop);
        }
        let on = with_inner!(Inner, &self.0, device => device.on_value());
        let write = Request::write_coil(
            self.unit(),
            command.address(),
            command.value().unwrap_or(on),
        );
        Ok(wire
            .write(self.adapt(write.map_err(WriteError::from)?))
            .await?)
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

    /// As [`send`](Self::send).
    pub async fn send_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: impl ToCommand,
    ) -> Result<(), AnyCommandError> {
        Ok(self.send_on(bus, command.to_command(self.model())?).await?)
    }

    /// As [`begin`](Self::begin).
    pub async fn begin_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: impl ToCommand,
        timeout: Duration,
    ) -> Result<Option<AnyWait>, AnyCommandError> {
        Ok(self
            .begin_on(bus, command.to_command(self.model())?, timeout)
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
