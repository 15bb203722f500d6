//! `mqtt`: a site's values and events go to a broker, and its commands come from there.
//!
//! All polling, and every rule about commands on the line, is the site's. This only translates.

mod access;
mod bridge;
mod broker;
mod commands;
mod discovery;
mod entity;
mod freshness;
mod reconnect;
mod state;
mod topics;

use std::time::Duration;

use smartgen_devices::any::AnyDevice;
use smartgen_devices::site::{EventKind, Events};

use crate::failure::{Failure, Result};
use crate::interrupt::Interrupt;
use crate::link::{LinkArgs, Targets};
use crate::text::printable;
use crate::{output, parse};
use bridge::{Bridge, Kept};
use broker::BrokerArgs;
use commands::Policy;
use discovery::Discovery;
use topics::Topics;

const EXAMPLES: &str = "\
Examples:
  smartgen mqtt --sim --model hgm6120z --broker mqtt://127.0.0.1
  smartgen mqtt --port /dev/ttyUSB0 --unit 1=hgm6120z,2=hat360 --broker mqtt://127.0.0.1 \\
      --name yard --allow start,stop,auto,manual

It only reads, unless --allow names commands. Whoever can publish to the broker can
then send them, and so start the engine.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    broker: BrokerArgs,

    /// This site's name: its topics are under smartgen/NAME/
    #[arg(long, default_value = "site", value_parser = topics::level)]
    name: String,

    #[command(flatten)]
    policy: Policy,

    /// From the start of one round of snapshots to the start of the next
    #[arg(short, long, value_name = "TIME", default_value = "1s", value_parser = parse::duration)]
    interval: Duration,

    /// The value that turns a coil on, such as 0x00FF [default: the model's]
    #[arg(long, value_name = "VALUE", value_parser = parse::on_value)]
    on_value: Option<u16>,

    /// Do not announce the units to Home Assistant
    #[arg(long)]
    no_discovery: bool,

    /// Where Home Assistant looks for announcements
    #[arg(long, value_name = "PREFIX", default_value = "homeassistant",
        value_parser = topics::level, conflicts_with = "no_discovery")]
    discovery_prefix: String,

    #[command(flatten)]
    targets: Targets,
}

pub fn run(args: &Args) -> Result {
    let (mut link, mut devices) = args.targets.resolve()?;
    args.policy.check(&devices)?;
    let topics = Topics::new(&args.name);
    let broker = args.broker.resolve(&topics)?;
    let interrupt = Interrupt::catch()?;

    if let Some(on) = args.on_value {
        devices
            .iter_mut()
            .for_each(|device| *device = device.with_on_value(on));
    }
    link.is_patient = true;
    // In auto mode a simulated set would ignore its start button.
    link.stage.manual = true;
    let site = link.site(&devices)?.interval(args.interval).start();
    let site = site.map_err(Failure::new)?;

    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let runtime = runtime.map_err(|error| Failure::new(format_args!("cannot start: {error}")))?;
    runtime.spawn(report_outages(site.events(), link));
    let discovery = (!args.no_discovery)
        .then(|| Discovery::new(&args.discovery_prefix, &topics, &devices, &args.policy));
    let kept = Kept::new(&site, args.policy.clone());
    let by_topic = |&device: &AnyDevice| (topics.of(device.unit(), "command"), device);
    let bridge = Bridge {
        site,
        units: devices.iter().map(by_topic).collect(),
        topics,
        discovery,
        interrupt,
    };
    let outcome = runtime.block_on(reconnect::run(&broker, &bridge, kept));
    // A name lookup may hang, and must not hold up the exit.
    runtime.shutdown_background();
    outcome
}

/// Says on standard error when a unit goes and comes, whether or not the broker is there.
async fn report_outages(mut events: Events, link: LinkArgs) {
    while let Some(event) = events.next_async().await {
        let Ok(event) = event else { continue };
        let hint = match &event.kind {
            EventKind::Online => None,
            EventKind::Offline(outage) => link.hints(outage).into_iter().next(),
            _ => continue,
        };
        let hint = hint.map_or_else(String::new, |hint| format!(" ({hint})"));
        output::note(format_args!("{}{hint}", printable(&event)));
    }
}
