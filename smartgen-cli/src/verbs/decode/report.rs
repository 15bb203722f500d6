//! What `decode` prints for each frame.

use std::io::{self, Write};

use smartgen_devices::frame::{FrameError, Reply, Request, Space};
use smartgen_devices::table::Value;

use super::log::Hex;
use super::map::{Maps, Named};
use super::pair::{Asked, Doubt, Event, Meaning, Unanswered};
use crate::link::words;
use crate::screen::words::with_unit;
use crate::text::{BOLD, DIM, PLAIN, WARN, counted};

/// A reply with more values than this has its idle ones counted, not listed.
const FEW: usize = 16;

pub struct Report<'a, W> {
    pub out: W,
    pub maps: &'a Maps,
    pub all: bool,
}

impl<W: Write> Report<'_, W> {
    pub fn frame(&mut self, line: u64, frame: &[u8], event: &Event<'_>) -> io::Result<()> {
        let (mark, style, text) = match &event.meaning {
            Meaning::Request(request) => ('>', BOLD, self.request(request)),
            Meaning::Broadcast => ('>', WARN, format!("broadcast: {}", Hex(frame))),
            // It is reported as a problem.
            Meaning::Invalid(_) => return Ok(()),
            Meaning::Echo(of) => ('<', DIM, format!("echo of line {}", of.line)),
            Meaning::Repeat(of) if !event.doubts.contains(&Doubt::Retry) => (
                '?',
                DIM,
                format!("line {} again: an echo or a repeat", of.line),
            ),
            Meaning::Repeat(Asked { line, .. }) | Meaning::Copy(line) => {
                ('?', WARN, format!("line {line} is logged again"))
            }
            Meaning::Answer(to, reply @ Reply::Exception(_)) => ('<', WARN, answer(to, reply)),
            Meaning::Answer(to, reply) => ('<', PLAIN, answer(to, reply)),
            Meaning::Discarded => ('<', WARN, format!("thrown away: {}", Hex(frame))),
            Meaning::Misfit(to, error) => ('<', WARN, misfit(to, *error, frame)),
            Meaning::Unasked(Some(exception)) => (
                '<',
                WARN,
                format!("{exception}, with no request to pair it with"),
            ),
            Meaning::Unasked(None) => {
                let text = format!("a reply with no request to pair it with: {}", Hex(frame));
                ('<', WARN, text)
            }
            Meaning::Foreign => {
                let text = format!("function {:02X}, not decoded: {}", frame[1], Hex(frame));
                ('?', DIM, text)
            }
        };
        let (unit, unless) = (frame[0], unless(&event.doubts));
        let style = if event.doubts.is_empty() { style } else { WARN };
        writeln!(
            self.out,
            "{line:5} {mark} {style}unit {unit}: {text}{unless}{style:#}"
        )?;
        match &event.meaning {
            Meaning::Answer(to, reply) => self.values(&to.request, &words(reply)),
            _ => Ok(()),
        }
    }

    pub fn unanswered(&mut self, Unanswered { asked, doubt }: &Unanswered) -> io::Result<()> {
        let (unit, line, unless) = (asked.unit, asked.line, unless(doubt.as_slice()));
        writeln!(
            self.out,
            "      ! {WARN}unit {unit}: no reply to line {line}{unless}{WARN:#}"
        )
    }

    fn request(&self, request: &Request) -> String {
        let (space, address) = (request.function().space(), request.address());
        let Some(value) = request.value() else {
            return format!(
                "read {} from {address}",
                counted(request.count().into(), space)
            );
        };
        let map = self.maps.of(request.unit());
        let name = if let Some(named) = map.and_then(|map| map.setting(request)) {
            format!(": {} {}", named.point.name, shown(&named))
        } else {
            match map.and_then(|map| map.command(request)) {
                Some((name, usual)) if usual == value => format!(": {name}"),
                Some((name, usual)) => format!(": {name}, whose usual value is 0x{usual:04X}"),
                None => String::new(),
            }
        };
        match space {
            Space::Coil => format!("write 0x{value:04X} to {space} {address}{name}"),
            _ => format!("write {value} to {space} {address}{name}"),
        }
    }

    /// Lists the named values, and as plain numbers whatever has no name or is only partly there.
    fn values(&mut self, request: &Request, words: &[u16]) -> io::Result<()> {
        let (space, start) = (request.function().space(), request.address());
        let map = self.maps.of(request.unit()).filter(|map| map.covers(space));
        let named = map.map_or_else(Vec::new, |map| map.read(request, words));
        let mut rows = Vec::new();
        for (address, &word) in (start..=u16::MAX).zip(words) {
            let holds = |named: &&Named| address.wrapping_sub(named.address) < named.point.count;
            let mut holders = named.iter().filter(holds).peekable();
            if holders.peek().is_none() {
                let is_idle = word == 0 && (map.is_some() || space.holds_bits());
                let name = if map.is_some() { "(no name)" } else { "" };
                rows.push((is_idle, address, name.to_owned(), raw(space, word)));
            }
            let taken = holders.clone().fold(0, |taken, named| taken | named.mask());
            for named in holders {
                let name = named.point.name;
                match named.value {
                    None => rows.push((
                        false,
                        address,
                        format!("(part of {name})"),
                        raw(space, word),
                    )),
                    Some(value) if address == named.address => {
                        rows.push((is_idle(value), address, name.to_owned(), shown(named)));
                    }
                    Some(_) => {}
                }
            }
            if taken != 0 && word & !taken != 0 {
                let bits = format!("0x{:04X}", word & !taken);
                rows.push((false, address, "(bits with no name)".to_owned(), bits));
            }
        }

        let total = rows.len();
        rows.retain(|(is_idle, ..)| self.all || total <= FEW || !is_idle);
        let width = rows
            .iter()
            .map(|(_, _, name, _)| name.len())
            .max()
            .unwrap_or(0);
        for (_, address, name, value) in &rows {
            writeln!(
                self.out,
                "        {DIM}{address:5}{DIM:#}  {name:width$}  {value}"
            )?;
        }
        match total - rows.len() {
            0 => Ok(()),
            idle => writeln!(
                self.out,
                "{:15}{DIM}and {idle} that are off or empty{DIM:#}",
                ""
            ),
        }
    }
}

