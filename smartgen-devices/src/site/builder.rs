use core::fmt;
use core::time::Duration;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::string::String;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;
use std::{io, thread};

use super::clock::Timed;
use super::handle::Handle;
use super::outbox::{Member, Outbox};
use super::shared::Shared;
use super::{Runner, Site};
use crate::any::{AnyDevice, Words};
use crate::link::{Endpoint, Link, Transport};
use crate::scheduler::{Scheduler, Settings, Unit, words_for};
use crate::{Config, Line};

/// How many calls may be under way for one unit, besides a Stop.
const DEPTH: usize = 256;

/// Why a site cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A unit has the broadcast address.
    #[error("unit 0 is the broadcast address; a unit is 1 to 255")]
    Broadcast,
    /// Two units have this address.
    #[error("unit {0} is listed twice")]
    Duplicate(u8),
    /// None of the units has a group of this name.
    #[error("no unit has a group {0:?}")]
    UnknownGroup(String),
    /// The system has no thread to give.
    #[error("cannot start the site's thread: {0}")]
    Thread(io::Error),
}

enum Place {
    At(Endpoint),
    On(Box<dyn Transport + Send>),
}

/// A site that has not started. [`Site::builder`] makes one.
#[must_use]
pub struct Builder {
    place: Place,
    units: Vec<AnyDevice>,
    line: Option<Line>,
    config: Option<Config>,
    interval: Duration,
    groups: Option<Vec<String>>,
    short_reads: bool,
}

impl Site {
    /// A site on a serial port or a gateway, which it opens when it can.
    pub fn builder(endpoint: Endpoint) -> Builder {
        Builder::new(Place::At(endpoint))
    }

    /// A site on a transport of your own, such as a [`Link`](crate::link::Link) or the simulator.
    pub fn builder_on(transport: impl Transport + Send + 'static) -> Builder {
        Builder::new(Place::On(Box::new(transport)))
    }
}

impl Builder {
    const fn new(place: Place) -> Self {
        Self {
            place,
            units: Vec::new(),
            line: None,
            config: None,
            interval: Duration::from_secs(1),
            groups: None,
            short_reads: true,
        }
    }

    /// Adds a unit: a [`Device`](crate::Device) of any model, or an [`AnyDevice`].
    pub fn unit(self, device: impl Into<AnyDevice>) -> Self {
        self.units([device.into()])
    }

    /// Adds several.
    pub fn units(mut self, devices: impl IntoIterator<Item: Into<AnyDevice>>) -> Self {
        self.units.extend(devices.into_iter().map(Into::into));
        self
    }

    /// The line's settings. The default is those of the first unit's model.
    pub const fn line(mut self, line: Line) -> Self {
        self.line = Some(line);
        self
    }

    /// The timeout, the retries and the rest. The default is [`Config::new`] of the line, or
    /// [`Config::behind_gateway`] on Modbus TCP. One from a file that names no line is timed for
    /// the site's.
    pub const fn config(mut self, config: Config) -> Self {
        self.config = Some(config);
        self
    }

    /// The time from one round of snapshots to the next. The default is 1 s. Rounds that take
    /// longer follow each other with no pause.
    pub const fn interval(mut self, interval: Duration) -> Self {
        self.interval = interval;
        self
    }

    /// Whether short reads of the alarms and modes go between the snapshots, when those do not fit
    /// in the interval. They do by default, and take half of the line. A logger may not want them.
    pub const fn short_reads(mut self, short_reads: bool) -> Self {
        self.short_reads = short_reads;
        self
    }

    /// Polls only these groups, as [`AnyDevice::read_groups`] does. The snapshots' other groups
    /// then mean nothing.
    pub fn groups(mut self, groups: impl IntoIterator<Item: Into<String>>) -> Self {
        self.groups = Some(groups.into_iter().map(Into::into).collect());
        self
    }

    /// Starts the site on a thread of its own. It does not wait for the link or the units.
    ///
    /// # Errors
    ///
    /// A unit's address is 0 or is taken, a group is unknown, or no thread could be started.
    pub fn start(self) -> Result<Site, BuildError> {
        let (site, runner) = self.build()?;
        let thread = thread::Builder::new().name("smartgen-site".into());
        let thread = thread.spawn(|| runner.run()).map_err(BuildError::Thread)?;
        site.0.thread.get_or_init(|| thread);
        Ok(site)
    }

    /// Makes the site with no thread. Nothing happens on it until you drive the [`Runner`], as a
    /// test does in the simulator's virtual time.
    ///
    /// # Errors
    ///
    /// A unit's address is 0 or is taken, or a group is unknown.
    pub fn build(self) -> Result<(Site, Runner), BuildError> {
        let mut taken = Vec::new();
        for unit in self.units.iter().map(AnyDevice::unit) {
            match unit {
                0 => return Err(BuildError::Broadcast),
                _ if taken.contains(&unit) => return Err(BuildError::Duplicate(unit)),
                _ => taken.push(unit),
            }
        }
        for group in self.groups.iter().flatten() {
            let mut points = self
                .units
                .iter()
                .flat_map(|device| device.description().points());
            if points.all(|point| point.group != group) {
                return Err(BuildError::UnknownGroup(group.clone()));
            }
        }
        let first = self.units.first().map(|device| device.description().line());
        let line = self.line.or(first).unwrap_or_default();
        let usual = match self.place {
            Place::At(Endpoint::ModbusTcp(_)) => Config::behind_gateway(line),
            _ => Config::new(line),
        };
        let config = self.config.map_or(usual, |config| config.or_line_of(usual));
        let transport = match self.place {
            Place::At(endpoint) => Box::new(Link::new(endpoint, line)),
            Place::On(transport) => transport,
        };
        let mut settings = Settings::new(self.interval, DEPTH);
        settings.follow(&config);
        settings.short_reads = self.short_reads;
        let groups = self.groups.as_deref();
        let (units, members) = self
            .units
            .iter()
            .map(|&device| join(device, groups))
            .unzip();
        let outbox = Outbox {
            members,
            feeds: Vec::new(),
            callers: BTreeMap::new(),
        };
        let mut port = Timed::new(transport);
        let shared = Arc::new(Shared::new(
            Scheduler::new(settings, units),
            outbox,
            port.stamp(),
        ));
        let runner = Runner::new(port, config, shared.clone());
        let thread = OnceLock::new();
        Ok((Site(Arc::new(Handle { shared, thread })), runner))
    }
}

/// What the scheduler and the handles keep of a unit, of which only `groups` are polled.
fn join(device: AnyDevice, groups: Option<&[String]>) -> (Unit<Vec<u16>>, Member) {
    let room = match groups {
        Some(groups) => device.room_for(|group| groups.iter().any(|wanted| wanted == group)),
        None => Words::new(device.description()),
    };
    let (profile, mut words) = (device.description().0.profile, room.image().to_vec());
    words.resize(words_for(profile), 0);
    let unit = Unit::new(profile, device.access, room.part(), words);
    (
        unit,
        Member {
            device,
            room,
            snapshot: None,
            fault: None,
        },
    )
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("units", &self.units)
            .finish_non_exhaustive()
    }
}
