//! Reading the state that a write depends on, and writing while it still holds.
//!
//! A table can be several requests, and the unit can change between them. So the earlier requests
//! are made again after the last, and the facts that the write depends on must not have changed.

use core::time::Duration;

use crate::control::wire::Wire;
use crate::frame::Request;
use crate::table::Reader;
use crate::{Device, Error, Model, Table, WriteError};

/// How often the state is read before it counts as unsteady.
const TRIES: u8 = 3;

/// How much longer, in microseconds, the last read and the wait for the write may take than two
/// reads do on this line.
const SLACK: u32 = 200_000;

/// A state that was seen unchanged, and that allows one write for a short while.
pub(crate) struct Steady<T> {
    /// It may not be plausible, but if it is, so was every reply that went into it.
    pub state: T,
    pace: Pace,
}

/// How the reads of one try went, in microseconds.
#[derive(Default)]
struct Pace {
    /// When the last one began.
    began: u32,
    /// The quickest, leaving out the first, which may not have had to wait for a gap.
    quickest: Option<u32>,
    /// How long the last one took.
    took: u32,
    reads: u8,
    was_retried: bool,
}

impl Pace {
    /// How long the write may still wait, if it is not too late.
    fn time_left(&self, now: u32) -> Option<u32> {
        let allowed = self
            .quickest
            .unwrap_or(self.took)
            .saturating_mul(2)
            .saturating_add(SLACK);
        allowed.checked_sub(now.wrapping_sub(self.began))
    }
}

impl<T: Table> Steady<T> {
    /// Reads a table whose `facts` all held at one moment, and were still so at the last request.
    pub async fn read<F: PartialEq>(
        wire: &mut impl Wire,
        device: &Device<impl Model>,
        facts: impl Fn(&T) -> F,
    ) -> Result<Self, Error> {
        let facts = |state: &T| (state.is_plausible(), facts(state));
        for _ in 0..TRIES {
            let (mut reader, mut pace) = (device.reader::<T>()?, Pace::default());
            let before = facts(&fill(wire, &mut reader, &mut pace).await?);
            reader.look_again();
            let state = fill(wire, &mut reader, &mut pace).await?;
            // The write must follow at once. After a retry it would wait for a guard, and with echo
            // unknown it would wait for a probe.
            let is_ready = !pace.was_retried && wire.echoes().is_some();
            if facts(&state) == before && is_ready && pace.time_left(wire.now_micros()).is_some() {
                return Ok(Self { state, pace });
            }
        }
        Err(wire
            .echoes()
            .map_or(Error::EchoUnknown, |_| Error::Unsteady))
    }

    /// Writes straight away, or not at all, since the state may have changed by any later time.
    pub async fn write(&self, wire: &mut impl Wire, request: Request) -> Result<(), WriteError> {
        let left = self
            .pace
            .time_left(wire.now_micros())
            .ok_or(WriteError::NotSent(Error::Late))?;
        wire.write_within(request, Duration::from_micros(left.into()))
            .await
    }
}

/// Makes the reads that `reader` asks for.
async fn fill<T: Table>(
    wire: &mut impl Wire,
    reader: &mut Reader<T>,
    pace: &mut Pace,
) -> Result<T, Error> {
    while let Some(request) = reader.next_request() {
        let retries = wire.stats().retries;
        pace.began = wire.now_micros();
        reader
            .accept(wire.read(request).await?)
            .map_err(|_| Error::WrongLength)?;
        pace.took = wire.now_micros().wrapping_sub(pace.began);
        pace.was_retried = wire.stats().retries != retries;
        if pace.reads > 0 {
            pace.quickest = Some(pace.took.min(pace.quickest.unwrap_or(u32::MAX)));
        }
        pace.reads = pace.reads.saturating_add(1);
    }
    reader.finish().ok_or(Error::WrongLength)
}
