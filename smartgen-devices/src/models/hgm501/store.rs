//! Finding, reading and writing the settings.

use super::{Hgm501, READ_LIMIT, SETTINGS_OFFSETS, Setting, Settings};
use crate::__private::registers;
use crate::bus::Port;
use crate::control::wire::{Wire, block_on};
use crate::frame::{Exception, Request};
use crate::transaction::Stats;
#[cfg(feature = "async")]
use crate::{AsyncBus, bus::AsyncPort};
use crate::{Bus, Device, Error, SettingError, Stored, Writable, WriteError};

impl Device<Hgm501> {
    /// Finds which of the [`SETTINGS_OFFSETS`] this unit uses: the one whose block holds the
    /// unit's own address.
    ///
    /// # Errors
    ///
    /// The unit does not answer, or neither block is right.
    pub fn settings_offset(&self, bus: &mut Bus<impl Port>) -> Result<u16, SettingError> {
        block_on(self.locate(bus))
    }

    /// Finds the settings and reads them.
    ///
    /// # Errors
    ///
    /// They cannot be found, or a read fails.
    pub fn settings(&self, bus: &mut Bus<impl Port>) -> Result<Settings, SettingError> {
        block_on(self.load(bus))
    }

    /// Writes a setting once, unless it has that value already, and reads it back.
    ///
    /// # Errors
    ///
    /// The setting is risky or out of range, the settings cannot be found, or the value did not
    /// read back.
    pub fn write_setting(
        &self,
        bus: &mut Bus<impl Port>,
        setting: Setting,
    ) -> Result<Stored, SettingError> {
        self.write_risky_setting(bus, safe(setting)?)
    }

    /// As [`write_setting`](Self::write_setting), and also for a setting that
    /// [can leave the set unprotected](Setting::is_risky).
    ///
    /// # Errors
    ///
    /// As [`write_setting`](Self::write_setting).
    pub fn write_risky_setting(
        &self,
        bus: &mut Bus<impl Port>,
        setting: Setting,
    ) -> Result<Stored, SettingError> {
        block_on(self.store(bus, setting))
    }

    async fn locate(&self, wire: &mut impl Wire) -> Result<u16, SettingError> {
        let (module_address, _) = Setting::ModuleAddress(1).register()?;
        let (mut answered, mut failure) = (false, None);
        for &offset in SETTINGS_OFFSETS {
            match read_one(wire, self.unit(), offset + module_address).await {
                Ok(address) if address == u16::from(self.unit()) => return Ok(offset),
                Ok(_) | Err(Error::Exception(_)) => answered = true,
                // A unit may meet a wrong address with silence.
                Err(error) if is_silence(error) => failure = Some(error),
                Err(error) => return Err(error.into()),
            }
        }
        Err(failure
            .filter(|_| !answered)
            .map_or(SettingError::NotFound, SettingError::Read))
    }

    async fn load(&self, wire: &mut impl Wire) -> Result<Settings, SettingError> {
        let offset = self.locate(wire).await?;
        let mut reader = self.reader::<Settings>().map_err(Error::from)?;
        while let Some(planned) = reader.next_request() {
            let read =
                Request::read_registers(self.unit(), offset + planned.address(), planned.count());
            let reply = wire.read(read.map_err(Error::from)?).await?;
            reader.accept(reply).map_err(|_| Error::WrongLength)?;
        }
        Ok(reader.finish().ok_or(Error::WrongLength)?)
    }

