//! Generates docs/models/ from the tables, and fails when a page is stale.

use std::path::Path;
use std::{env, fs};

use smartgen_devices::any::ModelName;
use smartgen_devices::frame::Space;
use smartgen_devices::hgm501::{SETTINGS_OFFSETS, Setting, Settings};
use smartgen_devices::hgm6100z::{Hgm6110zCommand, Hgm6120zCommand, Mirror};
use smartgen_devices::table::{Point, Value};
use smartgen_devices::{
    Command, Hat360, Hgm501, Hgm4100lt, Hgm6100can, Hgm6100n, Hgm6100z, Hsc941, Model, Table,
    hat360, hgm4100lt, hgm6100can, hgm6100n, hsc941,
};

const REGENERATE: &str = "UPDATE_DOCS=1 cargo test -p smartgen-devices --test models pages";

#[test]
fn hgm4100lt() {
    let mut page = Page::of::<Hgm4100lt>(ModelName::Hgm4100lt, "HGM4100LT", Radix::Decimal);
    page.commands::<hgm4100lt::Command>("Commands");
    page.check();
}

#[test]
fn hgm6100z() {
    let mut page =
        Page::of::<Hgm6100z>(ModelName::Hgm6110z, "HGM6110Z and HGM6120Z", Radix::Decimal);
    page.section("## Outside the snapshot", "This table is read by itself.");
    page.points::<Mirror>();
    page.commands::<Hgm6110zCommand>("Commands of the HGM6110Z");
    page.commands::<Hgm6120zCommand>("Commands of the HGM6120Z");
    page.paragraph("Choose the right model: the HGM6110Z's `close-generator` toggles an HGM6120Z's **mains** breaker.");
    page.check();
}

#[test]
fn hgm6100n() {
    let mut page = Page::of::<Hgm6100n>(
        ModelName::Hgm6110n,
        "HGM6110N, HGM6120N, HGM6110NC and HGM6120NC",
        Radix::Decimal,
    );
    page.section(
        "## Outside the snapshot",
        "Each of these tables is read by itself.",
    );
    page.points::<hgm6100n::FuelHistory>();
    page.points::<hgm6100n::Mirror>();
    page.commands::<hgm6100n::Hgm6110nCommand>("Commands of the HGM6110N");
    page.commands::<hgm6100n::Hgm6120nCommand>("Commands of the HGM6120N");
    page.paragraph("Choose the right model: the HGM6110N's `close-generator` toggles an HGM6120N's **mains** breaker.");
    page.check();
}

#[test]
fn hgm6100can() {
    let mut page = Page::of::<Hgm6100can>(
        ModelName::Hgm6110can,
        "HGM6110CAN and HGM6120CAN",
        Radix::Decimal,
    );
    page.section("## Outside the snapshot", "This table is read by itself.");
    page.points::<hgm6100can::Mirror>();
    page.commands::<hgm6100can::Hgm6110canCommand>("Commands of the HGM6110CAN");
    page.commands::<hgm6100can::Hgm6120canCommand>("Commands of the HGM6120CAN");
    page.paragraph("Choose the right model: the HGM6110CAN's `close-generator` toggles an HGM6120CAN's **mains** breaker.");
    page.check();
}

#[test]
fn hsc941() {
    let mut page = Page::of::<Hsc941>(ModelName::Hsc941, "HSC941", Radix::Decimal);
    page.section(
        "## Energy",
        "The manual gives `energy` in three forms. A first word above 9999 is read as binary, with the low\n\
         word first, and `hsc941::Energy` offers each form by name.",
    );
    page.commands::<hsc941::Command>("Commands");
    page.check();
}

#[test]
fn hat360() {
    let mut page = Page::of::<Hat360>(ModelName::Hat360, "HAT360", Radix::Decimal);
    page.commands::<hat360::Command>("Commands");
    page.check();
}

#[test]
fn hgm501() {
    let mut page = Page::of::<Hgm501>(ModelName::Hgm501, "HGM501", Radix::Hexadecimal);
    page.section(
        "## Ratios",
        "The manual gives no ratio for the measurements. A 1 above means that the number is passed on as\n\
         it came: compare it with the panel before you rely on it. It gives no baud rate either: 9600 is assumed.",
    );
    page.section(
        "## Commands",
        "It has none: its manual lists no remote coil.",
    );
    page.settings();
    page.check();
}

/// How the model's manual writes addresses.
#[derive(Clone, Copy)]
enum Radix {
    Decimal,
    Hexadecimal,
}