fn is_idle(value: Value) -> bool {
    match value {
        Value::Flag(on) => !on,
        Value::FaultCode(code) => code.is_empty(),
        _ => false,
    }
}

fn answer(to: &Asked, reply: &Reply<'_>) -> String {
    let values = || counted(to.request.count().into(), to.request.function().space());
    let what = match reply {
        Reply::Exception(exception) => exception.to_string(),
        Reply::Acknowledged => "acknowledged".into(),
        Reply::Registers(registers) if registers.is_byte_wide() => values() + " of one byte",
        _ => values(),
    };
    format!("{what}, for line {}", to.line)
}

/// The other readings, to go at the end of a line.
fn unless(doubts: &[Doubt]) -> String {
    let clauses = doubts.iter().enumerate().map(|(index, doubt)| {
        let joint = if index == 0 { ", unless" } else { " or" };
        match doubt {
            Doubt::Late(line) => format!("{joint} it is late for line {line}"),
            Doubt::Echo => format!("{joint} it is the adapter's echo"),
            Doubt::Retry => format!("{joint} it is a retry"),
            Doubt::Reply(line) => format!("{joint} line {line} is a reply"),
            Doubt::Request => format!("{joint} it is a request"),
            Doubt::Base => format!("{joint} decimal and hex are mixed up"),
        }
    });
    clauses.collect()
}

fn misfit(to: &Asked, error: FrameError, frame: &[u8]) -> String {
    format!("does not answer line {} ({error}): {}", to.line, Hex(frame))
}

fn raw(space: Space, word: u16) -> String {
    if space.holds_bits() {
        Value::Flag(word != 0).to_string()
    } else {
        format!("{word} (0x{word:04X})")
    }
}

fn shown(named: &Named) -> String {
    named
        .value
        .map(|value| with_unit(named.point, value))
        .unwrap_or_default()
}
