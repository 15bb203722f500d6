//! A choice among a table's groups, which needs no allocation.

use super::Point;

#[derive(Clone, Copy)]
#[repr(C, packed(4))] // Or `Reader` has padding before its image, and firmware copies the image in.
#[expect(missing_debug_implementations, reason = "it is internal")]
#[doc(hidden)]
pub struct Groups {
    /// Kept here, so that only a program that chooses groups links the descriptions.
    points: &'static [Point],
    /// A bit for each group, in the table's order. Any after the 64th are always wanted.
    unwanted: u64,
}

impl Groups {
    pub fn of(points: &'static [Point], is_wanted: impl Fn(&str) -> bool) -> Self {
        let unwanted = each_group(points)
            .filter(|(_, points)| !points.iter().all(|point| is_wanted(point.group)));
        Self {
            points,
            unwanted: unwanted.fold(0, |bits, (bit, _)| bits | bit),
        }
    }

    /// Whether the point at `index` is in a group that is wanted.
    pub fn has(&self, index: usize) -> bool {
        let mut bits =
            each_group(self.points).flat_map(|(bit, points)| points.iter().map(move |_| bit));
        bits.nth(index).is_some_and(|bit| self.unwanted & bit == 0)
    }

    /// The points of the groups that are wanted.
    pub(super) fn points(&self) -> impl Iterator<Item = &Point> {
        let wanted = each_group(self.points).filter(|(bit, _)| self.unwanted & bit == 0);
        wanted.flat_map(|(_, points)| points)
    }
}

/// Each group's bit and its points.
fn each_group(points: &[Point]) -> impl Iterator<Item = (u64, &[Point])> {
    let bits = (0..).map(|index| 1_u64.checked_shl(index).unwrap_or(0));
    bits.zip(points.chunk_by(|a, b| a.group == b.group))
}
