//! The handle on one controller.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::time::Duration;

use super::access::{Access, adapt};
use super::wire;
use crate::__private::{registers, same_blocks};
use crate::bus::Port;
use crate::frame::{Registers, Request, RequestError};
use crate::table::Reader;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, Command, Error, Model, Table, WriteError};

/// One controller of model `M`: its address and its overrides.
///
/// It holds no bus, so any number of controllers, of any models, share one. Each call that takes a
/// [`Bus`] has a twin ending in `_async`, with the `async` feature.
pub struct Device<M> {
    pub(crate) access: Access,
    model: PhantomData<fn() -> M>,
}

impl<M: Model> Device<M> {
    /// The controller at address `unit`. Every call refuses unit 0, the broadcast address.
    ///
    /// A model whose blocks differ from its family's does not compile:
    ///
    /// ```compile_fail,E0080
    /// use smartgen_devices::{Device, Hsc941, Line, Model, hsc941, table::Block};
    ///
    /// struct Smaller;
    ///
    /// impl Model for Smaller {
    ///     type Family = Hsc941;
    ///     type Snapshot = hsc941::Snapshot;
    ///     const NAME: &'static str = "smaller";
    ///     const LINE: Line = Hsc941::LINE;
    ///     const BLOCKS: &'static [Block] = &[Block::registers(0..=65).with_limit(16)];
    /// }
    ///
    /// Device::<Smaller>::at(1);
    /// ```
    #[must_use]
    pub const fn at(unit: u8) -> Self {
        const {
            let same = same_blocks(M::BLOCKS, <M::Family as Model>::BLOCKS);
            assert!(
                same,
                "reads are planned by the family's blocks, so a model must have the same"
            );
        }
        Self {
            access: Access::new(unit, M::ON),
            model: PhantomData,
        }
    }

    /// Sends commands with this "on" value in place of the model's. No second value is ever tried.
    #[must_use]
    pub const fn with_on_value(mut self, on: u16) -> Self {
        self.access.on = on;
        self
    }

    /// Reads its tables in requests of at most this many registers, or 16 times as many coils, for
    /// a unit or a converter that refuses or ignores long reads.
    ///
    /// A value is never cut in two, so one that is wider than the limit is read alone. The widest
    /// in the built-in models is a clock of 7 registers. 0 counts as 1.
    #[must_use]
    pub const fn with_read_limit(mut self, registers: u16) -> Self {
        self.access.read_limit = Some(registers);
        self
    }

    /// Pauses this long between polls while waiting for a command. The default is 500 ms.
    #[must_use]
    pub const fn with_poll_interval(mut self, poll_interval: Duration) -> Self {
        self.access.poll_interval = poll_interval;
        self
    }

    /// Its address.
    #[must_use]
    pub const fn unit(&self) -> u8 {
        self.access.unit
    }

    /// The value that turns its coils on.
    #[must_use]
    pub const fn on_value(&self) -> u16 {
        self.access.on
    }

    /// The most registers that it reads at once, if that is set.
    #[must_use]
    pub const fn read_limit(&self) -> Option<u16> {
        self.access.read_limit
    }

    /// The pause to leave between repeated polls of it.
    #[must_use]
    pub const fn poll_interval(&self) -> Duration {
        self.access.poll_interval
    }

    /// Reads everything that it reports. The requests are a moment apart, and so are the values.
    ///
    /// # Errors
    ///
    /// That of the first request to fail, which [`Bus::last_request`] then gives. Exception 02 may
    /// mean older firmware with a shorter map: [`AnyDevice::survey`](crate::any::AnyDevice::survey)
    /// reads what such a unit has.
    #[inline]
    pub fn snapshot(&self, bus: &mut Bus<impl Port>) -> Result<M::Snapshot, Error> {
        self.read(bus)
    }

