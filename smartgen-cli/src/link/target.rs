//! The unit or units that a verb talks to.

use std::fmt;

use smartgen_devices::any::AnyDevice;
use smartgen_devices::frame::Exception;
use smartgen_devices::site::Outage;
use smartgen_devices::{Error, WriteError};

use super::open::Bus;
use super::options::LinkArgs;
use super::outage::examined;
use crate::failure::{Failure, Result};
use crate::units::Units;
use crate::{models, parse};

/// The link options of a verb that talks to one unit.
#[derive(Debug, Clone, clap::Args)]
pub struct Target {
    #[command(flatten)]
    pub link: LinkArgs,

    /// The controller's address, 1 to 255
    #[arg(short, long, value_name = "N", default_value = "1", value_parser = parse::unit)]
    pub unit: u8,
}

impl Target {
    /// The controller, for a verb that cannot do without its model.
    pub fn device(&self) -> Result<AnyDevice> {
        let model = self.link.model.ok_or_else(models::needed)?;
        Ok(self.link.limited(model.at(self.unit)))
    }

    pub fn open(&self) -> Result<Bus> {
        let line = self.link.line.only(self.link.model)?;
        self.link.open(line, self.unit)
    }

    /// A read of this unit failed.
    pub fn read_failed(&self, bus: &mut Bus, error: Error) -> Failure {
        self.failure(&examined(bus, error))
    }

    pub fn failure(&self, outage: &Outage) -> Failure {
        Failure::new(format_args!("{self}: {outage}")).hints(self.link.hints(outage))
    }

    /// A write to this unit was not acknowledged.
    pub fn write_failed(&self, bus: &mut Bus, error: WriteError) -> Failure {
        let met = match error {
            WriteError::Refused(Exception::ILLEGAL_VALUE) => {
                return Failure::new(format_args!("{self}: {error}"))
                    .hint("check the value; `send` takes another \"on\" with --on-value");
            }
            WriteError::Refused(code) => Error::Exception(code),
            WriteError::NotSent(error) | WriteError::Unknown(error) => error,
        };
        self.failed(bus, error, met, matches!(error, WriteError::Unknown(_)))
    }

    /// A procedure that may have written has ended as `outcome`, because a call met `error`.
    pub fn failed(
        &self,
        bus: &mut Bus,
        outcome: impl fmt::Display,
        error: Error,
        is_unknown: bool,
    ) -> Failure {
        let outage = examined(bus, error);
        let seen = outage
            .fault
            .as_ref()
            .map_or_else(String::new, |fault| format!("; {}", fault.cause));
        let mut hints = self.link.hints(&outage);
        // The cure for a known cause comes before the warning that the unit may have acted.
        let cure = (outage.fault.is_some() && !hints.is_empty()).then(|| hints.remove(0));
        Failure::new(format_args!("{self}: {outcome}{seen}"))
            .hints(cure)
            .unknown_if(is_unknown)
            .hints(hints)
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unit {} on {}", self.unit, self.link.name())
    }
}

/// The link options of a verb that polls several units.
#[derive(Debug, Clone, clap::Args)]
pub struct Targets {
    #[command(flatten)]
    link: LinkArgs,

    /// The controllers, such as 1,2,5-8 or 1=hgm6120z,2=hat360; a bare number takes --model
    #[arg(short, long, value_name = "LIST", default_value = "1")]
    unit: Units,
}

impl Targets {
    /// The controllers, and the link to them. Its line has the first one's settings by default.
    pub fn resolve(&self) -> Result<(LinkArgs, Vec<AnyDevice>)> {
        let mut link = self.link.clone();
        let devices = self.unit.devices(link.model)?;
        link.model = devices.first().map(AnyDevice::description);
        let devices = devices.into_iter().map(|it| link.limited(it)).collect();
        Ok((link, devices))
    }
}