impl Radix {
    fn range(self, first: u16, count: u16) -> String {
        let address = |address: u16| match self {
            Self::Decimal => address.to_string(),
            Self::Hexadecimal => format!("0x{address:02X}"),
        };
        match count {
            1 => address(first),
            _ => format!("{}–{}", address(first), address(first + count - 1)),
        }
    }
}

struct Page {
    name: &'static str,
    radix: Radix,
    text: String,
}

impl Page {
    fn of<M: Model>(model: ModelName, title: &str, radix: Radix) -> Self {
        let mut page = Self {
            name: M::NAME,
            radix,
            text: format!("# {title}\n"),
        };
        let source = if model.is_second_hand() {
            "**This map is partly second-hand.** [Its sources and our rulings](../hgm6100n.md) says where it comes from."
        } else {
            "[The manuals](../manuals.md) says where the tables depart from the manual, and why."
        };
        page.paragraph(&format!(
            "This page is generated from the tables in `smartgen_devices::{}`. To regenerate it, run\n\
             `{REGENERATE}`.\n\
             {source}",
            M::NAME
        ));
        let gap = M::LINE.gap_micros();
        let rates = Vec::from_iter(model.baud_rates().iter().map(u32::to_string)).join(", ");
        page.section(
            "## Line",
            &format!(
                "{} by default, with {gap} µs between frames. Baud rates: {rates}.",
                M::LINE
            ),
        );

        page.section(
            "## Blocks",
            "These addresses can be read. No request spans two blocks.",
        );
        let blocks = M::BLOCKS.iter().map(|block| {
            let count = block.last - block.first + 1;
            let width = if block.byte_wide {
                " of one byte or two"
            } else {
                ""
            };
            [
                format!("{}s{width}", block.space),
                radix.range(block.first, count),
                block.limit.min(count).to_string(),
            ]
        });
        page.table(["Space", "Addresses", "Most in one read"], blocks);

        page.section(
            "## Read plan",
            "A snapshot takes these requests, shown for unit 1.",
        );
        let reads = M::Snapshot::PLAN.iter().map(|read| {
            let frame = read
                .request(1)
                .unwrap()
                .encode()
                .map(|byte| format!("{byte:02X}"));
            [
                format!("{}s", read.space),
                radix.range(read.start, read.count),
                format!("`{}`", frame.join(" ")),
            ]
        });
        page.table(["Space", "Addresses", "Request"], reads);

        page.section(
            "## Points",
            "Each heading is a field of the snapshot. A value is the number on the wire times its ratio.\n\
             A column that no point of a table uses is left out.",
        );
        page.points::<M::Snapshot>();
        page.states::<M::Snapshot>("## States");
        page
    }

    fn paragraph(&mut self, text: &str) {
        self.text += &format!("\n{text}\n");
    }

    fn section(&mut self, heading: &str, text: &str) {
        self.paragraph(heading);
        self.paragraph(text);
    }

    /// Leaves out the columns that are empty.
    fn table<const N: usize>(
        &mut self,
        headings: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
    ) {
        let rows: Vec<_> = rows.collect();
        let columns: Vec<_> = (0..N)
            .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
            .collect();
        let head = [headings.map(String::from), ["---"; N].map(String::from)];
        let lines = head.iter().chain(&rows).map(|row| {
            let cells: Vec<&str> = columns.iter().map(|&column| row[column].as_str()).collect();
            format!("| {} |", cells.join(" | "))
        });
        self.paragraph(&Vec::from_iter(lines).join("\n"));
    }

    fn points<T: Table>(&mut self) {
        let radix = self.radix;
        for group in T::POINTS.chunk_by(|a, b| a.group == b.group) {
            self.paragraph(&format!("### `{}`", group[0].group));
            let rows = group.iter().map(|point| {
                let address = radix.range(point.address, point.count);
                let bit = point.bit.map(|bit| format!(".{bit}")).unwrap_or_default();
                let (coil, register) = match point.space {
                    Space::Coil => (address, String::new()),
                    _ => (String::new(), address + &bit),
                };
                let alarm = match (point.severity, point.common) {
                    (Some(severity), _) => severity.to_string(),
                    (_, Some(severity)) => format!("any {severity}"),
                    _ => String::new(),
                };
                let ratio = point
                    .scale
                    .map(|scale| scale.to_string())
                    .unwrap_or_default();
                let unit = point.unit.unwrap_or_default().to_owned();
                [
                    coil,
                    register,
                    format!("`{}`", point.name),
                    point.label.to_owned(),
                    form::<T>(point),
                    ratio,
                    unit,
                    alarm,
                ]
            });
            self.table(
                [
                    "Coil", "Register", "Name", "Meaning", "Form", "Ratio", "Unit", "Alarm",
                ],
                rows,
            );
        }
    }

