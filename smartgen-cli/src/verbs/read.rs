//! `read`: one snapshot.

use crate::failure::Result;
use crate::json::{self, Readings, Report};
use crate::link::Target;
use crate::output;
use crate::screen::{self, Selection};
use crate::text::DIM;
use crate::text::layout::paint;

const EXAMPLES: &str = "\
Examples:
  smartgen read --model hgm6120z --sim
  smartgen read --model hgm6120z --port /dev/ttyUSB0 --unit 2 --all
  smartgen read --model hat363 --modbus-tcp gateway:502 --json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,

    /// Print every value as one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result {
    let Args {
        selection, target, ..
    } = args;
    let device = target.device()?;
    let model = device.description();
    selection.check(&[model])?;
    let mut bus = target.open()?;
    let snapshot = device
        .read_groups(&mut bus, |group| selection.needs(group))
        .map_err(|error| target.read_failed(&mut bus, error))?;
    if let Some(absent) = screen::words::absent(&snapshot) {
        output::note(format_args!("note: {absent}"));
    }
    if args.json {
        return json::print(&Report {
            time: None,
            model: model.name(),
            unit: target.unit,
            body: Readings::of(&snapshot, |group| selection.needs(group)),
        });
    }

    let room = output::terminal_size().map_or(screen::WIDTH, |(width, _)| width);
    let mut lines = vec![screen::title(model, target)];
    lines.extend(screen::body(&snapshot, selection, room));
    lines.push(String::new());
    if selection.is_main() {
        let count = model.points().len();
        lines.push(paint(DIM, format_args!("--all shows all {count} values.")));
    }
    output::say(lines.join("\n").trim_end())
}
