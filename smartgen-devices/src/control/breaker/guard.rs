//! When a toggle may be sent.

use core::time::Duration;

use super::{Breaker, Switched};
use crate::control::steady::Steady;
use crate::control::wire::Wire;
use crate::genset::Mode;
use crate::{ControlError, Device, Effect, Error, Model, Table, Wait, WriteError};

/// The wait for the breaker, or `None` if it was there already.
pub(crate) type Begun<T> = Result<Option<Wait<T>>, ControlError<T>>;

/// A model whose breaker commands only toggle.
pub trait Toggles: Model {
    type Overview: Table;
    type Toggle: Effect<Model = Self, State = Self::Overview>;

    fn toggle_of(breaker: Breaker) -> Self::Toggle;
    fn facts(now: &Self::Overview) -> Facts;
}

/// What must not change between the reads that come before a toggle.
#[derive(Debug, PartialEq)]
pub struct Facts {
    pub mode: Mode,
    pub generator_on_load: bool,
    pub mains_on_load: bool,
}

pub(crate) async fn switch<M: Toggles>(
    device: &Device<M>,
    wire: &mut impl Wire,
    breaker: Breaker,
    closed: bool,
    timeout: Duration,
) -> Result<Switched, ControlError<M::Overview>> {
    match begin_switch(device, wire, breaker, closed, timeout).await? {
        Some(wait) => wait.finish(wire).await.map(|_| Switched::Toggled),
        None => Ok(Switched::Already),
    }
}

pub(crate) async fn begin_switch<M: Toggles>(
    device: &Device<M>,
    wire: &mut impl Wire,
    breaker: Breaker,
    closed: bool,
    timeout: Duration,
) -> Begun<M::Overview> {
    let steady = Steady::read(wire, device, M::facts)
        .await
        .map_err(WriteError::NotSent)?;
    let now = &steady.state;
    let facts = M::facts(now);
    let is_closed = match breaker {
        Breaker::Generator => facts.generator_on_load,
        Breaker::Mains => facts.mains_on_load,
    };
    let is_resting = M::toggle_of(breaker)
        .goal()
        .is_some_and(|goal| !(goal.settled)(now));
    if is_closed == closed && now.is_plausible() && !is_resting {
        return Ok(None);
    }
    if facts.mode != Mode::Manual {
        return Err(ControlError::NotManual(steady.state));
    }
    if !now.is_plausible() {
        return Err(WriteError::NotSent(Error::Implausible).into());
    }
    if is_resting {
        return Err(ControlError::TransferRest(steady.state));
    }
    device
        .begin_on(wire, M::toggle_of(breaker), Some(steady), timeout)
        .await
        .map(Some)
}