    fn states<T: Table>(&mut self, heading: &str) {
        self.section(heading, "Any other number is kept, as an unknown state.");
        let points = T::POINTS.iter().filter(|point| !point.states.is_empty());
        let rows = points.map(|point| {
            let states = point
                .states
                .iter()
                .map(|(number, name)| format!("{number} `{name}`"));
            [
                format!("`{}`", point.name),
                Vec::from_iter(states).join(", "),
            ]
        });
        self.table(["Point", "States"], rows);
    }

    fn commands<C: Command>(&mut self, heading: &str) {
        self.section(
            &format!("## {heading}"),
            "Each is one write of function 05.",
        );
        let rows = C::ALL.iter().map(|command| {
            let value = command.value().unwrap_or(C::Model::ON);
            [
                command.address().to_string(),
                format!("`{value:04X}`"),
                format!("`{}`", command.name()),
                command.label().to_owned(),
            ]
        });
        self.table(["Coil", "Value", "Name", "Meaning"], rows);
    }

    fn settings(&mut self) {
        let offsets = SETTINGS_OFFSETS.iter().map(u16::to_string);
        let text = format!(
            "A setting is written at its address with function 06, and read at its address plus {}.",
            Vec::from_iter(offsets).join(" or ")
        );
        self.section("## Settings", &text);
        self.points::<Settings>();
        self.states::<Settings>("### Choices");
        self.section(
            "### Writing",
            "A risky value is written only by `write_risky_setting`.",
        );
        let rows = Settings::POINTS.iter().map(|point| {
            let allowed = Setting::allowed(point.name)
                .map_or("read only".to_owned(), |allowed| allowed.to_string());
            let samples = (0..=1500)
                .filter_map(|value| Some((value, Setting::from_name(point.name, value).ok()?)));
            let (risky, safe): (Vec<_>, Vec<_>) =
                samples.partition(|(_, setting)| setting.is_risky());
            let risky = match (&risky[..], &safe[..]) {
                ([], _) => String::new(),
                (_, []) => "all".to_owned(),
                _ => Vec::from_iter(risky.iter().map(|(value, _)| value.to_string())).join(", "),
            };
            let default = Setting::factory_default(point.name).map(|value| value.to_string());
            [
                format!("`{}`", point.name),
                allowed,
                default.unwrap_or_default(),
                risky,
            ]
        });
        self.table(["Setting", "Values", "Factory default", "Risky"], rows);
    }

    fn check(self) {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../docs/models/{}.md", self.name));
        if env::var_os("UPDATE_DOCS").is_some() {
            fs::write(&path, &self.text).unwrap();
        }
        let stored = fs::read_to_string(&path).unwrap_or_default();
        assert!(
            stored.lines().eq(self.text.lines()),
            "docs/models/{}.md is stale: run `{REGENERATE}`",
            self.name
        );
    }
}

/// How a point lies on the wire, found by decoding words that tell the forms apart.
fn form<T: Table>(point: &Point) -> String {
    let decode = |words: [u16; 2]| {
        let table = T::decode(|_, address| words[usize::from(address != point.address)]);
        table.values().find(|(other, _)| *other == point).unwrap().1
    };
    let mut notes = match decode([1, 2]) {
        Value::Flag(_) if decode([0, 0]) == Value::Flag(true) => vec!["active low"],
        Value::Flag(_) => vec![],
        Value::State { .. } => vec!["state"],
        Value::FaultCode(_) => vec!["fault code"],
        Value::LongVersion(_) => vec!["a number in each byte"],
        Value::Date(_) => vec!["date"],
        Value::DateTime(_) => vec!["date and time"],
        Value::Number(number) if number.digits() == 10_002 => vec!["base 10000"],
        Value::Number(number) => {
            let sign = if point.signed { "signed" } else { "unsigned" };
            match number.digits() {
                0x0002_0001 => vec![sign, "low word first"],
                0x0001_0002 => vec![sign, "high word first"],
                _ => vec![sign],
            }
        }
        other => panic!("{} has a new form: {other:?}", point.name),
    };
    notes.extend(match decode([32766; 2]).to_string().as_str() {
        "no data" => Some("may have no data"),
        "sensor open" => Some("may have no data or an open sensor"),
        _ => None,
    });
    notes.join(", ")
}
