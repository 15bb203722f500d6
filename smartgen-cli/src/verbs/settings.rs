//! `settings`: the HGM501's stored settings.

use std::collections::BTreeMap;

use clap::builder::PossibleValuesParser;
use serde::Serialize;
use smartgen_devices::any::Description;
use smartgen_devices::hgm501::{Setting, SettingError, Settings, Stored};
use smartgen_devices::table::{Point, Value};
use smartgen_devices::{Hgm501, Table};

use crate::failure::{Failure, Result};
use crate::json::{self, Bare, Points, Report};
use crate::link::{Bus, Target};
use crate::output;
use crate::parse;
use crate::prompt::Consent;
use crate::screen::{self, words::with_unit};
use crate::text::layout::{Align, clipped, paint, table, width};
use crate::text::{BOLD, WARN};

/// The one model that has settings.
const MODEL: Description = Description::of::<smartgen_devices::Hgm501>();

const EXAMPLES: &str = "\
Examples:
  smartgen settings --port /dev/ttyS0
  smartgen settings rated-frequency 60 --port /dev/ttyS0
  smartgen settings module-address 7 --port /dev/ttyS0 --yes
  smartgen settings engine-temperature-correction -5 --port /dev/ttyS0 --force

A value is checked first, skipped if it is there already, and read back.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The one setting to write, or to show with all its choices
    #[arg(index = 1)]
    name: Option<String>,

    /// Its new value: a number, or one of its names
    #[arg(index = 2, allow_negative_numbers = true)]
    value: Option<String>,

    #[command(flatten)]
    consent: Consent,

    /// Allow a write that can leave the set unprotected, such as a calibration
    #[arg(long, requires = "value")]
    force: bool,

    /// List as one JSON object
    #[arg(long, conflicts_with = "value")]
    json: bool,

    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result {
    let mut target = args.target.clone();
    let model = *target.link.model.get_or_insert(MODEL);
    if model != MODEL {
        let cause = format!("the {model} has no settings here; only the HGM501 has them");
        return Err(Failure::usage(cause));
    }
    match (args.name.as_deref().map(find).transpose()?, &args.value) {
        (Some(point), Some(value)) => write(args, &target, point, value),
        (only, _) => list(&target, only, args.json),
    }
}

/// For completions. The parser itself takes any word, so that an error can list the settings.
pub fn with_suggestions(verb: clap::Command) -> clap::Command {
    verb.mut_arg("name", |it| {
        it.value_parser(PossibleValuesParser::new(names()))
    })
}

/// The settings' names on the command line.
fn names() -> impl Iterator<Item = String> {
    Settings::POINTS.iter().map(|point| parse::name(point.name))
}

fn find(name: &str) -> Result<&'static Point> {
    let mut points = Settings::POINTS.iter();
    points
        .find(|point| parse::name(point.name) == parse::name(name))
        .ok_or_else(|| {
            let names: Vec<_> = names().collect();
            Failure::usage(format_args!("the HGM501 has no setting '{name}'"))
                .hint(format_args!("its settings are {}", names.join(", ")))
        })
}

/// The values that a setting takes, for people, unless it is read only.
fn choices(point: &Point) -> Option<String> {
    let allowed = Setting::allowed(point.name)?;
    if point.states.is_empty() {
        return Some(allowed.to_string());
    }
    let names: Vec<_> = point
        .states
        .iter()
        .map(|(_, name)| parse::name(name))
        .collect();
    Some(names.join(", "))
}

/// A value as it would be typed, with its unit.
fn spelled(point: &Point, value: Value) -> String {
    match value {
        Value::State {
            name: Some(name), ..
        } => parse::name(name),
        _ => with_unit(point, value),
    }
}

#[derive(Serialize)]
struct Listing {
    points: Points,
    defaults: BTreeMap<&'static str, Bare>,
}

/// What a setting is from the factory, if the manual says.
fn default(point: &Point) -> Option<String> {
    Setting::factory_default(point.name).map(|value| spelled(point, value))
}

