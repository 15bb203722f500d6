//! Which values are shown.

use smartgen_devices::any::Description;
use smartgen_devices::table::Point;

use crate::failure::{Failure, Result};

/// The groups that lead the main screen, in its order. Those that it does not know come next.
pub const MAIN_GROUPS: [&str; 7] = [
    "generator",
    "mains",
    "s1",
    "s2",
    "measurements",
    "engine",
    "totals",
];

/// The long list of flags, which comes last.
pub const STATUS: &str = "status";

/// The groups that are kept off the main screen.
const DETAIL_GROUPS: [&str; 6] = [
    "sequence",
    "ecu",
    "fault_codes",
    "aftertreatment",
    "controller",
    "precise",
];

/// The words in a name that keep a point off the main screen.
const DETAILS: [&str; 7] = [
    "angle",
    "resistance",
    "minutes",
    "seconds",
    "delay",
    "version",
    "protection",
];

#[derive(Debug, Clone, clap::Args)]
pub struct Selection {
    /// Show every value, not only the main ones
    #[arg(short, long, conflicts_with = "group")]
    all: bool,

    /// Show these groups in full, such as engine,ecu; `points` lists them
    #[arg(short, long, value_name = "NAME", value_delimiter = ',')]
    pub group: Vec<String>,
}

impl Selection {
    /// Refuses a group that none of the models has.
    pub fn check(&self, models: &[Description]) -> Result {
        let mut groups = Vec::new();
        for point in models.iter().flat_map(|model| model.points()) {
            if !groups.contains(&point.group) {
                groups.push(point.group);
            }
        }
        let mut chosen = self.group.iter();
        let Some(group) = chosen.find(|group| !groups.contains(&group.as_str())) else {
            return Ok(());
        };
        let groups = groups.join(", ");
        Err(match models {
            [model] => Failure::usage(format_args!("the {model} has no group '{group}'"))
                .hint(format_args!("its groups are {groups}")),
            _ => Failure::usage(format_args!("none of these models has a group '{group}'"))
                .hint(format_args!("their groups are {groups}")),
        })
    }

    /// Whether a group must be read.
    pub fn needs(&self, group: &str) -> bool {
        self.group.is_empty() || self.group.iter().any(|chosen| chosen == group)
    }

    pub fn is_main(&self) -> bool {
        !self.all && self.group.is_empty()
    }

    pub fn shows(&self, point: &Point) -> bool {
        if self.is_main() {
            is_main(point)
        } else {
            self.all || self.group.iter().any(|group| group == point.group)
        }
    }
}

/// Whether a value is on the main screen.
pub fn is_main(point: &Point) -> bool {
    let is_flag = point.bit.is_some() || point.space.holds_bits();
    let is_known = point.group == STATUS || MAIN_GROUPS.contains(&point.group);
    // The heading tells of the alarms, and of those flags of the known groups that matter.
    let is_in_heading = point.severity.or(point.common).is_some() || (is_flag && is_known);
    let is_detail = DETAIL_GROUPS.contains(&point.group)
        || point.name.split('_').any(|word| DETAILS.contains(&word));
    !is_in_heading && !is_detail
}
