//! What the live screen says: one unit in full, or a row for each of several.

use std::time::{Duration, Instant, SystemTime};

use smartgen_devices::any::{AnyDevice, AnySnapshot};
use smartgen_devices::site::{Event, EventKind, Outage};

use super::lines::Polled;
use super::summary::summary;
use crate::link::LinkArgs;
use crate::models::sample;
use crate::screen::words::{named_value, state, style};
use crate::screen::{self, Selection};
use crate::text::layout::{Align, arrange, clipped, hang, paint, table, width};
use crate::text::{BAD, BOLD, DIM, GOOD, WARN, capitalised, printable};
use crate::units::{model_names, models};

/// How late the next values may be before those on the screen are marked as old.
const LATE: Duration = Duration::from_secs(2);

/// What the unit's number takes of a row, with the room around it.
const MARGIN: usize = 8;

/// A unit's last poll.
struct Poll {
    /// When it ended, by the wall clock and by one that nobody sets.
    time: SystemTime,
    ended: Instant,
    result: Polled,
}

pub struct View<'a> {
    link: &'a LinkArgs,
    selection: &'a Selection,
    interval: Duration,
    /// The last word of each unit of the list.
    latest: Vec<(AnyDevice, Option<Poll>)>,
}

/// What a unit's row has between its state and its alarms.
#[derive(Default)]
struct Details {
    mode: bool,
    /// A heading, and a point's name.
    values: Vec<(&'static str, &'static str)>,
}

impl<'a> View<'a> {
    pub fn new(
        link: &'a LinkArgs,
        devices: &[AnyDevice],
        selection: &'a Selection,
        interval: Duration,
    ) -> Self {
        let latest = devices.iter().map(|&device| (device, None)).collect();
        Self {
            link,
            selection,
            interval,
            latest,
        }
    }

    pub fn take(&mut self, event: Event) {
        let mut units = self.latest.iter_mut();
        let unit = units.find(|(device, _)| device.unit() == event.unit);
        if let (Some((_, slot)), EventKind::Polled { result, .. }) = (unit, event.kind) {
            *slot = Some(Poll {
                time: event.time,
                ended: Instant::now(),
                result,
            });
        }
    }

    /// The screen, within `columns` and `rows` if it can be.
    pub fn lines(&self, columns: usize, rows: usize) -> Vec<String> {
        if self.latest.len() > 1 && self.selection.is_main() {
            return self.all_units(columns, rows);
        }
        let screens = self
            .latest
            .iter()
            .map(|(device, poll)| self.one_unit(*device, poll.as_ref(), columns));
        screens.collect::<Vec<_>>().join(&String::new())
    }

    fn one_unit(&self, device: AnyDevice, poll: Option<&Poll>, columns: usize) -> Vec<String> {
        let about = format!(
            "unit {} on {}{}",
            device.unit(),
            self.link.name(),
            clock(poll)
        );
        let mut lines = vec![screen::title(device.description(), about)];
        match poll.map(|poll| (poll, &poll.result)) {
            None => lines.push("Waiting for the first answer".into()),
            Some((poll, Ok(snapshot))) => {
                if self.is_late(poll) {
                    let age = poll.ended.elapsed().as_secs();
                    lines.push(paint(
                        WARN,
                        format!("OLD VALUES: they were read {age} s ago"),
                    ));
                }
                lines.extend(screen::body(snapshot, self.selection, columns));
            }
            Some((_, Err(error))) => {
                lines.push(paint(BAD, capitalised(&printable(error))));
                lines.extend(self.hints(error, columns));
            }
        }
        lines
    }

    fn all_units(&self, columns: usize, rows: usize) -> Vec<String> {
        let polls = self.latest.iter().filter_map(|(_, poll)| poll.as_ref());
        let answering = polls.clone().filter(|poll| poll.result.is_ok()).count();
        let newest = polls.max_by_key(|poll| poll.ended);
        let (link, all, time) = (self.link.name(), self.latest.len(), clock(newest));
        let about = format!("on {link}: {answering} of {all} units answer{time}");
        let devices: Vec<_> = self.latest.iter().map(|&(device, _)| device).collect();
        let mut lines = vec![screen::title(model_names(&devices), about), String::new()];

        lines.extend(self.fitted_tables(&devices, columns, rows.saturating_sub(lines.len())));
        if let (0, Some(Err(error))) = (answering, newest.map(|poll| &poll.result)) {
            let hints = self.hints(error, columns);
            if lines.len() + hints.len() <= rows {
                lines.extend(hints);
            }
        }
        lines
    }

