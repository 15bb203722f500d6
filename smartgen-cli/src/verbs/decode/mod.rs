//! `decode`: explains the Modbus frames in a log.

mod json;
mod log;
mod map;
mod pair;
mod report;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::PathBuf;

use smartgen_devices::any::Description;

use crate::failure::{Failure, Result};
use crate::output::{self, note};
use crate::parse;
use crate::text::{BAD, counted};
use crate::units::Units;
use log::{Entry, Parser};
use map::Maps;
use pair::{Meaning, Pairer};
use report::Report;

const EXAMPLES: &str = "\
Examples:
  smartgen decode --model hgm6120z capture.txt
  echo 01 03 00 18 00 02 44 0C  01 03 04 01 12 00 00 5B CA | smartgen decode
  smartgen read -m hat360 --sim --trace 2> log && smartgen decode -m hat360 log

The log is text with RTU or Modbus TCP frames, as terminals and programs print
them: in hex, as lists of decimal numbers, or as quoted strings.
A line that looks like a frame and is not one is reported with its number, and
the exit status is then 1. A line may be up to 64 KiB long.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The log [default: standard input]
    file: Option<PathBuf>,

    /// Name the values and commands as this model's
    #[arg(short, long, value_parser = parse::Model)]
    model: Option<Description>,

    /// The model of each unit, such as 1=hgm6120z,2=hat360; a bare number takes --model
    #[arg(short, long, value_name = "LIST")]
    unit: Option<Units>,

    /// In long replies, also list the flags that are off and the empty entries
    #[arg(short, long)]
    all: bool,

    /// Print one JSON object a frame
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result {
    let maps = Maps::new(args.unit.as_ref(), args.model)?;
    let path = args.file.as_ref().filter(|path| path.as_os_str() != "-");
    let name = path.map_or("standard input".into(), |path| path.to_string_lossy());
    let unreadable = |error: io::Error| Failure::new(format_args!("{name}: {error}"));
    let mut input: Box<dyn Read> = match path {
        Some(path) => Box::new(File::open(path).map_err(unreadable)?),
        None => Box::new(io::stdin().lock()),
    };

    let mut decoder = Decoder {
        pairer: Pairer::new(&maps),
        report: Report {
            out: output::stdout(),
            maps: &maps,
            all: args.all,
        },
        json: args.json,
        frames: 0,
        problems: 0,
        first_problem: None,
    };
    let (mut parser, mut buffer) = (Parser::default(), [0; 8192]);
    loop {
        match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => decoder.take(parser.feed(&buffer[..count]))?,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(unreadable(error)),
        }
    }
    decoder.take(parser.finish())?;
    decoder.finish(&name)
}

struct Decoder<'a, W> {
    pairer: Pairer<'a>,
    report: Report<'a, W>,
    json: bool,
    frames: u64,
    problems: u64,
    first_problem: Option<u64>,
}

impl<W: Write> Decoder<'_, W> {
    /// Explains `entries`, and flushes: the next may be a long time coming.
    fn take(&mut self, entries: Vec<Entry>) -> Result {
        for entry in entries {
            match &entry.frame {
                Ok(frame) => self.frame(&entry, frame)?,
                Err(problem) => {
                    self.pairer.damage(entry.origin, problem);
                    self.problem(entry.origin.line, problem.to_string())?;
                }
            }
        }
        Ok(self.report.out.flush()?)
    }

    fn frame(&mut self, entry: &Entry, frame: &[u8]) -> Result {
        let line = entry.origin.line;
        let Some(event) = self.pairer.frame(entry.origin, entry.transaction, frame) else {
            return Ok(());
        };
        self.unanswered()?;
        if let Meaning::Invalid(error) = event.meaning {
            return self.problem(line, format!("{error}: {}", log::Hex(frame)));
        }
        self.frames += 1;
        if self.json {
            let map = self.report.maps.of(frame[0]);
            return json::frame(line, entry.transaction, frame, &event, map);
        }
        Ok(self.report.frame(line, frame, &event)?)
    }

    fn unanswered(&mut self) -> Result {
        for unanswered in self.pairer.unanswered() {
            match self.json {
                true => json::unanswered(&unanswered)?,
                false => self.report.unanswered(&unanswered)?,
            }
        }
        Ok(())
    }

    fn problem(&mut self, line: u64, problem: String) -> Result {
        self.problems += 1;
        self.first_problem.get_or_insert(line);
        self.report.out.flush()?;
        note(format_args!("{BAD}line {line}:{BAD:#} {problem}"));
        if self.json {
            json::problem(line, problem)?;
        }
        Ok(())
    }

    fn finish(mut self, name: &str) -> Result {
        self.pairer.finish();
        self.unanswered()?;
        self.report.out.flush()?;
        let failure = match self.first_problem {
            None if self.frames > 0 => return Ok(()),
            None => Failure::new(format_args!("{name}: no frames were found")),
            Some(line) => Failure::new(format_args!(
                "{name}: {} and {}, the first on line {line}",
                counted(self.frames, "good frame"),
                counted(self.problems, "problem"),
            )),
        };
        let hints = [
            "a frame needs its CRC, as in 01 03 00 18 00 02 44 0C, or its Modbus TCP header",
            "pass a raw capture through `xxd` first",
        ];
        Err(failure.hints(hints.iter().filter(|_| self.frames == 0)))
    }
}
