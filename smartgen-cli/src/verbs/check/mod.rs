//! `check`: tests the line, and the library's readings of the manuals, against one unit.

mod counters;
mod dump;
mod finding;
mod hgm501;
mod hgm6100;
mod line;
mod report;
mod values;

use smartgen_devices::any::{AnyDevice, AnySnapshot, ModelName};
use smartgen_devices::frame::Request;
use smartgen_devices::site::Outage;
use smartgen_devices::{hgm6100can as can, hgm6100n as n, hgm6100z as z};

use crate::failure::Result;
use crate::json;
use crate::link::{Bus, Target};
use dump::{Dump, Seen};
use finding::Finding;
use line::Health;
use report::Report;

const EXAMPLES: &str = "\
Examples:
  smartgen check --model hgm6120z --port /dev/ttyUSB0
  smartgen check --model hsc941 --port /dev/ttyUSB0 --samples 100 > report.txt

It only reads. Most tests can decide only while the set runs on load. The exit
status is 1 if a read of the snapshot fails, and does not depend on the verdicts.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How many reads to time, half a second apart
    #[arg(long, value_name = "N", default_value_t = 5,
        value_parser = clap::value_parser!(u16).range(1..))]
    samples: u16,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result {
    let target = &args.target;
    let device = target.device()?;
    let model = device.description();
    let mut bus = target.open()?;
    let times = line::time(&mut bus, device, args.samples)
        .map_err(|error| target.read_failed(&mut bus, error))?;

    let mut dump = Dump::new(target.link.read_limit);
    let snapshot = dump.read_snapshot(&mut bus, device);
    let seen = dump.seen(snapshot.values(), 0);
    let failure = dump.errors().next().map(|(part, error)| {
        let mut outage = Outage::from(error);
        outage.request = Request::read(target.unit, part.space, part.address, part.count).ok();
        outage.has_answered = true;
        outage
    });
    let mut findings = common(&snapshot, &seen, &dump);
    findings.extend(particular(device, &seen, &mut bus, &mut dump));

    let report = Report {
        version: env!("CARGO_PKG_VERSION"),
        line: Health::of(&bus, &target.link, &times),
        findings,
        dump,
    };
    if args.json {
        json::print(&json::Report {
            time: None,
            model: model.name(),
            unit: target.unit,
            body: &report,
        })?;
    } else {
        report::print(model, target, &report)?;
    }
    failure.map_or(Ok(()), |outage| Err(target.failure(&outage)))
}

/// Makes the tests that go by what the snapshot's points are.
fn common(snapshot: &AnySnapshot, seen: &[Seen], dump: &Dump) -> Vec<Finding> {
    let points = snapshot.description().points();
    let alarms: Option<Vec<_>> =
        (dump.errors().next().is_none()).then(|| snapshot.alarms().collect());

    let has = |name: &str| points.iter().any(|point| point.name == name);
    let has_common_flags = points.iter().any(|point| point.common.is_some());
    let has_states = points.iter().any(|point| !point.states.is_empty());
    let has_clock = (points.iter()).any(|point| point.name == "clock" && point.scale.is_none());
    let findings = [
        values::blank(snapshot, dump),
        Some(values::requests(dump)),
        Some(values::markers(seen)),
        has_states.then(|| values::states(seen)),
        has_common_flags.then(|| values::alarms(seen, alarms.as_deref())),
        has("water_temperature").then(|| values::temperatures(seen)),
        has("generator_power_factor").then(|| values::power_factor(seen)),
        has_clock.then(|| values::clock(seen)),
    ];
    findings.into_iter().flatten().collect()
}

/// Makes the tests, and the further reads, that only some models have.
fn particular(device: AnyDevice, seen: &[Seen], bus: &mut Bus, dump: &mut Dump) -> Vec<Finding> {
    const COUNTERS: &[&str] = &["running_hours", "starts", "energy"];
    let unit = device.unit();
    match device.model() {
        ModelName::Hgm4100lt => vec![counters::form(seen, COUNTERS), values::doubted_ratio(seen)],
        ModelName::Hgm6110z | ModelName::Hgm6120z => vec![
            counters::form(seen, COUNTERS),
            hgm6100::word_order::<z::Precise>(seen, dump),
            hgm6100::mirror::<z::Mirror, z::Precise>(bus, unit, dump),
            hgm6100::fault_codes(seen),
        ],
        ModelName::Hgm6110n | ModelName::Hgm6120n => vec![
            counters::form(seen, COUNTERS),
            hgm6100::other_table::<n::FuelHistory>("fuel history", bus, unit, dump),
            hgm6100::other_table::<n::Mirror>("mirror block", bus, unit, dump),
            hgm6100::word_order::<n::Mirror>(seen, dump),
            hgm6100::ratio::<n::Mirror>(seen, dump),
        ],
        ModelName::Hgm6110can | ModelName::Hgm6120can => vec![
            counters::form(seen, COUNTERS),
            hgm6100::word_order::<can::Precise>(seen, dump),
            hgm6100::ratio::<can::Precise>(seen, dump),
            hgm6100::mirror::<can::Mirror, can::Precise>(bus, unit, dump),
            hgm6100::fault_codes(seen),
        ],
        ModelName::Hsc941 => vec![
            counters::form(seen, &["running_hours", "starts"]),
            counters::hsc941_energy(seen),
        ],
        ModelName::Hgm501 => vec![
            hgm501::width(dump),
            hgm501::oil_pressure_input(seen),
            hgm501::settings(bus, unit, dump),
        ],
        _ => Vec::new(),
    }
}
