//! What is known of one unit, and the news that each poll of it gives.

use core::fmt;

use super::{Failure, News};
use crate::__private::Gaps;
use crate::Error;
use crate::control::change::Change;
use crate::control::profile::Profile;
use crate::control::time::Time;

/// A state can be implausible for one poll just by changing within it. After this many, the unit
/// counts as offline.
const MOST_BLANKS: u8 = 3;

/// Where a unit's words are kept.
pub trait Buffer: AsRef<[u16]> + AsMut<[u16]> {}

impl<W: AsRef<[u16]> + AsMut<[u16]>> Buffer for W {}

/// How soon a unit's snapshot is wanted, ahead of its turn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    None,
    /// Its mode or a breaker has changed. Many units can do that at once, and must not keep the
    /// short reads from finding an alarm. So one such goes between two snapshots of the round.
    Soon,
    /// Its alarms have changed, or it may be failing.
    Now,
}

/// What readers have been told of the unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Presence {
    Unknown,
    Online,
    Offline,
}

#[derive(Clone)]
pub(super) struct Record<W> {
    profile: &'static Profile,
    /// The parts of [`Words`], end to end.
    words: W,
    /// What the last complete snapshot lacked.
    gaps: Gaps,
    /// When the last poll began, or why it gave no values.
    last: Option<Result<Time, Failure>>,
    presence: Presence,
    /// Whether any poll has been plausible, since its gaps last changed.
    has_trusted: bool,
    /// The polls since then that were not.
    blanks: u8,
}

struct Words<'a> {
    /// The snapshot that is being read, or else the last one.
    reading: &'a mut [u16],
    /// The last plausible snapshot, which changes are measured from.
    trusted: &'a mut [u16],
    /// A bit for each of the model's alarms: whether readers have been told that it is on.
    told: &'a mut [u16],
    /// The same for whether it is on in `reading`.
    on: &'a mut [u16],
}

/// How many words a unit of this model needs.
pub const fn words_for(profile: &Profile) -> usize {
    2 * (profile.snapshot.len + profile.alarm_words())
}

impl<W: Buffer> Record<W> {
    pub const fn new(profile: &'static Profile, words: W) -> Self {
        Self {
            profile,
            words,
            gaps: Gaps::NONE,
            last: None,
            presence: Presence::Unknown,
            has_trusted: false,
            blanks: 0,
        }
    }

    pub fn is_online(&self) -> bool {
        self.presence == Presence::Online
    }

    /// Where a poll puts its replies.
    pub fn reading(&mut self) -> &mut [u16] {
        self.split().reading
    }

    pub fn latest(&self) -> Option<Result<(&[u16], Time), Failure>> {
        let len = self.profile.snapshot.len;
        let trusted = self.words.as_ref().get(len..2 * len)?;
        Some(self.last?.map(|began| (trusted, began)))
    }

    pub fn story(&self) -> impl Iterator<Item = News> {
        let presence = match (self.presence, self.last) {
            (Presence::Online, _) => Some(News::Online),
            (Presence::Offline, Some(Err(failure))) => Some(News::Offline(failure)),
            _ => None,
        };
        let told = self.words.as_ref().get(2 * self.profile.snapshot.len..);
        let told = told
            .filter(|_| self.presence != Presence::Offline)
            .unwrap_or_default();
        let alarms = self.profile.all_alarms().enumerate();
        let raised = alarms.filter(move |&(index, _)| bit(told, index));
        presence
            .into_iter()
            .chain(raised.map(|(_, alarm)| News::Change(Change::AlarmRaised(alarm))))
    }

    /// How soon a short read, which has just ended, calls for a new snapshot.
    pub fn urgency(&mut self) -> Urgency {
        let (profile, blanks) = (self.profile, self.blanks);
        let Words {
            reading,
            trusted,
            told,
            on,
        } = self.with_alarms();
        let has_new_alarm = told.iter().zip(&*on).any(|(told, on)| on & !told != 0);
        match blanks {
            0 if told != on => Urgency::Now,
            0 if !profile.watched(reading).eq(profile.watched(trusted)) => Urgency::Soon,
            0 => Urgency::None,
            // The blank may have been a moment's.
            1..MOST_BLANKS => Urgency::Now,
            _ if has_new_alarm => Urgency::Now,
            _ if (profile.snapshot.is_plausible)(reading) => Urgency::Soon,
            _ => Urgency::None,
        }
    }