    async fn store(&self, wire: &mut impl Wire, setting: Setting) -> Result<Stored, SettingError> {
        let (address, value) = setting.register()?;
        let offset = self.locate(wire).await?;
        if read_setting(wire, self.unit(), offset, address).await? == value {
            return Ok(Stored::Already);
        }
        let new_unit = if let Setting::ModuleAddress(unit) = setting {
            Some(unit)
        } else {
            None
        };
        if let Some(unit) = new_unit {
            require_silence(wire, unit).await?;
        }

        wire.write(
            self.register_write(address, value)
                .map_err(WriteError::from)?,
        )
        .await?;

        if let Some(unit) = new_unit {
            if read_setting(wire, unit, offset, address).await == Ok(value) {
                return Ok(Stored::Moved(unit));
            }
        }
        match read_setting(wire, self.unit(), offset, address)
            .await
            .map_err(SettingError::Unverified)?
        {
            found if found != value => Err(SettingError::Ignored(found)),
            _ if new_unit.is_some() => Ok(Stored::NotYetMoved),
            _ => Ok(Stored::Written),
        }
    }
}

#[cfg(feature = "async")]
impl Device<Hgm501> {
    /// As [`settings_offset`](Self::settings_offset).
    pub async fn settings_offset_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<u16, SettingError> {
        self.locate(bus).await
    }

    /// As [`settings`](Self::settings).
    pub async fn settings_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
    ) -> Result<Settings, SettingError> {
        self.load(bus).await
    }

    /// As [`write_setting`](Self::write_setting).
    pub async fn write_setting_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        setting: Setting,
    ) -> Result<Stored, SettingError> {
        self.store(bus, safe(setting)?).await
    }

    /// As [`write_risky_setting`](Self::write_risky_setting).
    pub async fn write_risky_setting_async(
        &self,
        bus: &mut AsyncBus<impl AsyncPort>,
        setting: Setting,
    ) -> Result<Stored, SettingError> {
        self.store(bus, setting).await
    }
}

fn safe(setting: Setting) -> Result<Setting, SettingError> {
    setting.register()?;
    if setting.is_risky() {
        Err(SettingError::Risky)
    } else {
        Ok(setting)
    }
}

fn is_silence(error: Error) -> bool {
    matches!(
        error,
        Error::Silence | Error::EchoOnly | Error::Gateway(Exception::GATEWAY_NO_REPLY)
    )
}

async fn read_one(wire: &mut impl Wire, unit: u8, address: u16) -> Result<u16, Error> {
    let reply = wire
        .read(Request::read_registers(unit, address, 1)?)
        .await?;
    registers(reply)?.get(0).ok_or(Error::WrongLength)
}

/// A unit that is starting up sends zeros. So a 0 is read again together with the settings before
/// it, which are never all 0.
async fn read_setting(
    wire: &mut impl Wire,
    unit: u8,
    offset: u16,
    address: u16,
) -> Result<u16, Error> {
    let value = read_one(wire, unit, offset + address).await?;
    if value != 0 {
        return Ok(value);
    }
    let first = address.saturating_sub(READ_LIMIT - 1);
    let request = Request::read_registers(unit, offset + first, READ_LIMIT)?;
    let values = registers(wire.read(request).await?)?;
    if values.iter().all(|value| value == 0) {
        return Err(Error::Implausible);
    }
    values
        .get(usize::from(address - first))
        .ok_or(Error::WrongLength)
}

/// A unit of any model answers register 0 or refuses it. Noise proves nothing, and is an error.
async fn require_silence(wire: &mut impl Wire, unit: u8) -> Result<(), SettingError> {
    let before = garbled(wire.stats());
    match read_one(wire, unit, 0).await {
        Ok(_) | Err(Error::Exception(_)) => Err(SettingError::AddressTaken(unit)),
        Err(error) if !is_silence(error) => Err(error.into()),
        // The error is the last attempt's, and an earlier one may have met a damaged reply.
        Err(_) if garbled(wire.stats()) != before => Err(Error::Noise.into()),
        Err(_) => Ok(()),
    }
}

const fn garbled(seen: Stats) -> [u32; 6] {
    [
        seen.noise,
        seen.truncated,
        seen.bad_crcs,
        seen.wrong_lengths,
        seen.mismatches,
        seen.line_errors,
    ]
}
