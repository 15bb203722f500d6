//! The HGM501: its three areas of registers, and its stored settings.

use super::counters::add_time;
use super::memory::Word;
use super::{Behaviour, Memory, Simulated};
use crate::frame::{Exception, Frame, Request, Space};
use crate::hgm501::{
    AcSystem, Curve, Eeprom, FlexibleInput, Protection, SETTINGS_OFFSETS, Setting, SettingError,
    Settings, Snapshot,
};
use crate::value::{Hertz, Hours, Kilowatts, Minutes, Seconds, Volts};
use crate::{Hgm501, Table};

/// Where its running hours begin again.
const HOURS_WRAP: u32 = 1000;

/// An HGM501's settings, and the points on which its manual can be read in two ways, for
/// [`Unit::configure`](super::Unit::configure).
///
/// It has no commands: to run the set, [update](super::Unit::update) `status.running`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hgm501Behaviour {
    /// What is stored; at first the manual's defaults. Only a write on the line moves the unit to
    /// another module address.
    pub settings: Settings,
    /// What is added to a setting's address to read it; at first 1000.
    pub settings_offset: u16,
    /// Whether its one-byte registers come as two bytes each.
    pub two_byte_registers: bool,
    /// Whether it acknowledges a setting and does not store it.
    pub ignores_writes: bool,
    /// Whether it stores a new module address and goes on answering at the old one.
    pub keeps_address: bool,
    /// The running time below a minute, which no register shows.
    seconds: i32,
}

impl Default for Hgm501Behaviour {
    fn default() -> Self {
        Self {
            settings: Settings {
                rated_voltage: Volts::new(230),
                rated_power: Kilowatts::new(50),
                rated_frequency: Hertz::new(50),
                auto_protection: Protection::On,
                ct_ratio: 50,
                module_address: 1,
                ac_system: AcSystem::SinglePhase,
                engine_temperature_curve: Curve::Hgm501S04,
                generator_temperature_curve: Curve::NotUsed,
                voltage_calibration: 746,
                current_calibration: 1020,
                power_calibration: 1000,
                battery_voltage_calibration: 1016,
                engine_temperature_calibration: 1000,
                generator_temperature_calibration: 1000,
                phase_correction: 70,
                safety_on_delay: Seconds::new(10),
                overload_delay: 30,
                engine_temperature_threshold: 98,
                flexible_input: FlexibleInput::GeneratorTemperature,
                ..Settings::EMPTY
            },
            settings_offset: SETTINGS_OFFSETS.first().copied().unwrap_or_default(),
            two_byte_registers: false,
            ignores_writes: false,
            keeps_address: false,
            seconds: 0,
        }
    }
}

impl Hgm501Behaviour {
    fn eeprom(&self) -> Memory<Eeprom> {
        Memory::new(0, &self.settings)
    }
}

impl Simulated for Hgm501 {
    type Behaviour = Hgm501Behaviour;
}

impl Behaviour<Hgm501> for Hgm501Behaviour {
    fn power_up(&mut self, memory: &mut Memory<Hgm501>) {
        self.settings.module_address = memory.unit().into();
        self.settings.running_time_hours = Hours::new(42);
        memory.update(|now: &mut Snapshot| {
            now.measurements.running_hours = self.settings.running_time_hours;
            now.measurements.battery_voltage = 274;
            now.measurements.software_version = 10;
        });
    }

    fn read(&self, memory: &Memory<Hgm501>, read: Request) -> Result<Frame, Exception> {
        if read.function().space() != Space::Register {
            return memory.reply(read);
        }
        let shifted = read.address().checked_sub(self.settings_offset);
        match shifted.map(|start| Request::read_registers(read.unit(), start, read.count())) {
            Some(Ok(read)) => self.eeprom().reply(read),
            _ if self.two_byte_registers => Frame::registers(read.unit(), memory.values(read)?.1)
                .map_err(|_| Exception::ILLEGAL_VALUE),
            _ => memory.reply(read),
        }
    }

    fn write(&mut self, memory: &mut Memory<Hgm501>, write: Request) -> Result<(), Exception> {
        let (space, address, value) = (
            write.function().space(),
            write.address(),
            write.value().unwrap_or(0),
        );
        let point = Settings::POINTS
            .iter()
            .find(|point| (point.space, point.address) == (space, address))
            .ok_or(Exception::ILLEGAL_ADDRESS)?;
        let number = if point.signed {
            i32::from(value as i16)
        } else {
            value.into()
        };
        let setting = Setting::from_name(point.name, number).map_err(|error| match error {
            SettingError::OutOfRange(_) => Exception::ILLEGAL_VALUE,
            _ => Exception::ILLEGAL_ADDRESS,
        })?;
        if self.ignores_writes {
            return Ok(());
        }

        let mut eeprom = self.eeprom();
        eeprom.store(
            Word {
                space,
                address,
                value,
            },
            u16::MAX,
        );
        self.settings = eeprom.get();
        if let (Setting::ModuleAddress(unit), false) = (setting, self.keeps_address) {
            memory.set_unit(unit);
        }
        Ok(())
    }

    fn advance(&mut self, memory: &mut Memory<Hgm501>, seconds: u64) -> u64 {
        memory.update(|now: &mut Snapshot| {
            now.status.running &= !now.status.shutdown;
            if now.status.running && seconds > 0 {
                let (hours, settings) = (&mut now.measurements.running_hours, &mut self.settings);
                let time = [
                    hours.whole(),
                    settings.running_time_minutes.whole(),
                    self.seconds.into(),
                ];
                let [h, m, s] = add_time(time, seconds, HOURS_WRAP);
                (*hours, settings.running_time_minutes, self.seconds) =
                    (Hours::new(h), Minutes::new(m), s);
                settings.running_time_hours = *hours;
            }
        });
        seconds
    }

    fn call_for_power(&mut self, memory: &mut Memory<Hgm501>) {
        memory.update(|now: &mut Snapshot| now.status.running = true);
    }

    /// The manual gives no ratios, so the numbers are only plausible.
    fn measure(&self, memory: &mut Memory<Hgm501>) {
        memory.update(
            |Snapshot {
                 status,
                 measurements,
             }| {
                let either = |at_rest, running| if status.running { running } else { at_rest };
                measurements.generator_voltage =
                    either(0, self.settings.rated_voltage.whole() as u16);
                measurements.generator_frequency =
                    either(0, self.settings.rated_frequency.whole() as u16);
                measurements.generator_active_power = either(0, 23);
                measurements.generator_current = either(0, 100);
                measurements.engine_temperature = either(25, 82);
                measurements.generator_temperature = either(25, 60);
                measurements.engine_temperature_resistance = either(520, 66);
                measurements.generator_temperature_resistance = either(520, 134);
                status.low_oil_pressure_input = !status.running;
                status.protection = self.settings.auto_protection;
            },
        );
    }
}
