//! A line for each poll or event, for a pipe or a file.

use std::collections::BTreeMap;
use std::sync::Arc;

use smartgen_devices::any::AnySnapshot;
use smartgen_devices::site::{Event, Outage};

use super::summary::summary;
use crate::failure::Result;
use crate::json::{self, Readings, Report};
use crate::output;
use crate::screen::Selection;
use crate::screen::words::{mode_and_load, shown_values, state, with_unit};
use crate::text::printable;

pub type Polled = std::result::Result<Arc<AnySnapshot>, Outage>;

pub fn event(event: &Event, as_json: bool) -> Result {
    if as_json {
        return json::event(event).map_or(Ok(()), |report| json::print(&report));
    }
    output::say(format_args!(
        "{} {}",
        json::time(event.time),
        printable(event)
    ))
}

pub fn poll_json(event: &Event, polled: &Polled, selection: &Selection) -> Result {
    match polled {
        Ok(snapshot) => json::print(&Report::of(
            event,
            Readings::of(snapshot, |group| selection.needs(group)),
        )),
        Err(outage) => json::print(&Report::of(
            event,
            BTreeMap::from([("error", outage.to_string())]),
        )),
    }
}

pub fn poll(event: &Event, polled: &Polled, selection: &Selection) -> Result {
    let news = match polled {
        Ok(snapshot) => describe(snapshot, selection),
        Err(outage) => format!("error: {}", printable(outage)),
    };
    output::say(format_args!(
        "{} unit {}: {news}",
        json::time(event.time),
        event.unit
    ))
}

fn describe(snapshot: &AnySnapshot, selection: &Selection) -> String {
    let state = [vec![state(snapshot)], mode_and_load(snapshot)].concat();

    let mut alarms: Vec<_> = snapshot.alarms().map(|alarm| alarm.to_string()).collect();
    if alarms.is_empty() {
        let none = if snapshot.is_plausible() {
            "no alarms"
        } else {
            "alarms unknown"
        };
        alarms.push(none.into());
    }

    let summary = summary(snapshot.description());
    let shown = shown_values(snapshot).filter(|(point, _)| {
        if selection.is_main() {
            summary.iter().any(|(_, name)| *name == point.name)
                && !snapshot.is_idle_countdown(point.name)
        } else {
            selection.shows(point)
        }
    });
    let values = shown.map(|(point, value)| format!("{} {}", point.name, with_unit(point, value)));
    [state, alarms, values.collect()]
        .map(|part| part.join(", "))
        .join("; ")
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};
    use smartgen_devices::any::Description;
    use smartgen_devices::table::Block;
    use smartgen_devices::value::Seconds;
    use smartgen_devices::{Line, Model, Table};

    use super::{Selection, describe};
    use crate::screen::{body, words::named_value};

    struct Fan;

    impl Model for Fan {
        type Family = Self;
        type Snapshot = Run;
        const NAME: &'static str = "fan";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[Block::registers(0..=2)];
    }

    #[derive(Table)]
    #[table(model = Fan)]
    struct Run {
        #[register(at = 0)]
        step: u16,
        #[register(at = 1)]
        #[countdown(of = step, idle = 0)]
        resting: Seconds,
        #[register(at = 2)]
        #[countdown(of = step, idle = 1)]
        running: Seconds,
    }

    #[test]
    fn an_idle_countdown_is_not_among_the_main_values() {
        let matches = Selection::augment_args(Command::new("watch")).get_matches_from(["watch"]);
        let main = Selection::from_arg_matches(&matches).unwrap();
        let now = crate::models::sample(Description::of::<Fan>());
        for text in [describe(&now, &main), body(&now, &main, 80).concat()] {
            let text = text.to_lowercase();
            assert!(
                text.contains("running") && !text.contains("resting"),
                "{text}"
            );
        }
        assert_eq!(named_value(&now, "resting"), None);
    }
}
