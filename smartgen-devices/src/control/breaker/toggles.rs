//! What a model says of its two toggles, and the commands that are made of them.

use core::time::Duration;

use super::{Breaker, Switched};
use crate::__private::{CommandKind, CommandList, Listed, Signs};
use crate::control::aim::Aim;
use crate::control::goal::{Typed, listed, signs};
use crate::control::wait::Wait;
use crate::control::wire::Wire;
use crate::table::{AnyTable, CommandSet};
use crate::{Command, ControlError, Device, Effect, Model};

/// The wait for the breaker, or `None` if it was there already.
pub type Begun<T> = Result<Option<Wait<T>>, ControlError<T>>;

type StateOf<M> = <<M as Toggles>::Command as Effect>::State;

/// A model whose breaker commands only toggle. Its [`Device`] gets
/// [`GuardedBreakers`](crate::GuardedBreakers).
///
/// Each toggle's goal must be [`Goal::flips`](crate::Goal::flips) of whether that breaker is
/// closed, and their table must give the mode.
pub trait Toggles: Model {
    /// Its commands.
    type Command: Effect<Model = Self>;

    /// The one that toggles the generator breaker.
    const GENERATOR: Self::Command;

    /// The one that toggles the mains breaker.
    const MAINS: Self::Command;

    /// For [`Model::COMMANDS`]: its own commands, and the guarded `open-generator`,
    /// `close-generator`, `open-mains` and `close-mains`.
    const GUARDED_SET: CommandSet<Self> = CommandSet::new(
        CommandList::new::<StateOf<Self>>(with_guarded::<Self>, signs_with_guarded::<Self>),
        AnyTable::of::<StateOf<Self>>(),
    );
}

/// The guarded commands: a name, a label, the breaker, and whether it ends up closed.
#[rustfmt::skip]
const GUARDED: [(&str, &str, Breaker, bool); 4] = [
    ("open-generator", "Open the generator breaker", Breaker::Generator, false),
    ("close-generator", "Close the generator breaker", Breaker::Generator, true),
    ("open-mains", "Open the mains breaker", Breaker::Mains, false),
    ("close-mains", "Close the mains breaker", Breaker::Mains, true),
];

fn with_guarded<M: Toggles>(index: usize) -> Option<Listed> {
    let Some(index) = index.checked_sub(M::Command::ALL.len()) else {
        return listed::<M::Command>(index);
    };
    let &(name, label, breaker, close) = GUARDED.get(index)?;
    let [toggle, _] = toggles::<M>(breaker);
    Some(Listed {
        name,
        label,
        address: toggle.address(),
        value: toggle.value(),
        kind: CommandKind::Guarded { close },
    })
}

fn signs_with_guarded<M: Toggles>(index: usize, words: &[u16]) -> Signs {
    let Some(index) = index.checked_sub(M::Command::ALL.len()) else {
        return signs::<M::Command>(index, words);
    };
    let aim = GUARDED
        .get(index)
        .and_then(|&(_, _, breaker, _)| aim::<M>(breaker));
    aim.map_or_else(Signs::default, |aim| aim.signs(words))
}

/// The toggle of `breaker`, and that of the other one.
const fn toggles<M: Toggles>(breaker: Breaker) -> [M::Command; 2] {
    match breaker {
        Breaker::Generator => [M::GENERATOR, M::MAINS],
        Breaker::Mains => [M::MAINS, M::GENERATOR],
    }
}

fn aim<M: Toggles>(breaker: Breaker) -> Option<Typed<StateOf<M>>> {
    let [toggle, other] = toggles::<M>(breaker);
    Typed::guarded(toggle, other)
}

pub(super) async fn switch<M: Toggles>(
    device: &Device<M>,
    wire: &mut impl Wire,
    breaker: Breaker,
    close: bool,
    timeout: Duration,
) -> Result<Switched, ControlError<StateOf<M>>> {
    match begin_switch(device, wire, breaker, close, timeout).await? {
        Some(wait) => wait.0.finish(wire).await.map(|_| Switched::Toggled),
        None => Ok(Switched::Already),
    }
}

pub(super) async fn begin_switch<M: Toggles>(
    device: &Device<M>,
    wire: &mut impl Wire,
    breaker: Breaker,
    close: bool,
    timeout: Duration,
) -> Begun<StateOf<M>> {
    let aim = aim::<M>(breaker).ok_or(ControlError::Unobservable)?;
    let [toggle, _] = toggles::<M>(breaker);
    let order = device.order(aim, toggle, timeout)?;
    Ok(order.begin_guarded(wire, close).await?.map(Wait))
}
