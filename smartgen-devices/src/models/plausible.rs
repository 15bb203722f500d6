//! Telling the state of a working controller from a blank one.

use crate::Table;

/// Whether any of the table's addresses holds something other than 0.
pub(crate) fn is_not_blank<T: Table + PartialEq>(table: &T) -> bool {
    *table != T::decode(|_, _| 0)
}