    /// Reads one of the model's tables, or one of your own.
    ///
    /// # Errors
    ///
    /// That of the first request to fail.
    #[inline]
    pub fn read<T: Table<Family = M::Family>>(&self, bus: &mut Bus<impl Port>) -> Result<T, Error> {
        let mut table = T::EMPTY;
        self.read_into(bus, &mut table)?;
        Ok(table)
    }

    /// Reads only the wanted [groups](crate::table::Point::group) of a table, as when older firmware
    /// lacks the others. Those that are not read are [`Table::EMPTY`].
    ///
    /// # Errors
    ///
    /// That of the first request to fail.
    pub fn read_groups<T: Table<Family = M::Family>>(
        &self,
        bus: &mut Bus<impl Port>,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<T, Error> {
        let mut reader = self.reader()?;
        reader.set_groups(is_wanted);
        wire::block_on(wire::fill(bus, &mut reader))?;
        reader.finish().ok_or(Error::WrongLength)
    }

    /// As [`read`](Self::read), into a table that you keep, which saves a copy of it on the stack.
    /// Begin with [`Table::EMPTY`].
    ///
    /// # Errors
    ///
    /// That of the first request to fail. The table then keeps all of its old values.
    pub fn read_into<T: Table<Family = M::Family>>(
        &self,
        bus: &mut Bus<impl Port>,
        table: &mut T,
    ) -> Result<(), Error> {
        // This does not use the shared async procedure, whose future would cost firmware flash and
        // link a panic.
        let mut reader = Reader::<T>::new(self.access.unit)?;
        self.limit(&mut reader);
        while let Some(request) = reader.next_request() {
            reader
                .accept(bus.read(request)?)
                .map_err(|_| Error::WrongLength)?;
        }
        reader
            .finish_into(table)
            .then_some(())
            .ok_or(Error::WrongLength)
    }

    /// Sends a command, once. `Ok` means that the controller acknowledged it, which does not prove
    /// an effect: [`send_and_wait`](Self::send_and_wait) does.
    ///
    /// # Errors
    ///
    /// It was not sent, it was refused, or its outcome is unknown.
    #[inline]
    pub fn send(
        &self,
        bus: &mut Bus<impl Port>,
        command: impl Command<Model = M>,
    ) -> Result<(), WriteError> {
        bus.write(self.command(command)?)
    }

    /// Reads any registers in one request, allowing for a block of one-byte registers. Raw coils
    /// need nothing of the model: use [`Bus::read_coils`].
    ///
    /// # Errors
    ///
    /// As [`Bus::read_registers`].
    pub fn read_registers<'a>(
        &self,
        bus: &'a mut Bus<impl Port>,
        start: u16,
        count: u16,
    ) -> Result<Registers<'a>, Error> {
        registers(bus.read(self.raw_read(start, count)?)?)
    }

    /// Writes any value to any coil, once. For "on", pass [`on_value`](Self::on_value).
    ///
    /// # Errors
    ///
    /// It was not sent, it was refused, or its outcome is unknown.
    pub fn write_coil(
        &self,
        bus: &mut Bus<impl Port>,
        address: u16,
        value: u16,
    ) -> Result<(), WriteError> {
        bus.write(self.coil_write(address, value)?)
    }

    /// Writes any value to any register, once.
    ///
    /// # Errors
    ///
    /// It was not sent, it was refused, or its outcome is unknown.
    pub fn write_register(
        &self,
        bus: &mut Bus<impl Port>,
        address: u16,
        value: u16,
    ) -> Result<(), WriteError> {
        bus.write(self.register_write(address, value)?)
    }

    pub(crate) fn reader<T: Table>(&self) -> Result<Reader<T>, RequestError> {
        let mut reader = Reader::new(self.access.unit)?;
        self.limit(&mut reader);
        Ok(reader)
    }

    fn limit(&self, reader: &mut Reader<impl Table>) {
        if let Some(limit) = self.access.read_limit {
            reader.set_limit(limit);
        }
    }

    #[inline]
    pub(crate) fn command(
        &self,
        command: impl Command<Model = M>,
    ) -> Result<Request, RequestError> {
        self.coil_write(command.address(), command.value().unwrap_or(self.access.on))
    }

    pub(crate) fn register_write(&self, address: u16, value: u16) -> Result<Request, RequestError> {
        Request::write_register(self.access.unit, address, value).map(Self::adapt)
    }

    #[inline]
    fn coil_write(&self, address: u16, value: u16) -> Result<Request, RequestError> {
        Request::write_coil(self.access.unit, address, value).map(Self::adapt)
    }

    #[inline]
    fn adapt(request: Request) -> Request {
        adapt(request, M::BLOCKS, M::LOOSE_ACKNOWLEDGEMENT)
    }

    fn raw_read(&self, start: u16, count: u16) -> Result<Request, RequestError> {
        Request::read_registers(self.access.unit, start, count).map(Self::adapt)
    }
}

