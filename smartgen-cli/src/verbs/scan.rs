//! `scan`: finds the units on a line, by reads alone.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use smartgen_devices::any::Description;
use smartgen_devices::frame::Space;
use smartgen_devices::link::Fault;
use smartgen_devices::site::Outage;
use smartgen_devices::{Error, Line};

use crate::failure::{Failure, Result};
use crate::link::{Bus, LinkArgs, Probe};
use crate::output::{self, note};
use crate::text::{GOOD, WARN};
use crate::units::Units;
use crate::{json, models};

const EXAMPLES: &str = "\
Examples:
  smartgen scan --port /dev/ttyUSB0
  smartgen scan --port /dev/ttyUSB0 --unit 1-10 --baud 9600,19200,4800
  smartgen scan --modbus-tcp gateway:502 --model hat360 --timeout 2s

It only reads. With its model given, an empty address takes one request instead of two.";

/// The manuals allow a unit 200 ms, and a USB adapter adds its own delay.
const TIMEOUT: Duration = Duration::from_millis(250);

/// After silence the bus holds a unit's next request back, in case its reply is late. Asking this
/// many in turn fills that time, and still finds the low addresses first.
const BATCH: usize = 4;

#[derive(Debug, clap::Args)]
#[command(
    after_help = after_help(),
    mut_arg("timeout", |arg| arg.help(format!("How long a unit may take to answer [default: {TIMEOUT:?}]"))),
    mut_arg("retries", |arg| arg.help("How often a read is repeated [default: 0]")),
    mut_arg("baud", |arg| arg.help("The rates to try, such as 9600,19200 [default: 9600]")),
)]
pub struct Args {
    /// The addresses to try, such as 1,2,5-8, or with their models, as in 1=hgm6120z,2-9
    #[arg(short, long, value_name = "LIST", default_value = "1-254")]
    unit: Units,

    /// Print one JSON object a unit
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkArgs,
}

/// What an address gave, from the least telling to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    Silent,
    Garbled,
    /// A sound frame from that address, which is not the value that was asked for.
    Refused,
    Answered,
}

#[derive(Debug, Clone, Copy)]
struct Outcome {
    probe: Probe,
    error: Option<Error>,
}

impl Outcome {
    fn sign(&self) -> Sign {
        match self.error {
            None => Sign::Answered,
            Some(Error::Exception(_) | Error::WrongLength | Error::Mismatch) => Sign::Refused,
            Some(Error::Silence | Error::EchoOnly | Error::Gateway(_)) => Sign::Silent,
            Some(_) => Sign::Garbled,
        }
    }
}

#[derive(Serialize)]
struct Found {
    unit: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    baud: Option<u32>,
    table: Space,
    address: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

fn after_help() -> String {
    let (models, width) = (models::all().into_iter(), models::name_width());
    let rows = models.map(|model| format!("  {:width$}{}\n", model.name(), rates(&[model])));
    format!(
        "The rates that each model can have:\n{}\n{EXAMPLES}",
        rows.collect::<String>()
    )
}

/// Every rate that one of `models` can have, as `--baud` takes them. The factory's come first.
fn rates(models: &[Description]) -> String {
    let all: BTreeSet<_> = models.iter().flat_map(|model| model.baud_rates()).collect();
    let mut rates: Vec<_> = all.into_iter().collect();
    rates.sort_by_key(|&&rate| models.iter().all(|model| model.line().baud() != rate));
    rates
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(",")
}

pub fn run(args: &Args) -> Result {
    let mut link = args.link.clone();
    let units = args.unit.0.iter();
    let units: Vec<_> = units
        .map(|&(unit, own)| (unit, probes(own.or(link.model))))
        .collect();
    link.model = args.unit.0[0].1.or(link.model);
    link.timeout.get_or_insert(TIMEOUT);
    link.retries.get_or_insert(0);
    let mut lines: Vec<_> = (link.line.baud.iter())
        .map(|&baud| link.line().with_baud(baud))
        .collect();
    if lines.is_empty() {
        lines.push(link.line());
    } else if lines.len() > 1 && !link.is_serial() {
        return Err(Failure::usage("several baud rates need --port")
            .hint("a gateway's rate is set in the gateway"));
    }

    let requests: usize = units.iter().map(|(_, probes)| probes.len()).sum();
    let mut scan = Scan {
        progress: progress(lines.len() * requests, link.trace),
        args,
        link,
        found: 0,
        worst: None,
        fault: None,
    };
    let result = lines
        .into_iter()
        .try_for_each(|line| scan.sweep(line, &units));
    scan.progress.finish_and_clear();
    result?;
    scan.verdict()
}

/// What to ask an address that has this model, or any.
fn probes(model: Option<Description>) -> BTreeSet<Probe> {
    let models = models::all().into_iter();
    models
        .filter(|&it| model.is_none_or(|only| only == it))
        .map(Probe::of)
        .collect()
}

/// An address, and what to ask it.
type Address = (u8, BTreeSet<Probe>);

/// It draws only on a terminal, and not between the lines of a trace.
fn progress(requests: usize, trace: bool) -> ProgressBar {
    if trace {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%, {eta} left")
        .expect("the template is valid")
        .progress_chars("=> ");
    ProgressBar::new(requests as u64).with_style(style)
}

struct Scan<'a> {
    args: &'a Args,
    link: LinkArgs,
    progress: ProgressBar,
    found: usize,
    /// The most telling of the addresses where no unit was found.
    worst: Option<Outcome>,
    /// What the link saw in place of answers.
    fault: Option<Fault>,
}

impl Scan<'_> {
    fn sweep(&mut self, line: Line, units: &[Address]) -> Result {
        // `--sim` has one controller, at the factory's address.
        let mut bus = self.link.open(line, 1)?;
        let at = match self.link.is_serial() {
            true => format!(" at {line}"),
            false => String::new(),
        };
        let mut garbled = BTreeMap::<String, Vec<u8>>::new();
        for batch in units.chunks(BATCH) {
            for (unit, outcome) in self.batch(&mut bus, batch, &at)? {
                if outcome.sign() >= Sign::Refused {
                    self.announce(unit, outcome, line, &at)?;
                    continue;
                }
                if let (Sign::Garbled, Some(error)) = (outcome.sign(), outcome.error) {
                    garbled.entry(error.to_string()).or_default().push(unit);
                }
                self.worst = self
                    .worst
                    .into_iter()
                    .chain([outcome])
                    .max_by_key(Outcome::sign);
            }
        }
        self.fault = Outage::of(&bus, Error::Silence).fault.or(self.fault.take());
        for (cause, units) in garbled {
            let list = list(&units);
            let warn = || {
                note(format_args!(
                    "{WARN}garbled{WARN:#} for unit {list}{at}: {cause}"
                ))
            };
            self.progress.suspend(warn);
        }
        Ok(())
    }

