//! `points`: a model's map.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use smartgen_devices::any::Description;
use smartgen_devices::table::{Point, Severity};
use smartgen_devices::value::Decimal;

use crate::failure::Result;
use crate::json::{self, Place};
use crate::output;
use crate::text::BOLD;
use crate::text::layout::{Align, hang, paint, table};
use crate::{parse, screen};

const EXAMPLES: &str = "\
Examples:
  smartgen points --model hgm6120z
  smartgen points --model hat360 --json

Addresses are those on the wire: decimal, from 0. 500.8 is bit 8 of register 500.
Where a manual gives them in hexadecimal, that form ends the row.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The controller's model
    #[arg(short, long, value_parser = parse::Model)]
    model: Description,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Map {
    model: &'static str,
    /// Those of `read`.
    #[serde(serialize_with = "by_name")]
    points: Vec<&'static Point>,
    /// Those that can be read and are not in a snapshot.
    #[serde(serialize_with = "by_name")]
    other_points: Vec<&'static Point>,
    commands: Vec<Command>,
}

#[derive(Serialize)]
struct Command {
    name: &'static str,
    label: &'static str,
    address: u16,
    value: u16,
    guarded: bool,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    place: Place,
    label: &'static str,
    group: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    scale: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    signed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    severity: Option<Severity>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    states: BTreeMap<u16, &'static str>,
}

fn by_name<S: Serializer>(
    points: &[&Point],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(points.iter().map(|&point| {
        let row = Row {
            place: point.into(),
            label: point.label,
            group: point.group,
            scale: point.scale,
            signed: point.scale.map(|_| point.signed),
            unit: point.unit,
            severity: point.severity,
            states: point.states.iter().copied().collect(),
        };
        (point.name, row)
    }))
}

pub fn run(args: &Args) -> Result {
    let model = args.model;
    let commands = model.commands().map(|command| Command {
        name: command.name(),
        label: command.label(),
        address: command.address(),
        value: command.value().unwrap_or(model.on_value()),
        guarded: command.is_guarded(),
    });
    let map = Map {
        model: model.name(),
        points: model.points().iter().collect(),
        other_points: model
            .tables()
            .skip(1)
            .flat_map(|table| table.points())
            .collect(),
        commands: commands.collect(),
    };
    if args.json {
        return json::print(&map);
    }

    let source = if model.is_second_hand() {
        ", from a second-hand map"
    } else {
        ""
    };
    let mut blocks = vec![vec![screen::title(
        model,
        format_args!("at {}{source}", model.line()),
    )]];
    for (index, table) in model.tables().enumerate() {
        let about = match (index, table.read_offsets()) {
            (0, _) => "",
            (_, [0]) => " (not in `read`)",
            _ => " (written here and read at an offset, by `settings`)",
        };
        let groups = table.points().chunk_by(|a, b| a.group == b.group);
        blocks.extend(groups.map(|points| group(points, about, model.is_mapped_in_hex())));
    }
    if !map.commands.is_empty() {
        blocks.push(command_block(&map.commands));
    }
    output::say(blocks.join(&String::new()).join("\n"))
}

fn group(points: &[Point], about: &str, with_hex: bool) -> Vec<String> {
    let rows = points.iter().map(|point| {
        let address = match (point.bit, point.count) {
            (Some(bit), _) => format!("{}.{bit}", point.address),
            (None, 1) => match point.bits {
                Some((lowest, highest)) => format!("{}.{lowest}-{highest}", point.address),
                None => point.address.to_string(),
            },
            (None, count) => format!("{}-{}", point.address, point.address + (count - 1)),
        };
        let notes = [
            point.scale.map(|scale| format!("x {scale}")),
            point.unit.map(String::from),
            point.signed.then(|| "signed".into()),
            point.severity.map(|severity| severity.to_string()),
            // A label ends in brackets with the manual's own word, where the name lacks it.
            point
                .label
                .find('(')
                .map(|start| point.label[start..].into()),
        ];
        let notes: Vec<_> = notes.into_iter().flatten().collect();
        vec![
            format!("  {}", point.space),
            address,
            point.name.into(),
            notes.join(" "),
            if with_hex {
                format!("{:02X}H", point.address)
            } else {
                String::new()
            },
        ]
    });
    let rows = table(&[Align::Left; 5], &rows.collect::<Vec<_>>());

    let mut lines = vec![paint(BOLD, points[0].group) + about];
    for (row, point) in rows.into_iter().zip(points) {
        lines.push(row);
        let states = point
            .states
            .iter()
            .map(|(number, name)| format!("{number}={name}"));
        let states: Vec<_> = states.collect();
        if !states.is_empty() {
            lines.extend(hang("            ", &states.join(" "), screen::WIDTH));
        }
    }
    lines
}

fn command_block(commands: &[Command]) -> Vec<String> {
    let rows = commands.iter().map(|command| {
        let Command {
            name,
            label,
            address,
            value,
            guarded,
        } = command;
        let guard = if *guarded {
            ", by a guarded toggle"
        } else {
            ""
        };
        vec![
            format!("  coil  {address}"),
            format!("{value:#06X}"),
            (*name).into(),
            format!("{label}{guard}"),
        ]
    });
    let rows = table(&[Align::Left; 4], &rows.collect::<Vec<_>>());
    [vec![paint(BOLD, "commands")], rows].concat()
}
