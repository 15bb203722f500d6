//! `raw`: registers, coils and inputs by their addresses.

use std::fmt;
use std::io::Write;

use serde::Serialize;
use smartgen_devices::Error;
use smartgen_devices::any::Description;
use smartgen_devices::frame::{COIL_ON, Request, Space};

use crate::failure::{Failure, Result};
use crate::link::{Bus, Target, examined, reason, words};
use crate::parse::{self, Parsed};
use crate::prompt::Consent;
use crate::{json, output};

const EXAMPLES: &str = "\
Examples:
  smartgen raw registers 0:10 24:2 --port /dev/ttyUSB0
  smartgen raw coils 0:16 --rtu-tcp converter:4001 --unit 3
  smartgen raw input-registers 0:2 --port /dev/ttyUSB0 --unit 9 --json
  smartgen raw write-coil 4 on --model hsc941 --port /dev/ttyUSB0
  smartgen raw write-register 0x02 60 --model hgm501 --port /dev/ttyS0 --yes

Addresses are those on the wire, from 0, in decimal or with 0x in hexadecimal.";

const USAGE: &str = "\
smartgen raw registers|coils|input-registers|discrete-inputs <START:COUNT>... [OPTIONS]
       smartgen raw write-register|write-coil <ADDRESS> <VALUE> [OPTIONS]";

// The actions are not subcommands, so that the link options may stand anywhere after the verb.
#[derive(Debug, clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Args {
    /// Function 03, 01, 04, 02, 06 or 05. A read prints `address value` a line, in decimal
    action: Action,

    /// Ranges to read, a request each; or an address and its value. A coil's value is `on` (the
    /// model's value, or else 0xFF00), `off`, or hexadecimal such as 0x00FF
    #[arg(required = true, allow_negative_numbers = true)]
    operands: Vec<String>,

    /// On a read, print one JSON object a range
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    consent: Consent,

    #[command(flatten)]
    target: Target,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Action {
    Registers,
    Coils,
    InputRegisters,
    DiscreteInputs,
    WriteRegister,
    WriteCoil,
}

#[derive(Debug, Clone, Copy)]
struct Range {
    start: u16,
    count: u16,
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.start, self.count)
    }
}

/// What `--json` prints for a range.
#[derive(Serialize)]
struct Values<'a> {
    unit: u8,
    table: Space,
    address: u16,
    count: u16,
    values: &'a [u16],
}

fn range(text: &str, space: Space) -> Parsed<Range> {
    let (start, count) = text.split_once(':').unwrap_or((text, "1"));
    let (Ok(start), Ok(count)) = (parse::word(start), parse::word(count)) else {
        return Err("expected START:COUNT, such as 24:2, with each from 0 to 65535".into());
    };
    Request::read(1, space, start, count).map_err(|error| error.to_string())?;
    Ok(Range { start, count })
}

#[derive(Debug, Clone, Copy)]
enum CoilValue {
    On,
    Exactly(u16),
}

fn coil_value(text: &str) -> Parsed<CoilValue> {
    match text.to_lowercase().as_str() {
        "on" => Ok(CoilValue::On),
        "off" => Ok(CoilValue::Exactly(0)),
        // A bare 1 would go out as 0001, which is not what anyone means by it.
        _ if parse::hex_digits(text).is_some() => parse::word(text).map(CoilValue::Exactly),
        _ => Err("expected on, off, or hexadecimal such as 0x00FF".into()),
    }
}