    /// The most telling outcome of each of `units`. One that dislikes a request may stay silent, so
    /// each is asked every probe until it answers one.
    fn batch(&self, bus: &mut Bus, units: &[Address], at: &str) -> Result<BTreeMap<u8, Outcome>> {
        let mut best = BTreeMap::<u8, Outcome>::new();
        for probe in probes(None) {
            for &(unit, _) in units.iter().filter(|(_, own)| own.contains(&probe)) {
                let known = best.get(&unit).map(Outcome::sign);
                if known != Some(Sign::Answered) {
                    self.progress.set_message(format!("unit {unit:3}{at}"));
                    let outcome = self.ask(bus, unit, probe)?;
                    if Some(outcome.sign()) > known {
                        best.insert(unit, outcome);
                    }
                }
                self.progress.inc(1);
            }
        }
        Ok(best)
    }

    fn ask(&self, bus: &mut Bus, unit: u8, probe: Probe) -> Result<Outcome> {
        let mut attempt = || Outcome {
            probe,
            error: probe.send(bus, unit).err(),
        };
        let mut outcome = attempt();
        // Something may be there, so this is worth a second try. So is a link that has dropped.
        if outcome.sign() == Sign::Garbled {
            let second = attempt();
            let had_dropped = matches!(outcome.error, Some(Error::Disconnected(_)));
            if second.sign() != Sign::Silent || had_dropped {
                outcome = second;
            }
        }
        match outcome.error {
            Some(error @ (Error::Disconnected(_) | Error::Transmit(_))) => {
                let (name, outage) = (self.link.name(), Outage::of(bus, error));
                Err(
                    Failure::new(format_args!("{name}, at unit {unit}: {outage}"))
                        .hints(self.link.hints(&outage)),
                )
            }
            _ => Ok(outcome),
        }
    }

    fn announce(&mut self, unit: u8, outcome: Outcome, line: Line, at: &str) -> Result {
        self.found += 1;
        let Probe { space, address } = outcome.probe;
        self.progress.suspend(|| match outcome.error {
            error if self.args.json => json::print(&Found {
                unit,
                baud: self.link.is_serial().then_some(line.baud()),
                table: space,
                address,
                error: error.map(|error| error.to_string()),
            }),
            None => output::say(format_args!(
                "{GOOD}unit {unit}{GOOD:#}{at}: answered a read of {space} {address}"
            )),
            Some(error) => output::say(format_args!("{WARN}unit {unit}{WARN:#}{at}: {error}")),
        })
    }

    fn verdict(&self) -> Result {
        let (name, tried) = (self.link.name(), list(&self.args.unit.addresses()));
        if self.found > 0 {
            note(format_args!(
                "found {} on {name}, among addresses {tried}",
                crate::text::counted(self.found as u64, "unit")
            ));
            return Ok(());
        }
        let error = self.worst.and_then(|outcome| outcome.error);
        let mut outage = Outage::from(error.unwrap_or(Error::Silence));
        outage.fault.clone_from(&self.fault);
        let seen = match self.worst.map(|outcome| outcome.sign()) {
            Some(Sign::Garbled) if outage.fault.is_none() => "bytes came back, but garbled".into(),
            _ => outage.to_string(),
        };
        let mut hints = self.link.hints(&outage);
        let has_one_rate = self.link.line.baud.len() < 2;
        // The usual hints suggest `scan` itself, and name just one rate.
        hints.retain(|hint| {
            !hint.contains("smartgen scan") && (has_one_rate || !hint.contains("baud"))
        });
        let named = self
            .args
            .unit
            .0
            .iter()
            .map(|&(_, own)| own.or(self.args.link.model));
        let rates = rates(&named.collect::<Option<_>>().unwrap_or_else(models::all));
        if self.link.is_serial() && has_one_rate && rates.contains(',') {
            hints.push(format!("try several rates: --baud {rates}"));
        }
        Err(Failure::new(format_args!(
            "no unit found on {name}, among addresses {tried}: {seen}"
        ))
        .hints(hints))
    }
}

/// Units as `--unit` takes them, such as `1,5-8`.
fn list(units: &[u8]) -> String {
    let runs = units.chunk_by(|a, b| a.checked_add(1) == Some(*b));
    let runs = runs.map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}
