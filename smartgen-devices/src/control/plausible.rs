//! Telling the state of a working controller from a blank one.

use crate::{Error, Table};

/// The state, if it can be acted on.
pub(crate) fn plausible<T: Table>(state: T) -> Result<T, Error> {
    if state.is_plausible() {
        Ok(state)
    } else {
        Err(Error::Implausible)
    }
}

/// Whether any of the table's addresses holds something other than 0.
pub(crate) fn is_not_blank<T: Table + PartialEq>(table: &T) -> bool {
    *table != T::decode(|_, _| 0)
}