fn operand<T>(text: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<T> {
    parse(text).map_err(|why| Failure::usage(format_args!("invalid value '{text}': {why}")))
}

pub fn run(args: &Args) -> Result {
    match (args.action, args.operands.as_slice()) {
        (Action::Registers, _) => args.read_ranges(Space::Register),
        (Action::Coils, _) => args.read_ranges(Space::Coil),
        (Action::InputRegisters, _) => args.read_ranges(Space::InputRegister),
        (Action::DiscreteInputs, _) => args.read_ranges(Space::DiscreteInput),
        _ if args.json => Err(Failure::usage("--json applies to a read")),
        (Action::WriteRegister, [address, value]) => {
            args.register(operand(address, parse::word)?, operand(value, parse::word)?)
        }
        (Action::WriteCoil, [address, value]) => {
            args.coil(operand(address, parse::word)?, operand(value, coil_value)?)
        }
        _ => Err(Failure::usage("a write takes one ADDRESS and one VALUE")),
    }
}

impl Args {
    fn read_ranges(&self, space: Space) -> Result {
        let ranges = self
            .operands
            .iter()
            .map(|text| operand(text, |text| range(text, space)));
        let ranges = ranges.collect::<Result<Vec<_>>>()?;
        let mut bus = self.target.open()?;
        let mut last_failure: Option<Failure> = None;
        for range in ranges {
            match self.read_within_limit(&mut bus, space, range) {
                Ok(values) => self.print(space, range, &values)?,
                Err(error) => {
                    let outage = examined(&mut bus, error);
                    let cause = format!("{space}s {range} of {}: {}", self.target, reason(&outage));
                    let failure = Failure::new(cause).hints(self.target.link.hints(&outage));
                    if let Some(earlier) = last_failure.replace(failure) {
                        output::report(&earlier);
                    }
                }
            }
        }
        last_failure.map_or(Ok(()), Err)
    }

    fn print(&self, space: Space, range: Range, values: &[u16]) -> Result {
        if self.json {
            return json::print(&Values {
                unit: self.target.unit,
                table: space,
                address: range.start,
                count: range.count,
                values,
            });
        }
        let mut out = output::stdout();
        for (address, value) in (range.start..=u16::MAX).zip(values) {
            writeln!(out, "{address} {value}")?;
        }
        Ok(out.flush()?)
    }

    /// Raw addresses have no values to keep whole, so the range is cut anywhere.
    fn read_within_limit(
        &self,
        bus: &mut Bus,
        space: Space,
        range: Range,
    ) -> std::result::Result<Vec<u16>, Error> {
        let per_register = if space.holds_bits() { 16 } else { 1 };
        let limit = self
            .target
            .link
            .read_limit
            .map_or(range.count, |limit| limit * per_register);
        let mut values = Vec::new();
        for offset in (0..range.count).step_by(limit.into()) {
            let (start, count) = (range.start + offset, limit.min(range.count - offset));
            let request = Request::read(self.target.unit, space, start, count)?;
            values.extend(words(&bus.read(self.adapt(request))?));
        }
        Ok(values)
    }

    /// A model knows which of its registers come as one byte each, and how it acknowledges.
    fn adapt(&self, request: Request) -> Request {
        self.target
            .device()
            .map_or(request, |device| device.adapt(request))
    }

    fn register(&self, address: u16, value: u16) -> Result {
        let request = Request::write_register(self.target.unit, address, value);
        self.write(
            &format!("{value} to register {address}"),
            request.map_err(Failure::usage)?,
        )
    }

    fn coil(&self, address: u16, value: CoilValue) -> Result {
        let value = match value {
            CoilValue::Exactly(value) => value,
            CoilValue::On => self
                .target
                .link
                .model
                .map_or(COIL_ON, Description::on_value),
        };
        let request = Request::write_coil(self.target.unit, address, value);
        self.write(
            &format!("{value:#06X} to coil {address}"),
            request.map_err(Failure::usage)?,
        )
    }

    fn write(&self, what: &str, request: Request) -> Result {
        let target = &self.target;
        let warning = "a raw write is not checked, and can start an engine or move a breaker";
        self.consent
            .ask(&format!("Write {what} of {target}?"), &[warning.into()])?;
        let mut bus = target.open()?;
        bus.write(self.adapt(request))
            .map_err(|error| target.write_failed(&mut bus, error))?;
        output::say(format_args!(
            "Wrote {what}: unit {} acknowledged it.",
            target.unit
        ))
    }
}
