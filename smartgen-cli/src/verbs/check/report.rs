//! The report, for people.

use serde::Serialize;
use smartgen_devices::any::Description;
use smartgen_devices::transaction::Stats;

use super::dump::{Dump, Part};
use super::finding::{Finding, Verdict};
use super::line::Health;
use crate::failure::Result;
use crate::link::Target;
use crate::output;
use crate::screen::{self, WIDTH};
use crate::text::layout::{hang, paint};
use crate::text::{BAD, BOLD, DIM, GOOD, counted};

#[derive(Serialize)]
pub struct Report {
    pub version: &'static str,
    pub line: Health,
    pub findings: Vec<Finding>,
    pub dump: Dump,
}

pub fn print(model: Description, target: &Target, report: &Report) -> Result {
    let about = format!("{target}, checked by smartgen {}", report.version);
    let dump = report.dump.parts.iter().flat_map(part);
    let sections = [
        vec![screen::title(model, about)],
        section("Line", line(&report.line)),
        section(
            "The library's reading of the manual, against this unit",
            report.findings.iter().flat_map(finding),
        ),
        section("Raw dump, in decimal", dump),
    ];
    output::say(sections.join(&String::new()).join("\n"))
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> Vec<String> {
    [paint(BOLD, title)].into_iter().chain(lines).collect()
}

fn line(health: &Health) -> Vec<String> {
    let echo = match (health.echo, health.echo_given) {
        (Some(true), false) => "yes: the adapter hands back what it sends",
        (Some(false), false) => "no",
        (Some(true), true) => "not tested: --echo says yes",
        (Some(false), true) => "not tested: --echo says no",
        (None, _) => "cannot tell: stray bytes came before every reply",
    };
    let latency = match &health.latency {
        Some(latency) => format!(
            "{:.1} ms, from {:.1} to {:.1} in {} of one value",
            latency.median_ms,
            latency.min_ms,
            latency.max_ms,
            counted(latency.samples as u64, "read"),
        ),
        None => "cannot tell: no read was answered at the first try".into(),
    };
    let Stats {
        requests,
        replies,
        retries,
        ..
    } = health.counts;
    let traffic = format!("{requests} sent, {replies} answered, {retries} repeated");
    let rows = [
        ("settings", health.settings.clone()),
        ("echo", Some(echo.into())),
        ("latency", Some(latency)),
        ("requests", Some(traffic)),
        ("errors", Some(errors(&health.counts))),
    ];
    let rows = rows
        .into_iter()
        .filter_map(|(name, text)| Some((name, text?)));
    rows.flat_map(|(name, text)| hang(&format!("  {name:10}"), &text, WIDTH))
        .collect()
}

fn errors(stats: &Stats) -> String {
    let counts = [
        ("silence", stats.silences),
        ("echo only", stats.echoes_only),
        ("noise", stats.noise),
        ("bad CRC", stats.bad_crcs),
        ("cut short", stats.truncated),
        ("wrong length", stats.wrong_lengths),
        ("wrong reply", stats.mismatches),
        ("another unit", stats.other_units),
        ("exception", stats.exceptions),
        ("framing or parity", stats.line_errors),
        ("link lost", stats.disconnects),
        ("stray bytes", stats.skipped_bytes),
    ];
    let seen = counts.iter().filter(|(_, count)| *count > 0);
    let seen: Vec<_> = seen
        .map(|(name, count)| format!("{name}: {count}"))
        .collect();
    if seen.is_empty() {
        "none".into()
    } else {
        seen.join(", ")
    }
}

fn finding(finding: &Finding) -> Vec<String> {
    let (style, verdict) = match finding.verdict {
        Verdict::Agrees => (GOOD, "agrees"),
        Verdict::Contradicts => (BAD, "CONTRADICTS"),
        Verdict::CannotDecide => (DIM, "cannot decide"),
    };
    let lead = format!("  {:20}{style}{verdict:13}{style:#}  ", finding.test);
    hang(&lead, &finding.evidence, WIDTH)
}

/// Ten registers or forty coils a row, after the address of the first.
fn part(part: &Part) -> Vec<String> {
    if let Some(error) = part.error {
        return vec![format!("  {part}: {error}")];
    }
    let is_coils = part.space.holds_bits();
    let per_row = if is_coils { 40 } else { 10 };
    let rows = part
        .values
        .chunks(per_row)
        .enumerate()
        .map(|(row, values)| {
            let cells = values
                .iter()
                .enumerate()
                .map(|(index, value)| match index % 10 {
                    0 if is_coils => format!(" {value}"),
                    _ if is_coils => value.to_string(),
                    _ => format!("{value:6}"),
                });
            let address = usize::from(part.address) + row * per_row;
            format!("  {DIM}{address:6}:{DIM:#}{}", cells.collect::<String>())
        });
    [format!("  {part}")].into_iter().chain(rows).collect()
}