    /// Whether the snapshot that has just been read shows a conflict that the last did not.
    pub fn has_new_conflict(&mut self) -> bool {
        let (gauge, is_online) = (&self.profile.snapshot, self.is_online());
        let words = self.split();
        gauge.is_in_conflict(words.reading) && !(is_online && gauge.is_in_conflict(words.trusted))
    }

    /// Takes a snapshot that began at `began`, and is complete.
    pub fn read(&mut self, began: Time, gaps: Gaps, tell: &mut dyn FnMut(News)) {
        // A value that has only come or gone has not changed.
        self.has_trusted &= core::mem::replace(&mut self.gaps, gaps) == gaps;
        if !(self.profile.snapshot.is_plausible)(self.reading()) {
            return self.blank(tell);
        }
        let (profile, has_trusted) = (self.profile, self.has_trusted);
        let is_back = self.presence != Presence::Online;
        if is_back {
            tell(News::Online);
        }
        let Words {
            reading,
            trusted,
            told,
            on,
        } = self.with_alarms();
        let alarms = || profile.all_alarms().enumerate();
        let raised =
            alarms().filter(|&(index, _)| bit(on, index) && (is_back || !bit(told, index)));
        let cleared = alarms().filter(|&(index, _)| bit(told, index) && !bit(on, index));
        raised.for_each(|(_, alarm)| tell(News::Change(Change::AlarmRaised(alarm))));
        cleared.for_each(|(_, alarm)| tell(News::Change(Change::AlarmCleared(alarm))));
        for ((name, from), (_, to)) in profile.watched(trusted).zip(profile.watched(reading)) {
            if has_trusted && from != to {
                tell(News::Change(Change::Changed { name, from, to }));
            }
        }
        copy(on, told);
        copy(reading, trusted);
        (self.last, self.presence) = (Some(Ok(began)), Presence::Online);
        (self.has_trusted, self.blanks) = (true, 0);
    }

    pub fn failed(&mut self, failure: Failure, tell: &mut dyn FnMut(News)) {
        self.last = Some(Err(failure));
        if core::mem::replace(&mut self.presence, Presence::Offline) != Presence::Offline {
            tell(News::Offline(failure));
        }
    }

    /// A blank state clears no alarm. Zeros raise none either, so one that does show is real.
    fn blank(&mut self, tell: &mut dyn FnMut(News)) {
        let profile = self.profile;
        let Words { told, on, .. } = self.with_alarms();
        for (index, alarm) in profile.all_alarms().enumerate() {
            if bit(on, index) && !bit(told, index) {
                set(told, index);
                tell(News::Change(Change::AlarmRaised(alarm)));
            }
        }
        self.last = Some(Err(Error::Implausible.into()));
        self.blanks = self.blanks.saturating_add(1).min(MOST_BLANKS);
        if self.blanks == MOST_BLANKS {
            self.failed(Error::Implausible.into(), tell);
        }
    }

    /// The words, with `on` brought up to date.
    fn with_alarms(&mut self) -> Words<'_> {
        let (profile, gaps, words) = (self.profile, self.gaps, self.split());
        words.on.fill(0);
        profile.snapshot.alarms(words.reading, &gaps, &mut |alarm| {
            if let Some(index) = profile.all_alarms().position(|known| known == alarm) {
                set(words.on, index);
            }
        });
        words
    }

    fn split(&mut self) -> Words<'_> {
        let (len, bits) = (self.profile.snapshot.len, self.profile.alarm_words());
        let mut rest = self.words.as_mut();
        let [reading, trusted, told, on] = [len, len, bits, bits].map(|len| {
            let (part, later) = core::mem::take(&mut rest)
                .split_at_mut_checked(len)
                .unwrap_or_default();
            rest = later;
            part
        });
        Words {
            reading,
            trusted,
            told,
            on,
        }
    }
}

impl<W: Buffer> fmt::Debug for Record<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (
            self.words.as_ref(),
            self.last,
            self.presence,
            self.has_trusted,
            self.blanks,
        )
            .fmt(f)
    }
}

fn bit(bits: &[u16], index: usize) -> bool {
    bits.get(index / 16)
        .is_some_and(|word| word >> (index % 16) & 1 == 1)
}

fn set(bits: &mut [u16], index: usize) {
    if let Some(word) = bits.get_mut(index / 16) {
        *word |= 1 << (index % 16);
    }
}

fn copy(from: &[u16], to: &mut [u16]) {
    core::iter::zip(from, to).for_each(|(from, to)| *to = *from);
}
