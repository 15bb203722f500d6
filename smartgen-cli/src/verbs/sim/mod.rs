//! `sim`: simulated controllers, served to any Modbus master.

#[cfg(unix)]
mod pty;
mod serial;
mod server;
mod tcp;

use std::fs::File;
use std::path::{Path, PathBuf};

use smartgen_devices::any::{AnyDevice, Description};
use smartgen_devices::sim::{Dump, DumpError, Simulator};

use crate::failure::{Failure, Result};
use crate::link::{LineArgs, Stage};
use crate::models;
use crate::parse::{self, Parsed};
use crate::units::Units;
use server::{Manner, Server};

const EXAMPLES: &str = "\
Examples:
  smartgen sim --model hgm6120z --pty /tmp/genset
  smartgen sim --listen 5020 --unit 1=hgm6120z,2=hat360
  smartgen sim --model hgm4100lt --pty /tmp/genset --running --coil 28=1 --register 21=32766
  smartgen sim --replay dump.json --listen 5020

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

    /// Play back the unit that `check --json` saved in this file, of at most 1 MiB
    #[arg(long, value_name = "FILE",
        conflicts_with_all = ["model", "unit", "running", "manual", "coil", "register"])]
    replay: Option<PathBuf>,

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

fn load(path: &Path) -> Result<Dump> {
    let file = File::open(path).map_err(DumpError::from);
    file.and_then(|file| Dump::read_among(file, &models::all()))
        .map_err(|error| Failure::new(format_args!("{}: {error}", path.display())))
}

pub fn run(args: &Args) -> Result {
    let dump = args.replay.as_deref().map(load).transpose()?;
    let devices = match &dump {
        Some(dump) => vec![dump.device()],
        None => args.unit.devices(args.model)?,
    };
    let line = args
        .line
        .only(devices.first().map(AnyDevice::description))?;
    let simulator = match &dump {
        Some(dump) => {
            let simulator = Simulator::new(line);
            simulator.replay(dump);
            simulator
        }
        None => args.stage.build(line, &devices)?,
    };
    let server = Server::new(simulator, line, &devices, args.manner)?;
    #[cfg(unix)]
    if let Some(link) = &args.place.pty {
        return pty::serve(&server, link);
    }
    match (&args.place.port, &args.place.listen) {
        (Some(path), _) => serial::serve(&server, path, line, &args.adapter),
        (None, address) => tcp::serve(&server, address.as_deref().unwrap_or_default()),
    }
}