fn list(target: &Target, only: Option<&Point>, as_json: bool) -> Result {
    let limit = target.link.read_limit.unwrap_or(u16::MAX);
    let (device, mut bus) = (
        Hgm501::at(target.unit).with_read_limit(limit),
        target.open()?,
    );
    let settings = device
        .settings(&mut bus)
        .map_err(|error| failed(target, &mut bus, error))?;
    let values = settings
        .values()
        .filter(|(point, _)| only.is_none_or(|only| only == *point));
    let values: Vec<_> = values.collect();
    if as_json {
        return json::print(&Report {
            time: None,
            model: MODEL.name(),
            unit: target.unit,
            body: Listing {
                defaults: (values.iter())
                    .filter_map(|(point, _)| {
                        Some((point.name, Bare(Setting::factory_default(point.name)?)))
                    })
                    .collect(),
                points: Points(values),
            },
        });
    }

    let mut rows = vec![
        ["Setting", "Value", "Default", "Takes"]
            .map(|text| paint(BOLD, text))
            .to_vec(),
    ];
    for (point, value) in values {
        let takes = choices(point).unwrap_or_else(|| "read only".into());
        rows.push(vec![
            parse::name(point.name),
            spelled(point, value),
            match default(point) {
                // There is no room for a long name twice.
                Some(name) if name.len() > "Default".len() && name == spelled(point, value) => {
                    "same".into()
                }
                default => default.unwrap_or_default(),
            },
            takes,
        ]);
    }
    if only.is_none() {
        // The choices get what is left of the screen's width.
        let others: Vec<_> = rows.iter().map(|row| row[..3].to_vec()).collect();
        let room = screen::WIDTH.saturating_sub(width(table(&[Align::Left; 3], &others)) + 2);
        rows[1..]
            .iter_mut()
            .for_each(|row| row[3] = clipped(&row[3], room));
    }
    output::say(table(&[Align::Left; 4], &rows).join("\n"))
}

fn setting(point: &Point, text: &str) -> Result<Setting> {
    let name = parse::name(point.name);
    let choices =
        choices(point).ok_or_else(|| Failure::usage(format_args!("{name} is read only")))?;
    let state = point
        .states
        .iter()
        .find(|(_, state)| parse::name(state) == parse::name(text));
    let number = state
        .map(|&(number, _)| number)
        .or_else(|| parse::word(text).ok());
    let number = number.map(i32::from).or_else(|| text.parse().ok());
    number
        .and_then(|number| Setting::from_name(point.name, number).ok())
        .ok_or_else(|| {
            Failure::usage(format_args!(
                "{name} cannot be '{text}': it takes {choices}"
            ))
        })
}

fn write(args: &Args, target: &Target, point: &Point, text: &str) -> Result {
    let (name, setting) = (parse::name(point.name), setting(point, text)?);
    let risk = setting
        .is_risky()
        .then(|| format!("{name}: {}", SettingError::Risky));
    if let Some(risk) = risk.as_ref().filter(|_| !args.force) {
        return Err(Failure::usage(risk).hint("add --force to write it all the same"));
    }
    // This is said also under --yes, since nothing else stands in the way of such a value.
    if let Some(warning) = setting.warning() {
        output::remark(WARN, "warning:", &format!("{name}: {warning}"));
    }
    let factory = default(point).map_or_else(String::new, |it| format!(" Its default is {it}."));
    args.consent.ask(
        &format!("Set {name} to {text}: HGM501, {target}?"),
        risk.as_slice(),
    )?;

    let (device, mut bus) = (Hgm501::at(target.unit), target.open()?);
    let stored = if args.force {
        device.write_risky_setting(&mut bus, setting)
    } else {
        device.write_setting(&mut bus, setting)
    };
    let written = format!("Set {name} to {text}, and read it back.{factory}");
    output::say(
        match stored.map_err(|error| failed(target, &mut bus, error))? {
            Stored::Already => format!("Nothing was written: {name} is {text} already."),
            Stored::Moved(unit) => format!("{written} The unit now answers to --unit {unit}."),
            Stored::NotYetMoved => format!(
                "{written} The unit still answers to --unit {}.",
                target.unit
            ),
            _ => written,
        },
    )
}

fn failed(target: &Target, bus: &mut Bus, error: SettingError) -> Failure {
    let failure = Failure::new(format_args!("{target}: {error}"));
    match error {
        SettingError::Read(error) => target.read_failed(bus, error),
        SettingError::Unverified(cause) => target.failed(bus, error, cause, true),
        SettingError::Write(error) => target.write_failed(bus, error),
        SettingError::NotFound => {
            failure.hint("check that the unit is an HGM501; `smartgen check` shows what it holds")
        }
        SettingError::AddressTaken(_) => failure.hint("`smartgen scan` lists the addresses in use"),
        _ => failure,
    }
}
