//! The link options, and the bus or site that they make.

use std::path::PathBuf;
use std::time::Duration;

use smartgen_devices::any::{AnyDevice, Description};
use smartgen_devices::bus::{Observed, Traffic};
use smartgen_devices::link::{Endpoint, Link, Transport};
use smartgen_devices::site::{Builder, Site};
use smartgen_devices::{Config, Echo, Line};

use super::line::LineArgs;
use super::open::{Bus, Port, connect};
use super::stage::Stage;
use super::trace;
use crate::failure::Result;
use crate::parse::{self, choice};
use crate::text::printable;

/// Every link option but `--unit`, which some verbs take as a list.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Link options")]
pub struct LinkArgs {
    #[command(flatten)]
    route: Route,

    /// The controller's model
    #[arg(short, long, value_parser = parse::Model)]
    pub model: Option<Description>,

    #[command(flatten)]
    pub line: LineArgs,

    /// Have the kernel switch the RS-485 transceiver; USB adapters do not need it
    #[arg(long, conflicts_with_all = ["rtu_tcp", "modbus_tcp"])]
    rs485: bool,

    /// How long a unit may take to answer [default: 500ms]
    #[arg(long, value_name = "TIME", value_parser = parse::timeout)]
    pub timeout: Option<Duration>,

    /// How often a read is repeated; a write never is [default: 2]
    #[arg(long, value_name = "N")]
    pub retries: Option<u8>,

    /// The least silence before a request [default: 3.5 characters]
    #[arg(long, value_name = "TIME", value_parser = parse::wait)]
    gap: Option<Duration>,

    /// The most registers in one read, for a unit or converter that refuses or ignores long ones
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=125))]
    pub read_limit: Option<u16>,

    /// Whether the adapter hands back what it sends
    #[arg(long, default_value = "auto", ignore_case = true,
        value_parser = choice(&[("auto", Echo::Auto), ("on", Echo::On), ("off", Echo::Off)]))]
    pub echo: Echo,

    /// Print every frame on standard error, in a form that `decode` reads
    #[arg(long)]
    pub trace: bool,

    /// Whether the link may be down at the start, and is then opened when it can be.
    #[arg(skip)]
    pub is_patient: bool,

    /// How the controllers of `--sim` begin.
    #[arg(skip)]
    pub stage: Stage,
}

#[derive(Debug, Clone, clap::Args)]
#[group(required = true, multiple = false)]
struct Route {
    /// A serial port, such as /dev/ttyUSB0 or COM3
    #[arg(short, long, value_name = "PATH")]
    port: Option<PathBuf>,

    /// A converter that passes RTU frames through TCP
    #[arg(long, value_name = "HOST:PORT", value_parser = parse::endpoint)]
    rtu_tcp: Option<String>,

    /// A Modbus TCP gateway
    #[arg(long, value_name = "HOST:PORT", value_parser = parse::endpoint)]
    modbus_tcp: Option<String>,

    /// A built-in simulated controller
    #[arg(long)]
    sim: bool,
}

impl LinkArgs {
    /// The settings of the line, at the first rate given.
    pub fn line(&self) -> Line {
        self.line.first(self.model)
    }

    /// Whether the link is a serial port, whose baud rate this program sets.
    pub fn is_serial(&self) -> bool {
        self.route.port.is_some()
    }

    /// Whether the link is the built-in simulator, where time passes only by waiting on the bus.
    pub fn is_sim(&self) -> bool {
        self.route.sim
    }

    /// The port or the gateway, for people.
    pub fn name(&self) -> String {
        let Route {
            port,
            rtu_tcp,
            modbus_tcp,
            ..
        } = &self.route;
        match (port, rtu_tcp.as_ref().or(modbus_tcp.as_ref())) {
            (Some(path), _) => printable(path.display()),
            (_, Some(endpoint)) => printable(endpoint),
            _ => "the simulator".into(),
        }
    }

    /// Where the line is, unless it is simulated.
    pub fn endpoint(&self) -> Option<Endpoint> {
        let route = self.route.clone();
        let serial = if self.rs485 {
            Endpoint::Rs485
        } else {
            Endpoint::Serial
        };
        (route.port.map(serial))
            .or(route.rtu_tcp.map(Endpoint::RtuTcp))
            .or(route.modbus_tcp.map(Endpoint::ModbusTcp))
    }

    /// `device`, with the read limit of these options.
    pub fn limited(&self, device: AnyDevice) -> AnyDevice {
        self.read_limit
            .map_or(device, |limit| device.with_read_limit(limit))
    }

    /// Opens the link. `--sim` has one controller, at `unit`.
    ///
    /// A port is exclusive, so drop the last bus first.
    pub fn open(&self, line: Line, unit: u8) -> Result<Bus> {
        let model = self.model.unwrap_or(Stage::DEFAULT_MODEL);
        let port = self.port(line, &[model.at(unit)])?;
        Ok(Bus::new(port, self.config(line)))
    }

    /// Opens the link, and gives a site with `devices` on it. `--sim` simulates each of them.
    pub fn site(&self, devices: &[AnyDevice]) -> Result<Builder> {
        let line = self.line.only(self.model)?;
        let builder = Site::builder_on(self.port(line, devices)?);
        Ok(builder.config(self.config(line)).units(devices.to_vec()))
    }

    fn port(&self, line: Line, devices: &[AnyDevice]) -> Result<Port> {
        let transport: Box<dyn Transport + Send> = match self.endpoint() {
            Some(endpoint) if self.is_patient => Box::new(Link::new(endpoint, line)),
            Some(endpoint) => Box::new(connect(&self.name(), endpoint, line)?),
            None => Box::new(self.stage.build(line, devices)?),
        };
        let observer = if self.trace {
            trace::observer()
        } else {
            |_: Traffic<'_>| ()
        };
        Ok(Observed::new(transport, observer))
    }

    fn config(&self, line: Line) -> Config {
        let mut config = Config::new(line)
            .with_echo(self.echo)
            .with_gap(self.gap.unwrap_or_default());
        if let Some(timeout) = self.timeout {
            config = config.with_timeout(timeout);
        }
        if let Some(retries) = self.retries {
            config = config.with_retries(retries);
        }
        config
    }
}
