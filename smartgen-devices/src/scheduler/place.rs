use super::Time;
use super::record::Urgency;

#[derive(Debug, Clone, Copy)]
pub(super) enum Health {
    Unknown,
    Alive {
        /// What its last snapshot took of the line.
        cost: Time,
        /// When its alarms were last read.
        seen_at: Time,
    },
    Dead {
        /// The back-off, in costs of a try.
        costs: u32,
        due: Time,
    },
}

/// A unit's place in the rounds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub health: Health,
    /// It has had its turn in this round.
    pub is_done: bool,
    pub urgency: Urgency,
}

impl Place {
    pub const NEW: Self = Self {
        health: Health::Unknown,
        is_done: false,
        urgency: Urgency::None,
    };

    /// When it is to be tried again, if it is dead.
    pub const fn due(&self) -> Option<Time> {
        match self.health {
            Health::Dead { due, .. } => Some(due),
            _ => None,
        }
    }
}
