//! Writing a register that is checked beforehand and read back.

use super::device::Device;
use super::wire::{self, Wire, block_on};
use crate::__private::{Layout, Target};
use crate::bus::Port;
use crate::frame::Space;
use crate::table::{Allowed, Value};
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, Error, Model, Table, WriteError};

/// A new value for one register of a table, for [`Device::set`]. Derive it; it cannot be
/// implemented by hand.
pub trait Writable: Copy + 'static {
    /// The table whose registers it writes.
    type Table: Table;

    #[doc(hidden)]
    const TARGETS: &'static [Target];
    #[doc(hidden)]
    fn to_wire(self) -> (&'static Target, Option<i32>);
    #[doc(hidden)]
    fn from_wire(name: &str, word: u16) -> Option<Self>;

    /// What the setting called `name` allows, or `None` if it cannot be written.
    #[must_use]
    fn allowed(name: &str) -> Option<Allowed> {
        Some(target::<Self>(name)?.allowed)
    }

    /// What the setting called `name` is from the factory, as the table would give it.
    #[must_use]
    fn factory_default(name: &str) -> Option<Value> {
        let word = target::<Self>(name)?.default?;
        let table = Self::Table::decode(|_, _| word);
        let found = table.values().find(|(point, _)| point.name == name);
        found.map(|(_, value)| value)
    }

    /// The setting called `name`, from its number on the wire: 55 for 5.5 in steps of 0.1. A negative
    /// number may also be in two's complement, as [`register`](Self::register) gives it.
    ///
    /// # Errors
    ///
    /// No such setting can be written, or it does not allow `value`.
    fn from_name(name: &str, value: i32) -> Result<Self, SettingError> {
        let target = target::<Self>(name).ok_or(SettingError::NoSuchSetting)?;
        let value = match u16::try_from(value) {
            Ok(word) if target.format.signed => (word as i16).into(),
            _ => value,
        };
        Self::from_wire(name, checked::<Self>(target, Some(value))?)
            .ok_or(SettingError::NoSuchSetting)
    }

    /// The address of its register, and the word to write there.
    ///
    /// # Errors
    ///
    /// The value is not allowed, or is between two steps of the register. Nothing is rounded.
    fn register(self) -> Result<(u16, u16), SettingError> {
        let (target, value) = self.to_wire();
        Ok((target.address, checked::<Self>(target, value)?))
    }
}

fn target<W: Writable>(name: &str) -> Option<&'static Target> {
    W::TARGETS.iter().find(|target| target.name == name)
}

fn checked<W: Writable>(target: &Target, value: Option<i32>) -> Result<u16, SettingError> {
    let value = value.filter(|&value| target.allowed.contains(value));
    let word = value.ok_or(SettingError::OutOfRange(target.allowed))? as u16;
    // A range may span words that the table would not read back as a value.
    match W::Table::decode(|_, _| word).value_at(target.index) {
        Some(Value::Missing(_) | Value::State { name: None, .. }) => {
            Err(SettingError::Reserved(word))
        }
        _ => Ok(word),
    }
}

/// How a setting came to hold its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Stored {
    /// It held it already, so the EEPROM was spared a write.
    Already,
    /// It was written and read back.
    Written,
    /// An HGM501's module address was written, and the unit now answers at this one.
    Moved(u8),
    /// An HGM501's module address was written and read back, and it still answers at the old one.
    NotYetMoved,
}

/// Why the settings could not be read, or one of them written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SettingError {
    /// No setting of that name can be written.
    #[error("no setting of that name can be written")]
    NoSuchSetting,
    /// The value is not among these. Nothing was written.
    #[error("the value must be {0}")]
    OutOfRange(Allowed),
    /// An HGM501's setting [is risky](crate::hgm501::Setting::is_risky), and needs the call for
    /// that. Nothing was written.
    #[error("this setting can leave the set unprotected")]
    Risky,
    /// A read failed. Nothing was written.
    #[error(transparent)]
    Read(#[from] Error),
    /// Neither offset of an HGM501 holds its own address where the settings should. Nothing was written.
    #[error("the settings are at neither offset 1000 nor 1000H")]
    NotFound,
    /// Something answers at an HGM501's new module address. Nothing was written.
    #[error("another unit answers at address {0}")]
    AddressTaken(u8),
    /// The write was not acknowledged.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The write was acknowledged, and the register holds this instead.
    #[error("the unit acknowledged the write and ignored it: the register holds {0}")]
    Ignored(u16),
    /// The write was acknowledged and could not be read back. The outcome is unknown.
    #[error("the write was acknowledged, but its outcome is unknown: {0}")]
    Unverified(Error),
    /// The value is in range, but this word of it is a marker for no data, or a state that is not
    /// listed. Nothing was written.
    #[error("{0} in this register is no value: it is a marker for no data, or no listed state")]
    Reserved(u16),
}

impl SettingError {
    /// Whether a write went out, and nobody knows what it did.
    #[must_use]
    pub const fn is_outcome_unknown(&self) -> bool {
        matches!(
            self,
            Self::Write(WriteError::Unknown(_)) | Self::Unverified(_)
        )
    }
}

impl<M: Model> Device<M> {
    /// Writes a setting once, unless it has that value already, and reads it back.
    ///
    /// Its whole table is read before and after, and must be [plausible](Table::is_plausible), so
    /// that the zeros of a unit that is starting up confirm nothing.
    ///
    /// # Errors
    ///
    /// The value is not allowed, a request failed, or the value did not read back.
    pub fn set(
        &self,
        bus: &mut Bus<impl Port>,
        setting: impl Writable<Table: Table<Family = M::Family>>,
    ) -> Result<Stored, SettingError> {
        block_on(self.set_on(bus, setting))
    }

    /// As [`set`](Self::set).
    #[cfg(feature = "async")]
    pub async fn set_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        setting: impl Writable<Table: Table<Family = M::Family>>,
    ) -> Result<Stored, SettingError> {
        self.set_on(bus, setting).await
    }

    async fn set_on<W: Writable>(
        &self,
        wire: &mut impl Wire,
        setting: W,
    ) -> Result<Stored, SettingError> {
        let (address, value) = setting.register()?;
        if self.word_of::<W::Table>(wire, address).await? == value {
            return Ok(Stored::Already);
        }
        let request = self.register_write(address, value);
        wire.write(request.map_err(WriteError::from)?).await?;
        match self.word_of::<W::Table>(wire, address).await {
            Ok(found) if found == value => Ok(Stored::Written),
            Ok(found) => Err(SettingError::Ignored(found)),
            Err(error) => Err(SettingError::Unverified(error)),
        }
    }

    async fn word_of<T: Table>(&self, wire: &mut impl Wire, address: u16) -> Result<u16, Error> {
        let mut reader = self.reader::<T>()?;
        wire::fill(wire, &mut reader).await?;
        let table = reader.finish().ok_or(Error::WrongLength)?;
        if !table.is_plausible() {
            return Err(Error::Implausible);
        }
        let mut found = None;
        table.encode(|space, at, word, _| {
            if (space, at) == (Space::Register, address) {
                found = Some(word);
            }
        });
        found.ok_or(Error::WrongLength)
    }
}
