//! `sim`: simulated controllers, served to any Modbus master.

#[cfg(unix)]
mod pty;
mod serial;
mod server;
mod tcp;

use std::path::PathBuf;

use smartgen_devices::any::{AnyDevice, Description};

use crate::failure::Result;
use crate::link::{LineArgs, Stage};
use crate::parse::{self, Parsed};
use crate::units::Units;
use server::{Manner, Server};

const EXAMPLES: &str = "\
Examples:
  smartgen sim --model hgm6120z --pty /tmp/genset
  smartgen sim --listen 5020 --unit 1=hgm6120z,2=hat360
  smartgen sim --model hgm4100lt --pty /tmp/genset --running --coil 28=1 --register 21=32766

Its behaviour is this project's reading of the manuals, not a copy of the firmware.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The controller's model
    #[arg(short, long, value_parser = parse::Model)]
    model: Option<Description>,

    #[command(flatten)]
    place: Place,

    /// The controllers, such as 1,2,5-8 or 1=hgm6120z,2=hat360; a bare number takes --model
    #[arg(short, long, value_name = "LIST", default_value = "1")]
    unit: Units,

    #[command(flatten)]
    stage: Stage,

    #[command(flatten)]
    line: LineArgs,

    #[command(flatten)]
    adapter: serial::Adapter,

    #[command(flatten)]
    manner: Manner,
}

#[derive(Debug, clap::Args)]
#[group(required = true, multiple = false)]
struct Place {
    /// Make a pseudo-terminal, and a symlink to it that lasts until exit
    #[cfg(unix)]
    #[arg(long, value_name = "LINK")]
    pty: Option<PathBuf>,

    /// Serve on a serial port
    #[arg(short, long, value_name = "PATH")]
    port: Option<PathBuf>,

    /// Serve Modbus TCP and RTU over TCP, whichever a client speaks; on loopback unless HOST is given
    #[arg(short, long, value_name = "[HOST:]PORT", value_parser = listen_address)]
    listen: Option<String>,
}

fn listen_address(text: &str) -> Parsed<String> {
    match text.strip_prefix(':').unwrap_or(text).parse::<u16>() {
        Ok(port) => Ok(format!("127.0.0.1:{port}")),
        Err(_) => parse::endpoint(text),
    }
}

pub fn run(args: &Args) -> Result {
    let devices = args.unit.devices(args.model)?;
    let line = args
        .line
        .only(devices.first().map(AnyDevice::description))?;
    let server = Server::new(
        args.stage.build(line, &devices)?,
        line,
        &devices,
        args.manner,
    )?;
    #[cfg(unix)]
    if let Some(link) = &args.place.pty {
        return pty::serve(&server, link);
    }
    match (&args.place.port, &args.place.listen) {
        (Some(path), _) => serial::serve(&server, path, line, &args.adapter),
        (None, address) => tcp::serve(&server, address.as_deref().unwrap_or_default()),
    }
}