    /// A table for each model, with its values, if they fit. Otherwise one without values, in two
    /// halves if it is still too long.
    fn fitted_tables(&self, devices: &[AnyDevice], columns: usize, rows: usize) -> Vec<String> {
        let tables = models(devices).into_iter().map(|model| {
            let details = Details {
                mode: sample(model).mode().is_some(),
                values: summary(model),
            };
            self.table(|device| device.description() == model, &details, columns)
        });
        let full = tables.collect::<Vec<_>>().join(&String::new());
        if full.len() <= rows && width(&full) <= columns {
            return full;
        }
        let brief = self.table(|_| true, &Details::default(), columns / 2);
        let (left, right) = brief.split_at(1 + self.latest.len().div_ceil(2));
        let halves = arrange(&[left.to_vec(), [&brief[..1], right].concat()], columns);
        if brief.len() > rows && halves.len() < brief.len() {
            halves
        } else {
            brief
        }
    }

    /// A heading, and a row a unit. An error is cut to `room`.
    fn table(
        &self,
        has_row: impl Fn(&AnyDevice) -> bool,
        details: &Details,
        room: usize,
    ) -> Vec<String> {
        let mut columns = vec![("Unit", Align::Right), ("State", Align::Left)];
        columns.extend(details.mode.then_some(("Mode", Align::Left)));
        columns.extend(
            details
                .values
                .iter()
                .map(|&(heading, _)| (heading, Align::Right)),
        );
        columns.extend([("Alarms", Align::Left), ("Age", Align::Right)]);
        let (headings, aligns): (Vec<_>, Vec<_>) = columns.into_iter().unzip();

        let mut rows = vec![headings.iter().map(|text| paint(BOLD, text)).collect()];
        for (device, poll) in self.latest.iter().filter(|(device, _)| has_row(device)) {
            let mut row = vec![device.unit().to_string()];
            match poll.as_ref().map(|poll| (poll, &poll.result)) {
                None => row.push(paint(DIM, "waiting")),
                Some((poll, Ok(snapshot))) => {
                    row.extend(cells(snapshot, details));
                    let style = if self.is_late(poll) { WARN } else { DIM };
                    row.push(paint(style, format!("{}s", poll.ended.elapsed().as_secs())));
                }
                Some((_, Err(error))) => {
                    let cause = clipped(&printable(error), room.saturating_sub(MARGIN));
                    row.push(paint(BAD, cause));
                }
            }
            rows.push(row);
        }
        table(&aligns, &rows)
    }

    fn hints(&self, error: &Outage, columns: usize) -> Vec<String> {
        let mut lines = vec![String::new()];
        for hint in self.link.hints(error) {
            lines.extend(hang("- ", &hint, columns));
        }
        lines
    }

    /// Whether a poll should have been replaced by now.
    fn is_late(&self, poll: &Poll) -> bool {
        poll.ended.elapsed() > self.interval + LATE
    }
}

/// The state, the details and the gravest alarm.
fn cells(snapshot: &AnySnapshot, details: &Details) -> Vec<String> {
    let mut cells = vec![capitalised(&state(snapshot))];
    let mode = snapshot.mode().filter(|_| snapshot.is_plausible());
    cells.extend(
        details
            .mode
            .then(|| mode.map_or("", |mode| mode.name()).into()),
    );
    cells.extend(
        details
            .values
            .iter()
            .map(|(_, name)| named_value(snapshot, name).unwrap_or_default()),
    );
    cells.push(match snapshot.alarms().next() {
        Some(alarm) => paint(style(alarm.severity), alarm.severity),
        None if snapshot.is_plausible() => paint(GOOD, "none"),
        None => paint(WARN, "unknown"),
    });
    cells
}

/// When a poll ended, for a title.
fn clock(poll: Option<&Poll>) -> String {
    poll.map_or_else(String::new, |poll| {
        let stamp = humantime::format_rfc3339_seconds(poll.time).to_string();
        let time = stamp.rsplit('T').next().unwrap_or_default();
        format!(", {}", time.replace('Z', " UTC"))
    })
}