/// The async twins. Any of them may be dropped at any await; a dropped write's outcome is unknown.
#[cfg(feature = "async")]
impl<M: Model> Device<M> {
    /// As [`snapshot`](Self::snapshot).
    pub async fn snapshot_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<M::Snapshot, Error> {
        self.read_async(bus).await
    }

    /// As [`read`](Self::read).
    pub async fn read_async<T: Table<Family = M::Family>>(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<T, Error> {
        let mut reader = self.reader()?;
        wire::fill(bus, &mut reader).await?;
        reader.finish().ok_or(Error::WrongLength)
    }

    /// As [`read_groups`](Self::read_groups).
    pub async fn read_groups_async<T: Table<Family = M::Family>>(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<T, Error> {
        let mut reader = self.reader()?;
        reader.set_groups(is_wanted);
        wire::fill(bus, &mut reader).await?;
        reader.finish().ok_or(Error::WrongLength)
    }

    /// As [`read_into`](Self::read_into).
    pub async fn read_into_async<T: Table<Family = M::Family>>(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        table: &mut T,
    ) -> Result<(), Error> {
        let mut reader = self.reader()?;
        wire::fill(bus, &mut reader).await?;
        reader
            .finish_into(table)
            .then_some(())
            .ok_or(Error::WrongLength)
    }

    /// As [`send`](Self::send).
    pub async fn send_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        command: impl Command<Model = M>,
    ) -> Result<(), WriteError> {
        bus.write(self.command(command)?).await
    }

    /// As [`read_registers`](Self::read_registers).
    pub async fn read_registers_async<'a>(
        &self,
        bus: &'a mut AsyncBus<impl AsyncPort>,
        start: u16,
        count: u16,
    ) -> Result<Registers<'a>, Error> {
        registers(bus.read(self.raw_read(start, count)?).await?)
    }

    /// As [`write_coil`](Self::write_coil).
    pub async fn write_coil_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        address: u16,
        value: u16,
    ) -> Result<(), WriteError> {
        bus.write(self.coil_write(address, value)?).await
    }

    /// As [`write_register`](Self::write_register).
    pub async fn write_register_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        address: u16,
        value: u16,
    ) -> Result<(), WriteError> {
        bus.write(self.register_write(address, value)?).await
    }
}

// These are written by hand, because a derive would require the same trait of `M`.

impl<M> Clone for Device<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Device<M> {}

impl<M> PartialEq for Device<M> {
    fn eq(&self, other: &Self) -> bool {
        self.access == other.access
    }
}

impl<M> Eq for Device<M> {}

impl<M> Hash for Device<M> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.access.hash(state);
    }
}

#[cfg(feature = "defmt")]
impl<M: Model> defmt::Format for Device<M> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str} at {=u8}", M::NAME, self.access.unit);
    }
}

impl<M: Model> fmt::Debug for Device<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device")
            .field("model", &M::NAME)
            .field("unit", &self.access.unit)
            .field("on", &self.access.on)
            .field("read_limit", &self.access.read_limit)
            .field("poll_interval", &self.access.poll_interval)
            .finish()
    }
}
